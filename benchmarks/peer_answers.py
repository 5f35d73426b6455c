"""Not a benchmark: rewrites tests/peers/, the peers' answers on a synthetic catalogue."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np

from peers import peer_arrays, run_peer
from tectoscope.core.geodesy import LocalFrame
from tectoscope.core.synthetic import californian_catalogue

_FOLDER = Path(__file__).resolve().parents[1] / "tests" / "peers"


def main() -> list[bool]:
    made, random = californian_catalogue(), np.random.default_rng(0)
    rows = np.flatnonzero(made.magnitude > 3.8)
    places = LocalFrame(180.0, -40.0, True).from_km(
        made.epicentres.y[rows], made.epicentres.x[rows]
    )
    depth = random.uniform(5, 8, len(rows))
    given = peer_arrays(made.seconds[rows].round(), places, made.magnitude[rows], depth)
    events = {name: values.round(5) for name, values in given.items()}
    table = {**events, **run_peer("backgrounds", **events)}
    rows_out = np.column_stack(list(table.values()))
    np.savetxt(
        _FOLDER / "backgrounds.csv", rows_out, "%.12g", ",", header=",".join(table), comments=""
    )

    detected = random.normal(3.0, 0.2, len(made.magnitude)) < made.magnitude
    magnitude = made.magnitude[detected].round(1)
    fits = {name: fit.tolist() for name, fit in run_peer("b_values", magnitude=magnitude).items()}
    bins, counts = np.unique(magnitude, return_counts=True)
    answers = {"magnitudes": bins.tolist(), "counts": counts.tolist(), **fits}
    (_FOLDER / "b_values.json").write_text(json.dumps(answers) + "\n")
    return []
