"""Filling an output layer, with nothing lost on the way."""

from __future__ import annotations

import math
import traceback
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Union

from qgis.core import (
    QgsDataSourceUri,
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from ..core.catalog.numbers import to_number
from ..core.catalog.table import unique_name
from ..core.errors import InputError
from ..core.parallel import spans
from ..core.progress import Progress
from .files.staging import unwritable
from .files.targets import Target, open_dataset
from .geometries import Shapes
from .job import WRITING, Job

Row = tuple[list[Any], Union[QgsGeometry, bytes]]

_ROWS_PER_BATCH = 2000
# Formats that give every row back in one layer, so that a draft can be counted.
_COUNTED = (".gpkg", ".shp", ".csv", ".geojson", ".fgb", ".sqlite", ".xlsx", ".ods")
_FORMULA_STARTS = ("=", "+", "-", "@")


def write_layer(
    job: Job,
    output: str,
    fields: QgsFields,
    shapes: Shapes,
    rows: Iterable[Row],
    count: int,
    fid_is_key: bool,
) -> str:
    """Write ``count`` rows to an output, and return where they will be once the run has ended."""
    value, target = job.parameters[output], job.target(output)
    suffix, options = target.path.suffix.lower() if target else "", []
    if suffix == ".gpkg":  # whose own two columns must not replace the user's
        options.append(f"GEOMETRY_NAME={unique_name('geom', fields.names())}")
        if not fid_is_key:
            options.append(f"FID={unique_name('fid', fields.names())}")
    appends = isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()
    if appends or (target and target.layer and suffix != ".gpkg"):
        target = None  # QGIS adds to such a file where it stands
    if target:
        value = _redirected(value, Target(job.staging.draft(output, target), target.layer))
    try:
        sink, written = job.algorithm.parameterAsSink(
            {output: value}, output, job.context, fields, shapes.wkb_type, shapes.crs,
            QgsFeatureSink.SinkFlags(), {}, [], options,
        )  # fmt: skip
    except QgsProcessingException as error:
        raise InputError(
            f"{output} cannot be written. Check its format, its folder and the free space. {error}"
        ) from None

    if suffix == ".csv":
        rows = _warning_of_formulas(rows, output, job.progress)
    try:
        _fill(sink, fields, rows, count, output, job.progress.part(*WRITING), bool(target))
    except BaseException as error:
        traceback.clear_frames(error.__traceback__)  # they hold the sink too
        raise
    finally:
        del sink  # closes the file, which a traceback would otherwise hold open
    if not target:
        return written

    draft = Path(written.partition("|layername=")[0])
    if draft.suffix.lower() in _COUNTED and (held := _count_rows(draft)) != count:
        cause = f"the file holds {held} of {count} rows. Check the free space, or use a GeoPackage."
        raise unwritable(output, target, cause)
    final, loads = str(target), job.context.layersToLoadOnCompletion()
    if written in loads:
        job.context.setLayersToLoadOnCompletion(
            {final if key == written else key: details for key, details in loads.items()}
        )
    return final


def _redirected(value: Any, draft: Target) -> Any:
    """Return an output parameter's value with another destination, and its options as they were."""
    text = str(draft.path)
    if draft.layer:
        uri = QgsDataSourceUri()
        uri.setDatabase(text)
        uri.setDataSource("", draft.layer, "")
        text = f"ogr:{uri.uri()}"
    if not isinstance(value, QgsProcessingOutputLayerDefinition):
        return text
    changed = QgsProcessingOutputLayerDefinition(value)
    changed.sink = QgsProperty.fromValue(text)
    return changed


def _count_rows(path: Path) -> int:
    dataset = open_dataset(path)
    layer = dataset.GetLayer(0) if dataset else None
    return 0 if layer is None else int(layer.GetFeatureCount())


def _warning_of_formulas(rows: Iterable[Row], output: str, progress: Progress) -> Iterator[Row]:
    """A CSV file cannot mark text as text, and changing it would lose the user's value."""
    remaining = iter(rows)
    for row in remaining:
        yield row
        texts = (
            v for v in row[0] if type(v) is str and len(v) > 1 and v.startswith(_FORMULA_STARTS)
        )
        if text := next((text for text in texts if math.isnan(to_number(text, "."))), None):
            progress.warn(
                f"{output} holds text such as '{text[:40]}', which a spreadsheet may run as a "
                "formula. Import its columns as text, or write an .xlsx file."
            )
            break
    yield from remaining


def _fill(
    sink: QgsFeatureSink,
    fields: QgsFields,
    rows: Iterable[Row],
    count: int,
    output: str,
    progress: Progress,
    to_file: bool,
) -> None:
    """Add the rows in batches. A file takes each in a second thread while the next is made.

    Databases and temporary layers stay in the thread that opened them.
    """
    # Making features is slow, so two sets take turns: one is filled while the other is written.
    spare, batch = ([QgsFeature(fields) for _ in range(min(count, _ROWS_PER_BATCH))] for _ in "ab")
    remaining, pending, parsed = iter(rows), None, QgsGeometry()
    with ThreadPoolExecutor(1, thread_name_prefix="tectoscope") as writer:
        for start, stop in spans(count, _ROWS_PER_BATCH):
            progress.update(start / count)
            spare, batch = batch, spare[: stop - start]
            for feature in batch:
                attributes, geometry = next(remaining)
                feature.setAttributes(attributes)
                if isinstance(geometry, bytes):
                    if not geometry:
                        feature.clearGeometry()
                        continue
                    parsed.fromWkb(geometry)
                    geometry = parsed
                feature.setGeometry(geometry)
            if pending:
                pending.result()
            if to_file:
                pending = writer.submit(_add, sink, output, batch, start)
            else:
                _add(sink, output, batch, start)
        if pending:
            pending.result()
    sink.flushBuffer()


def _add(sink: QgsFeatureSink, output: str, features: list[QgsFeature], start: int) -> None:
    if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
        raise InputError(
            f"One of rows {start + 1} to {start + len(features)} cannot be written to "
            f"{output}: {sink.lastError()} Check the free space, or write a GeoPackage."
        )
