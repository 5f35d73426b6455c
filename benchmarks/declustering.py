"""The core's nearest-neighbour declustering: beside bruces, at a million events, and on threads."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import numpy as np

from harness import Measure, measure, report, show
from peers import run_peer, socal
from tectoscope.core.decluster import DeclusterSettings, decluster
from tectoscope.core.geodesy import Epicentres
from tectoscope.core.parallel import THREADS_VARIABLE, thread_count
from tectoscope.core.synthetic import californian_catalogue

_PEER_RESHUFFLES = 16  # bruces's default
_DAYS, _EVENTS_PER_ROOT = 7635, 3.4


def _case(
    seconds: Any, places: Epicentres, magnitude: Any, settings: DeclusterSettings, threads: int
) -> Callable[[], Any]:
    os.environ[THREADS_VARIABLE] = str(threads)
    decluster(
        seconds[:2000], places[np.arange(2000)], settings=DeclusterSettings(eta0=0)
    )  # compiles
    return lambda: decluster(seconds, places, magnitude, settings=settings)


def _clustered(count: int) -> tuple[Any, Epicentres, Any]:
    """Return so many ETAS events in one region and period, as a denser network would record."""
    events = californian_catalogue(per_day=1.1 * count / _DAYS / _EVENTS_PER_ROOT)
    return events.seconds[:count], events.epicentres[np.arange(count)], events.magnitude[:count]


def main() -> list[bool]:
    events, threads = socal(), thread_count()
    real = events["seconds"], Epicentres.from_degrees(events["longitude"], events["latitude"]), None
    timed = run_peer("time_bruces", reshuffles=_PEER_RESHUFFLES, **events)
    peer = show("bruces", Measure(**{name: float(value) for name, value in timed.items()}))
    ours = show(
        "Tectoscope", measure(_case, *real, DeclusterSettings(reshuffles=_PEER_RESHUFFLES), threads)
    )
    met = [report("times faster than bruces", peer.seconds / ours.seconds, at_least=100)]

    one, two = (
        show(f"{count} thread(s)", measure(_case, *real, DeclusterSettings(), count, repeats=7))
        for count in (1, 2)
    )
    results = [vars(_case(*real, DeclusterSettings(), count)()) for count in (1, 2)]
    os.environ[THREADS_VARIABLE] = str(threads)
    differing = sum(
        np.asarray(a).tobytes() != np.asarray(b).tobytes()
        for a, b in zip(results[0].values(), results[1].values())
    )
    met.append(report("times faster on two threads", one.seconds / two.seconds, at_least=1.7))
    met.append(report("fields that differ between them", differing, at_most=0))

    for settings in (DeclusterSettings(), DeclusterSettings(magnitude_weight=1, eta0=1e-5)):
        small, large = (
            show(
                f"{count:,} events, w = {settings.magnitude_weight:g}",
                measure(_case, *_clustered(count), settings, threads, repeats=repeats),
            )
            for count, repeats in ((100_000, 3), (1_000_000, 1))
        )
        met.append(
            report("time for ten times the events", large.seconds / small.seconds, at_most=15)
        )
        met.append(report("GB at a million events", large.peak / 1024, at_most=1.5))
    return met
