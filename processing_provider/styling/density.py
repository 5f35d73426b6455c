"""The style of a density raster."""

from __future__ import annotations

import math
from pathlib import Path

from qgis.core import (
    QgsColorRampShader,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
)
from qgis.PyQt.QtGui import QColor

from .palette import DEPTH_RAMP, WHITE


def save_density_style(path: str, greatest: float, context: QgsProcessingContext) -> None:
    """Colour the six decades up to the ``greatest`` value, and save that in a .qml beside it."""
    layer = QgsProcessingUtils.mapLayerFromString(path, context)
    if not isinstance(layer, QgsRasterLayer):
        return
    top, colours = math.ceil(math.log10(greatest)), (WHITE, *DEPTH_RAMP)
    limits = [10.0 ** (top + 1 + n - len(colours)) for n in range(len(colours))]
    ramp = QgsColorRampShader(limits[0], limits[-1])
    ramp.setColorRampType(QgsColorRampShader.Type.Discrete)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(
                limit, QColor(*map(int, colour.split(","))), f"Up to {limit:g} per square km"
            )
            for limit, colour in zip(limits, colours)
        ]
    )
    shader = QgsRasterShader()
    shader.setRasterShaderFunction(ramp)
    layer.setRenderer(QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader))
    layer.saveNamedStyle(str(Path(path).with_suffix(".qml")))
