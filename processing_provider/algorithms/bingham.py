"""tectoscope:bingham"""

from __future__ import annotations

import numpy as np

from ...core.bingham import BinghamMixture, BinghamSettings, fit_bingham_mixture
from ...core.catalog import read_planes
from ...core.orientations import plane_normals, strike_dip
from .. import parameters as p
from ..base import Algorithm
from ..columns import Column, at_rows, stress_columns
from ..geometries import points_at
from ..job import Job
from ..reading import Source
from ..reading.groups import Group, centres, fit_groups, read_group_names, split_groups
from ..styling import PointClass, point_classes_style, stress_glyph_style
from ..styling.palette import DISTINCT, REGIME_COLOURS, shaded
from ..writing import write_features, write_rows

_DEFAULTS = BinghamSettings()

Fits = list[tuple[Group, BinghamMixture]]


class BinghamClusters(Algorithm):
    identifier = "bingham"
    title = "Find fracture sets and paleostress (Bingham mixture)"
    section = "Faults and fractures"
    keywords = ("fracture", "dike", "vein", "joint", "orientation", "paleostress", "Yamaji")
    help_text = """
        Sorts fractures, dikes or veins into sets by their orientation, chooses how many sets the
        data support, and gives the stress that would have opened each set.

        It needs: planes as strike and dip, dip direction and dip, or poles; at least 6 for each
        set, and 30 or more for a useful stress. Locations are optional.

        Reading the result: bingham_cluster numbers the sets, largest first. bingham_membership is
        the probability of the plane's own set, and bingham_p1, bingham_p2 and so on are those of
        each. The sets layer has each set's mean strike and dip, its share (weight), and its
        concentrations: the more negative kappa1 and kappa2, the tighter the set, and a kappa2 near
        0 is a girdle.

        The stress: s3 is the set's mean pole, s1 is where poles are rarest, and phi is
        kappa2 / kappa1. This holds for fractures opened by fluid pressure, such as dikes and
        veins, and not for faults or bedding. phi is poorly constrained. On the map each set is a
        line along SHmax, the greatest horizontal compression.
    """
    references = (
        "Yamaji and Sato (2011), Clustering of fracture orientations using a mixed Bingham "
        "distribution and its application to paleostress analysis from dike or vein orientations, "
        "J. Struct. Geol. 33.",
    )
    numbers = (
        ("CLUSTER_COUNT", "Sets, over all groups"),
        ("LOG_LIKELIHOOD", "Log-likelihood, over all groups"),
        ("BIC", "BIC, over all groups"),
    )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("Fractures", "A layer or a table of planes."),
            *p.reading("planes"),
            p.field("GROUP_FIELD", "Group by", "Each value, such as a site, is fitted by itself."),
            p.number(
                "CLUSTERS_COUNT",
                "Number of sets",
                "Left empty, BIC chooses it.",
                None,
                (1, 50),
                advanced=False,
                whole=True,
            ),
            p.number(
                "MAX_CLUSTERS",
                "Most sets to try",
                "BIC chooses among 1 to this many.",
                _DEFAULTS.max_clusters,
                (1, 50),
                whole=True,
            ),
            p.number(
                "STARTS",
                "Random starts",
                "More make it surer that the best fit is found.",
                _DEFAULTS.starts,
                (1, 100_000),
                whole=True,
            ),
            p.seed(),
            p.sink(
                "OUTPUT",
                "Classified fractures",
                "Every input row, with the bingham_ fields.",
                p.ANY_GEOMETRY,
            ),
            p.sink(
                "CLUSTERS",
                "Sets and their stress",
                "One for each set, at the mean place of its members.",
                p.POINTS,
            ),
            p.report_file(),
        ]

    def execute(self, job: Job) -> None:
        settings = BinghamSettings(
            max_clusters=job.whole("MAX_CLUSTERS"),
            clusters=job.whole("CLUSTERS_COUNT") if job.is_set("CLUSTERS_COUNT") else None,
            starts=job.whole("STARTS"),
            seed=job.whole("SEED"),
        )
        source = job.open_input()
        poles = plane_normals(*read_planes(source.reader))
        names = read_group_names(source, job.text("GROUP_FIELD"))
        groups = split_groups(names, source.reader.usable())
        places = source.optional(source.locate, "are not on the map")

        fits = job.compute(
            lambda progress: fit_groups(
                groups,
                lambda rows, part: fit_bingham_mixture(poles[rows], settings, part),
                progress,
            )
        )
        for group, fit in fits:
            tried = ", ".join(f"{bic:.1f} for {count}" for count, bic in fit.bic_by_count.items())
            job.found(
                f"{group.prefix}{len(group.rows)} planes form {len(fit.components)} set(s). BIC "
                f"is {tried}."
            )
        job.record(
            CLUSTER_COUNT=sum(len(fit.components) for _, fit in fits),
            LOG_LIKELIHOOD=sum(fit.log_likelihood for _, fit in fits),
            BIC=sum(fit.bic for _, fit in fits),
        )

        _write_planes(job, source, fits)
        shapes = style = None
        if places:
            members = [(group.rows, shares) for group, fit in fits for shares in fit.memberships.T]
            shapes = points_at(centres(places, members), places)
            regimes = {component.stress.regime for _, fit in fits for component in fit.components}
            style = stress_glyph_style(regimes, places.epicentres.geographic, rated=False)
        write_features(job, "CLUSTERS", _cluster_columns(fits), shapes, style)


