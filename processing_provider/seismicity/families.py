"""The outputs of every declustering method: OUTPUT, BACKGROUND and FAMILIES."""

from __future__ import annotations

import numpy as np

from ...core.catalog.calendar import iso_times
from ...core.decluster import Families, summarise_families
from ...core.decluster.search import SECONDS_PER_YEAR
from .. import parameters as p
from ..columns import Column, at_rows
from ..geometries import points
from ..job import Job
from ..styling import MagnitudeScale, PointClass, plain_points_style, point_classes_style
from ..writing import write_features, write_rows
from .events import Events

COUNTS = (
    ("EVENT_COUNT", "Events used"),
    ("BACKGROUND_COUNT", "Events in the declustered catalogue"),
)
_CLASSES = (PointClass(1, "Background", "0,114,178"), PointClass(0, "Clustered", "245,180,90"))


def family_outputs(prefix: str) -> list[p.Parameter]:
    """Return the outputs of a method whose fields begin with ``prefix``."""
    return [
        p.sink(
            "OUTPUT", "Classified events", f"Every input row, with the {prefix}_ fields.", p.POINTS
        ),
        p.sink("BACKGROUND", "Declustered catalogue", "The background events alone.", p.POINTS),
        p.sink(
            "FAMILIES",
            "Families",
            "A row for each family of two or more events, at its mainshock: its size, duration, "
            "extent and largest magnitudes.",
            p.POINTS,
            by_default=False,
        ),
    ]


def write_families(job: Job, events: Events, found: Families, prefix: str, *own: Column) -> None:
    """Write the three outputs. A method's ``own`` fields go before the three that all have."""
    source, rows, count = events.source, events.rows, len(events.seconds)
    kept, sizes = found.background.sum(), np.bincount(found.family)
    job.found(
        f"{kept} of {count} events were kept as background. {(sizes > 1).sum()} families have more "
        f"than one event, and the largest has {sizes.max()}.",
        EVENT_COUNT=count,
        BACKGROUND_COUNT=kept,
    )
    removed = events.magnitude[~found.background]
    if not np.isnan(removed).all():
        job.found(f"The largest event that was removed has magnitude {np.nanmax(removed):.3g}.")
    columns = [
        *own,
        Column(f"{prefix}_background", int, found.background),
        Column(f"{prefix}_family", int, found.family),
        Column(f"{prefix}_role", str, found.role),
    ]
    columns = at_rows(columns, rows, source.length)
    scale, background = source.magnitude_scale(events.magnitude), np.zeros_like(rows)
    background[rows] = found.background
    style = point_classes_style(
        f"{prefix}_background", _CLASSES, count, None, scale, not rows.all()
    )
    write_rows(job, "OUTPUT", source, columns, style)
    style = point_classes_style(f"{prefix}_background", _CLASSES[:1], count, None, scale)
    write_rows(job, "BACKGROUND", source, columns, style, only=background)
    if job.wants("FAMILIES") or job.wants("REPORT"):
        _write_summary(job, events, found)
    years = events.seconds / SECONDS_PER_YEAR + 1970 * events.dated
    label = "Year" if events.dated else "Years from day 0"
    job.figures["Before and after"] = lambda plots: plots.history_figure(
        years, events.epicentres, found.background, label
    )


def _write_summary(job: Job, events: Events, found: Families) -> None:
    table = summarise_families(
        found, events.seconds, events.epicentres, events.magnitude, job.progress
    )
    seconds = events.seconds if events.dated else np.full(len(events.seconds), np.nan)
    columns = [
        *(
            Column(name, int, getattr(table, name))
            for name in ("family", "events", "foreshocks", "aftershocks")
        ),
        Column("first_time", str, iso_times(seconds[table.first])),
        Column("mainshock_time", str, iso_times(seconds[table.mainshock])),
        Column("duration_days", float, table.duration_days),
        Column("extent_km", float, table.extent_km),
        Column("magnitude", float, table.magnitude),
        Column("second_magnitude", float, table.second_magnitude),
        Column("foreshock_magnitude", float, table.foreshock_magnitude),
        Column("aftershock_magnitude", float, table.aftershock_magnitude),
    ]
    places, at = events.places, np.flatnonzero(events.rows)[table.mainshock]
    style = plain_points_style(
        "Family, at its mainshock", len(at), MagnitudeScale.of("magnitude", table.magnitude)
    )
    write_features(
        job, "FAMILIES", columns, points(places.x[at], places.y[at], places.crs), style, reported=15
    )
