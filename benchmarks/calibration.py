"""How often each test rejects Poisson catalogues, which should be 5%, and ETAS ones."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.stats import binom

from harness import report
from tectoscope.core.decluster import LEVEL, TEST_NAMES, PoissonSettings, poisson_tests
from tectoscope.core.synthetic import californian_catalogue

_POISSON_RUNS, _ETAS_RUNS = 1000, 100


def _rejections(catalogues: list[tuple[Any, Any]], least_expected: float = 5.0) -> dict[str, float]:
    runs = [
        poisson_tests(*events, PoissonSettings(199, least_expected=least_expected, seed=seed))
        for seed, events in enumerate(catalogues)
    ]
    return {
        key: 100 * sum(run[key].p_value <= LEVEL for run in runs) / len(runs) for key in TEST_NAMES
    }


def main() -> list[bool]:
    met, random, places = [], np.random.default_rng(0), californian_catalogue().epicentres
    low, high = 100 * np.array(binom.interval(0.999, _POISSON_RUNS, LEVEL)) / _POISSON_RUNS
    for count in (200, 2000):
        print(f"Percent rejected of {_POISSON_RUNS} Poisson catalogues of {count} events")
        poisson = [
            (random.uniform(0, 6e8, count), places[random.permutation(len(places))[:count]])
            for _ in range(_POISSON_RUNS)
        ]
        met += [report(key, share, high, low) for key, share in _rejections(poisson).items()]

    etas = [californian_catalogue(seed) for seed in range(_ETAS_RUNS)]
    for least in (2.5, 3.5):
        some = [(e.seconds[e.magnitude >= least], e.epicentres[e.magnitude >= least]) for e in etas]
        print(f"Percent rejected of {_ETAS_RUNS} ETAS catalogues from magnitude {least}")
        met += [report(key, share, at_least=50) for key, share in _rejections(some).items()]
        print(f"  st, by the published statistic: {_rejections(some, 0.0)['st']:.0f}")
    return met
