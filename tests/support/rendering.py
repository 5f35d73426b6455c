"""Drawing layers, to test what a user would see."""

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsDateTimeRange,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QDateTime, QSize, Qt
from qgis.PyQt.QtGui import QColor, QImage

PIXELS, PIXELS_PER_MM = 600, 10
PAPER = (255, 255, 200)


def draw(layer, crs=None, centre=None, width=None, rotation=0, period=None):
    """Return the RGB picture of a layer, or of ``width`` map units around a point.

    ``period`` is the temporal controller's, as two ISO times.
    """
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(QgsCoordinateReferenceSystem(crs) if crs else layer.crs())
    settings.setOutputSize(QSize(PIXELS, PIXELS))
    settings.setOutputDpi(25.4 * PIXELS_PER_MM)
    settings.setBackgroundColor(QColor(*PAPER))
    settings.setRotation(rotation)
    if period:
        settings.setIsTemporal(True)
        times = (QDateTime.fromString(time, Qt.DateFormat.ISODate) for time in period)
        settings.setTemporalRange(QgsDateTimeRange(*times))
    if centre is None:
        settings.setExtent(layer.extent().buffered(0.1 * layer.extent().width() + 0.01))
    else:
        transform = QgsCoordinateTransform(
            layer.crs(), settings.destinationCrs(), QgsProject.instance()
        )
        settings.setExtent(
            QgsRectangle.fromCenterAndSize(transform.transform(*centre), width, width)
        )
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage().convertToFormat(QImage.Format.Format_RGB888)
    return (
        np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
        .reshape(PIXELS, PIXELS, 3)
        .astype(int)
    )


def where(picture, colour):
    """Return the mm east and north of the picture's centre of each pixel of this colour."""
    rows, columns = np.nonzero(np.abs(picture - colour).max(axis=2) <= 3)
    return np.column_stack([columns + 0.5 - PIXELS / 2, PIXELS / 2 - rows - 0.5]) / PIXELS_PER_MM
