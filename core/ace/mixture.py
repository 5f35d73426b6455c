"""A mixture of nodal-plane clusters and noise: EM steps, merging and removal (section 2.2.2)."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Floats, Ints
from ..mechanisms import Mechanisms
from . import kernels
from .clusters import Clusters, noise_density, to_features, to_points

_LEAST_NOISE = 1e-4  # so that every plane has some density
_LEAST_PLANES = 3.0  # a cluster left with fewer has collapsed


@dataclass(frozen=True)
class NodalPlanes:
    """Both planes of n events: rows i and n + i belong to one event."""

    planes: Mechanisms
    points: Floats
    features: Floats
    noise: Floats

    @classmethod
    def of(cls, events: Mechanisms) -> NodalPlanes:
        """Return the planes given, followed by their auxiliary planes."""
        other = events.auxiliary()
        planes = Mechanisms(
            np.concatenate([events.strike, other.strike]),
            np.concatenate([events.dip, other.dip]),
            np.concatenate([events.rake, other.rake]),
        )
        return cls(planes, to_points(planes), to_features(planes), noise_density(planes.dip))

    def __len__(self) -> int:
        return len(self.planes)


@dataclass(frozen=True)
class Mixture:
    """Clusters, held as the sums they are estimated from, so that merging is adding.

    Attributes
    ----------
    sums
        Shape (k, 15): see `to_features`. Column 0 is each cluster's number of planes.
    total
        The number of planes; those in no cluster are noise.
    """

    sums: Floats
    total: int

    def __len__(self) -> int:
        return len(self.sums)

    @functools.cached_property
    def clusters(self) -> Clusters:
        """The M-step."""
        return Clusters.from_sums(self.sums)

    @functools.cached_property
    def weights(self) -> Floats:
        """The clusters' weights; the noise has the rest."""
        return self.sums[:, 0] / max(self.total, self.sums[:, 0].sum() / (1 - _LEAST_NOISE))

    @property
    def noise_weight(self) -> float:
        """The weight of the noise component."""
        return float(1 - self.weights.sum())

    def step(self, data: NodalPlanes) -> tuple[Mixture, float]:
        """Return the mixture after one step of EM, and this one's log-likelihood."""
        noise = self.noise_weight * data.noise
        sums, log_likelihood = kernels.expectation(
            self.clusters.shapes, self.weights, data.points, noise, data.features
        )
        return Mixture(sums[sums[:, 0] >= _LEAST_PLANES], len(data)), log_likelihood

    def converged(self, data: NodalPlanes, steps: int, tolerance: float) -> Mixture:
        """Run EM for ``steps``, or until the log-likelihood per plane changes by ``tolerance``."""
        mixture, previous = self, -np.inf
        for _ in range(steps):
            mixture, current = mixture.step(data)
            if abs(current - previous) < tolerance * len(data):
                break
            previous = current
        return mixture

    def entropy(self, data: NodalPlanes) -> float:
        """Return the summed entropy of the planes' memberships, in nats."""
        density = self.weights[:, None] * kernels.densities(self.clusters.shapes, data.points)
        density = np.vstack([density, self.noise_weight * data.noise])
        return float(special.entr(density / density.sum(axis=0)).sum())

    @functools.cached_property
    def closest_pair(self) -> tuple[float, Ints]:
        """The least Jensen-Shannon distance between two clusters, and those two."""
        pairs = np.column_stack(np.triu_indices(len(self), 1))
        if not len(pairs):
            return 1.0, np.zeros(0, dtype=np.int64)
        distances = self.clusters.distances(pairs)
        return float(distances.min()), pairs[distances.argmin()]

    @property
    def p(self) -> float:
        """The largest merge threshold p that leaves this mixture as it is."""
        return self.closest_pair[0]

    @property
    def q(self) -> float:
        """The largest removal threshold q that leaves it as it is: no weight is below q / K."""
        return float(self.weights.min(initial=1.0) * (len(self) + 1))

    def merged(self) -> Mixture:
        """Raise p just enough to merge the two closest clusters."""
        pair = self.closest_pair[1]
        union = self.sums[pair].sum(axis=0)
        return Mixture(np.vstack([np.delete(self.sums, pair, axis=0), union]), self.total)

    def pruned(self) -> Mixture:
        """Raise q just enough to remove the lightest cluster. The noise takes its weight."""
        return Mixture(np.delete(self.sums, self.weights.argmin(), axis=0), self.total)
