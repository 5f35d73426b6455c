"""Sums over the events near a Gaussian, found through a k-d tree.

A *packed* Gaussian is a row of `pack`: its mean, the three rows of its whitening matrix, the log of
its weighted peak density, and the squared Mahalanobis distance beyond which it counts as 0.
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiled import kernel
from ..kdtree import KdTree

_LOG_PEAK, _REACH, PACKED_SIZE = 12, 13, 14
_LOG_NORMAL = 1.5 * math.log(2 * math.pi)


@kernel
def pack(weight: float, mean: Floats, covariance: Floats, negligible: float, row: Floats) -> None:
    """Fill ``row``. The Gaussian is cut off where its weighted density is ``negligible``."""
    variances, axes = np.linalg.eigh(covariance)
    row[_LOG_PEAK] = math.log(weight) - _LOG_NORMAL
    for i in range(3):
        row[i] = mean[i]
        row[_LOG_PEAK] -= 0.5 * math.log(variances[i])
        for j in range(3):
            row[3 + 3 * i + j] = axes[j, i] / math.sqrt(variances[i])
    row[_REACH] = 2 * (row[_LOG_PEAK] - math.log(negligible))


@kernel
def _mahalanobis(packed: Floats, k: int, x: float, y: float, z: float) -> float:
    x, y, z = x - packed[k, 0], y - packed[k, 1], z - packed[k, 2]
    total = 0.0
    for i in range(3, 12, 3):
        total += (packed[k, i] * x + packed[k, i + 1] * y + packed[k, i + 2] * z) ** 2
    return total


@kernel
def _density(packed: Floats, k: int, points: Floats, i: int) -> float:
    square = _mahalanobis(packed, k, points[i, 0], points[i, 1], points[i, 2])
    return math.exp(packed[k, _LOG_PEAK] - square / 2) if square < packed[k, _REACH] else 0.0


@kernel
def _events_near(tree: KdTree, packed: Floats, found: Ints) -> int:
    """Put into ``found`` the events of the leaves that ``packed`` reaches, and count them."""
    low, high = tree.low, tree.high
    node, count = 1, 0
    while True:
        reached = False
        for k in range(len(packed)):
            square = 0.0
            for i in range(3, 12, 3):
                centre = spread = 0.0
                for j in range(3):
                    centre += packed[k, i + j] * ((low[node, j] + high[node, j]) / 2 - packed[k, j])
                    spread += abs(packed[k, i + j]) * (high[node, j] - low[node, j]) / 2
                square += max(abs(centre) - spread, 0.0) ** 2
            if square < packed[k, _REACH]:
                reached = True
                break
        if reached and node < tree.first_leaf:
            node *= 2
            continue
        if reached:
            for event in range(tree.start[node], tree.stop[node]):
                found[count] = event
                count += 1
        while node & 1:  # climb to the next branch on the right
            node >>= 1
        if node == 0:
            return count
        node += 1


@kernel
def add_densities(tree: KdTree, packed: Floats, sign: float, total: Floats) -> None:
    """Add the weighted Gaussians, times ``sign``, to each event's ``total`` density."""
    found = np.empty(len(total), dtype=np.int64)
    for k in range(len(packed)):
        for n in range(_events_near(tree, packed[k : k + 1], found)):
            total[found[n]] += sign * _density(packed, k, tree.points, found[n])


@kernel
def assign(tree: KdTree, packed: Floats, background: float) -> tuple[Ints, Floats]:
    """Return each event's densest Gaussian (-1 for the background), and that density."""
    count = len(tree.points)
    found = np.empty(count, dtype=np.int64)
    labels, best = np.full(count, -1), np.full(count, background)
    for k in range(len(packed)):
        for n in range(_events_near(tree, packed[k : k + 1], found)):
            density = _density(packed, k, tree.points, found[n])
            if density > best[found[n]]:
                labels[found[n]], best[found[n]] = k, density
    return labels, best


