"""Double-couple focal mechanisms: nodal planes, moment tensors, regimes and Kagan angles."""

from .double_couple import Mechanisms, slip_vectors
from .kagan import KaganDistribution, Nearness, kagan_distribution, kagan_pairs
from .regime import (
    REGIMES,
    STYLES,
    regime_from_plunges,
    single_mechanism_quality,
    style_from_axes,
    tabled_shmax,
)
from .rotation import kagan_angles
from .rotation_laws import ANGLES

__all__ = [
    "ANGLES",
    "REGIMES",
    "STYLES",
    "KaganDistribution",
    "Mechanisms",
    "Nearness",
    "kagan_angles",
    "kagan_distribution",
    "kagan_pairs",
    "regime_from_plunges",
    "single_mechanism_quality",
    "slip_vectors",
    "style_from_axes",
    "tabled_shmax",
]
