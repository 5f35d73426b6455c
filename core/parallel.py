"""Repeated work on an executor, with results that do not depend on where it runs."""

from __future__ import annotations

import functools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import TypeVar

import numpy as np

from .compiled import known_to_be_uncompiled
from .errors import InputError
from .progress import SILENT, Progress

Task = TypeVar("Task")
Result = TypeVar("Result")

THREADS_VARIABLE = "TECTOSCOPE_THREADS"

_STATE = threading.local()
_AHEAD_PER_THREAD, _BATCHES, _POLL_SECONDS = 4, 64, 0.2


def thread_count() -> int:
    """Return ``TECTOSCOPE_THREADS`` if it is set, else the number of cores we may use.

    Within a task of `parallel_map` or `repeat`, it is 1.
    """
    if getattr(_STATE, "busy", False):
        return 1
    setting = os.environ.get(THREADS_VARIABLE, "").strip()
    if setting:
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(
                f"{THREADS_VARIABLE} is '{setting}'. Set it to 1 or more, or unset it."
            )
        return int(setting)
    if known_to_be_uncompiled():  # then threads only fight for the GIL
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _alone(function: Callable[[Task], Result], task: Task) -> Result:
    """Run a task that starts no threads of its own, since others are running beside it."""
    _STATE.busy = True
    try:
        return function(task)
    finally:
        _STATE.busy = False


def _results(
    executor: Executor,
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    ahead: int,
    progress: Progress,
) -> Iterator[Result]:
    """Only some tasks run ``ahead`` of the consumer, so that large results take little memory."""
    running: deque[Future[Result]] = deque()
    try:
        for done in range(len(tasks)):
            while len(running) < min(ahead, len(tasks) - done):
                running.append(executor.submit(_alone, function, tasks[done + len(running)]))
            while not wait([running[0]], _POLL_SECONDS).done:
                progress.check()
            result = running.popleft().result()
            progress.update((done + 1) / len(tasks))
            yield result
    finally:
        for future in running:
            future.cancel()


def parallel_map(
    function: Callable[[Task], Result], tasks: Sequence[Task], progress: Progress
) -> Iterator[Result]:
    """Yield ``function(task)`` for each task, in order, from threads of this process."""
    threads = min(thread_count(), len(tasks))
    if threads > 1:
        with ThreadPoolExecutor(threads, thread_name_prefix="tectoscope") as pool:
            yield from _results(pool, function, tasks, _AHEAD_PER_THREAD * threads, progress)
        return
    for done, task in enumerate(tasks, 1):
        result = function(task)
        progress.update(done / len(tasks))
        yield result


def repeat(
    work: Callable[[Task, Progress], Result], tasks: Sequence[Task], progress: Progress
) -> Iterator[Result]:
    """Yield ``work(task, its progress)`` for each task, in order, from `Progress.executor`.

    That may be other processes, so ``work`` must be picklable, and its messages are dropped.
    """
    if progress.executor is None:
        own = replace(SILENT, is_cancelled=progress.is_cancelled)
        yield from parallel_map(lambda task: work(task, own), tasks, progress)
        return
    # The data travel with each submission, so there are few of those.
    batches = [tasks[slice(*span)] for span in spans(len(tasks), len(tasks) // _BATCHES + 1)]
    run = functools.partial(_run_batch, work)
    for results in _results(progress.executor, run, batches, _BATCHES, progress):
        yield from results


def _run_batch(work: Callable[[Task, Progress], Result], tasks: Sequence[Task]) -> list[Result]:
    return [work(task, SILENT) for task in tasks]


def spans(count: int, size: int) -> list[tuple[int, int]]:
    """Cut ``range(count)`` into (start, stop) pairs of at most ``size``."""
    return [(start, min(start + size, count)) for start in range(0, count, size)]


def random_stream(seed: int, *purpose: int) -> np.random.Generator:
    """Return the generator of one task, which is the same whichever thread runs it and when."""
    if seed < 0:
        raise InputError(f"The seed is {seed}. Use 0 or a positive whole number.")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=purpose))