@kernel
def weighted_moments(tree: KdTree, packed: Floats, total: Floats) -> Floats:
    """Return each Gaussian's (4, 4) sums of membership x (1, offset) x (1, offset)."""
    found = np.empty(len(total), dtype=np.int64)
    sums, terms = np.zeros((len(packed), 4, 4)), np.ones(4)
    for k in range(len(packed)):
        for n in range(_events_near(tree, packed[k : k + 1], found)):
            membership = _density(packed, k, tree.points, found[n]) / total[found[n]]
            if membership:
                for i in range(3):
                    terms[i + 1] = tree.points[found[n], i] - packed[k, i]
                for i in range(4):
                    for j in range(4):
                        sums[k, i, j] += membership * terms[i] * terms[j]
    return sums


@kernel
def merge_moments(
    weights: Floats, means: Floats, covariances: Floats, a: int, b: int, mean: Floats, cov: Floats
) -> float:
    """Fill ``mean`` and ``cov`` with those of Gaussians a and b together; return their weight."""
    weight = weights[a] + weights[b]
    share = weights[b] / weight
    for i in range(3):
        mean[i] = means[a, i] + share * (means[b, i] - means[a, i])
        for j in range(3):
            apart = (means[b, i] - means[a, i]) * (means[b, j] - means[a, j])
            cov[i, j] = (1 - share) * (covariances[a, i, j] + share * apart)
            cov[i, j] += share * covariances[b, i, j]
    return weight


@kernel
def global_change(tree: KdTree, trio: Floats, total: Floats, background: float) -> float:
    """Return the change in log-likelihood when packed rows 0 and 1 give way to row 2 (eq. 3)."""
    found = np.empty(len(total), dtype=np.int64)
    points, change = tree.points, 0.0
    for n in range(_events_near(tree, trio, found)):
        i = found[n]
        pair = _density(trio, 0, points, i) + _density(trio, 1, points, i)
        merged = _density(trio, 2, points, i)
        if pair or merged:
            change += math.log((max(total[i] - pair, background) + merged) / total[i])
    return change


@kernel
def local_change(points: Floats, trio: Floats) -> float:
    """Return the same change for these points alone, with no other kernel and no cut-off."""
    change, logs = 0.0, np.empty(3)
    for i in range(len(points)):
        for k in range(3):
            square = _mahalanobis(trio, k, points[i, 0], points[i, 1], points[i, 2])
            logs[k] = trio[k, _LOG_PEAK] - square / 2
        change += logs[2] - max(logs[0], logs[1]) - math.log1p(math.exp(-abs(logs[0] - logs[1])))
    return change


@kernel
def _overlap(packed: Floats, covariances: Floats, a: int, b: int) -> bool:
    """Whether a and b, each to sqrt(12) standard deviations, overlap along all of a's axes."""
    for i in range(3, 12, 3):
        apart = variance = 0.0
        for j in range(3):
            apart += packed[a, i + j] * (packed[b, j] - packed[a, j])
            for k in range(3):
                variance += packed[a, i + j] * covariances[b, j, k] * packed[a, i + k]
        if abs(apart) > math.sqrt(12) * (1 + math.sqrt(variance)):
            return False
    return True


@kernel
def partner_costs(
    weights: Floats, means: Floats, covariances: Floats, packed: Floats, alive: Bools, a: int
) -> tuple[Ints, Floats]:
    """Return the living Gaussians that overlap a, and Runnalls' (2007) cost of merging with each.

    The cost bounds the divergence that a merge adds, and needs no events.
    """
    partners, costs, count = np.empty(len(alive), dtype=np.int64), np.empty(len(alive)), 0
    mean, c = np.empty(3), np.empty((3, 3))
    for b in range(len(alive)):
        if not alive[b] or b == a:
            continue
        if _overlap(packed, covariances, a, b) and _overlap(packed, covariances, b, a):
            weight = merge_moments(weights, means, covariances, a, b, mean, c)
            determinant = (
                c[0, 0] * (c[1, 1] * c[2, 2] - c[1, 2] ** 2)
                - c[0, 1] * (c[0, 1] * c[2, 2] - c[1, 2] * c[0, 2])
                + c[0, 2] * (c[0, 1] * c[1, 2] - c[1, 1] * c[0, 2])
            )
            costs[count] = weight * math.log(max(determinant, 1e-300)) / 2
            for k in (a, b):
                costs[count] -= weights[k] * (
                    math.log(weights[k]) - _LOG_NORMAL - packed[k, _LOG_PEAK]
                )
            partners[count] = b
            count += 1
    return partners[:count], costs[:count]
