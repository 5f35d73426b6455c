"""What `decluster` spends on reading and writing layers, beside QGIS's own copy of the layer."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import measure, report
from in_qgis import algorithm_run
from peers import socal_path
from tectoscope.processing_provider.job import Job


def _copy(source: Path, output: Path) -> Callable[[], Any]:
    run = algorithm_run("native:savefeatures", INPUT=str(source), OUTPUT=str(output))
    return lambda: (output.unlink(missing_ok=True), run())


def _import(source: Path, output: Path) -> Callable[[], Any]:
    return algorithm_run("tectoscope:import_catalog", INPUT=str(source), OUTPUT=str(output))


def _all_but_the_core(source: Path, output: Path) -> Callable[[], Any]:
    """Compute once, and hand that result to the runs that are timed."""
    run = algorithm_run("tectoscope:decluster", INPUT=str(source), OUTPUT=str(output))
    compute, results = Job.compute, []

    def once(job: Job, work: Any) -> Any:
        if not results:
            results.append(compute(job, work))
        return results[0]

    Job.compute = once  # type: ignore[method-assign, assignment]
    run()
    return lambda: (output.unlink(), run())


def main() -> list[bool]:
    met = []
    with tempfile.TemporaryDirectory() as folder:
        layer, output = Path(folder, "events.gpkg"), Path(folder, "output.gpkg")
        measure(_import, socal_path(), layer, repeats=1)
        for source in (layer, socal_path()):
            native, ours = (
                measure(case, source, output, repeats=5) for case in (_copy, _all_but_the_core)
            )
            print(f"{source.name}: savefeatures {native.seconds:.3g} s, ours {ours.seconds:.3g} s")
            met.append(report("reading and writing", ours.seconds / native.seconds, at_most=2))
    return met
