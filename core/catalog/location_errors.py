"""Location errors in km, from the columns that agencies and relocation programs write."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..geodesy import KM_PER_DEGREE
from .reader import Reader


def _error(reader: Reader, name: str | None, unit: str = "km") -> Floats:
    """Return a column in km; ``unit`` holds if it names none. Negative values mean unknown."""
    if name is None:
        return np.full(reader.table.length, np.nan)
    values = reader.numbers(name)
    return np.where(values >= 0, values, np.nan) / (
        1000 if (reader.unit(name) or unit) == "m" else 1
    )


def read_location_errors(reader: Reader, latitude: Floats | None = None) -> tuple[Floats, Floats]:
    """Return the horizontal and the depth error, with NaN where unknown. No row is rejected.

    Errors east and north, or in longitude and latitude, are added in quadrature. They are kept at
    the source's level of confidence.
    """
    names = {
        role: reader.find(f"{role} error")
        for role in ("horizontal", "east", "north", "longitude", "latitude", "depth")
    }
    columns, depth = list(reader.table.columns), reader.find("depth", "depth_field")
    following = columns[columns.index(depth) + 1 :][:1] if depth else []
    if not names["depth"] and following and reader.key(following[0]) == "unc":  # ISC-GEM
        names["depth"] = following[0]
    # hypoDD's EX, EY and EZ are in metres; GrowClust's ez, beside eh, is in km.
    unit = "m" if names["east"] and reader.key(names["east"]) == "ex" else "km"

    horizontal = _error(reader, names["horizontal"])
    by_axes = np.hypot(_error(reader, names["east"], unit), _error(reader, names["north"], unit))
    horizontal = np.where(np.isnan(horizontal), by_axes, horizontal)
    if latitude is not None and all(
        reader.unit(names[role] or "") == "deg" for role in ("longitude", "latitude")
    ):
        east = _error(reader, names["longitude"]) * np.cos(np.radians(latitude))
        by_angles = KM_PER_DEGREE * np.hypot(east, _error(reader, names["latitude"]))
        horizontal = np.where(np.isnan(horizontal), by_angles, horizontal)
    else:
        names["longitude"] = names["latitude"] = None
    if found := [name for name in names.values() if name]:
        reader.note("Location errors", *found)
    return horizontal, _error(reader, names["depth"], unit)
