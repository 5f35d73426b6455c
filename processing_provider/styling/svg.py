"""Markers whose picture is drawn for each feature by an expression, so that it needs no file."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from qgis.core import QgsExpression, QgsProperty, QgsSvgMarkerSymbolLayer, QgsSymbol, QgsSymbolLayer

_START = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-104 -104 208 208">'


def drive(layer: QgsSymbolLayer, **expressions: str | None) -> QgsSymbolLayer:
    """Make properties, such as Size or Angle, follow expressions. None leaves one as it is."""
    for name, expression in expressions.items():
        if expression is not None:
            key = getattr(QgsSymbolLayer.Property, f"Property{name}")
            layer.setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
    return layer


def stacked(symbol: QgsSymbol, layers: Sequence[QgsSymbolLayer]) -> QgsSymbol:
    """Return a new ``symbol`` with these layers in place of its own, the first lowest."""
    # The constructor that takes a list does not take ownership of it in QGIS 3.22, and crashes.
    symbol.deleteSymbolLayer(0)
    for layer in layers:
        symbol.appendSymbolLayer(layer)
    return symbol


def svg_marker(
    content: Callable[..., str], arguments: list[str], example: Sequence[float], size: float
) -> QgsSymbolLayer:
    """Return a marker of a picture 200 units wide around (0, 0), with y running down.

    ``content`` returns the expression for its elements, given the expressions of its numbers. The
    legend shows it for the ``example`` ones.
    """

    def picture(numbers: list[str]) -> str:
        return f"'base64:' || to_base64('{_START}' || {content(*numbers)} || '</svg>')"

    layer = QgsSvgMarkerSymbolLayer(
        QgsExpression(picture(list(map(str, example)))).evaluate(), size
    )
    return drive(layer, Name=picture(arguments))
