"""Fitting Bingham mixtures from many starts, and choosing their size by BIC (section 3)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, canonical_order, largest_first, require_rows
from ..errors import InputError
from ..parallel import parallel_map, random_stream
from ..progress import DEFAULT_PROGRESS, Progress
from .distribution import Bingham
from .kernels import Components, iterate

# A component has six parameters, so it needs as many poles.
POLES_PER_CLUSTER = 6

# Log-likelihood gain per pole and step at which EM stops: all starts, then the best few.
_ROUGH, _FINE = 1e-5, 1e-10
_POLISHED_STARTS = 5
_MAX_STEPS = 5000
_POLE_STEPS_PER_CALL = 1_000_000


@dataclass(frozen=True)
class BinghamSettings:
    """How to search.

    Attributes
    ----------
    max_clusters
        The largest K tried.
    clusters
        Fit this K alone. None chooses by BIC.
    starts
        Random starts of EM for each K.
    """

    max_clusters: int = 6
    clusters: int | None = None
    starts: int = 100
    seed: int = 0

    def __post_init__(self) -> None:
        if min(self.max_clusters, self.starts, 1 if self.clusters is None else self.clusters) < 1:
            raise InputError("The numbers of clusters and of starts must be 1 or more.")


@dataclass(frozen=True)
class BinghamMixture:
    """The best mixture, with its components by falling weight.

    Attributes
    ----------
    memberships
        Shape (poles, K), in the order given; each row sums to 1.
    bic
        -2 log L + (6K - 1) ln N.
    bic_by_count
        The best BIC found for each K tried.
    """

    components: tuple[Bingham, ...]
    weights: Floats
    memberships: Floats
    log_likelihood: float
    bic: float
    bic_by_count: dict[int, float]

    @property
    def clusters(self) -> Ints:
        """Each pole's likeliest component, numbered from 1."""
        return self.memberships.argmax(axis=1) + 1


@dataclass
class _Run:
    """One start of EM, which can be taken further."""

    sums: Floats
    model: Components
    log_likelihood: float = -np.inf

    def converge(self, terms: Floats, tolerance: float, progress: Progress) -> _Run:
        steps = max(_POLE_STEPS_PER_CALL // len(terms), 2)
        for _ in range(0, _MAX_STEPS, steps):
            progress.check()
            self.log_likelihood, done = iterate(
                terms, self.sums, self.model, min(steps, _MAX_STEPS), tolerance
            )
            if done:
                break
        return self


def fit_bingham_mixture(
    poles: ArrayLike,
    settings: BinghamSettings | None = None,
    progress: Progress = DEFAULT_PROGRESS,
) -> BinghamMixture:
    """Cluster poles to planes: vectors of shape (n, 3), whose length and sign do not matter."""
    settings = settings or BinghamSettings()
    vectors = _unit_vectors(poles)
    least = POLES_PER_CLUSTER * (settings.clusters or 1)
    require_rows(len(vectors), least, f"fitting {settings.clusters or 1} cluster(s)", "planes")
    x, y, z = vectors.T
    terms = np.column_stack([np.ones(len(x)), x * x, y * y, z * z, x * y, x * z, y * z])
    order = canonical_order(z * z, x * x, x * y, x * z, y * z)
    terms = terms[order]

    largest = min(settings.max_clusters, len(vectors) // POLES_PER_CLUSTER)
    counts = [settings.clusters] if settings.clusters else list(range(1, largest + 1))
    shares = np.cumsum([0] + [count**2 for count in counts]) / sum(count**2 for count in counts)
    runs = {
        count: _best_run(vectors[order], terms, count, settings, progress.part(*shares[i : i + 2]))
        for i, count in enumerate(counts)
    }
    bics = {
        count: float(-2 * run.log_likelihood + (6 * count - 1) * np.log(len(vectors)))
        for count, run in runs.items()
    }
    best = min(bics, key=lambda count: bics[count])
    if settings.clusters is None and best == settings.max_clusters > 1:
        progress.warn(f"BIC is still falling at {best} clusters. Raise MAX_CLUSTERS.")

    model = runs[best].model
    ranked = largest_first(model.weights)
    components = tuple(
        Bingham(float(model.kappas[k].min()), float(model.kappas[k].max()), model.axes[k])
        for k in ranked
    )
    log_joint = np.log(model.weights[ranked]) + np.column_stack(
        [component.log_density(vectors) for component in components]
    )
    joint = np.exp(log_joint - log_joint.max(axis=1, keepdims=True))
    return BinghamMixture(
        components=components,
        weights=model.weights[ranked],
        memberships=joint / joint.sum(axis=1, keepdims=True),
        log_likelihood=float(runs[best].log_likelihood),
        bic=bics[best],
        bic_by_count=bics,
    )


def _unit_vectors(poles: ArrayLike) -> Floats:
    vectors = np.asarray(poles, dtype=np.float64)
    if vectors.ndim != 2 or vectors.shape[1] != 3:
        raise InputError(f"The poles have shape {vectors.shape}. Pass an array of shape (n, 3).")
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    if not (np.isfinite(lengths) & (lengths > 0)).all():
        raise InputError("Some poles are missing or of zero length. Leave those rows out.")
    return vectors / lengths


def _best_run(
    vectors: Floats, terms: Floats, count: int, settings: BinghamSettings, progress: Progress
) -> _Run:
    def start(index: int) -> _Run:
        memberships = _random_memberships(
            vectors, count, random_stream(settings.seed, count, index)
        )
        model = Components(np.empty(count), np.zeros((count, 2)), np.empty((count, 3, 3)))
        return _Run(memberships.T @ terms, model).converge(terms, _ROUGH, progress)

    starts = range(settings.starts if count > 1 else 1)
    runs = list(parallel_map(start, starts, progress.part(0, 0.8)))
    runs.sort(key=lambda run: -run.log_likelihood)
    polished = parallel_map(
        lambda run: run.converge(terms, _FINE, progress),
        runs[:_POLISHED_STARTS],
        progress.part(0.8, 1),
    )
    return max(polished, key=lambda run: run.log_likelihood)


def _random_memberships(vectors: Floats, count: int, random: np.random.Generator) -> Floats:
    """Share the poles among random ones of them, with random widths.

    Unequal widths let EM find a tight set inside a broad one, and sets with a common centre.
    """
    centres = vectors[random.choice(len(vectors), count, replace=False)]
    concentration = np.exp(random.uniform(np.log(2), np.log(40), count))
    density = concentration * np.exp(concentration * ((vectors @ centres.T) ** 2 - 1))
    return density / density.sum(axis=1, keepdims=True)
