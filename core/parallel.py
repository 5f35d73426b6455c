"""Repeated work on a thread pool, with results that do not depend on the number of threads."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from .errors import InputError
from .progress import Progress

Task = TypeVar("Task")
Result = TypeVar("Result")

THREADS_VARIABLE = "TECTOSCOPE_THREADS"


def thread_count() -> int:
    """Return ``TECTOSCOPE_THREADS`` if it is set, else the number of cores we may use."""
    setting = os.environ.get(THREADS_VARIABLE, "").strip()
    if setting:
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(
                f"{THREADS_VARIABLE} is '{setting}'. Set it to 1 or more, or unset it."
            )
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parallel_map(
    function: Callable[[Task], Result], tasks: Sequence[Task], progress: Progress
) -> Iterator[Result]:
    """Yield ``function(task)`` for each task, in order.

    Only a few tasks run ahead of the consumer, so that summing large results takes little memory.
    """
    threads = min(thread_count(), max(len(tasks), 1))
    running: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads, thread_name_prefix="tectoscope") as pool:
        try:
            submitted = 0
            for done in range(len(tasks)):
                while submitted < len(tasks) and len(running) < 2 * threads:
                    running.append(pool.submit(function, tasks[submitted]))
                    submitted += 1
                result = running.popleft().result()
                progress.update((done + 1) / len(tasks))
                yield result
        finally:
            for future in running:
                future.cancel()


def spans(count: int, size: int) -> list[tuple[int, int]]:
    """Cut ``range(count)`` into (start, stop) pairs of at most ``size``."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def random_stream(seed: int, *purpose: int) -> np.random.Generator:
    """Return the generator of one task, which is the same whichever thread runs it and when."""
    if seed < 0:
        raise InputError(f"The seed is {seed}. Use 0 or a positive whole number.")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=purpose))
