"""The tetrahedron test, and the scores of a forecast."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..faults import Forecast, Tetrahedra
from .canvas import BLUE, GREEN, INK, ORANGE, RED, panels


def tetrahedra_figure(found: Tetrahedra) -> Figure:
    """The distributions of volume in the catalogue and in randomised ones."""
    figure, (panel,) = panels(1, 1, 3.8)
    shares = np.linspace(0.002, 1, 400)
    panel.plot(np.quantile(found.natural, shares), shares, color=BLUE, label="The catalogue")
    panel.plot(np.quantile(found.random, shares), shares, "--", color=ORANGE, label="Randomised")
    panel.axvline(found.threshold, color=INK, linewidth=1, label="Threshold")
    panel.set(xscale="log", xlabel="Volume (cubic km)", ylabel="Share of tetrahedra", ylim=(0, 1))
    panel.legend(frameon=False, fontsize=8)
    return figure


def forecast_figure(found: Forecast) -> Figure:
    """The scores of all events by bandwidth, and the gains over a uniform box by magnitude."""
    figure, (widths, cutoffs) = panels(1, 2, 3.8)
    whole = found.scores[0]
    widths.plot(found.bandwidths, whole.by_bandwidth, ":", color=BLUE, label="Smoothed")
    widths.plot(whole.floored_bandwidth, whole.floored, "s", color=GREEN, label="With a floor")
    widths.axhline(whole.network, color=RED, label="Network")
    widths.axhline(whole.uniform, color=INK, linestyle="--", linewidth=1, label="Uniform")
    limits = min(whole.uniform, whole.network) - 1, max(whole.network, whole.floored) + 0.5
    widths.set(
        xscale="log", ylim=limits, xlabel="Bandwidth (km)", ylabel="Log-likelihood per event"
    )
    widths.legend(frameon=False, fontsize=8)
    names = [f"{'All' if np.isnan(s.magnitude) else s.magnitude}\n{s.events}" for s in found.scores]
    for model, look, colour in (
        ("network", "o-", RED),
        ("smoothed", "^:", BLUE),
        ("floored", "s--", GREEN),
    ):
        cutoffs.plot(
            names, [getattr(s, model) - s.uniform for s in found.scores], look, color=colour
        )
    cutoffs.tick_params(axis="x", labelsize=8)
    cutoffs.set(xlabel="Magnitude cut-off, and events", ylabel="Gain over uniform, per event")
    return figure
