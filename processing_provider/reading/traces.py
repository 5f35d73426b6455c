"""Mapped traces, as straight segments with a strike and a dip."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from qgis.core import QgsGeometry, QgsLineString, QgsWkbTypes

from ...core.arrays import Floats, Ints, sums_by_class
from ...core.catalog import compass, read_trace_dips
from ...core.errors import InputError
from .places import Places
from .source import Source


@dataclass(frozen=True)
class Segments:
    """The segments of each row in turn. A row that has none gets one with no geometry.

    Attributes
    ----------
    rows, numbers
        The row of each, and its number along that row's trace, from 1.
    places
        Their middles.
    """

    rows: Ints
    numbers: Ints
    geometries: list[QgsGeometry]
    wkb_type: QgsWkbTypes.Type
    places: Places
    length: Floats
    strike: Floats
    dip: Floats


def read_segments(source: Source) -> Segments:
    """Cut the lines at their vertices. All segments of one line dip to the same side of it."""
    if source.layer is None or source.shape != "line":
        raise InputError("Strikes can come from traces only if INPUT is a line layer. Give one.")
    dip, towards = read_trace_dips(source.reader)
    whole = source.locate(source.reader)
    rows, lines, ends, geometries = _cut(source.layer.wkb)
    start, stop = (
        Places.in_crs(x, y, whole.crs, whole.context) for x, y in ends.transpose(1, 2, 0)
    )
    middle = start.epicentres.towards(stop.epicentres, np.full(len(rows), 0.5))
    azimuth, length = start.epicentres.course_to(stop.epicentres)

    # A winding line's segments may run along a compass letter, so its whole course decides.
    north, east = (sums_by_class(lines, length * f(np.radians(azimuth))) for f in (np.cos, np.sin))
    side = compass.agreement(np.degrees(np.arctan2(east, north))[lines] + 90, towards[rows])
    sideless = (side == 0) & (dip[rows] > 0) & (dip[rows] < 90)
    for bad, cause in (
        (np.isnan(length), "no length"),
        (sideless, "a dip direction along the trace"),
    ):
        source.reader.reject(np.isin(np.arange(source.length), rows[bad]), cause)
    kind = QgsWkbTypes.Type.LineString
    return Segments(
        rows,
        np.arange(len(rows)) - np.searchsorted(rows, rows) + 1,
        geometries,
        QgsWkbTypes.addZ(kind) if QgsWkbTypes.hasZ(source.layer.wkb_type) else kind,
        Places(middle, *whole.to_map(middle), whole.crs, whole.context),
        length,
        (azimuth + 180 * (side < 0)) % 360,
        dip[rows],
    )


def _cut(shapes: list[bytes]) -> tuple[Ints, Ints, Floats, list[QgsGeometry]]:
    """Return each segment's row, its unbroken line, its (2, 2) ends and its geometry."""
    rows: list[int] = []
    lines, ends, geometries, line = [], [], [], 0
    for row, wkb in enumerate(shapes):
        geometry = QgsGeometry()
        geometry.fromWkb(wkb)
        geometry.convertToStraightSegment()
        for part in geometry.constParts() if wkb else ():
            points, line = list(part.vertices()), line + 1
            for a, b in zip(points, points[1:]):
                if (a.x(), a.y()) != (b.x(), b.y()):
                    segment = QgsLineString(a, b)
                    segment.dropMValue()
                    rows.append(row)
                    lines.append(line)
                    ends.append([[a.x(), a.y()], [b.x(), b.y()]])
                    geometries.append(QgsGeometry(segment))
        if rows[-1:] != [row]:
            rows.append(row)
            lines.append(0)
            ends.append([[np.nan] * 2] * 2)
            geometries.append(QgsGeometry())
    return np.array(rows), np.array(lines), np.array(ends), geometries
