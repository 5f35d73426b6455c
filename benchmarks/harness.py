"""Timing a case in a process of its own, so that its peak memory is its own too."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Takes the case's arguments, does whatever should not be timed, and returns the work to time.
Case = Callable[..., Callable[[], Any]]


@dataclass(frozen=True)
class Measure:
    """The best time in seconds, and the memory in MB at its peak and before the work."""

    seconds: float
    peak: float
    before: float

    @property
    def added(self) -> float:
        """The memory that the work itself took."""
        return self.peak - self.before


def _peak_mb() -> float:
    # ru_maxrss survives exec, and would begin at the parent's peak.
    status = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def _run(case: Case, arguments: tuple[Any, ...], repeats: int) -> Measure:
    work, times, peaks = case(*arguments), [], []
    before = _peak_mb()
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
        peaks.append(_peak_mb())
    return Measure(min(times), peaks[0], before)


def measure(case: Case, *arguments: Any, repeats: int = 3) -> Measure:
    """Run a case in a new process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run, case, arguments, repeats).result()


def show(name: str, result: Measure) -> Measure:
    """Print a measure, and return it."""
    print(f"{name}: {result.seconds:.3g} s, {result.peak:.0f} MB at the peak")
    return result


def report(
    what: str, ratio: float, at_most: float | None = None, at_least: float | None = None
) -> bool:
    """Print a figure beside its target, and return whether it meets it."""
    met = (at_most is None or ratio <= at_most) and (at_least is None or ratio >= at_least)
    limits = {"at least": at_least, "at most": at_most}
    target = ", ".join(f"{word} {limit:g}" for word, limit in limits.items() if limit is not None)
    print(f"  {'met   ' if met else 'MISSED'} {what}: {ratio:.3g} (target: {target})")
    return met
