"""Location errors in km, from the columns that agencies and relocation programs write."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..geodesy import KM_PER_DEGREE
from .reader import Reader

_SYMMETRIC = [[0, 1, 2], [1, 3, 4], [2, 4, 5]]


def _error(reader: Reader, name: str | None, unit: str = "km") -> Floats:
    """Return a column in km; ``unit`` holds if it names none. Negative values mean unknown."""
    if name is None:
        return np.full(reader.table.length, np.nan)
    values = reader.numbers(name)
    return np.where(values >= 0, values, np.nan) / (
        1000 if (reader.unit(name) or unit) == "m" else 1
    )


def _usual_unit(reader: Reader) -> str:
    """hypoDD's EX, EY and EZ are in metres; GrowClust's ez, beside eh, is in km."""
    east = reader.find("east error")
    return "m" if east and reader.key(east) == "ex" else "km"


def _errors_by_axis(reader: Reader) -> tuple[Floats, Floats]:
    unit = _usual_unit(reader)
    return _error(reader, reader.find("east error"), unit), _error(
        reader, reader.find("north error"), unit
    )


def read_location_errors(reader: Reader, latitude: Floats | None = None) -> tuple[Floats, Floats]:
    """Return the horizontal and the depth error, with NaN where unknown. No row is rejected.

    Errors east and north, or in longitude and latitude, are added in quadrature. They are kept at
    the source's level of confidence.
    """
    names = {
        role: reader.find(f"{role} error") for role in ("east", "north", "longitude", "latitude")
    }
    for role in ("horizontal", "depth"):
        names[role] = reader.find(f"{role} error", f"{role}_error_field")
    columns, depth = list(reader.table.columns), reader.find("depth", "depth_field")
    following = columns[columns.index(depth) + 1 :][:1] if depth else []
    if not names["depth"] and following and reader.key(following[0]) == "unc":  # ISC-GEM
        names["depth"] = following[0]

    horizontal = _error(reader, names["horizontal"])
    by_axes = np.hypot(*_errors_by_axis(reader))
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
    return horizontal, _error(reader, names["depth"], _usual_unit(reader))


def read_covariances(reader: Reader, latitude: Floats | None = None) -> Floats | None:
    """Return (n, 3, 3) covariances in km north, east and down, or None if no column has errors.

    What is unknown is NaN. Errors are taken as one standard deviation, a horizontal one on each
    axis.
    """
    names = [
        reader.find(f"covariance {pair}") or "" for pair in ("nn", "ne", "nd", "ee", "ed", "dd")
    ]
    if all(names):
        reader.note(
            "Location errors", *names, how="as covariances in square km east, north and down"
        )
        covariances = np.array([reader.numbers(name) for name in names]).T[:, _SYMMETRIC]
        known = np.isfinite(covariances).all(axis=(1, 2))
        values = np.linalg.eigvalsh(np.where(known[:, None, None], covariances, 0))
        if (impossible := values[:, 0] < -1e-9 * values[:, 2]).any():
            reader.progress.warn(
                f"{impossible.sum()} covariances have a negative variance, and count as unknown "
                f"({reader.examples(impossible)})."
            )
        return np.where((known & ~impossible)[:, None, None], covariances, np.nan)

    horizontal, depth = read_location_errors(reader, latitude)
    east, north = _errors_by_axis(reader)
    apart = ~np.isnan(east + north)
    spreads = np.column_stack(
        [np.where(apart, north, horizontal), np.where(apart, east, horizontal), depth]
    )
    if np.isnan(spreads).all():
        return None
    covariances = np.zeros((len(spreads), 3, 3))
    covariances[:, range(3), range(3)] = spreads**2
    return covariances
