"""Writing layers and files, with nothing lost on the way."""

from __future__ import annotations

import itertools
import traceback
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Union

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsWkbTypes,
)

from ..core.arrays import Bools, Floats, Ints
from ..core.catalog.table import unique_name
from ..core.errors import InputError
from ..core.parallel import spans
from ..core.progress import Progress
from .columns import Column
from .compat import new_field
from .geometries import Shapes, points
from .job import WRITING, Job
from .reading import Source, is_file
from .styling import PendingStyle, Style

_ROWS_PER_BATCH = 2000

Row = tuple[list[Any], Union[QgsGeometry, bytes]]


def wanted(job: Job, output: str) -> bool:
    """Return whether the user asked for an output."""
    value = job.parameters.get(output)
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        return bool(value.sink.staticValue() or value.sink.expressionString())
    return bool(value)


def write_rows(
    job: Job,
    output: str,
    source: Source,
    results: Sequence[Column],
    style: Style | None,
    only: Bools | None = None,
    depth: Floats | None = None,
    pieces: tuple[Ints, Shapes] | None = None,
) -> None:
    """Write the input's rows, or ``only`` some, each with its attributes and then its results.

    Rows of a table become points, with Z if ``depth`` is given. With ``pieces``, which has the
    rising rows and the shapes of parts of them, each part is written, with a result of its own.
    """
    if not wanted(job, output):
        return
    fields, names = list(source.fields), {field.name(): field.name() for field in source.fields}
    renamed = {}
    for column in results:
        name = unique_name(column.name, (field.name() for field in fields))
        fields.append(new_field(name, column.kind))
        names[column.name] = name
        if name != column.name:
            renamed[column.name] = name
    if renamed:
        job.progress.warn(
            "The input's own columns were kept, so these results have other names: "
            f"{', '.join(f'{old} is {new}' for old, new in renamed.items())}."
        )

    shapes, own, count = _shapes_of_rows(source, depth), source.rows(), source.length
    if pieces:
        repeats, shapes, count = np.bincount(pieces[0]).tolist(), pieces[1], len(pieces[0])
        own = itertools.chain.from_iterable(map(itertools.repeat, own, repeats))
    rows: Iterable[Row] = (
        ([*attributes, *values], shape)
        for attributes, values, shape in zip(own, zip(*results), shapes.geometries)
    )
    if only is not None:
        rows = itertools.compress(rows, only.tolist())
        count = int(only.sum())
    _write(
        job,
        output,
        fields,
        shapes,
        rows,
        count,
        style,
        names,
        not pieces and _keeps_its_key(source),
    )


def write_rearranged(
    job: Job,
    output: str,
    source: Source,
    leading: Sequence[Column],
    kept: dict[str, str],
    style: Style,
    placed: Bools,
    depth: Floats,
) -> None:
    """Write the input's rows with new columns first, then the ``kept`` ones under new names."""
    fields, indices = [new_field(column.name, column.kind) for column in leading], []
    for index, field in enumerate(source.fields):
        if field.name() in kept:
            fields.append(QgsField(field))
            fields[-1].setName(kept[field.name()])
            indices.append(index)
    shapes = _shapes_of_rows(source, depth)
    rows = (
        (
            [*values, *(attributes[i] for i in indices)],
            shape if shown or source.has_geometry else b"",
        )
        for attributes, values, shape, shown in zip(
            source.rows(), zip(*leading), shapes.geometries, placed.tolist()
        )
    )
    names = {column.name: column.name for column in leading}
    _write(job, output, fields, shapes, rows, source.length, style, names)


def _shapes_of_rows(source: Source, depth: Floats | None) -> Shapes:
    if source.layer and source.has_geometry:
        return Shapes(source.layer.wkb_type, source.geometry_crs, source.layer.wkb)
    if source.places is None:
        return Shapes()
    has_depths = depth is not None and not np.isnan(depth).all()
    return points(
        source.places.x, source.places.y, source.places.crs, depth if has_depths else None
    )


def write_features(
    job: Job,
    output: str,
    columns: Sequence[Column],
    shapes: Shapes | None = None,
    style: Style | None = None,
    reported: int = 200,
) -> None:
    """Write new features. The first ``reported`` of them also go into the report."""
    table = {column.name: list(column) for column in columns}
    count = len(table[columns[0].name])
    if reported and count:
        title = job.algorithm.parameterDefinition(output).description()
        title += f": the first {reported} of {count}" * (count > reported)
        job.tables[title] = {name: cells[:reported] for name, cells in table.items()}
    if wanted(job, output):
        shapes = shapes or Shapes()
        fields = [new_field(column.name, column.kind) for column in columns]
        rows = zip(map(list, zip(*table.values())), shapes.geometries)
        _write(job, output, fields, shapes, rows, count, style, {name: name for name in table})


def write_text(job: Job, output: str, text: str) -> None:
    """Write a file output, if it was asked for."""
    if not wanted(job, output):
        return
    path = Path(job.algorithm.parameterAsFileOutput(job.parameters, output, job.context))
    claim(job, path)
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{output} cannot be written to {path}: {error.strerror}. Choose another place."
        ) from None
    job.results[output] = str(path)


def claim(job: Job, path: Path) -> None:
    """Refuse to overwrite the input, and note a file that is new."""
    if not path.exists():
        job.created.append(path)
    elif any(is_file(given) and path.samefile(given) for given in job.inputs):
        raise InputError(f"Writing to {path.name} would overwrite the input. Choose another file.")


def _keeps_its_key(source: Source) -> bool:
    """Whether a column named fid can be a GeoPackage's key without losing or reordering rows."""
    name = next((name for name in source.reader.table.columns if name.lower() == "fid"), None)
    keys: list[Any] = source.reader.cells(name) if name else []
    return all(type(key) is int and before < key for before, key in zip([-1, *keys], keys))


def _write(
    job: Job,
    output: str,
    fields: list[QgsField],
    shapes: Shapes,
    rows: Iterable[Row],
    count: int,
    style: Style | None,
    names: dict[str, str],
    fid_is_key: bool = False,
) -> None:
    definition = QgsFields()
    for field in fields:
        definition.append(field)
    value = job.parameters[output]
    target = str(
        value.sink.staticValue() if isinstance(value, QgsProcessingOutputLayerDefinition) else value
    )
    if to_file := bool(Path(target).suffix) and ":" not in target[2:]:
        claim(job, Path(target))
    options = []
    if ".gpkg" in target.lower():  # whose own two columns must not take the place of the user's
        options.append(f"GEOMETRY_NAME={unique_name('geom', definition.names())}")
        if not fid_is_key:
            options.append(f"FID={unique_name('fid', definition.names())}")
    try:
        sink, destination = job.algorithm.parameterAsSink(
            job.parameters, output, job.context, definition, shapes.wkb_type, shapes.crs,
            QgsFeatureSink.SinkFlags(), {}, [], options,
        )  # fmt: skip
    except QgsProcessingException as error:
        raise InputError(
            f"{output} cannot be written. Check that its folder exists and is writable. {error}"
        ) from None

    try:
        _fill(sink, definition, rows, count, output, job.progress.part(*WRITING), to_file)
    except BaseException as error:
        traceback.clear_frames(error.__traceback__)  # they hold the sink too
        raise
    finally:
        del sink  # closes the file, which a traceback would otherwise hold open
    job.results[output] = destination
    if style and shapes.wkb_type != QgsWkbTypes.Type.NoGeometry:
        positions = {
            key: definition.indexOf(name) - definition.count() for key, name in names.items()
        }
        job.styles.append(PendingStyle(destination, style, positions))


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
