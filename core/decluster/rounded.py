"""Rounded epicentres, which put unrelated events at one place and so make them look clustered."""

from __future__ import annotations

import numpy as np

from ..geodesy import Epicentres
from ..progress import Progress
from ..rounding import epicentre_step, spread_in_cells


def spread_rounded(places: Epicentres, rng: np.random.Generator, progress: Progress) -> Epicentres:
    """Move events that share a rounded position to random places within its cell.

    Events that have a position to themselves stay, so their distances are those of the catalogue.
    """
    step = epicentre_step(places)
    y, x = (key.round(7) for key in places.sort_keys())
    _, position, counts = np.unique(x + 1j * y, return_inverse=True, return_counts=True)
    shared = counts[position] > 1
    if not step or not shared.any():
        return places
    progress.warn(
        f"Coordinates are rounded to {step:.3g} {places.unit}, and {shared.sum()} events share a "
        "position with another. For the distances they were spread at random within their rounding "
        "cell. Set MIN_DISTANCE to use the coordinates as they are."
    )
    x, y = (np.where(shared, spread_in_cells(v, step, rng), v) for v in (places.x, places.y))
    return Epicentres(x, y, places.geographic)
