"""Our steps after the published method, which alone draws faults in pure noise."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..progress import Progress
from . import kernels
from .merging import merge
from .mixture import KernelMixture

_EM_STEPS, _EM_TOLERANCE = 50, 1e-4  # log-likelihood per event and step


def refine(mixture: KernelMixture, criterion: str, progress: Progress) -> KernelMixture:
    """Fit by EM, hand back kernels that BIC does not support, and merge, until none goes."""
    share = 0.0
    while True:
        mixture = _fit_by_em(mixture, progress)
        share += (1 - share) / 3
        progress.update(share)
        fewer = _without_unsupported(mixture, progress)
        for rule in (criterion, "coplanar"):
            fewer = merge(fewer, rule, progress.part(share, share))
        if len(fewer) == len(mixture):
            return mixture
        mixture = fewer


def _fit_by_em(mixture: KernelMixture, progress: Progress) -> KernelMixture:
    for _ in range(_EM_STEPS):
        progress.check()
        before, mixture = mixture.log_likelihood, mixture.after_em_step()
        if abs(mixture.log_likelihood - before) < _EM_TOLERANCE * mixture.event_count:
            break
    return mixture


def _without_unsupported(mixture: KernelMixture, progress: Progress) -> KernelMixture:
    """Give the background each kernel whose events it explains nearly as well, lightest first."""
    density, kept = mixture.density, np.ones(len(mixture), dtype=bool)

    def without(k: int) -> Floats:
        rest = density.copy()
        kernels.add_densities(mixture.events, mixture.packed[k : k + 1], -1.0, rest)
        return np.maximum(rest, mixture.background) + mixture.weights[k] / mixture.box.volume

    for k in np.argsort(mixture.weights, kind="stable"):
        progress.check()
        rest = without(k)
        if np.log(density / rest).sum() < mixture.penalty:
            density, kept[k] = rest, False
    return mixture[kept]
