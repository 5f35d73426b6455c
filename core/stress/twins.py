"""What stands in for the innermost kernels without numba: see `kernel`."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints
from .kernels import BY_MISFIT, RIDGE, mohr_circles
from .michael import to_tensors

_UNIT_TENSORS = to_tensors(np.eye(5))


def build_systems_twin(normals: Floats, nodes: Ints, weights: Floats, count: int) -> Floats:
    """Return the systems of the planes that have a weight, of either sign."""
    events, planes = np.nonzero(weights)
    normal, slip = normals[events, planes], normals[events, 1 - planes]
    traction = (normal @ _UNIT_TENSORS.reshape(15, 3).T).reshape(-1, 5, 3)
    shear = traction - np.einsum("nui,ni->nu", traction, normal)[:, :, None] * normal[:, None]
    sides = np.concatenate([shear, slip[:, None]], axis=1)
    weighted = shear * weights[events, planes, None, None]
    if count == 1:
        return np.tensordot(weighted, sides, ([0, 2], [0, 2]))[None]
    terms = (weighted @ sides.transpose(0, 2, 1)).reshape(-1, 30).T
    return np.array([np.bincount(nodes[events], term, count) for term in terms], float).T.reshape(
        -1, 5, 6
    )


def inverses_twin(systems: Floats, added: Floats) -> Floats:
    ridge = added + RIDGE * np.einsum("nii->n", systems[:, :, :5]) + 1e-100
    return np.linalg.inv(systems[:, :, :5] + ridge[:, None, None] * np.eye(5))


def multiply_twin(blocks: Floats, vectors: Floats, result: Floats) -> None:
    np.einsum("nij,nj->ni", blocks[:, :, :5], vectors, out=result)


def add_damping_twin(edges: Ints, stiffness: float, vectors: Floats, result: Floats) -> None:
    (a, b), count = edges.T, len(result)
    for k, pull in enumerate(stiffness * (vectors[a] - vectors[b]).T):
        result[:, k] += np.bincount(a, pull, count) - np.bincount(b, pull, count)


def dot_twin(first: Floats, second: Floats) -> float:
    return float(np.vdot(first, second))


def mix_twin(keep: float, result: Floats, add: float, other: Floats) -> None:
    result[:] = keep * result + add * other


def rate_planes_twin(
    unknowns: Floats,
    normals: Floats,
    nodes: Ints,
    weights: Floats,
    rule: int,
    friction: float,
    merits: Floats,
    shears: Floats,
) -> None:
    rows = np.flatnonzero(weights)
    own, tensors = normals[rows], to_tensors(unknowns)
    traction = (
        (own.reshape(-1, 3) @ tensors[0]).reshape(own.shape)
        if len(tensors) == 1
        else own @ tensors[nodes[rows]]
    )
    normal, size = (np.einsum("npi,npi->np", traction, other) for other in (own, traction))
    shears[rows] = shear = np.sqrt(np.maximum(size - normal * normal, 0))
    if rule == BY_MISFIT:
        merits[rows] = np.einsum("npi,npi->np", traction, own[:, ::-1]) / np.maximum(shear, 1e-100)
    else:
        circles = mohr_circles(unknowns, friction)[nodes[rows]]
        merits[rows] = (shear + friction * (normal - circles[:, :1])) * circles[:, 1:]


def choose_planes_twin(
    systems: Floats, normals: Floats, nodes: Ints, totals: Floats, merits: Floats, weights: Floats
) -> None:
    second = merits[:, 1] > merits[:, 0]
    chosen = np.column_stack([~second, second]) * totals[:, None]
    systems += build_systems_twin(normals, nodes, chosen - weights, len(systems))
    weights[:] = chosen


def scale_slips_twin(
    systems: Floats, normals: Floats, nodes: Ints, weights: Floats, shears: Floats
) -> None:
    count, lengths = len(systems), weights * shears
    weight, length = (np.bincount(nodes, v.sum(axis=1), count) + 1e-100 for v in (weights, lengths))
    sides = build_systems_twin(normals, nodes, lengths, count)[:, :, 5]
    systems[:, :, 5] = sides * (weight / length)[:, None]
