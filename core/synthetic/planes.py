"""Rectangular faults, and events scattered about them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..orientations import plane_axes, plane_normals
from ..parallel import random_stream


@dataclass(frozen=True)
class Rectangles:
    """Planted faults: centres (k, 3) in km north, east and down; angles in degrees; sides in km."""

    centres: Floats
    strike: Floats
    dip: Floats
    length: Floats
    width: Floats

    def __len__(self) -> int:
        return len(self.strike)

    def points(self, fault: Ints, along: Floats, down: Floats, across: Floats) -> Floats:
        """Return positions at offsets in km from each fault's centre: along strike, down dip, off it."""
        strike, dip = self.strike[fault], self.dip[fault]
        axes = np.stack([*plane_axes(strike, dip), plane_normals(strike, dip)], axis=1)
        return self.centres[fault] + np.einsum("an,nai->ni", np.array([along, down, across]), axes)

    def uniform_offsets(self, fault: Ints, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Return random offsets along strike and down dip, for one event on each fault listed."""
        along, down = random.uniform(-0.5, 0.5, (2, len(fault)))
        return along * self.length[fault], down * self.width[fault]


def twenty_planes(
    seed: int = 0, density: float = 0.5, noise: float = 0.1, scatter: float = 0.5
) -> tuple[Floats, Ints, Rectangles]:
    """Return the synthetic of Kamer et al. (2020, section 3.2): points, their faults, the faults.

    Points are km north, east and down; fault 0 is the background. ``density`` is events per square
    km of fault, ``noise`` the background's share of all events, and ``scatter`` the standard
    deviation off the planes in km.
    """
    random, count, region = random_stream(seed), 20, np.array([150.0, 220.0, 30.0])
    margin = np.array([20.0, 20.0, 7.5])  # keeps every plane inside the region
    planes = Rectangles(
        centres=random.uniform(margin, region - margin, (count, 3)),
        strike=random.uniform(-90, 90, count) % 360,
        dip=random.uniform(45, 90, count),
        length=random.uniform(20, 40, count),
        width=random.uniform(5, 15, count),
    )
    fault = np.repeat(np.arange(count), np.round(density * planes.length * planes.width).astype(int))
    across = random.normal(0, scatter, len(fault))
    on_faults = planes.points(fault, *planes.uniform_offsets(fault, random), across)
    background = random.uniform(0, region, (round(len(fault) * noise / (1 - noise)), 3))
    labels = np.concatenate([fault + 1, np.zeros(len(background), dtype=np.int64)])
    return np.vstack([on_faults, background]), labels, planes
