"""tectoscope:decluster"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Floats
from ...core.catalog import read_depths, read_magnitudes, read_times
from ...core.catalog.events import warn_of_duplicates, warn_of_other_events
from ...core.decluster import Declustering, DeclusterSettings, decluster
from .. import parameters as p
from ..base import Algorithm
from ..columns import Column, at_rows
from ..job import Job
from ..styling import PointClass, point_classes_style
from ..writing import write_rows

_DEFAULTS = DeclusterSettings()
_BACKGROUND = PointClass(1, "Background", "0,114,178")
_CLUSTERED = PointClass(0, "Clustered", "245,180,90")


class Decluster(Algorithm):
    identifier = "decluster"
    title = "Decluster earthquakes (nearest neighbour)"
    section = "Seismicity"
    keywords = ("earthquake", "catalogue", "background", "aftershock", "Zaliapin")
    help_text = """
        Separates background earthquakes from those that cluster in time and space: aftershocks,
        foreshocks and swarms. Use it before estimating long-term rates or hazard.

        It needs: the time and place of each event, as a point layer or a table. Cut the catalogue
        at its magnitude of completeness first. Magnitudes name the mainshocks, and are required
        only with a magnitude weight.

        How it works: an event that follows a nearby one much sooner than is usual at that place
        is probably clustered. What is usual is measured on copies of the catalogue with shuffled
        times.

        Reading the result: nn_p_background is the probability that an event is background, and
        nn_background is one random draw from it; the declustered catalogue holds the events that
        drew 1. Sum the probabilities for rates. nn_parent is the nn_id of the nearest earlier
        event, nn_family numbers the sequences, largest first, and nn_role is single, foreshock,
        mainshock or aftershock. The declustered catalogue keeps the first event of each family,
        which need not be its largest.

        To keep more or fewer: raise or lower the cluster threshold, usually between -1 and 1.
    """
    references = (
        "Zaliapin and Ben-Zion (2020), Earthquake declustering using the nearest-neighbor approach "
        "in space-time-magnitude domain, J. Geophys. Res. Solid Earth 125.",
    )
    numbers = (
        ("EVENT_COUNT", "Events used"),
        ("BACKGROUND_COUNT", "Events in the declustered catalogue"),
        ("BACKGROUND_SHARE", "Mean background probability"),
    )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("Earthquakes", "A point layer, or a table with coordinates."),
            p.number(
                "ALPHA0",
                "Cluster threshold (alpha0)",
                "A logarithm. Larger values keep more events as background.",
                _DEFAULTS.alpha0,
                (-10, 10),
                advanced=False,
            ),
            p.switch(
                "USE_DEPTH", "Measure between hypocentres", "Otherwise depth is ignored.", False
            ),
            *p.reading("time", "magnitude", optional=["depth"]),
            p.number(
                "DIMENSION",
                "Fractal dimension (d)",
                "Of the events' positions: 1 to 2 for epicentres, 2 to 3 for hypocentres.",
                _DEFAULTS.dimension,
                (0.1, 3),
            ),
            p.number(
                "MAGNITUDE_WEIGHT",
                "Magnitude weight (w)",
                "0 is recommended. Near the b-value, large events claim more offspring and leave "
                "holes in the background; lower ETA0 to about 0.00001 then.",
                _DEFAULTS.magnitude_weight,
                (0, 5),
            ),
            p.number(
                "ETA0",
                "Initial cutoff (eta0)",
                "Events nearer than this to their parent are left out of the shuffled catalogues. "
                "In years times km to the power d; not a logarithm.",
                _DEFAULTS.eta0,
                (0, 1e12),
            ),
            p.number(
                "RESHUFFLES",
                "Shuffled catalogues",
                "More give steadier probabilities.",
                _DEFAULTS.reshuffles,
                (1, 100_000),
                whole=True,
            ),
            p.number(
                "MIN_DISTANCE",
                "Minimum distance (km)",
                "Shorter distances count as this. Left empty it is 1 m, and events that share a "
                "rounded position are spread over their rounding cell.",
                None,
                (0, 1000),
            ),
            p.seed(),
            p.sink(
                "OUTPUT", "Classified events", "Every input row, with the nn_ fields.", p.POINTS
            ),
            p.sink("BACKGROUND", "Declustered catalogue", "The background events alone.", p.POINTS),
            p.report_file(),
        ]

    def execute(self, job: Job) -> None:
        settings = DeclusterSettings(
            dimension=job.number("DIMENSION"),
            magnitude_weight=job.number("MAGNITUDE_WEIGHT"),
            eta0=job.number("ETA0"),
            alpha0=job.number("ALPHA0"),
            reshuffles=job.whole("RESHUFFLES"),
            min_distance=job.optional_number("MIN_DISTANCE"),
            seed=job.whole("SEED"),
        )
        source = job.open_input()
        reader = source.reader
        seconds, places = read_times(reader), source.locate(reader).epicentres
        depth = read_depths(reader, source.z) if job.switch("USE_DEPTH") else None
        magnitude: Floats | None
        if settings.magnitude_weight:
            magnitude = read_magnitudes(reader)
        else:
            magnitude = source.optional(read_magnitudes, "count as the smallest of their family")
        if magnitude is None:
            job.progress.warn(
                "No magnitude was found, so the first event of each family is called its "
                "mainshock. Set MAGNITUDE_FIELD if there is one."
            )
            magnitude = np.full(source.length, np.nan)
        rows = reader.usable()
        warn_of_duplicates(reader, rows, seconds, places)
        warn_of_other_events(reader, rows)

        depths = None if depth is None else depth[rows]
        result = job.compute(
            lambda progress: decluster(
                seconds[rows], places[rows], magnitude[rows], depths, settings, progress
            )
        )
        count, kept, share = rows.sum(), result.background.sum(), result.p_background.mean()
        job.found(
            f"{kept} of {count} events were kept as background; the mean background probability is "
            f"{share:.3f}. The largest family has {(result.family == 1).sum()} events.",
            EVENT_COUNT=count,
            BACKGROUND_COUNT=kept,
            BACKGROUND_SHARE=share,
        )

        columns = at_rows(_columns(result), rows, source.length)
        scale, background = source.magnitude_scale(magnitude), np.zeros_like(rows)
        background[rows] = result.background
        classes = [_BACKGROUND, _CLUSTERED]
        style = point_classes_style("nn_background", classes, count, None, scale, not rows.all())
        write_rows(job, "OUTPUT", source, columns, style)
        style = point_classes_style("nn_background", classes[:1], count, None, scale)
        write_rows(job, "BACKGROUND", source, columns, style, only=background)


def _columns(result: Declustering) -> list[Column]:
    return [
        Column("nn_log_eta", float, result.log_eta),
        Column("nn_log_time", float, result.log_time),
        Column("nn_log_distance", float, result.log_distance),
        Column("nn_log_alpha", float, result.log_alpha),
        Column("nn_p_background", float, result.p_background),
        Column("nn_background", int, result.background),
        Column("nn_id", int, result.rank),
        Column("nn_parent", int, np.where(result.parent < 0, np.nan, result.rank[result.parent])),
        Column("nn_family", int, result.family),
        Column("nn_role", str, result.role),
    ]
