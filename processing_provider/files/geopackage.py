"""Putting a layer into a GeoPackage that holds others."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from .targets import open_dataset


def is_geopackage(path: Path) -> bool:
    """Return whether a file is one, even with no vector layer."""
    dataset = open_dataset(path, update=True)
    return dataset is not None and dataset.GetDriver().ShortName == "GPKG"


def copy_layer(source: Path, target: Path, name: str) -> None:
    """Copy a layer in one transaction, in place of any of that name. Raises OSError if it fails."""
    ours, theirs = open_dataset(source), open_dataset(target, update=True)
    if ours is None or theirs is None:
        raise OSError("the GeoPackage cannot be opened")
    layer, done = ours.GetLayerByName(name), False
    gdal.ErrorReset()
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        if theirs.StartTransaction() == 0:
            done = _replace(layer, theirs, name) and theirs.CommitTransaction() == 0
    except RuntimeError:  # if another plugin has switched GDAL's exceptions on
        done = False
    finally:
        cause = gdal.GetLastErrorMsg()
        del theirs  # closing it rolls back whatever was not committed
        gdal.PopErrorHandler()
    if not done:
        raise OSError(cause.rpartition("failed: ")[2] or "the layer could not be added")


def _replace(layer: Any, dataset: Any, name: str) -> bool:
    names = [dataset.GetLayer(n).GetName().lower() for n in range(dataset.GetLayerCount())]
    if name.lower() in names and dataset.DeleteLayer(names.index(name.lower())) != 0:
        return False
    if styles := dataset.GetLayerByName("layer_styles"):
        for style in list(styles):  # QGIS would ask before replacing the old layer's
            if style["f_table_name"].lower() == name.lower() and style["styleName"] == "default":
                styles.DeleteFeature(style.GetFID())
    options = [f"FID={layer.GetFIDColumn()}"]
    options += [f"GEOMETRY_NAME={layer.GetGeometryColumn()}"] * bool(layer.GetGeometryColumn())
    # GDAL's CopyLayer cannot run within a transaction.
    copy = dataset.CreateLayer(name, layer.GetSpatialRef(), layer.GetGeomType(), options)
    if copy is None or copy.CreateFields(layer.schema):
        return False
    for feature in layer:
        row = ogr.Feature(copy.GetLayerDefn())
        row.SetFrom(feature)
        row.SetFID(feature.GetFID())
        if copy.CreateFeature(row) != 0:
            return False
    return bool(copy.SyncToDisk() == 0 and gdal.GetLastErrorType() < gdal.CE_Failure)