def _write_planes(job: Job, source: Source, fits: Fits) -> None:
    most = max(len(fit.components) for _, fit in fits)
    rows = np.concatenate([group.rows for group, _ in fits])
    shares = np.vstack(
        [np.pad(f.memberships, ((0, 0), (0, most - len(f.components)))) for _, f in fits]
    )
    columns = [
        Column("bingham_cluster", int, shares.argmax(axis=1) + 1),
        Column("bingham_membership", float, shares.max(axis=1)),
        *(Column(f"bingham_p{n}", float, column) for n, column in enumerate(shares.T, 1)),
    ]
    if len(fits) > 1:  # where a set's number stands for no one orientation or regime
        classes = [
            PointClass(n + 1, f"Set {n + 1} of its group", DISTINCT[n % len(DISTINCT)])
            for n in range(most)
        ]
    else:
        sets = fits[0][1].components
        colours = shaded([REGIME_COLOURS[component.stress.regime] for component in sets])
        classes = [
            PointClass(n, f"Set {n}, strike {strike:03.0f}, dip {dip:.0f}", colour)
            for n, (strike, dip, colour) in enumerate(
                zip(*strike_dip([c.axes[2] for c in sets]), colours), 1
            )
        ]
    skipped = len(rows) < source.length
    style = point_classes_style(
        "bingham_cluster", classes, len(rows), "bingham_membership", None, skipped
    )
    write_rows(job, "OUTPUT", source, at_rows(columns, rows, source.length), style)


def _cluster_columns(fits: Fits) -> list[Column]:
    sets = [(group, fit, k) for group, fit in fits for k in range(len(fit.components))]
    components = [fit.components[k] for _, fit, k in sets]
    strike, dip = strike_dip([component.axes[2] for component in components])
    return [
        Column("group", str, [group.name for group, _, _ in sets]),
        Column("cluster", int, [k + 1 for _, _, k in sets]),
        Column("planes", int, [(fit.clusters == k + 1).sum() for _, fit, k in sets]),
        Column("weight", float, [fit.weights[k] for _, fit, k in sets]),
        Column("kappa1", float, [component.kappa1 for component in components]),
        Column("kappa2", float, [component.kappa2 for component in components]),
        Column("strike", float, strike),
        Column("dip", float, dip),
        *stress_columns([component.stress for component in components]),
    ]
