"""How far ACE's populations hold in each 30-degree tile of the Global CMT catalogue."""

from __future__ import annotations

import numpy as np
from sklearn.metrics import adjusted_rand_score

from harness import report
from peers import mechanisms_of
from tectoscope.core.ace import fit_ace
from tectoscope.core.catalog import read_epicentres
from tectoscope.core.mechanisms import Mechanisms
from tectoscope.core.progress import SILENT

_LEAST_EVENTS, _STABLE = 300, 0.9
_CHANGES = ("another seed", "strikes turned", "the other plane", "the other plane, as rounded")


def _agreements(first: Mechanisms, second: Mechanisms, refine: bool) -> list[float]:
    turned = Mechanisms.from_angles(first.strike + 37, first.dip, first.rake)
    runs = [(first, 0), (first, 1), (turned, 0), (first.auxiliary(), 0), (second, 0)]
    expected, *others = (fit_ace(*run, SILENT, refine).populations for run in runs)
    return [adjusted_rand_score(expected, other) for other in others]


def main() -> list[bool]:
    first, reader = mechanisms_of("gcmt.csv")
    second = Mechanisms.from_angles(*(reader.numbers(f"{a}2") for a in ("strike", "dip", "rake")))
    places = read_epicentres(reader)
    tile = places.x % 360 // 30 * 100 + places.y // 30
    tiles = [rows for t in np.unique(tile) if (rows := tile == t).sum() >= _LEAST_EVENTS]
    met = []
    for refine in (True, False):
        print(f"Adjusted Rand index in {len(tiles)} tiles, refine = {refine}")
        found = np.array([_agreements(first[rows], second[rows], refine) for rows in tiles])
        for change, indices in zip(_CHANGES, found.T):
            print(
                f"  {change}: median {np.median(indices):.3f}, {sum(indices < _STABLE)} below 0.9"
            )
            if refine:
                met.append(report("least", indices.min(), at_least=_STABLE))
    return met
