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


def _afresh(run: Callable[[], Any], output: Path) -> Callable[[], Any]:
    def work() -> None:
        output.unlink(missing_ok=True)
        run()

    return work


def _copy(source: Path, output: Path) -> Callable[[], Any]:
    run = algorithm_run("native:savefeatures", INPUT=str(source), OUTPUT=str(output))
    return _afresh(run, output)


def _import(source: Path, output: Path) -> Callable[[], Any]:
    return algorithm_run("tectoscope:import_catalog", INPUT=str(source), OUTPUT=str(output))


def _all_but_the_core(source: Path, output: Path) -> Callable[[], Any]:
    """Compute once, and hand that result to the runs that are timed."""
    run = algorithm_run("tectoscope:decluster", INPUT=str(source), OUTPUT=str(output))
    compute = Job.compute
    results: list[Any] = []

    def once(job: Job, work: Any) -> Any:
        if not results:
            results.append(compute(job, work))
        return results[0]

    Job.compute = once  # type: ignore[method-assign, assignment]
    run()
    return _afresh(run, output)


def main() -> list[bool]:
    """Compare with a copy of the input, and of the output, which has ten more columns."""
    met = []
    with tempfile.TemporaryDirectory() as folder:
        layer, output, copy = (
            Path(folder, f"{name}.gpkg") for name in ("events", "output", "copy")
        )
        measure(_import, socal_path(), layer, repeats=1)
        for source in (layer, socal_path()):
            ours = measure(_all_but_the_core, source, output, repeats=9).seconds
            print(f"From {source.name} to a styled GeoPackage: {ours:.3g} s")
            for name, path in (("input", source), ("output", output)):
                native = measure(_copy, path, copy, repeats=9).seconds
                met.append(
                    report(
                        f"over savefeatures of the {name} ({native:.3g} s)",
                        ours / native,
                        at_most=2,
                    )
                )
    return met
