"""The layers and figures of fracture sets."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...core.bingham import INDISTINCT, BinghamMixture, FractureSet
from ...core.geodesy import Epicentres
from ..columns import Column, at_rows, limit_columns, stress_columns
from ..geometries import points_at
from ..job import Job
from ..reading import Places, Source
from ..reading.groups import Group, centres
from ..styling import Doubts, PlaneClass, PlaneLayer, Style, field_glyph_style, plane_classes_style
from ..styling.palette import DISTINCT, REGIME_COLOURS, WHITE, hex_colour
from ..styling.saving import ColumnReference
from ..writing import write_features, write_rows
from .sample import Sample

_MOST_FIGURES = 12
_DOUBTS = Doubts(INDISTINCT, "axes alike", "Unconstrained: few planes")


@dataclass(frozen=True)
class Sets:
    """The fit of each group, and whether its sets stand for a ``stress``."""

    sample: Sample
    fits: list[tuple[Group, BinghamMixture]]
    stress: bool

    @functools.cached_property
    def listed(self) -> list[tuple[Group, BinghamMixture, int, FractureSet]]:
        """Each set, with its group, its fit and its index there."""
        return [(g, fit, k, found) for g, fit in self.fits for k, found in enumerate(fit.sets)]

    @functools.cached_property
    def classes(self) -> list[PlaneClass]:
        """The legend of the sets' numbers."""
        most = max(len(fit.sets) for _, fit in self.fits)
        colours = [DISTINCT[k % len(DISTINCT)] for k in range(most)]
        labels = [f"Set {k + 1} of its group" for k in range(most)]
        if len(self.fits) == 1:  # otherwise a number stands for no one orientation or regime
            sets = self.fits[0][1].sets
            labels = [
                "Set {}, strike {:03.0f}, dip {:.0f}".format(k + 1, *found.plane)
                for k, found in enumerate(sets)
            ]
            own = [REGIME_COLOURS[found.distribution.stress.regime] for found in sets]
            # Thin lines in two shades of one colour could not be told apart.
            if self.stress and len(set(own) - {REGIME_COLOURS["U"]}) == len(own):
                colours = own
        return [PlaneClass(k + 1, *entry) for k, entry in enumerate(zip(labels, colours))]


def write_planes(job: Job, source: Source, sets: Sets, uniform: bool) -> None:
    """Write OUTPUT."""
    sample, most = sets.sample, len(sets.classes)
    rows = np.concatenate([group.rows for group, _ in sets.fits])
    shares = np.vstack(
        [
            np.pad(np.column_stack([f.scattered, f.memberships]), ((0, 0), (0, most - len(f.sets))))
            for _, f in sets.fits
        ]
    )
    columns = [
        Column("bingham_cluster", int, shares.argmax(axis=1)),
        Column("bingham_membership", float, shares.max(axis=1)),
        *(Column(f"bingham_p{n}", float, shares[:, n]) for n in range(not uniform, most + 1)),
        Column("bingham_strike", float, sample.strike[rows]),
        Column("bingham_dip", float, sample.dip[rows]),
        Column("bingham_weight", float, sample.corrected_weights(rows)),
    ]
    if job.given("ZONES"):
        zones = [group.zone for group, _ in sets.fits for _ in group.rows]
        columns.append(Column("bingham_zone", int, zones))
    layer = PlaneLayer(source.shape, len(rows), source.geographic, "bingham_strike", "bingham_dip")
    classes = sets.classes + [PlaneClass(0, "Scattered", WHITE, 0.6)] * uniform
    if unfitted := (sample.weights[rows] == 0).any():
        classes.append(PlaneClass(-1, "Not fitted: weight 0", "205,205,205", 0.3))

    def value(reference: ColumnReference) -> str:
        cluster = reference("bingham_cluster")
        return f"if({reference('bingham_weight')} = 0, -1, {cluster})" if unfitted else cluster

    skipped = len(rows) < source.length
    style = plane_classes_style(layer, value, classes, "bingham_membership", skipped)
    write_rows(job, "OUTPUT", source, at_rows(columns, rows, source.length), style)


