"""Mechanisms with a known cause: a stress, one typical mechanism, or chance."""

from __future__ import annotations

import numpy as np
from scipy.spatial.transform import Rotation

from ..arrays import Floats
from ..mechanisms import Mechanisms
from ..stress import Stress


def _rotations(count: int, scatter: float, random: np.random.Generator) -> Rotation:
    return Rotation.from_rotvec(random.normal(0, np.radians(scatter), (count, 3)))


def scattered(mechanisms: Mechanisms, scatter: float, random: np.random.Generator) -> Mechanisms:
    """Turn each mechanism at random, by ``scatter`` degrees (one sigma) about each axis."""
    turn = _rotations(len(mechanisms), scatter, random)
    return Mechanisms.from_vectors(turn.apply(mechanisms.normals()), turn.apply(mechanisms.slips()))


def random_mechanisms(count: int, random: np.random.Generator) -> Mechanisms:
    """Return uniformly oriented double couples."""
    strike, cosine, rake = random.uniform([0, 0, -180], [360, 1, 180], (count, 3)).T
    return Mechanisms.from_angles(strike, np.degrees(np.arccos(cosine)), rake)


def slip_under_stress(
    stress: Stress, normals: Floats, roughness: float, random: np.random.Generator
) -> Mechanisms:
    """Tilt planes at random by ``roughness`` degrees; each slips along its shear traction."""
    tilted = _rotations(len(normals), roughness, random).apply(normals)
    shear = stress.shear(tilted)
    return Mechanisms.from_vectors(tilted, shear / np.linalg.norm(shear, axis=1, keepdims=True))
