"""The World Stress Map's glyph: a line along SHmax through a circle that shows the regime."""

from __future__ import annotations

from collections.abc import Collection

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsMarkerSymbol,
    QgsProperty,
    QgsRendererCategory,
    QgsSimpleMarkerSymbolLayer,
    QgsSymbolLayer,
)

from ...core.mechanisms import REGIMES
from .palette import REGIME_COLOURS, WHITE
from .saving import ColumnReference, Style, plain_name

_LENGTHS = {"A": 1.0, "B": 0.8, "C": 0.6, "D": 0.25, "E": 0.05}
_FULL_LENGTH_MM, _CIRCLE_MM, _LINE_MM, _HALO_MM = 24.0, 4.0, 0.7, 1.4
_UNRATED = "C"


def map_angle(azimuth: str) -> str:
    """Return the expression for the angle on the map of an azimuth from true north.

    Markers turn from the top of the map, so this projects a short step along the azimuth.
    """
    east = f"0.001 * sin(radians({azimuth})) / cos(radians(y(@here)))"
    ahead = f"translate(@here, {east}, 0.001 * cos(radians({azimuth})))"
    ends = ", ".join(f"transform({point}, 'EPSG:4326', @map_crs)" for point in ("@here", ahead))
    here = "transform($geometry, @layer_crs, 'EPSG:4326')"
    return f"coalesce(try(with_variable('here', {here}, degrees(azimuth({ends})))), {azimuth})"


def stress_glyph_style(regimes: Collection[str], geographic: bool, rated: bool = True) -> Style:
    """Return the style of points with the stress fields. If ``rated``, length follows quality."""

    def build(reference: ColumnReference) -> QgsCategorizedSymbolRenderer:
        angle = map_angle(reference("shmax")) if geographic else reference("shmax")
        length = None
        if rated:
            cases = " ".join(
                f"WHEN {reference('quality')} = '{name}' THEN {share * _FULL_LENGTH_MM:g}"
                for name, share in _LENGTHS.items()
            )
            length = f"CASE {cases} END"
        categories = [
            QgsRendererCategory(
                regime, _glyph(regime, angle, length), f"{words.capitalize()} ({regime})"
            )
            for regime, words in REGIMES.items()
            if regime in regimes
        ]
        return QgsCategorizedSymbolRenderer(plain_name(reference("regime")), categories)

    return build


def _glyph(regime: str, angle: str, length: str | None) -> QgsMarkerSymbol:
    colour = REGIME_COLOURS[regime]

    def part(shape: str, size: float, fill: str, outline: str, width: float) -> QgsSymbolLayer:
        layer = QgsSimpleMarkerSymbolLayer.create(
            {
                "name": shape,
                "size": str(size),
                "color": fill,
                "outline_color": outline,
                "outline_width": str(width),
            }
        )
        layer.setDataDefinedProperty(
            QgsSymbolLayer.Property.PropertyAngle, QgsProperty.fromExpression(angle)
        )
        layer.setAngle(90)  # as the legend shows it
        if shape == "line" and length:
            layer.setDataDefinedProperty(
                QgsSymbolLayer.Property.PropertySize, QgsProperty.fromExpression(length)
            )
        return layer

    line = _LENGTHS[_UNRATED] * _FULL_LENGTH_MM
    layers = [
        # A white edge keeps the glyph legible over events of its own colour.
        part("line", line, WHITE, WHITE, _LINE_MM + _HALO_MM),
        part("circle", _CIRCLE_MM, WHITE, WHITE, _LINE_MM + _HALO_MM),
        part("line", line, colour, colour, _LINE_MM),
        part(
            "circle",
            _CIRCLE_MM,
            colour if regime in ("TF", "TS") else WHITE,
            colour,
            _LINE_MM * 0.8,
        ),
    ]
    if regime == "SS":
        layers.append(part("semi_circle", _CIRCLE_MM, colour, colour, 0))
    # The constructor that takes a list does not take ownership of it in QGIS 3.22, and crashes.
    symbol = QgsMarkerSymbol()
    symbol.deleteSymbolLayer(0)
    for layer in layers:
        symbol.appendSymbolLayer(layer)
    return symbol
