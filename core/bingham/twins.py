"""What stands in for the innermost kernels without numba: see `kernel`."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..arrays import Floats
from .kernels import EXPECTED, NODES, SCORED, WEIGHTS, memberships_of


def integrate_twin(kappa1: float, kappa2: float, reach: float) -> tuple[float, ...]:
    x2 = (reach * NODES) ** 2
    ring, weight = 1 - x2, WEIGHTS * np.exp(kappa1 * x2)
    z = np.maximum(-kappa2 * ring / 2, 1e-100)
    i0, i1 = special.i0e(z), special.i1e(z)
    y2, y4 = ring * (i0 - i1) / 2, ring * ring * (2 * i0 - 2 * i1 - i1 / z) / 4
    return tuple((np.array([i0, i0 * x2, y2, i0 * x2 * x2, y2 * x2, y4]) @ weight).tolist())


def eigen_twin(matrix: Floats) -> tuple[Floats, Floats]:
    return np.linalg.eigh(matrix)


def accumulate_twin(
    terms: Floats, all_weights: Floats, forms: Floats, sums: Floats, mode: int
) -> float:
    memberships, log_density = memberships_of(terms, forms)
    weights = all_weights * np.exp(log_density) if mode == EXPECTED else all_weights
    sums[:] = (memberships * weights) @ terms.T
    return float(log_density @ weights) * (mode == SCORED)
