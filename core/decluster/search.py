"""The exact search for each event's nearest earlier neighbour (Zaliapin and Ben-Zion, eq. 1, 3).

Events are visited in time order while candidates are entered into a k-d tree as their time passes.
Each node knows its latest candidate and its smallest magnitude factor, which with the distance to
its box bound the proximity of everything in it. The tree's shape depends on locations alone, so
all reshuffled catalogues share it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import kernel
from ..geodesy import EARTH_RADIUS_KM
from ..kdtree import KdTree, build_tree
from ..parallel import spans
from ..progress import Progress

SECONDS_PER_YEAR = 365.25 * 86400
MIN_SECONDS = 1.0  # origin times are no better than this; the authors' program has the same floor

_LEAF_SIZE = 8
_EVENTS_PER_CALL = 20_000
# Powers are tabulated by a float's exponent and the first 4 bits of its mantissa.
_TABLE_SHIFT = 48


class Metric(NamedTuple):
    """The spatial part of the proximity: ``max(r, min_distance) ** dimension``."""

    dimension: float
    min_distance: float
    spherical: bool


class _Sweep(NamedTuple):
    """The candidates, in tree order, and how many of them have been entered."""

    time: Floats
    factor: Floats
    by_time: Ints
    leaf: Ints
    latest: Floats
    least_factor: Floats
    entered: Ints


@kernel
def _distance(a: Floats, i: int, b: Floats, j: int, spherical: bool) -> float:
    """Return km between rows of (x, y, z, depth): the arc and the depth difference combined."""
    chord = math.sqrt(
        (a[i, 0] - b[j, 0]) ** 2 + (a[i, 1] - b[j, 1]) ** 2 + (a[i, 2] - b[j, 2]) ** 2
    )
    if spherical:
        chord = 2 * EARTH_RADIUS_KM * math.asin(min(chord / (2 * EARTH_RADIUS_KM), 1.0))
    return math.sqrt(chord * chord + (a[i, 3] - b[j, 3]) ** 2)


@kernel
def _sweep(
    tree: KdTree,
    state: _Sweep,
    metric: Metric,
    powers: Floats,
    places: Floats,
    times: Floats,
    skip_own_place: bool,
    span: tuple[int, int],
    proximity: Floats,
    parent: Ints,
) -> None:
    """Fill ``proximity`` (seconds x km^d) and ``parent`` (tree order) for the events in span."""
    points, low, high = tree.points, tree.low, tree.high
    time, factor, latest, least_factor = state.time, state.factor, state.latest, state.least_factor
    stack = np.empty(128, dtype=np.int64)
    bounds = np.empty(128)
    square = np.empty(1)
    bits = square.view(np.int64)
    entered = state.entered[0]
    for event in range(span[0], span[1]):
        now = times[event]
        while entered < len(time) and time[state.by_time[entered]] < now:
            new = state.by_time[entered]
            node = state.leaf[new]
            while node:
                latest[node] = time[new]
                least_factor[node] = min(least_factor[node], factor[new])
                node >>= 1
            entered += 1

        best, winner = math.inf, -1
        stack[0], bounds[0], size = 1, 0.0, 1
        while size:
            size -= 1
            node = stack[size]
            if bounds[size] > best:
                continue
            if node >= tree.first_leaf:
                for other in range(tree.start[node], tree.stop[node]):
                    if time[other] >= now:
                        continue
                    total = 0.0
                    for axis in range(4):
                        total += (points[other, axis] - places[event, axis]) ** 2
                    square[0] = total
                    scale = max(now - time[other], MIN_SECONDS) * factor[other]
                    if scale * powers[bits[0] >> _TABLE_SHIFT] > best:
                        continue
                    if skip_own_place and total == 0.0:
                        continue
                    r = _distance(points, other, places, event, metric.spherical)
                    value = scale * max(r, metric.min_distance) ** metric.dimension
                    # A tie goes to the later row, whatever the shape of the tree.
                    if value < best or (value == best and tree.order[other] > tree.order[winner]):
                        best, winner = value, other
                continue
            first = size
            for child in range(2 * node, 2 * node + 2):
                if latest[child] == -math.inf:
                    continue
                total = 0.0
                for axis in range(4):
                    here = places[event, axis]
                    total += max(low[child, axis] - here, here - high[child, axis], 0.0) ** 2
                square[0] = total
                scale = max(now - latest[child], MIN_SECONDS) * least_factor[child]
                bound = scale * powers[bits[0] >> _TABLE_SHIFT]
                if bound <= best:
                    stack[size], bounds[size] = child, bound
                    size += 1
            if size == first + 2 and bounds[first] < bounds[first + 1]:  # the likelier child first
                stack[first], stack[first + 1] = stack[first + 1], stack[first]
                bounds[first], bounds[first + 1] = bounds[first + 1], bounds[first]
        proximity[event], parent[event] = best, winner
    state.entered[0] = entered


@kernel
def distances(places: Floats, others: Ints, spherical: bool) -> Floats:
    """Return km from each row of ``places`` to row ``others[i]``, NaN where that is negative."""
    result = np.full(len(others), np.nan)
    for i in range(len(others)):
        if others[i] >= 0:
            result[i] = _distance(places, i, places, others[i], spherical)
    return result


def _lower_powers(metric: Metric) -> Floats:
    """Tabulate a lower bound of the spatial factor against the leading bits of a squared chord.

    Calling ``pow`` for every box would cost more than the rest of the search.
    """
    squares = (np.arange(1 << (63 - _TABLE_SHIFT), dtype=np.int64) << _TABLE_SHIFT).view(np.float64)
    squares = np.clip(np.nan_to_num(squares, nan=np.inf), metric.min_distance**2, 1e30)
    return squares ** (metric.dimension / 2) * (1 - 1e-9)


class NeighbourSearch:
    """Candidates at fixed places, (x, y, z, depth) in km, to be searched under any times."""

    def __init__(self, candidates: Floats, metric: Metric) -> None:
        self._metric = metric
        self._tree = tree = build_tree(candidates, _LEAF_SIZE)
        self._powers = _lower_powers(metric)
        leaves = np.arange(tree.first_leaf, 2 * tree.first_leaf)
        self._leaf = np.repeat(leaves, tree.stop[leaves] - tree.start[leaves])

    def nearest(
        self,
        candidate_times: Floats,
        candidate_factors: Floats,
        places: Floats,
        times: Floats,
        progress: Progress,
        skip_own_place: bool = False,
    ) -> tuple[Floats, Ints]:
        """Return each event's proximity in years x km^d, and its nearest earlier candidate.

        Times are in seconds, and ``times`` must rise. ``candidate_factors`` are 10^(-w m). An event
        with no earlier candidate gets infinity and -1.
        """
        tree, nodes = self._tree, len(self._tree.start)
        time = candidate_times[tree.order]
        state = _Sweep(
            time=time,
            factor=candidate_factors[tree.order],
            by_time=np.argsort(time).astype(np.int64),
            leaf=self._leaf,
            latest=np.full(nodes, -np.inf),
            least_factor=np.full(nodes, np.inf),
            entered=np.zeros(1, dtype=np.int64),
        )
        proximity, parent = np.empty(len(times)), np.empty(len(times), dtype=np.int64)
        for span in spans(len(times), _EVENTS_PER_CALL):
            progress.check()
            _sweep(
                tree, state, self._metric, self._powers,
                places, times, skip_own_place, span, proximity, parent,
            )  # fmt: skip
        return proximity / SECONDS_PER_YEAR, np.where(parent < 0, -1, tree.order[parent])
