"""Deciding whether we read INPUT ourselves, or through QGIS."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameters,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...core.catalog.options import AUTO

# GDAL opens some of these, but knows nothing of titles, units or encodings.
_TEXT_SUFFIXES = (".csv", ".tsv", ".psv", ".txt", ".dat", ".gz", ".xml", ".gmt", ".xyz")


def is_file(value: Any) -> bool:
    """Return whether a parameter's value is the path of a file."""
    return isinstance(value, (str, Path)) and os.path.isfile(value)  # noqa: PTH113 (Path raises on a long URI)


@dataclass(frozen=True)
class Origin:
    """Where an input comes from, captured while its layer may be touched.

    Attributes
    ----------
    path
        The file behind it, if there is one.
    features
        QGIS's reading of it; None if we read the file ourselves.
    stored
        Provider and URI of a layer that holds just what is stored there, with no edits.
    layers
        The layers or sheets of a file that was given without naming one.
    subset
        The layer's filter.
    """

    name: str
    path: Path | None
    features: QgsProcessingFeatureSource | None
    stored: tuple[str, str] | None = None
    selection: bool = False
    layers: tuple[str, ...] = ()
    subset: str = ""

    @classmethod
    def of(
        cls,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        name: str,
    ) -> Origin:
        """Look at the value of a parameter that takes a layer or a table."""
        value: Any = parameters.get(name)
        definition = algorithm.parameterDefinition(name)
        if definition.type() == "file":
            value = algorithm.parameterAsFile(parameters, name, context)
            definition = QgsProcessingParameterFeatureSource(name)
        has_format = (
            name == "INPUT"
            and algorithm.parameterAsEnumString(parameters, "FORMAT", context) != AUTO
        )
        if is_file(value) and (has_format or _is_plain_text(Path(value))):
            return cls._of_file(Path(value))
        features = QgsProcessingParameters.parameterAsSource(definition, {name: value}, context)
        if features is None:
            return cls._of_file(Path(str(value)))

        limited = isinstance(value, QgsProcessingFeatureSourceDefinition)
        whole = {name: value.source if limited else value}
        layer = QgsProcessingParameters.parameterAsVectorLayer(definition, whole, context)
        if layer is None:
            return cls(features.sourceName(), None, features)
        part = limited and (
            value.selectedFeaturesOnly
            or value.featureLimit >= 0
            or getattr(value, "filterExpression", "")
        )
        file = (
            QgsProviderRegistry.instance()
            .decodeUri(layer.providerType(), layer.source())
            .get("path")
        )
        path = Path(file) if is_file(file) else None
        if path and not part and _is_untouched_csv(layer):
            return cls._of_file(path)
        stored = None if layer.isModified() else (layer.providerType(), layer.source())
        selection = bool(limited and value.selectedFeaturesOnly)
        return cls(
            layer.name(),
            path,
            features,
            stored,
            selection,
            _layer_names(str(value)) if is_file(value) else (),
            layer.subsetString(),
        )

    @classmethod
    def _of_file(cls, path: Path) -> Origin:
        return cls(path.name, path, None)


def _is_plain_text(path: Path) -> bool:
    """Whether it is text that holds no geometry in a form of GDAL's."""
    if path.suffix.lower() not in _TEXT_SUFFIXES:
        return False
    try:
        with path.open("rb") as stream:
            start = stream.read(2000)
    except OSError:
        return True  # our reader says why
    return b"WKT" not in start.partition(b"\n")[0] and b"opengis.net/gml" not in start


def _layer_names(path: str) -> tuple[str, ...]:
    parts = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(path)
    return tuple(dict.fromkeys(part.name() for part in parts if part.name() != "layer_styles"))


def _is_untouched_csv(layer: QgsVectorLayer) -> bool:
    """Whether it is a CSV file that was dropped into QGIS, and has not been worked on since."""
    return (
        layer.providerType() == "ogr"
        and layer.storageType() == "CSV"
        and not (layer.isSpatial() or layer.isModified() or layer.subsetString())
        and layer.fields().count() == layer.dataProvider().fields().count()
    )
