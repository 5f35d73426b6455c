"""The five main algorithms on the example data, with numba and without."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import measure, show
from in_qgis import algorithm_run


def _case(name: str, folder: str, compiled: bool) -> Callable[[], Any]:
    if not compiled:
        sys.modules["numba"] = None  # type: ignore[assignment]
    data = {key: str(Path(folder, f"{key}.gpkg")) for key in ("OUTPUT", "DIKES")}
    algorithm_run("tectoscope:example_data", **data)()
    given = data["DIKES" if name == "bingham" else "OUTPUT"]
    return algorithm_run(f"tectoscope:{name}", INPUT=given, OUTPUT="memory:")


def main() -> list[bool]:
    for name in ("decluster", "ace", "bingham", "faults", "stress"):
        with tempfile.TemporaryDirectory() as folder:
            fast = show(name, measure(_case, name, folder, True))
            slow = show(f"{name} without numba", measure(_case, name, folder, False, repeats=1))
        print(f"  {slow.seconds / fast.seconds:.0f} times as long")
    return []