def write_sets(job: Job, sets: Sets, places: Places | None, zones: Epicentres | None) -> None:
    """Write CLUSTERS: at the centre of its zone if there are ``zones``, else of its members."""
    shapes = style = None
    if places:
        members = [
            (group.rows, fit.memberships[:, k] * sets.sample.corrected_weights(group.rows))
            for group, fit, k, _ in sets.listed
        ]
        at = centres(places, members)
        if zones is not None:
            at = zones[np.array([group.zone for group, *_ in sets.listed], dtype=np.int64) - 1]
        shapes, style = points_at(at, places), _style_of_sets(sets, at.geographic)
    write_features(job, "CLUSTERS", _set_columns(sets), shapes, style)


def _style_of_sets(sets: Sets, geographic: bool) -> Style:
    found = [entry[-1] for entry in sets.listed]
    if not sets.stress:
        layer = PlaneLayer("point", max(len(found), 1), geographic, "strike", "dip")
        return plane_classes_style(layer, lambda reference: reference("cluster"), sets.classes)
    classes = {(s.distribution.stress.regime, s.doubt) for s in found}
    wedges = any(s.limits for s in found)
    return field_glyph_style(classes, geographic, wedges, False, len(found), _DOUBTS)


def _set_columns(sets: Sets) -> list[Column]:
    listed = sets.listed
    found = [entry[-1] for entry in listed]
    limits = [s.limits for s in found]
    of_stress = [
        *stress_columns([s.distribution.stress for s in found]),
        *limit_columns([limit.stress if limit else None for limit in limits]),
        Column("quality", str, [s.quality for s in found]),
    ]
    if not sets.stress:
        of_stress = at_rows(
            [Column(c.name, c.kind, []) for c in of_stress], np.arange(0), len(found)
        )

    def ranges(name: str) -> list[Column]:
        return [
            Column(f"{name}_{end}", float, [limit and getattr(limit, name)[n] for limit in limits])
            for n, end in enumerate(("low", "high"))
        ]

    return [
        Column("tensor_id", int, np.arange(1, len(found) + 1)),
        Column("group", str, [group.name for group, *_ in listed]),
        Column("zone", int, [group.zone for group, *_ in listed]),
        Column("cluster", int, [k + 1 for _, _, k, _ in listed]),
        Column("planes", int, [(fit.clusters == k + 1).sum() for _, fit, k, _ in listed]),
        Column("weight", float, [s.weight for s in found]),
        Column("kappa1", float, [s.distribution.kappa1 for s in found]),
        Column("kappa2", float, [s.distribution.kappa2 for s in found]),
        Column("strike", float, [s.plane[0] for s in found]),
        Column("dip", float, [s.plane[1] for s in found]),
        Column("pole_confidence", float, [limit and limit.stress.axes[2] for limit in limits]),
        Column("constrained", int, [s.doubt is None for s in found]),
        Column("flag", str, [s.doubt for s in found]),
        *of_stress,
        *ranges("weight"),
        *ranges("kappa1"),
        *ranges("kappa2"),
    ]


def add_figures(job: Job, sets: Sets) -> None:
    """Add a figure for each of the largest groups."""
    by_size = sorted(range(len(sets.fits)), key=lambda n: -len(sets.fits[n][0].rows))
    if len(by_size) > _MOST_FIGURES:
        job.progress.info(f"The report draws the {_MOST_FIGURES} largest groups.")
    for group, fit in (sets.fits[n] for n in sorted(by_size[:_MOST_FIGURES])):
        title = f"{group.prefix}Sets among {len(group.rows)} planes"
        job.figures[title] = functools.partial(_draw, sets, group, fit)


def _draw(sets: Sets, group: Group, fit: BinghamMixture, plots: Any) -> Any:
    colours = [hex_colour(entry.colour) for entry in sets.classes[: len(fit.sets)]]
    poles, weights = sets.sample.poles(group.rows), sets.sample.corrected_weights(group.rows)
    return plots.sets_figure(fit, poles, weights, colours, sets.stress)
