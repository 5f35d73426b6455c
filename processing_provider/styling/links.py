"""Lines from parents to their offspring."""

from __future__ import annotations

from qgis.core import QgsCategorizedSymbolRenderer, QgsLineSymbol, QgsRendererCategory

from .palette import GREY
from .saving import ColumnReference, Style, plain_name


def links_style(count: int) -> Style:
    """Return the style of ``count`` links. Those between families are long, and start hidden."""

    def line(colour: str) -> QgsLineSymbol:
        width, alpha = ("0.25", 200) if count < 5000 else ("0.1", 110)
        return QgsLineSymbol.createSimple({"line_color": f"{colour},{alpha}", "line_width": width})

    def build(reference: ColumnReference) -> QgsCategorizedSymbolRenderer:
        categories = [
            QgsRendererCategory(1, line("170,70,0"), "Link within a family"),
            QgsRendererCategory(0, line(GREY), "Link cut by the thinning", False),
        ]
        return QgsCategorizedSymbolRenderer(plain_name(reference("in_family")), categories)

    return build
