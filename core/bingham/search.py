"""The likeliest mixture of each size, by EM from many starts (section 3)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..parallel import parallel_map, random_stream, spans
from ..progress import Progress
from .kernels import Components, Poles, expect, iterate, maximise, memberships_of
from .readings import in_cells
from .settings import BinghamSettings

# Each set sees this much of a uniformly spread pole. Without it, a few poles that happen to lie
# close make a set of unbounded density, and BIC chooses it.
GUARD = 0.1

# The gain in log-likelihood at which EM stops: per pole for all starts, and in all thereafter.
_ROUGH_PER_POLE, _POLISHED, _EXACT = 1e-4, 1e-3, 1e-9
_POLISHED_STARTS, _STARTS_PER_TASK = 5, 10
_MOST_CYCLES, _POLE_CYCLES_PER_CALL = 500, 1_000_000
_MOST_UNPOOLED = 2500
_UNIFORM_AT_START = 0.1
_MOST_MEMBERS_CHANGED = 0.25


@dataclass
class Run:
    """One start of EM, which can be taken further."""

    model: Components
    log_likelihood: float = -np.inf

    @classmethod
    def of(cls, sums: Floats, guards: Floats) -> Run:
        """Return a run that will begin with an M-step."""
        sets, shares = len(guards), np.empty(len(sums))
        kappas, axes = np.zeros((sets, 2)), np.empty((sets, 3, 3))
        return cls(Components(sums.copy(), guards, shares, kappas, axes, np.empty(sums.shape)))

    def converge(self, poles: Poles, tolerance: float, progress: Progress) -> Run:
        """Iterate until the log-likelihood gains less than ``tolerance``."""
        cycles = int(np.clip(_POLE_CYCLES_PER_CALL // len(poles.weights), 10, _MOST_CYCLES))
        for _ in range(0, _MOST_CYCLES, cycles):
            progress.check()
            self.log_likelihood, done = iterate(poles, self.model, cycles, tolerance)
            if done:
                break
        return self

    def bic(self, poles: Poles) -> float:
        """Return -2 log L + (6K - 1) ln N. A uniform component adds one parameter."""
        parameters = 5 * len(self.model.guards) + len(self.model.sums) - 1
        return float(-2 * self.log_likelihood + parameters * np.log(poles.weights.sum()))


def best_runs(
    poles: Poles, vectors: Floats, counts: list[int], settings: BinghamSettings, progress: Progress
) -> dict[int, Run]:
    """Return the best guarded run for each number of sets. ``vectors`` are those of the poles."""
    pooled, centres = (
        in_cells(poles, vectors) if len(vectors) > _MOST_UNPOOLED else (poles, vectors)
    )
    rough = _ROUGH_PER_POLE * min(poles.weights.sum(), _MOST_UNPOOLED)

    def best_of(task: tuple[int, tuple[int, int]]) -> list[Run]:
        count, span = task
        rng = random_stream(settings.seed, count, span[0])
        starts = _random_sums(pooled, centres, count, span[1] - span[0], settings.uniform, rng)
        guards = np.full(count, GUARD)
        return [Run.of(sums, guards).converge(pooled, rough, progress) for sums in starts]

    def polished(count: int) -> Run:
        leading = sorted(runs[count], key=lambda run: -run.log_likelihood)[:_POLISHED_STARTS]
        leading = [run.converge(pooled, _POLISHED, progress) for run in leading]
        best = max(leading, key=lambda run: run.log_likelihood)
        return best if pooled is poles else best.converge(poles, rough / 10, progress)

    tasks = [
        (count, span)
        for count in counts
        for span in spans(
            settings.starts if count and count + settings.uniform > 1 else 1, _STARTS_PER_TASK
        )
    ]
    runs: dict[int, list[Run]] = {count: [] for count in counts}
    for (count, _), some in zip(tasks, parallel_map(best_of, tasks, progress.part(0, 0.8))):
        runs[count] += some
    return dict(zip(counts, list(parallel_map(polished, counts, progress.part(0.8, 1)))))


def released(guarded: Run, poles: Poles, progress: Progress) -> Run:
    """Return the run taken to the maximum of the plain likelihood, unless a set then collapses."""
    model = guarded.model
    free = Run.of(model.sums, 0 * model.guards).converge(poles, _EXACT, progress)
    before, after = (memberships_of(poles.terms, m.forms)[0] for m in (model, free.model))
    sets = len(model.guards)
    changed = np.abs(after - before)[:sets] @ poles.weights
    if (changed <= _MOST_MEMBERS_CHANGED * (before[:sets] @ poles.weights)).all():
        return free
    kept = Run.of(model.sums, model.guards)
    maximise(kept.model)
    kept.log_likelihood = expect(poles, kept.model, True)
    return kept


def _random_sums(
    poles: Poles,
    vectors: Floats,
    count: int,
    starts: int,
    uniform: bool,
    rng: np.random.Generator,
) -> Floats:
    """Share the poles among random ones of them, with random widths, for each start.

    Unequal widths let EM find a tight set inside a broad one, and sets with a common centre.
    """
    centres = vectors[
        rng.choice(len(vectors), (starts, count), p=poles.weights / poles.weights.sum())
    ]
    concentration = np.exp(rng.uniform(np.log(2), np.log(40), (starts, count, 1)))
    density = concentration * np.exp(concentration * ((centres @ vectors.T) ** 2 - 1))
    if uniform:
        density = np.pad(density, ((0, 0), (0, 1), (0, 0)), constant_values=_UNIFORM_AT_START)
    return (density * (poles.weights / density.sum(axis=1, keepdims=True))) @ poles.terms.T
