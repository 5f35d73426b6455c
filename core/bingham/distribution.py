"""One Bingham distribution of poles, and the stress it stands for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..stress import Stress
from .kernels import moments


def log_normalising_constant(kappa1: float, kappa2: float) -> float:
    """Return log A, where exp(kappa1 x^2 + kappa2 y^2) / A integrates to 1 over the whole sphere.

    >>> round(log_normalising_constant(0, 0) - float(np.log(4 * np.pi)), 12) == 0
    True
    """
    if max(kappa1, kappa2) > 0:
        raise InputError("Bingham concentrations are negative or 0. Check their sign.")
    return moments(float(min(kappa1, kappa2)), float(max(kappa1, kappa2)))[0]


@dataclass(frozen=True)
class Bingham:
    """An elliptical cluster or a girdle of axes (Yamaji and Sato 2011, section 2).

    Attributes
    ----------
    kappa1, kappa2
        Concentrations, kappa1 <= kappa2 <= 0.
    axes
        Rows e1, e2 and e3: the directions of least, middle and greatest density.
    """

    kappa1: float
    kappa2: float
    axes: Floats

    @property
    def stress(self) -> Stress:
        """The stress that opened such dikes: s3 = e3, phi = kappa2 / kappa1 (section 5.1)."""
        return Stress.from_axes(self.axes, 1 - self.kappa2 / self.kappa1 if self.kappa1 else 0.5)

    def _exponent(self, poles: Floats) -> Floats:
        return (poles @ self.axes[:2].T) ** 2 @ np.array([self.kappa1, self.kappa2])

    def log_density(self, poles: Floats) -> Floats:
        """Return the log density per steradian at unit vectors of shape (n, 3)."""
        return self._exponent(poles) - log_normalising_constant(self.kappa1, self.kappa2)

    def sample(self, count: int, random: np.random.Generator) -> Floats:
        """Draw unit vectors by rejection from the uniform distribution, as the paper does."""
        found = np.empty((0, 3))
        while len(found) < count:
            trial = random.normal(size=(20_000, 3))
            trial /= np.linalg.norm(trial, axis=1, keepdims=True)
            accepted = np.log(random.random(len(trial))) < self._exponent(trial)
            found = np.vstack([found, trial[accepted]])
        return found[:count]
