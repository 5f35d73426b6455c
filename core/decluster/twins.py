"""What stands in for the tree's kernels without numba, by trying every pair: see `kernel`."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Floats, Ints
from ..geodesy import EARTH_RADIUS_KM
from ..kdtree import KdTree
from ..parallel import spans
from .search import MIN_SECONDS, Metric, Sweep

_PAIRS_PER_BLOCK = 100_000


def summarise_twin(tree: KdTree, state: Sweep, now: float) -> None:
    """Nothing: `sweep_twin` needs no summaries."""


def sweep_twin(
    tree: KdTree,
    state: Sweep,
    metric: Metric,
    powers: Floats,
    places: Floats,
    times: Floats,
    proximity: Floats,
    parent: Ints,
) -> None:
    by_time = np.argsort(state.time, axis=0, kind="stable").T.copy()
    rising = np.take_along_axis(state.time.T, by_time, axis=1)
    for rows in (slice(*s) for s in spans(len(times), _PAIRS_PER_BLOCK // len(tree.points) + 8)):
        km, now = cdist(tree.points[:, :3], places[rows, :3]), times[rows]
        if metric.spherical:
            km = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(km / (2 * EARTH_RADIUS_KM), 1))
        km = np.hypot(km, tree.points[:, 3:] - places[rows, 3])
        spatial = np.maximum(km, metric.min_distance) ** metric.dimension
        if metric.skip_own_place:
            spatial[km == 0] = np.inf
        for lane, (order, when) in enumerate(zip(by_time, rising)):
            earlier = order[: np.searchsorted(when, now[-1])]
            if not len(earlier):
                continue
            eta = now - when[: len(earlier), None]
            recent = eta[np.searchsorted(when, now[0] - MIN_SECONDS) :]
            recent[:] = np.where(recent > 0, np.maximum(recent, MIN_SECONDS), np.inf)
            eta *= spatial[earlier]
            if len(state.factor):
                eta *= state.factor[earlier, lane, None]
            least = eta.min(axis=0)
            if lane == 0:
                nearer = least < proximity[rows, 0]
                parent[rows][nearer] = tree.order[earlier[eta.argmin(axis=0)[nearer]]]
            proximity[rows, lane] = np.minimum(proximity[rows, lane], least)
