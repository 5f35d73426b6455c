"""From hypocentres to a fault network."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import (
    Floats,
    Ints,
    canonical_order,
    finite,
    inverse_order,
    largest_first,
    require_rows,
)
from ..errors import InputError
from ..geodesy import Epicentres, LocalFrame
from ..kdtree import build_tree
from ..parallel import random_stream
from ..progress import DEFAULT_PROGRESS, Progress
from ..rounding import KM_STEPS, epicentre_step, rounding_step, spread_in_cells
from .atomization import atomize
from .box import smallest_box, upright_box
from .merging import CRITERIA, merge_atoms
from .network import FaultNetwork
from .refinement import refine

LEAST_EVENTS = 20
FLAT_DIP = 10.0  # degrees; flatter planes are more often artefacts of location than faults
_WIDEST_RADIUS_KM = 3000.0  # where the flat frame stretches lengths by 4%
_LEAF_SIZE = 16


@dataclass(frozen=True)
class FaultSettings:
    """How to reconstruct.

    Attributes
    ----------
    criterion
        ``global`` judges a merge by all events; ``local`` by the pair's own, and keeps more detail.
    refine
        False gives the published method. True first spreads rounded coordinates over their cells,
        takes `upright_box` for the background, and afterwards runs `refine`.
    """

    criterion: str = "global"
    refine: bool = True
    seed: int = 0

    def __post_init__(self) -> None:
        if self.criterion not in CRITERIA:
            raise InputError(f"The criterion is '{self.criterion}'. Use {' or '.join(CRITERIA)}.")


@dataclass(frozen=True)
class FaultReconstruction:
    """The network, and each event's place in it, in the order given.

    Attributes
    ----------
    fault
        The likeliest fault, numbered from 1; 0 is the background.
    membership
        The probability of that class.
    distance
        From the plane of that fault, in km; NaN for the background.
    atoms
        The number of kernels before merging.
    log_likelihood, bic
        For densities per cubic km. BIC is eq. 2 of Kamer et al.: half the usual value.
    """

    network: FaultNetwork
    fault: Ints
    membership: Floats
    distance: Floats
    atoms: int
    log_likelihood: float
    bic: float

    @property
    def event_counts(self) -> Ints:
        """The number of events on each fault."""
        return np.bincount(self.fault, minlength=len(self.network) + 1)[1:]


def reconstruct_faults(
    epicentres: Epicentres,
    depth: ArrayLike,
    settings: FaultSettings | None = None,
    progress: Progress = DEFAULT_PROGRESS,
) -> FaultReconstruction:
    """Fit a network of faults to hypocentres (Kamer et al. 2020). ``depth`` is in km."""
    settings = settings or FaultSettings()
    require_rows(len(epicentres), LEAST_EVENTS, "fault reconstruction", "events")
    depths = finite("depth", depth, len(epicentres))
    order = canonical_order(depths, *epicentres.sort_keys())
    epicentres, depths = epicentres[order], depths[order]
    frame = LocalFrame.around(epicentres)
    given = points = np.column_stack([*frame.to_km(epicentres), depths])
    _require_volume(points)
    if settings.refine:
        epicentres, depths = _spread_rounded(epicentres, depths, settings.seed, progress)
        points = np.column_stack([*frame.to_km(epicentres), depths])

    events = build_tree(points, _LEAF_SIZE)
    box = upright_box(points) if settings.refine else smallest_box(points)
    atoms = atomize(events, box, progress.part(0, 0.15))
    mixture = merge_atoms(atoms, settings.criterion, progress.part(0.15, 0.8))
    if settings.refine:
        mixture = refine(mixture, settings.criterion, progress.part(0.8, 1))
    mixture = mixture[largest_first(mixture.counts())]
    network = FaultNetwork(frame, mixture.weights, mixture.means, mixture.covariances, mixture.box)
    _warn_if_doubtful(network, progress)
    labels, membership = mixture.assignments()
    distance, on_fault = np.full(len(labels), np.nan), labels >= 0
    offsets = given[events.order][on_fault] - network.means[labels[on_fault]]
    distance[on_fault] = np.abs((offsets * network.normals[labels[on_fault]]).sum(axis=1))
    back = inverse_order(order[events.order])
    return FaultReconstruction(
        network=network,
        fault=labels[back] + 1,
        membership=membership[back],
        distance=distance[back],
        atoms=len(atoms),
        log_likelihood=mixture.log_likelihood,
        bic=mixture.bic,
    )


def _require_volume(points: Floats) -> None:
    if not np.ptp(points[:, 2]):
        raise InputError(
            f"Every event is at a depth of {points[0, 2]:g} km. Faults need true hypocentres: "
            "check which column holds the depth."
        )
    spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    if spreads[2] < 1e-7 * spreads[0]:
        raise InputError(
            "The events lie exactly in one plane, so they fill no volume to search. Check the "
            "coordinate and depth columns."
        )
    radius = np.hypot(points[:, 0], points[:, 1]).max()
    if radius > _WIDEST_RADIUS_KM:
        raise InputError(
            f"The events reach {radius:.0f} km from their centre, too far for one flat frame. "
            f"Select a region with a radius under {_WIDEST_RADIUS_KM:.0f} km."
        )


def _warn_if_doubtful(network: FaultNetwork, progress: Progress) -> None:
    if not len(network):
        progress.warn("No fault was found: the events cannot be told from a uniform scatter.")
    flat = np.flatnonzero(network.planar & (network.dip < FLAT_DIP))
    if len(flat):
        listed = ", ".join(f"{k + 1} at {network.means[k, 2]:.1f} km" for k in flat[:5])
        progress.warn(
            f"{len(flat)} fault(s) dip less than {FLAT_DIP:g} degrees (number {listed}). Such "
            "planes often come from depths that the locator fixed, or piled up at the surface or "
            "at a layer boundary. Check their events' depths."
        )


def _spread_rounded(
    epicentres: Epicentres, depths: Floats, seed: int, progress: Progress
) -> tuple[Epicentres, Floats]:
    """Rounded coordinates put events in exact sheets, which would be taken for faults."""
    random = random_stream(seed)
    depth_step, step = rounding_step(depths, KM_STEPS), epicentre_step(epicentres)
    # Steps of 10 m are far below any location error, and not worth the user's attention.
    if depth_step > 0.01:
        progress.warn(
            f"Depths are rounded to {depth_step:g} km. They were spread at random within that "
            "step, so that the layers are not taken for horizontal faults."
        )
    if step > (0 if epicentres.geographic else 0.01):
        progress.warn(
            f"Epicentres are rounded to {step:.3g} {epicentres.unit}. They were spread at random "
            "within their cells, so that the rows of the grid are not taken for faults."
        )
    x, y = (spread_in_cells(values, step, random) for values in (epicentres.x, epicentres.y))
    return Epicentres(x, y, epicentres.geographic), spread_in_cells(depths, depth_step, random)
