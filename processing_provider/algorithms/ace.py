"""tectoscope:ace"""

from __future__ import annotations

import numpy as np

from ...core.ace import AceModel, AceResult, fit_ace
from ...core.catalog import read_mechanisms
from ...core.model_file import model_json
from .. import parameters as p
from ..base import Algorithm
from ..columns import Column, at_rows
from ..job import Job
from ..styling import PointClass, point_classes_style
from ..styling.palette import STYLE_COLOURS, rake_colour, shaded
from ..writing import write_features, write_rows, write_text


class Ace(Algorithm):
    identifier = "ace"
    title = "Find populations of focal mechanisms (ACE)"
    section = "Mechanisms and stress"
    keywords = ("focal mechanism", "style of faulting", "cluster", "nodal plane", "Specht")
    help_text = """
        Finds the kinds of earthquake in a region, such as thrusts on a plate interface and normal
        faults in the slab below it, from their focal mechanisms alone. You need not say how many
        kinds there are.

        It needs: at least 20 mechanisms, each as strike, dip and rake of either nodal plane, or as
        a moment tensor. Locations are optional, and play no part in the grouping.

        Reading the result: ace_population numbers the populations, largest first; 0 holds the
        events that fit none. ace_style is normal, reverse, strike-slip or unclassified.
        ace_membership is the probability of the event's own population, and ace_p0, ace_p1 and so
        on are those of each. On the map, an event is paler the less sure its population. The
        clusters table has a row for each cluster of nodal planes: a population has two, or up to
        four if its planes are near vertical.

        Next: to get one population's stress, give its ace_p column to the stress inversion as
        the weight.
    """
    references = (
        "Specht, Heidbach, Cotton and Zang (2017), Data-driven earthquake focal mechanism cluster "
        "analysis, GFZ Scientific Technical Report 17/01.",
    )
    numbers = (
        ("POPULATION_COUNT", "Populations"),
        ("CLUSTER_COUNT", "Clusters of nodal planes"),
        ("NOISE_SHARE", "Weight of the noise"),
    )

    def parameters(self) -> list[p.Parameter]:
        return [
            p.source("Focal mechanisms", "A layer or a table."),
            *p.reading("planes", "slip", optional=["magnitude"]),
            p.choice(
                "PALETTE",
                "Colours",
                "wsm: the World Stress Map's red, green and blue. rake: Specht's hues, by rake.",
                ("wsm", "rake"),
                advanced=True,
            ),
            p.seed(),
            p.sink(
                "OUTPUT",
                "Classified mechanisms",
                "Every input row, with the ace_ fields.",
                p.ANY_GEOMETRY,
            ),
            p.sink(
                "CLUSTERS",
                "Clusters of nodal planes",
                "Their means and spreads, in degrees.",
                p.TABLE,
            ),
            p.model_file(),
            p.report_file(),
        ]

    def execute(self, job: Job) -> None:
        seed, source = job.whole("SEED"), job.open_input()
        mechanisms = read_mechanisms(source.reader).mechanisms
        rows = source.reader.usable()
        source.optional(source.locate, "are not on the map")
        scale = source.magnitude_scale()

        result = job.compute(lambda progress: fit_ace(mechanisms[rows], seed, progress))
        model = result.model
        sizes = np.bincount(result.populations, minlength=len(model.styles))
        job.found(
            f"{rows.sum()} mechanisms form {len(sizes) - 1} population(s) in {len(model.clusters)} "
            f"clusters of nodal planes, with {model.noise_weight:.0%} noise (merge threshold p = "
            f"{result.p:.2f}, removal threshold q = {result.q:.2f}).",
            POPULATION_COUNT=len(sizes) - 1,
            CLUSTER_COUNT=len(model.clusters),
            NOISE_SHARE=model.noise_weight,
        )
        for number in range(1, len(sizes)):
            job.found(f"Population {number}: {model.styles[number]}, {sizes[number]} events.")

        classes = _legend(model, job.choice("PALETTE"))
        style = point_classes_style(
            "ace_population", classes, rows.sum(), "ace_membership", scale, not rows.all()
        )
        write_rows(
            job, "OUTPUT", source, at_rows(_event_columns(result), rows, source.length), style
        )
        write_features(job, "CLUSTERS", _cluster_columns(model))
        write_text(job, "MODEL", model_json("ace", model.to_dict()))


def _legend(model: AceModel, palette: str) -> list[PointClass]:
    styles, centres = model.styles[1:], model.clusters.centres()
    # A population's clusters come heaviest first.
    leading = np.searchsorted(model.populations, np.arange(1, len(model.styles)))
    colours = [STYLE_COLOURS[style] for style in styles]
    if palette == "rake":
        colours = [rake_colour(rake) for rake in centres.rake[leading]]
    return [
        *(
            PointClass(n, f"{style.capitalize()} (population {n})", colour)
            for n, (style, colour) in enumerate(zip(styles, shaded(colours, styles)), 1)
        ),
        PointClass(0, "Unclassified"),
    ]


def _event_columns(result: AceResult) -> list[Column]:
    return [
        Column("ace_population", int, result.populations),
        Column("ace_style", str, np.array(result.model.styles)[result.populations]),
        Column("ace_membership", float, result.memberships.max(axis=1)),
        *(Column(f"ace_p{n}", float, shares) for n, shares in enumerate(result.memberships.T)),
    ]


def _cluster_columns(model: AceModel) -> list[Column]:
    clusters, centres = model.clusters, model.clusters.centres()
    return [
        Column("cluster", int, np.arange(1, len(clusters) + 1)),
        Column("population", int, model.populations),
        Column("style", str, np.array(model.styles)[model.populations]),
        Column("strike", float, centres.strike),
        Column("dip", float, centres.dip),
        Column("rake", float, centres.rake),
        Column("weight", float, model.weights),
        Column("strike_spread", float, np.degrees(clusters.strike_spread)),
        Column("dip_spread", float, np.degrees(clusters.dip_spread)),
        Column("rake_spread", float, np.degrees(clusters.rake_spread)),
        Column("correlation", float, clusters.correlation),
        Column("sofi", float, clusters.sofi),
    ]
