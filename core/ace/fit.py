"""ACE from mechanisms to populations."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, canonical_order, inverse_order, largest_first, require_rows
from ..mechanisms import Mechanisms
from ..parallel import random_stream
from ..progress import DEFAULT_PROGRESS, Progress
from .mixture import Mixture, NodalPlanes
from .model import UNCLASSIFIED, AceModel
from .populations import faulting_style, link_clusters
from .search import Trial, search

LEAST_EVENTS = 20
_SEARCH_EVENTS = 2500  # enough to find the clusters (section 2.2.2)
_REFIT_STEPS, _REFIT_TOLERANCE = 30, 1e-5
_SUBSET, _CONGRUENCE = range(2)  # random streams


@dataclass(frozen=True)
class AceResult:
    """The model, and each event's place in it, in the order given.

    Attributes
    ----------
    memberships
        See `AceModel.memberships`.
    p, q
        The largest merge and removal thresholds that leave the model as it is.
    trials
        The mixtures that the search met.
    """

    model: AceModel
    memberships: Floats
    p: float
    q: float
    trials: tuple[Trial, ...]

    @property
    def populations(self) -> Ints:
        """Each event's likeliest population; 0 is unclassified."""
        return self.memberships.argmax(axis=1)


def fit_ace(
    mechanisms: Mechanisms, seed: int = 0, progress: Progress = DEFAULT_PROGRESS
) -> AceResult:
    """Find populations of alike focal mechanisms (Specht et al. 2017, chapter 2)."""
    require_rows(len(mechanisms), LEAST_EVENTS, "ACE", "mechanisms")
    ordered = mechanisms[canonical_order(*mechanisms.sort_keys())]
    ordered = ordered.swapped(ordered.is_steeper())
    everything = subset = NodalPlanes.of(ordered)
    if len(ordered) > _SEARCH_EVENTS:
        # Evenly through the sorted events, which is more representative than a random draw.
        steps = np.arange(_SEARCH_EVENTS) + random_stream(seed, _SUBSET).random()
        subset = NodalPlanes.of(ordered[(steps * len(ordered) / _SEARCH_EVENTS).astype(np.int64)])

    mixture, trials = search(subset, progress.part(0, 0.9))
    if subset is not everything:
        mixture = mixture.converged(everything, _REFIT_STEPS, _REFIT_TOLERANCE)
    progress.update(0.95)
    labels = link_clusters(mixture.clusters, subset, random_stream(seed, _CONGRUENCE))
    model = _numbered_model(mixture, labels, ordered)
    if not len(mixture):
        progress.warn(
            "No population was found: these mechanisms cannot be told from randomly oriented ones. "
            "More events, or a smaller region, may show some."
        )
    return AceResult(model, model.memberships(mechanisms), mixture.p, mixture.q, trials)


def _numbered_model(mixture: Mixture, labels: Ints, events: Mechanisms) -> AceModel:
    """Number the populations by their events, largest first, and name their styles."""
    count = len(np.unique(labels))
    unnamed = AceModel(mixture.clusters, mixture.weights, labels + 1, ("",) * (count + 1))
    memberships = unnamed.memberships(events)
    ranked = largest_first(np.bincount(memberships.argmax(axis=1), minlength=count + 1)[1:])
    tensors = np.tensordot(memberships[:, 1:].T, events.moment_tensors(), axes=1)
    populations = inverse_order(ranked)[labels] + 1
    order = np.lexsort([-mixture.weights, populations])
    return AceModel(
        mixture.clusters[order],
        mixture.weights[order],
        populations[order],
        (UNCLASSIFIED, *(faulting_style(tensors[label]) for label in ranked)),
    )
