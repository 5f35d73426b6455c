"""Double-couple focal mechanisms: nodal planes, moment tensors, regimes and Kagan angles."""

from .double_couple import Mechanisms, slip_vectors
from .fault_planes import CHANCE_ANGLE, FaultSlip, ResolvedPlanes, fault_slip, resolve_planes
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
    "CHANCE_ANGLE",
    "REGIMES",
    "STYLES",
    "FaultSlip",
    "KaganDistribution",
    "Mechanisms",
    "Nearness",
    "ResolvedPlanes",
    "fault_slip",
    "kagan_angles",
    "kagan_distribution",
    "kagan_pairs",
    "regime_from_plunges",
    "resolve_planes",
    "single_mechanism_quality",
    "slip_vectors",
    "style_from_axes",
    "tabled_shmax",
]
