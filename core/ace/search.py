"""The search over the merge threshold p and the removal threshold q (sections 2.2.2 and 2.2.3).

The report runs EM on a grid of (p, q), but neighbouring grid points can give 24, 6 and 3 clusters,
because what is removed early is lost for good. Here each path starts with many clusters and raises
p or q just enough to lose one, whichever leaves the likelier mixture, so every size is visited.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..parallel import parallel_map
from ..progress import Progress
from .mixture import Mixture, NodalPlanes
from .ranking import Quadrature, distinctness
from .start import SpanningTree

# Each path begins with the p that merges this share of the spanning tree's edges.
_FIRST_MERGES = (0.5, 0.65, 0.75, 0.85)
_MOST_CLUSTERS = 32
_PLANES_PER_CLUSTER = 8
_KDE_SHARE_OF_BANDWIDTH = 0.5
_STEPS, _TOLERANCE = 30, 2e-4
_FINAL_STEPS, _FINAL_TOLERANCE = 100, 1e-6


@dataclass(frozen=True)
class Trial:
    """One mixture that the search met.

    Attributes
    ----------
    p, q
        The largest thresholds that leave it as it is.
    misfit, distinctness
        D_M and D_C (eqs. 2.42 and 2.47).
    bic, icl
        BIC counts an event once, and the two clusters of its planes as one with 8 parameters. ICL
        adds the entropy of the memberships.
    """

    clusters: int
    p: float
    q: float
    misfit: float
    distinctness: float
    bic: float
    icl: float

    @property
    def rank(self) -> float:
        """D_M / D_C; the least is best. Eq. 2.48 prints a product, which rewards overlap."""
        return self.misfit / self.distinctness if self.distinctness > 0 else np.inf


def search(data: NodalPlanes, progress: Progress) -> tuple[Mixture, tuple[Trial, ...]]:
    """Return the best mixture, which may be noise alone, and everything that was tried."""
    tree = SpanningTree.over(data)
    progress.update(0.1)
    bandwidth = _KDE_SHARE_OF_BANDWIDTH * tree.bandwidth
    quadrature = Quadrature.around(data, bandwidth, progress.part(0.1, 0.25))
    most = min(_MOST_CLUSTERS, len(data) // _PLANES_PER_CLUSTER)

    def settle(*starts: Mixture) -> Mixture:
        progress.check()
        ends = [start.converged(data, _STEPS, _TOLERANCE) for start in starts]
        return min(ends, key=lambda mixture: _bic(mixture, data))

    def assess(mixture: Mixture) -> tuple[Mixture, Trial]:
        bic = _bic(mixture, data)
        fit = quadrature.misfit(mixture), distinctness(mixture), bic, bic + mixture.entropy(data)
        return mixture, Trial(len(mixture), mixture.p, mixture.q, *fit)

    def walk(share: float) -> list[tuple[Mixture, Trial]]:
        path = [settle(tree.start(float(np.quantile(tree.distances, share)), most))]
        while len(path[-1]) > 2:
            path.append(settle(path[-1].merged(), path[-1].pruned()))
        return [assess(mixture) for mixture in path if len(mixture) > 1]

    paths = parallel_map(walk, _FIRST_MERGES, progress.part(0.25, 1))
    found = [assess(Mixture(np.zeros((0, data.features.shape[1])), len(data)))]
    found += [step for path in paths for step in path]
    trials = tuple(trial for _, trial in found)
    best = found[trials.index(best_trial(trials))][0]
    return best.converged(data, _FINAL_STEPS, _FINAL_TOLERANCE), trials


def best_trial(trials: tuple[Trial, ...]) -> Trial:
    """Return the trial of least rank among those that the likelihood supports.

    The rank alone finds clusters in random mechanisms, and leaves a small or tight population in
    the noise. So a mixture may have no more clusters than BIC allows, and must fit as well as the
    one that ICL prefers, which holds just the clearly separate clusters (Biernacki et al. 2000).
    """
    most = min(trials, key=lambda trial: trial.bic).clusters
    allowed = [trial for trial in trials if trial.clusters <= most]
    worst_bic = min(allowed, key=lambda trial: trial.icl).bic
    return min((trial for trial in allowed if trial.bic <= worst_bic), key=lambda t: t.rank)


def _bic(mixture: Mixture, data: NodalPlanes) -> float:
    # Each event is in the likelihood twice, which stands for BIC's factor 2.
    return float(-mixture.step(data)[1] + 4 * len(mixture) * np.log(len(data) / 2))
