"""Whether the ranges of slip tendency hold the values under the planted stress."""

from __future__ import annotations

import numpy as np

from coverage_of_limits import single_trials
from harness import report
from tectoscope.core.geodesy import wrap_degrees
from tectoscope.core.orientations import sphere_grid, strike_dip
from tectoscope.core.stress import StressSettings, slip_tendency

_NAMES = ("slip", "dilation", "instability", "rake")


def main() -> list[bool]:
    planes, inside, widths = strike_dip(sphere_grid(200)[:100]), [], []
    for truth, fit in single_trials(StressSettings(bootstraps=200)):
        found = slip_tendency(fit.stress, *planes, limits=fit.confidence)
        best, low, high = np.array([getattr(found, name) for name in _NAMES]).transpose(1, 0, 2)
        true = np.array([getattr(slip_tendency(truth, *planes), name)[0] for name in _NAMES])
        true[3] = wrap_degrees(true[3], best[3])
        inside.append((low <= true) & (true <= high))
        widths.append(high - low)
    print(f"Median widths: {np.median(widths, axis=(0, 2)).round(2).tolist()}")
    shares = 100 * np.mean(inside, axis=(0, 2))
    return [report(f"{name} inside, %", share, at_least=90) for name, share in zip(_NAMES, shares)]
