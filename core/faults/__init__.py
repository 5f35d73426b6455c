"""Fault networks from hypocentres, by agglomerative clustering (Kamer et al. 2020)."""

from .merging import CRITERIA
from .network import FaultNetwork
from .reconstruction import FLAT_DIP, FaultReconstruction, FaultSettings, reconstruct_faults

__all__ = [
    "CRITERIA",
    "FLAT_DIP",
    "FaultNetwork",
    "FaultReconstruction",
    "FaultSettings",
    "reconstruct_faults",
]
