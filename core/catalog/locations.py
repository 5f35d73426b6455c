"""Epicentres from a table's coordinate columns."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..geodesy import Epicentres
from .reader import Notation, Reader

_SEXAGESIMAL = re.compile(
    r"([+-]?)([\d.,]+)(?:\s*[\u00b0\u00ba:d ]\s*(?:([\d.,]+)\s*(?:['\u2032\u2019:m ]\s*"
    r"(?:([\d.,]+)\s*(?:\"|\u2033|''|s)?)?)?)?)?"
)


def _coordinate(hemispheres: str) -> Notation:
    """Return the notation of degrees, or degrees, minutes and seconds, with a sign or a letter."""

    def parse(text: str, number: Callable[[str], float]) -> float:
        letter = next((end for end in (text[0], text[-1]) if end.upper() in hemispheres), "")
        found = _SEXAGESIMAL.fullmatch(text.replace(letter, "", 1).strip())
        if not found:
            return number(text)
        whole, minutes, seconds = (number(part or "0") for part in found.groups()[1:])
        if (letter and found[1]) or minutes >= 60 or seconds >= 60:
            return math.nan
        negative = found[1] == "-" or letter.upper() == hemispheres[1]
        return (whole + minutes / 60 + seconds / 3600) * (-1 if negative else 1)

    return parse


def _km(text: str, number: Callable[[str], float]) -> float:
    return number(text.removesuffix("km").rstrip())


def coordinate_columns(reader: Reader) -> tuple[str, str]:
    """Return the columns of x and y: those named, else longitude and latitude, else x and y."""
    for x_role, y_role in (("longitude", "latitude"), ("x", "y")):
        x, y = reader.find(x_role, "x_field"), reader.find(y_role, "y_field")
        if x and y:
            return x, y
    raise reader.missing("the coordinates", "Set X_FIELD and Y_FIELD, or use a point layer.")


def read_projected(reader: Reader) -> tuple[Floats, Floats]:
    """Return x and y as they are, for a caller that knows their CRS."""
    x, y = coordinate_columns(reader)
    reader.note("Location", x, y)
    return reader.required(x, "x", -1e9, 1e9, _coordinate("EW")), reader.required(
        y, "y", -1e9, 1e9, _coordinate("NS")
    )


def read_epicentres(reader: Reader) -> Epicentres:
    """Return longitudes and latitudes, or a local frame if the columns' unit is km."""
    x, y = coordinate_columns(reader)
    if reader.unit(x) == reader.unit(y) == "km":
        reader.note("Location", x, y, how="in a local frame in km")
        return Epicentres(
            reader.required(x, "x", -1e5, 1e5, _km), reader.required(y, "y", -1e5, 1e5, _km), False
        )
    if reader.unit(x) != "deg" and reader.key(x) in ("x", "easting", "east", "xcoord", "pointx"):
        raise InputError(
            f"Columns '{x}' and '{y}' are in no known coordinate system. Set CRS, or name them "
            "x_km and y_km if they are km in a local frame."
        )
    longitude, latitude = reader.numbers(x, _coordinate("EW")), reader.numbers(y, _coordinate("NS"))
    beyond = np.abs(latitude) > 90
    # A few are slips of the pen. Many mean that the rest are not latitudes either.
    if beyond.sum() > max(0.2 * len(beyond), 1):
        raise InputError(
            f"Column '{y}' cannot hold latitudes ({reader.examples(beyond, y)}). If the columns "
            "are swapped, set X_FIELD and Y_FIELD; if they are projected, set CRS."
        )
    reader.note("Location", x, y, how="as longitude and latitude")
    return Epicentres(
        reader.checked(longitude, x, "longitude", -360, 360),
        reader.checked(latitude, y, "latitude", -90, 90),
        True,
    )
