"""tectoscope:stress"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Floats
from ...core.catalog import read_mechanisms
from ...core.mechanisms import REGIMES
from ...core.stress import PLANE_CHOICES, StressInversion, StressSettings, invert_stress
from .. import parameters as p
from ..base import Algorithm
from ..columns import Column, at_rows, stress_columns
from ..geometries import points_at
from ..job import Job
from ..reading import Source
from ..reading.groups import Group, centres, fit_groups, read_group_names, split_groups
from ..styling import misfit_style, stress_glyph_style
from ..writing import wanted, write_features, write_rows

_DEFAULTS = StressSettings()

Fits = list[tuple[Group, StressInversion]]


class InvertStress(Algorithm):
    identifier = "stress"
    title = "Invert for stress"
    section = "Mechanisms and stress"
    keywords = (
        "stress",
        "inversion",
        "focal mechanism",
        "fault slip",
        "SHmax",
        "Michael",
        "World Stress Map",
    )
    help_text = """
        Finds the stress that best explains the slip in a set of earthquakes or on measured faults:
        the directions of the principal stresses, and their relative size.

        It needs: focal mechanisms or striated faults that share one stress and have varied
        orientations; at least 4, and 15 or more for a good result. Group them, or weight them by an
        ACE population, where the stress differs. Locations are optional.

        Which plane: a mechanism has two nodal planes, and either could be the fault. instability
        takes the one nearer to failure, both gives them equal weight, and listed takes the plane
        in the table, which is right for faults measured in the field.

        Reading the result: s1 is the most compressive axis and s3 the least. shmax is the azimuth
        of the greatest horizontal compression, drawn as a line that is longer the better the
        quality (A to E), in red for normal faulting, green for strike-slip and blue for thrusting.
        shape_ratio is (s1 - s2) / (s1 - s3). The confidence fields hold 95% of the bootstrap
        solutions, in degrees. misfit is the mean angle between observed and predicted slip; above
        about 45 degrees, one stress does not explain the data.
    """
    references = (
        "Michael (1984), Determination of stress from slip data: faults and folds, J. Geophys. "
        "Res. 89.",
        "Vavrycuk (2014), Iterative joint inversion for stress and fault orientations from focal "
        "mechanisms, Geophys. J. Int. 199.",
        "Specht, Heidbach, Cotton and Zang (2017), GFZ Scientific Technical Report 17/01, for the "
        "weights.",
    )
    numbers = (
        ("TENSOR_COUNT", "Stress tensors"),
        ("SHMAX", "SHmax, if there is one tensor"),
        ("SHAPE_RATIO", "Shape ratio R, if there is one tensor"),
        ("MISFIT", "Mean misfit, if there is one tensor"),
    )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("Focal mechanisms or fault slip", "A layer or a table."),
            p.choice(
                "PLANES",
                "Fault plane",
                "instability: the nodal plane nearer to failure. both: the two equally. listed: "
                "the plane in the table.",
                PLANE_CHOICES,
            ),
            *p.reading("planes", "slip", optional=["magnitude"]),
            p.field(
                "WEIGHT_FIELD",
                "Weight column",
                "0 or more, such as an ace_p column. Left empty, all count equally.",
            ),
            p.field(
                "GROUP_FIELD",
                "Group by",
                "Each value, such as an ace_population or a site, gets its own tensor.",
            ),
            p.number(
                "FRICTION",
                "Friction",
                "For choosing planes by instability. Left empty, it is searched from 0.4 to 1.",
                None,
                (0, 2),
            ),
            p.number(
                "BOOTSTRAPS",
                "Bootstrap resamples",
                "For the confidence limits; 0 gives none.",
                _DEFAULTS.bootstraps,
                (0, 1_000_000),
                whole=True,
            ),
            p.seed(),
            p.sink(
                "OUTPUT",
                "Stress",
                "One for each tensor, at the weighted mean place of its events.",
                p.POINTS,
            ),
            p.sink(
                "EVENTS",
                "Fault planes and misfits",
                "Every input row, with the stress_ fields.",
                p.ANY_GEOMETRY,
                False,
            ),
            p.report_file(),
        ]

    def execute(self, job: Job) -> None:
        settings = StressSettings(
            job.choice("PLANES"),
            job.optional_number("FRICTION"),
            job.whole("BOOTSTRAPS"),
            job.whole("SEED"),
        )
        source = job.open_input()
        slips, weights = (
            read_mechanisms(source.reader),
            _read_weights(source, job.text("WEIGHT_FIELD")),
        )
        if slips.measured and settings.planes != "listed":
            job.progress.warn(
                f"These are striae on measured faults, but with PLANES={settings.planes} the "
                "auxiliary plane may be taken for the fault. Set PLANES to listed."
            )
        names = read_group_names(source, job.text("GROUP_FIELD"))
        groups = split_groups(names, source.reader.usable())
        places = source.optional(source.locate, "are not on the map")

        fits = job.compute(
            lambda progress: fit_groups(
                groups,
                lambda rows, part: invert_stress(
                    slips.mechanisms[rows], weights[rows], settings, part
                ),
                progress,
            )
        )
        for group, fit in fits:
            job.found(group.prefix + _summary(fit))
        only = fits[0][1] if len(fits) == 1 else None
        job.record(
            TENSOR_COUNT=len(fits),
            SHMAX=only.stress.shmax if only else None,
            SHAPE_RATIO=only.stress.shape_ratio if only else None,
            MISFIT=only.misfit if only else None,
        )

        shapes = style = None
        if places:
            shapes = points_at(
                centres(places, [(g.rows, weights[g.rows]) for g, _ in fits]), places
            )
            style = stress_glyph_style(
                {fit.stress.regime for _, fit in fits}, places.epicentres.geographic
            )
        write_features(job, "OUTPUT", _tensor_columns(fits), shapes, style)
        if wanted(job, "EVENTS"):
            rows = np.concatenate([group.rows for group, _ in fits])
            style = misfit_style(len(rows), source.magnitude_scale(), len(rows) < source.length)
            write_rows(
                job, "EVENTS", source, at_rows(_event_columns(fits), rows, source.length), style
            )


def _read_weights(source: Source, wanted_name: str | None) -> Floats:
    if wanted_name is None:
        return np.ones(source.length)
    name = source.reader.named(wanted_name, "WEIGHT_FIELD")
    source.reader.note("Weights", name)
    return source.reader.required(name, "weight", 0, np.inf)


def _summary(fit: StressInversion) -> str:
    stress, limit = fit.stress, f" +/- {fit.confidence.shmax:.1f}" if fit.confidence else ""
    return (
        f"{fit.events} events give {REGIMES[stress.regime]} ({stress.regime}) with SHmax "
        f"{stress.shmax:05.1f}{limit} degrees and R = {stress.shape_ratio:.2f}; the mean misfit is "
        f"{fit.misfit:.0f} degrees, and the quality {fit.quality}."
    )


def _tensor_columns(fits: Fits) -> list[Column]:
    results = [fit for _, fit in fits]
    limits = np.array(
        [
            (*c.axes, c.shmax, *c.shape_ratio) if (c := fit.confidence) else (np.nan,) * 6
            for fit in results
        ]
    )
    names = (
        "s1_confidence",
        "s2_confidence",
        "s3_confidence",
        "shmax_confidence",
        "shape_ratio_low",
        "shape_ratio_high",
    )
    return [
        Column("group", str, [group.name for group, _ in fits]),
        Column("events", int, [fit.events for fit in results]),
        Column("effective_events", float, [fit.effective_events for fit in results]),
        *stress_columns([fit.stress for fit in results]),
        Column("misfit", float, [fit.misfit for fit in results]),
        Column("friction", float, [fit.friction for fit in results]),
        Column("diversity", float, [fit.diversity for fit in results]),
        Column("quality", str, [fit.quality for fit in results]),
        *(Column(name, float, values) for name, values in zip(names, limits.T)),
    ]


def _event_columns(fits: Fits) -> list[Column]:
    results = [fit for _, fit in fits]
    return [
        Column("stress_plane", int, np.concatenate([fit.auxiliary + 1 for fit in results])),
        Column("stress_strike", float, np.concatenate([fit.planes.strike for fit in results])),
        Column("stress_dip", float, np.concatenate([fit.planes.dip for fit in results])),
        Column("stress_rake", float, np.concatenate([fit.planes.rake for fit in results])),
        Column("stress_misfit", float, np.concatenate([fit.misfits for fit in results])),
        Column("stress_instability", float, np.concatenate([fit.instability for fit in results])),
    ]
