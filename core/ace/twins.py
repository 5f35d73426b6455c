"""What stands in for the kernels without numba: see `kernel`."""

from __future__ import annotations

import itertools

import numpy as np
from scipy import special

from ..arrays import Floats, Ints
from .kernels import NEGLIGIBLE, TURN, WRAPS


def _density(shapes: Floats, points: Floats) -> Floats:
    """Return the density of (..., 10) shapes at (..., n, 4) points."""
    mean_strike, mean_rake, ss, sr, rr, low, high, log_scale, side, wraps = shapes.T[:10, ..., None]
    strike, rake = points[..., 0] - mean_strike, points[..., 1] - mean_rake
    strike -= TURN * np.floor(strike / TURN + 0.5)
    rake -= TURN * np.floor(rake / TURN + 0.5)
    kept = (side * points[..., 1] >= -1e-9) | (np.abs(points[..., 1]) >= np.pi - 1e-9)
    log_dip = log_scale + low * points[..., 2] + high * points[..., 3]
    result, most = np.zeros(strike.shape), int(shapes[..., WRAPS].max())
    for u, v in itertools.product(range(-most, most + 1), repeat=2):
        s, r = strike + u * TURN, rake + v * TURN
        exponent = (ss * s + sr * r) * s + rr * r * r
        near = kept & (exponent > NEGLIGIBLE) & (wraps >= max(abs(u), abs(v)))
        result[near] += np.exp(exponent[near] + log_dip[near])
    return result


def _by_wraps(shapes: Floats, points: Floats) -> Floats:
    """Return `_density` of (k, 10) shapes at (k, n, 4) points, wrapping only those that need it."""
    result = np.empty(points.shape[:2])
    for wraps in np.unique(shapes[:, WRAPS]):
        rows = shapes[:, WRAPS] == wraps
        result[rows] = _density(shapes[rows], points[rows])
    return result


def fill_density_twin(shapes: Floats, k: int, points: Floats, result: Floats) -> None:
    result[:] = _density(shapes[k], points)


def mixture_density_twin(shapes: Floats, weights: Floats, points: Floats) -> Floats:
    parts = (weight * _density(shape, points) for shape, weight in zip(shapes, weights))
    return sum(parts, np.zeros(len(points)))


def expectation_twin(
    shapes: Floats, weights: Floats, spans: Ints, points: Floats, noise: Floats, features: Floats
) -> tuple[Floats, float]:
    total, parts, ranges = noise.copy(), [], [slice(*span) for span in spans.tolist()]
    for shape, weight, rows in zip(shapes, weights, ranges):
        parts.append(weight * _density(shape, points[rows]))
        total[rows] += parts[-1]
    sums = [(part / total[rows]) @ features[rows] for part, rows in zip(parts, ranges)]
    return np.array(sums).reshape(len(shapes), features.shape[1]), float(np.log(total).sum())


def jensen_shannon_distances_twin(shapes: Floats, samples: Floats, pairs: Ints) -> Floats:
    own, result = _by_wraps(shapes, samples), np.zeros(len(pairs))
    for start in range(0, len(pairs), 200):
        for k, other in (pairs[start : start + 200].T, pairs[start : start + 200].T[::-1]):
            both = own[k] + _by_wraps(shapes[other], samples[k])
            share = np.divide(own[k], both, out=np.zeros(both.shape), where=both > 0)
            entropy = (special.entr(share) + special.entr(1 - share)).sum(axis=1) / np.log(2)
            result[start : start + 200] += (1 - entropy / np.maximum((own[k] > 0).sum(1), 1)) / 2
    return np.sqrt(np.maximum(result, 0))


def minimum_spanning_tree_twin(points: Floats) -> tuple[Ints, Floats]:
    count, newest = len(points), 0
    edges = np.column_stack([np.zeros(count - 1, dtype=np.int64), np.arange(1, count)])
    lengths = np.full(count - 1, np.inf)
    for done in range(count - 1):
        squares, left = (
            ((points[edges[done:, 1]] - points[newest]) ** 2).sum(axis=1),
            lengths[done:],
        )
        nearer = squares < left - 1e-12
        edges[done:, 0][nearer], left[nearer] = newest, squares[nearer]
        swap = [done, done + int((left <= left.min() + 1e-12).argmax())]
        edges[swap], lengths[swap] = edges[swap[::-1]], lengths[swap[::-1]]
        newest = edges[done, 1]
    return edges, np.sqrt(lengths)
