"""The lower hemisphere in equal-area projection, with north up."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats
from .canvas import INK


def project(axes: Floats) -> tuple[Floats, Floats]:
    """Return the x and y of unit (..., 3) axes, within a circle of radius 1."""
    north, east, down = np.moveaxis(np.where(axes[..., 2:] < 0, -axes, axes), -1, 0)
    return east / np.sqrt(1 + down), north / np.sqrt(1 + down)


def draw_net(panel: Any) -> None:
    """Turn a panel into an empty net, with circles at plunges of 30 and 60 degrees."""
    around = np.linspace(0, 2 * np.pi, 181)
    for plunge in (0, 30, 60):
        radius = np.sqrt(1 - np.sin(np.radians(plunge)))
        colour = "#dddddd" if plunge else INK
        panel.plot(radius * np.sin(around), radius * np.cos(around), color=colour, linewidth=0.8)
    for letter, x, y in zip("NESW", (0, 1, 0, -1), (1, 0, -1, 0)):
        panel.plot([0, x], [0, y], color="#dddddd", linewidth=0.8, zorder=0)
        panel.text(1.09 * x, 1.09 * y, letter, ha="center", va="center")
    panel.set(xlim=(-1.17, 1.17), ylim=(-1.17, 1.17), aspect="equal")
    panel.set_axis_off()
