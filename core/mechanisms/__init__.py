"""Double-couple focal mechanisms: nodal planes, slip, moment tensors and faulting regimes."""

from .double_couple import Mechanisms, slip_vectors
from .regime import REGIMES, regime_from_plunges

__all__ = ["REGIMES", "Mechanisms", "regime_from_plunges", "slip_vectors"]
