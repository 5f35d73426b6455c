"""What stands in for the kernels without numba: see `kernel`."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats, Ints
from ..kdtree import KdTree
from .kernels import LOG_NORMAL, LOG_PEAK, PARAMETERS_PER_KERNEL, PARTNERS, REACH, Merger


def _squares(packed: Floats, points: Floats) -> Floats:
    """Return the squared Mahalanobis distances of (n, 3) points from k Gaussians, as (k, n)."""
    white = packed[:, 3:12].reshape(-1, 3, 3) @ (points.T - packed[:, :3, None])
    return np.einsum("kin,kin->kn", white, white)


def _near(tree: KdTree, packed: Floats) -> tuple[Ints, Floats]:
    """Return the events of the leaves that k Gaussians reach, and the (k, n) densities there."""
    leaves, whitening = slice(tree.first_leaf, None), packed[:, 3:12].reshape(-1, 3, 3)
    low, high = tree.low[leaves].T, tree.high[leaves].T
    gaps = np.abs(whitening @ ((low + high) / 2 - packed[:, :3, None]))
    gaps = np.maximum(gaps - np.abs(whitening) @ ((high - low) / 2), 0)
    reached = (np.einsum("kin,kin->kn", gaps, gaps) < packed[:, REACH, None]).any(axis=0)
    near = np.repeat(reached, tree.stop[leaves] - tree.start[leaves]).nonzero()[0]
    squares = _squares(packed, tree.points[near])
    inside = squares < packed[:, REACH, None]
    return near, np.exp(
        packed[:, LOG_PEAK, None] - squares / 2, np.zeros(squares.shape), where=inside
    )


def reached_twin(tree: KdTree, packed: Floats) -> tuple[Ints, Floats]:
    near, (own,) = _near(tree, packed)
    return near[own > 0], own[own > 0]


def densities_twin(tree: KdTree, packed: Floats) -> Floats:
    total = np.zeros(len(tree.points))
    for row in packed:
        near, (own,) = _near(tree, row[None])
        total[near] += own
    return total


def assign_twin(tree: KdTree, packed: Floats, background: Floats) -> tuple[Ints, Floats]:
    labels, best = np.full(len(background), -1), background.copy()
    for k, row in enumerate(packed):
        near, (own,) = _near(tree, row[None])
        denser = own > best[near]
        labels[near[denser]], best[near[denser]] = k, own[denser]
    return labels, best


def weighted_moments_twin(tree: KdTree, packed: Floats, total: Floats) -> Floats:
    sums = np.empty((len(packed), 4, 4))
    for k, row in enumerate(packed):
        near, (own,) = _near(tree, row[None])
        terms = np.column_stack([np.ones(len(near)), tree.points[near] - row[:3]])
        sums[k] = terms.T * (own / total[near]) @ terms
    return sums


def hand_back_twin(
    tree: KdTree,
    packed: Floats,
    total: Floats,
    background: Floats,
    inside: Ints,
    added: float,
    penalty: float,
) -> bool:
    (near, (own,)), after = _near(tree, packed), total.copy()
    after[near] = np.maximum(total[near] - own, background[near])
    after[inside] += added
    if np.log(total / after).sum() >= penalty:
        return False
    total[:] = after
    background[inside] += added
    return True


def global_gain_twin(m: Merger, trio: Floats, found: Ints) -> float:
    near, (a, b, merged) = _near(m.tree, trio)
    before = m.total[near]
    change = np.log((np.maximum(before - (a + b), m.background[near]) + merged) / before).sum()
    return float(change) + PARAMETERS_PER_KERNEL / 2 * math.log(len(m.total))


def replace_densities_twin(m: Merger, trio: Floats, found: Ints) -> None:
    near, (a, b, merged) = _near(m.tree, trio)
    m.total[near] = np.maximum(m.total[near] - a - b, m.background[near]) + merged


def partners_twin(m: Merger, a: int, new: int) -> Ints:
    others = np.flatnonzero((m.retired[:new] == 0) & (np.arange(new) != a))
    whitening, apart = m.packed[:, 3:12].reshape(-1, 3, 3), m.means[others] - m.means[a]
    overlap = np.ones(len(others), dtype=bool)
    for axes, covariances in (
        (whitening[a], m.covariances[others]),
        (whitening[others], m.covariances[a]),
    ):
        spread = np.sqrt((axes @ covariances * axes).sum(axis=-1))
        overlap &= (
            np.abs((axes * apart[:, None]).sum(axis=-1)) <= math.sqrt(12) * (1 + spread)
        ).all(axis=1)
    others, apart = others[overlap], apart[overlap]

    weight = m.weights[a] + m.weights[others]
    share = (m.weights[others] / weight)[:, None, None]
    merged = (1 - share) * (m.covariances[a] + share * apart[:, :, None] * apart[:, None])
    merged += share * m.covariances[others]
    costs, shared = weight * np.log(np.maximum(np.linalg.det(merged), 1e-300)) / 2, 0.0
    for k in (a, others):
        costs -= m.weights[k] * (np.log(m.weights[k]) - LOG_NORMAL - m.packed[k, LOG_PEAK])
        shared += m.weights[k] * np.log(weight / m.weights[k])
    hopeful = costs - shared <= m.hopeless
    return others[hopeful][np.argsort(costs[hopeful], kind="stable")[:PARTNERS]]
