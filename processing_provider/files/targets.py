"""A file, or one layer of it, as a parameter names it."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...core.errors import InputError

_NOT_A_FILE = re.compile(rf"[a-z]{{3,}}:|/vsi|{QgsProcessing.TEMPORARY_OUTPUT}$")


@dataclass(frozen=True)
class Target:
    """A path; ``layer`` is None for the whole file."""

    path: Path
    layer: str | None = None

    def __str__(self) -> str:
        return f"{self.path}|layername={self.layer}" if self.layer else str(self.path)

    def overlaps(self, other: Target) -> bool:
        """Return whether writing one would change the other."""
        try:
            same = self.path.samefile(other.path)
        except OSError:
            same = os.path.realpath(self.path) == os.path.realpath(other.path)
        layers = {layer.lower() if layer else None for layer in (self.layer, other.layer)}
        return same and (None in layers or len(layers) == 1)


def destination_text(value: Any, context: QgsProcessingContext) -> str:
    """Return where an output parameter points; empty if it is not wanted."""
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if hasattr(value, "valueAsString"):
        return str(value.valueAsString(context.expressionContext())[0] or "")
    return str(value or "")


def parse_destination(text: str) -> Target | None:
    """Return the file or layer that an output names; None for a database or a temporary layer."""
    if text.startswith("ogr:"):
        uri = QgsDataSourceUri(text[4:])
        return Target(Path(uri.database() or text[4:]), uri.table() or None)
    if not text or _NOT_A_FILE.match(text):
        return None
    path, named, layer = text.partition("|layername=")
    if named and not (layer and path.lower().endswith(".gpkg")):
        raise InputError(f"'{text}' cannot be written. Name a layer of a GeoPackage, or a file.")
    return Target(Path(path), layer or None)


def open_dataset(path: Path, update: bool = False) -> Any:
    """Return a vector dataset, or None if GDAL cannot open it."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        return gdal.OpenEx(str(path), gdal.OF_VECTOR | gdal.OF_UPDATE * update)
    except RuntimeError:  # if another plugin has switched GDAL's exceptions on
        return None
    finally:
        gdal.PopErrorHandler()


def input_targets(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> dict[str, Target]:
    """Return the files and layers that the parameters read. Call it in the layers' own thread."""
    targets = {}
    for definition in algorithm.parameterDefinitions():
        value = parameters.get(definition.name())
        if not value or definition.type() not in ("source", "file"):
            continue
        if isinstance(value, (str, Path)) and os.path.isfile(value):  # noqa: PTH113 (see is_file)
            targets[definition.name()] = _first_layer(Path(value))
            continue
        whole = {
            definition.name(): value
            if isinstance(value, QgsVectorLayer)
            else getattr(value, "source", value)
        }
        if layer := algorithm.parameterAsVectorLayer(whole, definition.name(), context):
            parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
            if path := parts.get("path"):
                name = parts.get("layerName")
                targets[definition.name()] = (
                    Target(Path(path), name)
                    if name
                    else _first_layer(Path(path), parts.get("layerId") or 0)
                )
    return targets


def _first_layer(path: Path, index: int = 0) -> Target:
    dataset = open_dataset(path) if path.suffix.lower() == ".gpkg" else None
    layer = dataset.GetLayer(index) if dataset else None
    return Target(path, None if layer is None else layer.GetName())
