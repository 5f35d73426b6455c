"""Date-time fields as they are stored, because QGIS's own reading can lose part of them.

QGIS 3.22 ignores a stored zone, and a time that falls in the local daylight-saving gap turns a
delimited-text column into dates.
"""

from __future__ import annotations

from osgeo import gdal
from qgis.core import QgsFeatureRequest, QgsProviderRegistry, QgsVectorLayer

from ...core.catalog.table import Cell


def stored_times(provider: str, uri: str, name: str) -> dict[int, Cell]:
    """Return a column's text by feature id, or nothing if the provider is not one we can ask."""
    if provider == "delimitedtext":
        return _from_delimited_text(uri, name)
    return _from_gdal(uri, name) if provider == "ogr" else {}


def _from_delimited_text(uri: str, name: str) -> dict[int, Cell]:
    file, _, query = uri.partition("?")
    kept = [
        part
        for part in query.split("&")
        if not part.startswith(("detectTypes=", "field=", "subset="))
    ]
    layer = QgsVectorLayer(f"{file}?{'&'.join(kept)}&detectTypes=no", "", "delimitedtext")
    index = layer.fields().indexOf(name)
    if index < 0:
        return {}
    values = (
        (f.id(), f[index])
        for f in layer.getFeatures(QgsFeatureRequest().setSubsetOfAttributes([index]))
    )
    return {key: value if isinstance(value, str) else None for key, value in values}


def _from_gdal(uri: str, name: str) -> dict[int, Cell]:
    parts = QgsProviderRegistry.instance().decodeUri("ogr", uri)
    try:
        dataset = gdal.OpenEx(parts["path"], gdal.OF_VECTOR | gdal.OF_READONLY)
    except RuntimeError:
        return {}
    if dataset is None:
        return {}
    layer = dataset.GetLayer(parts.get("layerName") or parts.get("layerId") or 0)
    index = layer.GetLayerDefn().GetFieldIndex(name) if layer is not None else -1
    if index < 0:
        return {}
    return {feature.GetFID(): _iso(feature.GetFieldAsString(index)) for feature in layer}


def _iso(text: str) -> Cell:
    """Turn GDAL's 2020/01/31 12:00:00+00 into ISO text."""
    text = text.replace("/", "-").replace(" ", "T")
    return (text[:-3] + "Z" if text.endswith("+00") else text) or None
