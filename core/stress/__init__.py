"""Stress tensors, and their inversion from focal mechanisms or fault slip."""

from .confidence import Confidence
from .inversion import PLANE_CHOICES, StressInversion, StressSettings, invert_stress
from .tensor import Stress

__all__ = [
    "PLANE_CHOICES",
    "Confidence",
    "Stress",
    "StressInversion",
    "StressSettings",
    "invert_stress",
]
