"""Fracture sets as a mixture of Bingham distributions (Yamaji and Sato 2011)."""

from .distribution import Bingham, log_normalising_constant
from .mixture import BinghamMixture, BinghamSettings, fit_bingham_mixture

__all__ = [
    "Bingham",
    "BinghamMixture",
    "BinghamSettings",
    "fit_bingham_mixture",
    "log_normalising_constant",
]
