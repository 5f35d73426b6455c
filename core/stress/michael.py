"""Michael's (1984) linear inversion with weights, and Vavrycuk's (2014) choice of fault planes.

The unknowns are five components of the deviatoric tensor (Specht eq. 3.7). Each plane's part of
the normal equations is computed once, so an inversion is a weighted sum and a 5 x 5 solve.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiled import kernel
from ..mechanisms import Mechanisms

_MAX_ITERATIONS = 30

# The tensor is the sum of these, weighted by the unknowns nn, ne, nd, ee and ed.
BASIS = np.array(
    [
        [[1, 0, 0], [0, 0, 0], [0, 0, -1]],
        [[0, 1, 0], [1, 0, 0], [0, 0, 0]],
        [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
        [[0, 0, 0], [0, 1, 0], [0, 0, -1]],
        [[0, 0, 0], [0, 0, 1], [0, 1, 0]],
    ],
    dtype=np.float64,
)


class Equations(NamedTuple):
    """Axis 0 runs over events, and axis 1 over the listed and the auxiliary plane.

    Attributes
    ----------
    normals
        Shape (n, 2, 3).
    terms
        Shape (n, 2, 5, 6): A'A, with A's as the last column (Specht eq. 3.9).
    """

    normals: Floats
    terms: Floats


def build_equations(mechanisms: Mechanisms) -> Equations:
    """Return the normal equations of both nodal planes. A follows from eq. 2.5."""
    normals = np.stack([mechanisms.normals(), mechanisms.slips()], axis=1)
    traction = np.einsum("kij,epj->epki", BASIS, normals)
    shear = traction - np.einsum("epki,epi,epj->epkj", traction, normals, normals)
    with_slip = np.concatenate([shear, normals[:, ::-1, None, :]], axis=2)
    return Equations(normals, np.ascontiguousarray(np.einsum("epki,epli->epkl", shear, with_slip)))


def to_tensors(unknowns: Floats) -> Floats:
    """Return the (..., 3, 3) tensors of (..., 5) solutions."""
    return np.tensordot(unknowns, BASIS, axes=1)


@kernel
def _add_plane(system: Floats, terms: Floats, event: int, plane: int, weight: float) -> None:
    for row in range(5):
        for column in range(6):
            system[row, column] += weight * terms[event, plane, row, column]


@kernel
def _solve(system: Floats) -> Floats:
    """Solve a 5 x 6 augmented system, which needs no pivoting as it is positive definite."""
    work = system.copy()
    # A resample may hold too few distinct planes; the ridge keeps its solution finite.
    ridge = 1e-13 * (work[0, 0] + work[1, 1] + work[2, 2] + work[3, 3] + work[4, 4]) + 1e-300
    for pivot in range(5):
        work[pivot, pivot] += ridge
        for row in range(5):
            if row != pivot:
                ratio = work[row, pivot] / work[pivot, pivot]
                for column in range(pivot, 6):
                    work[row, column] -= ratio * work[pivot, column]
    solution = np.empty(5)
    for row in range(5):
        solution[row] = work[row, 5] / work[row, row]
    return solution


@kernel
def solve_weighted(terms: Floats, weights: Floats) -> Floats:
    """Return the five unknowns of eq. 3.10, for a weight on each of the (n, 2) planes."""
    system = np.zeros((5, 6))
    for event in range(len(weights)):
        for plane in range(2):
            if weights[event, plane]:
                _add_plane(system, terms, event, plane, weights[event, plane])
    return _solve(system)


@kernel
def instabilities(unknowns: Floats, normals: Floats, friction: float, result: Floats) -> None:
    """Fill ``result`` with the instability of the (n, 2) planes: 1 at best, 0 normal to s1.

    I = (tau - mu (sigma - s1)) / (tau_c - mu (sigma_c - s1)), compression positive, where c is the
    plane that touches the failure line (Vavrycuk 2014).
    """
    nn, ne, nd, ee, ed = unknowns[0], unknowns[1], unknowns[2], unknowns[3], unknowns[4]
    dd = -nn - ee
    # The extreme eigenvalues of a tensor without trace, from its invariants.
    radius = math.sqrt((nn * nn + ee * ee + dd * dd + 2 * (ne * ne + nd * nd + ed * ed)) / 6)
    radius = max(radius, 1e-100)
    determinant = nn * (ee * dd - ed * ed) - ne * (ne * dd - ed * nd) + nd * (ne * ed - ee * nd)
    angle = math.acos(min(max(determinant / (2 * radius**3), -1.0), 1.0)) / 3
    tensile = 2 * radius * math.cos(angle)
    compressive = 2 * radius * math.cos(angle + 2 * math.pi / 3)
    scale = 2 / ((tensile - compressive) * (friction + math.sqrt(1 + friction * friction)))
    for event in range(len(normals)):
        for plane in range(2):
            x, y, z = normals[event, plane, 0], normals[event, plane, 1], normals[event, plane, 2]
            tx, ty, tz = (
                nn * x + ne * y + nd * z,
                ne * x + ee * y + ed * z,
                nd * x + ed * y + dd * z,
            )
            normal = tx * x + ty * y + tz * z
            shear = math.sqrt(max(tx * tx + ty * ty + tz * tz - normal * normal, 0.0))
            result[event, plane] = (shear + friction * (normal - compressive)) * scale


@kernel
def solve_by_instability(
    equations: Equations, weights: Floats, friction: float
) -> tuple[Floats, Ints, float]:
    """Invert, keep each event's more unstable plane, and repeat until the choice recurs.

    The start uses both planes, so it does not matter which is listed. The choice often ends in a
    short cycle; of its states, the one whose planes are most unstable is kept.

    Returns the unknowns, each event's plane (0 or 1), and their weighted mean instability.
    """
    count = len(weights)
    system = np.zeros((5, 6))
    for event in range(count):
        for plane in range(2):
            _add_plane(system, equations.terms, event, plane, weights[event])
    unknowns = _solve(system)

    instability = np.empty((count, 2))
    instabilities(unknowns, equations.normals, friction, instability)
    states, scores = np.empty((_MAX_ITERATIONS, 5)), np.empty(_MAX_ITERATIONS)
    choices = np.empty((_MAX_ITERATIONS, count), dtype=np.int8)
    first, last = _MAX_ITERATIONS // 2, _MAX_ITERATIONS
    system = np.zeros((5, 6))
    for step in range(_MAX_ITERATIONS):
        for event in range(count):
            plane = 1 if instability[event, 1] > instability[event, 0] else 0
            choices[step, event] = plane
            if step == 0 or plane != choices[step - 1, event]:
                _add_plane(system, equations.terms, event, plane, weights[event])
                if step:
                    _add_plane(system, equations.terms, event, 1 - plane, -weights[event])
        unknowns = _solve(system)
        instabilities(unknowns, equations.normals, friction, instability)
        scores[step] = 0.0
        for event in range(count):
            scores[step] += weights[event] * instability[event, choices[step, event]]
        for earlier in range(step):
            change = 0.0
            for k in range(5):
                change += abs(states[earlier, k] - unknowns[k])
            if change < 1e-10:
                first, last = earlier, step
        if last == step:
            break
        for k in range(5):
            states[step, k] = unknowns[k]
    best = first + np.argmax(scores[first:last])
    return states[best], choices[best].astype(np.int64), scores[best] / weights.sum()
