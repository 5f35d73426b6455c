"""REPORT: one self-contained page. Every text in it is escaped here, and nowhere else."""

from __future__ import annotations

import base64
import html
from collections.abc import Iterable
from string import Template
from typing import Any

import numpy as np
import scipy
from qgis.core import Qgis

from ..core import __version__
from .job import Job
from .resources import resource
from .writing import write_text


def write_report(job: Job) -> None:
    """Write the report of a finished run, if it was asked for."""
    if job.algorithm.parameterDefinition("REPORT") is None or not job.wants("REPORT"):
        return
    figures = _figures(job)
    parts = [_element("p", finding) for finding in job.findings]
    if job.warnings:
        parts += [_element("h2", "Warnings"), _list(job.warnings, ' class="warnings"')]
    parts += figures
    for title, columns in job.tables.items():
        parts += [_element("h2", title), _table(columns)]
    parts += [_element("h2", "How the input was read"), _list(job.notes)]
    parts += [_element("h2", "Settings"), _table(_settings(job))]
    parts += [_element("h2", "References"), _list(job.algorithm.references)]
    versions = (
        f"Tectoscope {__version__}, QGIS {Qgis.QGIS_VERSION}, numpy {np.__version__}, "
        f"scipy {scipy.__version__}"
    )
    page = Template(resource("report.html").read_text(encoding="utf-8")).substitute(
        title=html.escape(job.algorithm.title),
        body="\n".join(parts),
        versions=html.escape(versions),
    )
    write_text(job, "REPORT", page)


def _figures(job: Job) -> list[str]:
    if not job.figures:
        return []
    try:
        from ..core import plots
    except ImportError:
        job.progress.warn("The report has no figures: they need the Python package matplotlib.")
        return []
    parts = []
    for title, draw in job.figures.items():
        job.progress.check()
        image = base64.b64encode(plots.png(draw(plots))).decode()
        parts.append(_element("h2", title))
        parts.append(f'<img alt="{html.escape(title)}" src="data:image/png;base64,{image}">')
    return parts


def _settings(job: Job) -> dict[str, list[Any]]:
    settings = {name: origin.name for name, origin in job.origins.items()}
    for parameter in job.algorithm.parameterDefinitions():
        name = parameter.name()
        if not (parameter.isDestination() or name in settings or job.text(name) in (None, "auto")):
            settings[name] = job.text(name) or ""
    return {"parameter": list(settings), "value": list(settings.values())}


def _element(tag: str, value: Any) -> str:
    if isinstance(value, float):
        value = f"{value:.4g}" if abs(value) < 1000 else f"{value:.0f}"
    return f"<{tag}>{html.escape('' if value is None else str(value))}</{tag}>"


def _list(items: Iterable[str], attributes: str = "") -> str:
    return f"<ul{attributes}>{''.join(_element('li', item) for item in items)}</ul>"


def _table(columns: dict[str, list[Any]]) -> str:
    filled = {name: cells for name, cells in columns.items() if any(c is not None for c in cells)}
    rows = list(zip(*filled.values()))
    lines = ["".join(_element("th", name) for name in filled)]
    lines += ["".join(_element("td", cell) for cell in row) for row in rows]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"
