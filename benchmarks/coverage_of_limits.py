"""How often the 95% limits of a stress inversion hold the planted truth."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from harness import report
from tectoscope.core.cells import grid
from tectoscope.core.geodesy import Epicentres
from tectoscope.core.mechanisms import Mechanisms
from tectoscope.core.orientations import angle_between_axes, azimuth_difference
from tectoscope.core.progress import SILENT
from tectoscope.core.stress import (
    Stress,
    StressInversion,
    StressSettings,
    invert_stress,
    invert_stress_field,
)
from tectoscope.core.synthetic import faults_near_failure, random_stress, scattered

Trials = Iterator[tuple[Stress, StressInversion]]

_USUAL = StressSettings(bootstraps=200)
_COUNTS, _ERRORS, _INSTABILITIES = (15, 40, 150, 600), (4, 8, 16), (0, 0.7, 0.9)


def _with_outliers(planes: Mechanisms, error: float, random: np.random.Generator) -> Mechanisms:
    """Errors in each angle by itself, and a tenth of the rakes at random."""
    strike, dip, rake = np.array([*vars(planes).values()]) + random.normal(
        0, error, (3, len(planes))
    )
    rake = np.where(random.random(len(planes)) < 0.1, random.uniform(0, 360, len(planes)), rake)
    return Mechanisms.from_angles(strike, np.clip(dip, 0, 90), rake)


def single_trials(
    settings: StressSettings, counts: tuple[int, ...] = _COUNTS, kind: str = "rotated"
) -> Trials:
    random, spoil = np.random.default_rng(0), _with_outliers if kind == "outliers" else scattered
    cases = list(itertools.product(counts, _ERRORS, _INSTABILITIES))
    for count, error, least in cases * (720 // len(cases)):
        truth = random_stress(random)
        planes = faults_near_failure(truth, count, least, random, kind == "one family")
        yield truth, invert_stress(spoil(planes, error, random), None, settings, SILENT)


def _fields(turn: float) -> Trials:
    """Grids of 6 by 6 cells of 10 to 60 events, whose stress turns so far from column to column."""
    random = np.random.default_rng(0)
    for _ in range(20):
        start, counts = random_stress(random), random.integers(10, 61, 36)
        column, row = np.divmod(np.arange(36), 6)
        turns = Rotation.from_rotvec(np.outer(np.radians(turn) * column, [0, 0, 1])).as_matrix()
        truths = [Stress(r @ start.tensor @ r.T) for r in turns]
        parts = [faults_near_failure(truth, n, 0.7, random) for truth, n in zip(truths, counts)]
        places = Epicentres.from_km(np.repeat(column, counts), np.repeat(row, counts))
        cells, planes = grid(places, 1).cells, scattered(Mechanisms.joined(parts), 8, random)
        field = invert_stress_field(planes, cells, None, None, _USUAL, SILENT)
        for truth, cell in zip(truths, cells.of_event[counts.cumsum() - 1]):
            if fit := field.inversions[cell]:
                yield truth, fit


def _score(title: str, trials: Trials) -> float:
    """Print the percent held of s1, s2, s3, SHmax and R, and median limits; return the least."""
    held: list[list[Any]] = []
    sizes = []
    for truth, fit in trials:
        if limits := fit.confidence:
            low, high = limits.shape_ratio
            axes = angle_between_axes(fit.stress.axes, truth.axes) <= limits.axes
            shmax = azimuth_difference(fit.stress.shmax, truth.shmax) <= limits.shmax
            held.append([*axes, shmax, low <= truth.shape_ratio <= high])
            sizes.append([limits.shmax, high - low])
    percent, (angle, width) = 100 * np.mean(held, axis=0), np.median(sizes, axis=0)
    print(
        f"{title}: {percent.round().astype(int)}; median SHmax +/- {angle:.0f}, R {width:.2f} wide"
    )
    return float(percent.min())


def main() -> list[bool]:
    print("Percent held of s1, s2, s3, SHmax and R")
    _score("The bootstrap alone", single_trials(replace(_USUAL, limits="sampling")))
    _score("The same, 600 events", single_trials(replace(_USUAL, limits="sampling"), (600,)))
    cases = {
        "The defaults": single_trials(_USUAL),
        "15 events": single_trials(_USUAL, (15,)),
        "600 events": single_trials(_USUAL, (600,)),
        "Both planes": single_trials(replace(_USUAL, planes="both")),
        "Listed planes": single_trials(replace(_USUAL, planes="listed")),
        "Variable shear": single_trials(replace(_USUAL, variable_shear=True)),
        "Outliers": single_trials(_USUAL, kind="outliers"),
        "One family": single_trials(_USUAL, kind="one family"),
        "One family, listed": single_trials(replace(_USUAL, planes="listed"), kind="one family"),
        "A uniform field": _fields(0),
        "A field turning 10 degrees a cell": _fields(10),
    }
    return [report("least", _score(title, trials), at_least=90) for title, trials in cases.items()]
