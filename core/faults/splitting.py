"""Ouillon and Sornette (2011): EM, splitting the thickest kernel, with K by cross-validation."""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats
from ..parallel import random_stream, repeat
from ..progress import Progress
from .background import Background
from .box import Box
from .errors import perturbed
from .gaussians import Gaussians, thickened, event_tree
from .mixture import LEAST_POINTS, KernelMixture

_FOLDS = 10  # so that a tenth of the events validate, as in the paper
_BLOCK = 6  # splits between looks at the curve
_EM_TOLERANCE = 3e-4
_FOLD_STREAM, _ERROR_STREAM = 2, 3


@dataclass(frozen=True)
class CrossValidation:
    """Log-likelihoods per event of shape (steps, folds). Step i has had i splits."""

    training: Floats
    validation: Floats

    @property
    def best(self) -> int:
        """The first step within a standard error of the highest: the curve may only level off."""
        means = self.validation.mean(axis=1)
        error = self.validation[means.argmax()].std(ddof=1) / _FOLDS**0.5
        return int((means >= means.max() - error).argmax())

    @property
    def has_levelled(self) -> bool:
        """Whether it has gone on well past its best step."""
        return len(self.validation) - self.best > max(_BLOCK, self.best / 2)


def split_thickest(kernels: Gaussians) -> Gaussians:
    """Halve the kernel of greatest least spread along its length, keeping its moments (eq. 14-18)."""
    variances, axes = np.linalg.eigh(kernels.covariances)
    k = int(variances[:, 0].argmax())
    step = np.sqrt(3 * variances[k, 2]) / 2 * axes[k, :, 2]
    halves = Gaussians(
        np.full(2, kernels.weights[k] / 2),
        kernels.means[k] + np.array([step, -step]),
        np.array([kernels.covariances[k] - np.outer(step, step)] * 2),
    )
    return Gaussians.joined([kernels[np.arange(len(kernels)) != k], halves])


@dataclass(frozen=True)
class Splitter:
    """The clustered events, their errors, and whether those set the least thickness.

    ``box`` holds half an event's weight, so that no event left out is impossible.
    """

    points: Floats
    errors: Floats | None
    floored: bool
    box: Box
    seed: int

    def _mixture(self, points: Floats, rows: Bools, kernels: Gaussians) -> KernelMixture:
        events, errors = event_tree(points[rows]), None
        if self.floored and self.errors is not None:
            errors = self.errors[rows][events.order]
        return KernelMixture(events, Background.of([self.box], events.points), kernels, errors)

    def _next(
        self, kernels: Gaussians | None, points: Floats, rows: Bools, progress: Progress
    ) -> KernelMixture:
        if kernels is None or not len(kernels):
            whole = Gaussians.of_groups(points[rows], np.zeros(rows.sum(), dtype=np.int64))
            kernels = replace(whole, covariances=thickened(whole.covariances, 0 * whole.covariances))
        else:
            kernels = split_thickest(kernels)
        start = self._mixture(points, rows, kernels.scaled(1 / kernels.weights.sum()))
        return start.fitted(progress, _EM_TOLERANCE)

    def path(self, splits: int, progress: Progress) -> list[Gaussians]:
        """Return the kernels of all events, before any split and after each."""
        every = np.ones(len(self.points), dtype=bool)
        found: list[Gaussians] = []
        for step in range(splits + 1):
            found.append(self._next(found[-1] if found else None, self.points, every, progress).gaussians)
            progress.update(step / (splits + 1))
        return found

    def cross_validate(self, most: int, progress: Progress) -> CrossValidation:
        """Split in each fold by itself, until the curve levels off or there are ``most`` kernels."""
        most = max(min(most, len(self.points) // (2 * LEAST_POINTS)), 1)
        states: list[Gaussians | None] = [None] * _FOLDS
        scores = np.zeros((0, _FOLDS, 2))
        while True:
            steps = range(len(scores), min(len(scores) + _BLOCK, most))
            part = progress.part(steps.start / most, steps.stop / most)
            found = list(repeat(functools.partial(self._fold, steps), [*enumerate(states)], part))
            states = [kernels for kernels, _ in found]
            scores = np.vstack([scores, np.stack([more for _, more in found], axis=1)])
            curve = CrossValidation(scores[:, :, 0], scores[:, :, 1])
            if curve.has_levelled or len(scores) == most:
                return curve

    def _fold(
        self, steps: range, state: tuple[int, Gaussians | None], progress: Progress
    ) -> tuple[Gaussians | None, Floats]:
        fold, kernels, scores = *state, []
        held = random_stream(self.seed, _FOLD_STREAM).permutation(len(self.points)) % _FOLDS == fold
        for step in steps:
            random = random_stream(self.seed, _ERROR_STREAM, fold, step)
            points = perturbed(self.points, self.errors, random)
            trained = self._next(kernels, points, ~held, progress)
            kernels = trained.gaussians
            spare = trained.background_weight / self.box.volume
            density = spare + kernels.density_at(points[held], trained.negligible)
            scores.append([trained.log_likelihood / trained.event_count, np.log(density).mean()])
        return kernels, np.array(scores)
