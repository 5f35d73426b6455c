"""Gaussian kernels over a uniform background, and their fit to the events."""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..kdtree import KdTree
from . import kernels
from .box import Box

LEAST_POINTS = 4  # fewer cannot span three dimensions
PARAMETERS_PER_KERNEL = 10

# A kernel is cut off where its density is this share of the background's.
_NEGLIGIBLE = 1e-4
# Four events in one plane would have no thickness. No catalogue resolves this much (10 cm).
_LEAST_SPREAD_KM = 1e-4


def thickened(covariances: Floats) -> Floats:
    """Return the covariances with no standard deviation under 10 cm."""
    variances, axes = np.linalg.eigh(covariances)
    return axes * np.maximum(variances, _LEAST_SPREAD_KM**2)[:, None, :] @ axes.transpose(0, 2, 1)


def is_planar(covariances: Floats) -> Bools:
    """Return where the middle principal spread is over twice the least."""
    variances = np.linalg.eigvalsh(covariances)
    return variances[:, 1] > 4 * variances[:, 0]


@dataclass(frozen=True)
class KernelMixture:
    """The model of Kamer et al. (2020, section 3.1), in km north, east and down.

    Arrays over events are in the order of ``events.points``.

    Attributes
    ----------
    weights
        The kernels' shares of the events; the background has the rest.
    """

    events: KdTree
    box: Box
    weights: Floats
    means: Floats
    covariances: Floats

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, rows: Ints | Bools) -> KernelMixture:
        return replace(
            self,
            weights=self.weights[rows],
            means=self.means[rows],
            covariances=self.covariances[rows],
        )

    @property
    def event_count(self) -> int:
        """The number of events."""
        return len(self.events.points)

    @property
    def penalty(self) -> float:
        """What BIC charges for one kernel, in log-likelihood (eq. 3)."""
        return PARAMETERS_PER_KERNEL / 2 * float(np.log(self.event_count))

    @property
    def background_weight(self) -> float:
        """The background's share of the events."""
        return max(float(1 - self.weights.sum()), 0.0)

    @property
    def background(self) -> float:
        """The background's density: half an event's at the least, so that none is impossible."""
        return max(self.background_weight, 0.5 / self.event_count) / self.box.volume

    @property
    def negligible(self) -> float:
        """The density at which kernels are cut off."""
        return _NEGLIGIBLE * self.background

    @functools.cached_property
    def packed(self) -> Floats:
        """The kernels in the form the hot loops read."""
        rows, negligible = np.empty((len(self), kernels.PACKED_SIZE)), self.negligible
        for weight, mean, covariance, row in zip(self.weights, self.means, self.covariances, rows):
            kernels.pack(weight, mean, covariance, negligible, row)
        return rows

    @functools.cached_property
    def density(self) -> Floats:
        """The mixture's density at each event, per cubic km."""
        total = np.full(self.event_count, self.background)
        kernels.add_densities(self.events, self.packed, 1.0, total)
        return total

    @property
    def log_likelihood(self) -> float:
        """Of all events, for densities per cubic km."""
        return float(np.log(self.density).sum())

    @property
    def bic(self) -> float:
        """Eq. 2, which is half the usual BIC. The background counts as a kernel."""
        return self.penalty * (len(self) + 1 - 1 / PARAMETERS_PER_KERNEL) - self.log_likelihood

    def assignments(self) -> tuple[Ints, Floats]:
        """Return each event's likeliest kernel (-1: background), and its membership of that."""
        labels, density = kernels.assign(self.events, self.packed, self.background)
        return labels, np.minimum(density / self.density, 1.0)

    def counts(self) -> Ints:
        """Return the number of events assigned to each kernel."""
        return np.bincount(self.assignments()[0] + 1, minlength=len(self) + 1)[1:]

    def recounted(self) -> KernelMixture:
        """Weigh kernels by their events and drop those under 4, as the authors' program does."""
        counts = self.counts()
        return replace(self, weights=counts / self.event_count)[counts >= LEAST_POINTS]

    def after_em_step(self) -> KernelMixture:
        """Return the mixture after one step of EM, less the kernels left with under 4 events."""
        sums = kernels.weighted_moments(self.events, self.packed, self.density)
        kept = sums[:, 0, 0] >= LEAST_POINTS
        sizes = sums[kept, 0, 0]
        moments = sums[kept] / sizes[:, None, None]
        shift = moments[:, 0, 1:]
        covariances = thickened(moments[:, 1:, 1:] - shift[:, :, None] * shift[:, None, :])
        means = self.means[kept] + shift
        return replace(self, weights=sizes / self.event_count, means=means, covariances=covariances)
