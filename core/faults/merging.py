"""Merging kernels while BIC improves (Kamer et al. 2020, step iv)."""

from __future__ import annotations

import heapq
import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..progress import Progress
from . import kernels
from .mixture import PARAMETERS_PER_KERNEL, KernelMixture, is_planar

CRITERIA = ("global", "local")

# Of the kernels that overlap one, only the likeliest partners have their gain computed.
_PARTNERS = 12
_PARAMETERS_PER_PLANE = 4  # orientation, offset and thickness
_TOUCHING = 1.1  # evenly filled neighbours meet at sqrt(3) sigma each; this allows for sampling


def merge_atoms(atoms: KernelMixture, criterion: str, progress: Progress) -> KernelMixture:
    """Merge, with the weights counted before and after, as in the authors' program.

    Counting takes weight from the background, which changes the global gains, so that criterion
    goes round until no merge gains.
    """
    mixture, stage = atoms.recounted(), progress.part(0, 0.9)
    while True:
        merged = merge(mixture, criterion, stage).recounted()
        if criterion == "local" or len(merged) == len(mixture):
            return merged
        mixture, stage = merged, progress.part(0.9, 0.9)


def merge(mixture: KernelMixture, criterion: str, progress: Progress) -> KernelMixture:
    """Merge the pair of greatest gain in BIC (eq. 3) while there is one that gains.

    A merge changes the gains around it. Rather than refill the paper's matrix each time, a gain is
    brought up to date when it reaches the top of the heap.
    """
    merger = _MERGERS[criterion](mixture)
    count = len(mixture)
    heap: list[tuple[float, int, int, int]] = []  # -gain, the pair, the kernels made by then

    def offer(a: int, b: int) -> None:
        progress.check()
        gain = merger.gain(a, b)
        if gain > 0:
            heapq.heappush(heap, (-gain, a, b, merger.made))

    pairs: set[tuple[int, int]] = set()
    for a in range(count):
        progress.check()
        pairs.update((min(a, b), max(a, b)) for b in merger.partners(a))
    for pair in sorted(pairs):
        offer(*pair)
    while heap:
        _, a, b, made = heapq.heappop(heap)
        if not (merger.alive[a] and merger.alive[b]):
            continue
        if made < merger.made:
            offer(a, b)
            continue
        new = merger.join(a, b)
        progress.update((merger.made - count) / count)
        for other in merger.partners(new):
            offer(other, new)
    return merger.result()


class _Merger:
    """The kernels during merging. Each merge fills a new row and retires two."""

    def __init__(self, mixture: KernelMixture) -> None:
        def with_room(array: Floats) -> Floats:
            return np.concatenate([array, np.zeros_like(array)])

        self.mixture, self.made = mixture, len(mixture)
        self.negligible = mixture.negligible
        self.weights, self.means = with_room(mixture.weights), with_room(mixture.means)
        self.covariances, self.packed = with_room(mixture.covariances), with_room(mixture.packed)
        self.alive = np.arange(2 * len(mixture)) < len(mixture)

    def partners(self, a: int) -> list[int]:
        others, costs = kernels.partner_costs(
            self.weights, self.means, self.covariances, self.packed, self.alive, a
        )
        return others[np.argsort(costs, kind="stable")[:_PARTNERS]].tolist()

    def trio(self, a: int, b: int) -> Floats:
        """Put the merger of a and b in the next free row, and return the three, packed."""
        new = self.made
        mean, covariance = self.means[new], self.covariances[new]
        self.weights[new] = kernels.merge_moments(
            self.weights, self.means, self.covariances, a, b, mean, covariance
        )
        kernels.pack(self.weights[new], mean, covariance, self.negligible, self.packed[new])
        return self.packed.take((a, b, new), axis=0)

    def join(self, a: int, b: int) -> int:
        self.record(a, b, self.trio(a, b))
        self.alive[[a, b, self.made]] = False, False, True
        self.made += 1
        return self.made - 1

    def result(self) -> KernelMixture:
        rows = replace(
            self.mixture, weights=self.weights, means=self.means, covariances=self.covariances
        )
        return rows[self.alive]

    def gain(self, a: int, b: int) -> float:
        """Return what merging a and b would gain."""
        raise NotImplementedError

    def record(self, a: int, b: int, trio: Floats) -> None:
        """Note a merge, for criteria that keep state."""


class _GlobalMerger(_Merger):
    """Judges a merge by all events under the whole mixture."""

    def __init__(self, mixture: KernelMixture) -> None:
        super().__init__(mixture)
        self.density = mixture.density.copy()
        self.background, self.penalty = mixture.background, mixture.penalty

    def gain(self, a: int, b: int) -> float:
        events, trio = self.mixture.events, self.trio(a, b)
        return kernels.global_change(events, trio, self.density, self.background) + self.penalty

    def record(self, a: int, b: int, trio: Floats) -> None:
        kernels.add_densities(self.mixture.events, trio[:2], -1.0, self.density)
        np.maximum(self.density, self.background, out=self.density)  # against cancellation
        kernels.add_densities(self.mixture.events, trio[2:], 1.0, self.density)


class _LocalMerger(_Merger):
    """Judges a merge by the events assigned to the pair, whose number is also BIC's N."""

    def __init__(self, mixture: KernelMixture) -> None:
        super().__init__(mixture)
        labels = mixture.assignments()[0]
        ends = np.cumsum(np.bincount(labels + 1, minlength=len(mixture) + 1))
        self.members: list[Ints] = np.split(np.argsort(labels, kind="stable"), ends[:-1])[1:]

    def gain(self, a: int, b: int) -> float:
        points = self.mixture.events.points[np.concatenate([self.members[a], self.members[b]])]
        penalty = PARAMETERS_PER_KERNEL / 2 * math.log(max(len(points), 2))
        return kernels.local_change(points, self.trio(a, b)) + penalty

    def record(self, a: int, b: int, trio: Floats) -> None:
        self.members.append(np.concatenate([self.members[a], self.members[b]]))


class _CoplanarMerger(_Merger):
    """Joins planar kernels that touch and lie in one plane, judged by distances off it alone.

    A well-sampled fault has sharper edges than a Gaussian, so BIC covers it with several (section
    3.2). They describe how its events are spread, but there is one fault.
    """

    def gain(self, a: int, b: int) -> float:
        rows = [a, b, self.made]
        self.trio(a, b)
        apart = self.means[b] - self.means[a]
        reach = np.sqrt(3 * (apart @ self.covariances[[a, b]] @ apart)).sum()
        if apart @ apart > _TOUCHING * reach or not is_planar(self.covariances[rows]).all():
            return 0.0
        events = self.weights[rows] * self.mixture.event_count * np.array([1, 1, -1])
        change = events @ np.log(np.linalg.eigvalsh(self.covariances[rows])[:, 0]) / 2
        return float(change + _PARAMETERS_PER_PLANE / 2 * math.log(self.mixture.event_count))


_MERGERS = {"global": _GlobalMerger, "local": _LocalMerger, "coplanar": _CoplanarMerger}
