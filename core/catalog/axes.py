"""Focal mechanisms given by their P, B and T axes, as in the World Stress Map."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..orientations import angle_between_axes, line_vectors, trend_plunge
from .planes import require_degrees
from .reader import Reader, degrees

_MOST_SKEW = 10.0  # degrees from a right angle; rounding stays well within this


def read_axes(reader: Reader) -> tuple[Floats, Floats] | None:
    """Return the (n, 3) trends and plunges of P, B and T, or None if there are no such columns.

    B is worked out where it is not given, or does not fit the other two.
    """
    names = {
        axis: [reader.find(f"{axis} {angle}") or "" for angle in ("trend", "plunge")]
        for axis in "pbt"
    }
    if not all(names["p"] + names["t"]):
        return None
    reader.note("Mechanisms", *names["p"], *names["t"], how="as P and T axes")
    angles = np.full((2, reader.table.length, 3), np.nan)
    for index, axis in ((0, "p"), (2, "t")):
        trend, plunge = names[axis]
        require_degrees(reader, trend)
        angles[0, :, index] = reader.required(trend, f"trend of {axis.upper()}", 0, 360, degrees)
        angles[1, :, index] = reader.required(plunge, f"plunge of {axis.upper()}", 0, 90, degrees)
    if all(names["b"]):
        angles[:, :, 1] = [reader.numbers(name, degrees) for name in names["b"]]

    pressure, null, tension = np.moveaxis(line_vectors(*angles), 1, 0)
    skewed = angle_between_axes(pressure, tension) < 90 - _MOST_SKEW
    reader.reject(skewed, "P and T axes that are not at right angles")
    across = np.cross(tension, pressure)
    fits = (angle_between_axes(null, across) <= _MOST_SKEW) & (np.abs(angles[1, :, 1] - 45) <= 45)
    angles[:, :, 1] = np.where(fits, angles[:, :, 1], trend_plunge(across))
    angles[:, skewed] = np.nan
    return angles[0] % 360, angles[1]
