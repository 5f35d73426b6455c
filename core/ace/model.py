"""A fitted ACE model: classifying mechanisms with it, and writing it down."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..mechanisms import Mechanisms
from .clusters import Clusters, noise_density

UNCLASSIFIED = "unclassified"


@dataclass(frozen=True)
class AceModel:
    """Clusters of nodal planes, and the populations they form.

    Attributes
    ----------
    weights
        Each cluster's weight; the noise has the rest.
    populations
        Each cluster's population, numbered from 1.
    styles
        Each population's style of faulting, starting with "unclassified" for 0.
    """

    clusters: Clusters
    weights: Floats
    populations: Ints
    styles: tuple[str, ...]

    @property
    def noise_weight(self) -> float:
        """The weight of the noise component."""
        return float(1 - self.weights.sum())

    def memberships(self, mechanisms: Mechanisms) -> Floats:
        """Return eq. 3.1 averaged over both planes, shape (events, 1 + populations).

        Column 0 is the noise, and each row sums to 1.
        """
        joint = (self.populations == np.arange(len(self.styles))[:, None]) * self.weights
        result = np.zeros((len(self.styles), len(mechanisms)))
        for planes in (mechanisms, mechanisms.auxiliary()):
            density = joint @ self.clusters.densities(planes)
            density[0] = self.noise_weight * noise_density(planes.dip)
            result += density / density.sum(axis=0) / 2
        return result.T

    def to_dict(self) -> dict[str, Any]:
        """Return the model as JSON data, with angles in degrees."""
        c = self.clusters
        columns = {
            "population": self.populations,
            "weight": self.weights,
            "strike": np.degrees(c.strike) % 360,
            "rake": np.degrees(c.rake),
            "strike_spread": np.degrees(c.strike_spread),
            "rake_spread": np.degrees(c.rake_spread),
            "correlation": c.correlation,
            "dip_alpha": c.alpha,
            "dip_beta": c.beta,
        }
        return {
            "noise_weight": self.noise_weight,
            "styles": list(self.styles),
            "clusters": [{name: v[k].item() for name, v in columns.items()} for k in range(len(c))],
        }
