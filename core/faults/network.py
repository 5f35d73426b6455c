"""A reconstructed network: its kernels read as rectangular faults, and events placed on them."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, inverse_order
from ..geodesy import LocalFrame
from ..orientations import plane_axes, strike_dip
from ..rectangles import Rectangles
from . import kernels
from .background import Background
from .box import Box
from .gaussians import EXTENT_PER_SIGMA, Gaussians, event_tree
from .mixture import NEGLIGIBLE


@dataclass(frozen=True)
class FaultNetwork:
    """Gaussian kernels, largest first, and the background.

    Attributes
    ----------
    frame
        Everything is in km north, east and down in this frame.
    gaussians
        Their weights are shares of the events; the background has the rest.
    boxes, box_shares
        The volumes that the background fills, and each one's share of it.
    hypocentres
        The (n, 3) places that it was fitted to.
    """

    frame: LocalFrame
    gaussians: Gaussians
    boxes: tuple[Box, ...]
    box_shares: Floats
    hypocentres: Floats

    def __len__(self) -> int:
        return len(self.gaussians)

    @property
    def background_weight(self) -> float:
        """The background's share of the events."""
        return max(float(1 - self.gaussians.weights.sum()), 0.0)

    @functools.cached_property
    def normals(self) -> Floats:
        """Each kernel's direction of least spread, in the frame."""
        return self.gaussians.normals()

    @property
    def strike(self) -> Floats:
        """Right-hand rule, in degrees from true north at each fault's centre."""
        north, east, _ = self.gaussians.means.T
        return self.frame.true_azimuth(north, east, strike_dip(self.normals)[0])

    @property
    def dip(self) -> Floats:
        """In degrees."""
        return strike_dip(self.normals)[1]

    @property
    def extents(self) -> Floats:
        """Length along strike, width down dip and thickness in km, each sqrt(12) sigma; (k, 3)."""
        axes = np.stack([*plane_axes(*strike_dip(self.normals)), self.normals], axis=1)
        variances = np.einsum("kai,kij,kaj->ka", axes, self.gaussians.covariances, axes)
        return EXTENT_PER_SIGMA * np.sqrt(variances)

    @property
    def rectangles(self) -> Rectangles:
        """The kernels as evenly filled rectangles of the same spread."""
        return Rectangles(self.gaussians.means, *strike_dip(self.normals), *self.extents.T[:2])

    def classify(self, points: Floats, by_epicentre: bool = False) -> tuple[Ints, Floats]:
        """Return each point's likeliest fault, from 1 (0: the background), and its probability.

        ``by_epicentre`` is for points of unknown depth, and needs upright boxes.
        """
        if not len(points):
            return np.zeros(0, dtype=np.int64), np.zeros(0)
        gaussians, boxes = self.gaussians, self.boxes
        if by_epicentre:
            points, gaussians = points * [1, 1, 0], gaussians.flattened()
            boxes = tuple(box.flattened() for box in boxes)
        events = event_tree(points)
        # However few the points, the background has at least half an event of those fitted.
        most = 1 - 0.5 / len(self.hypocentres)
        gaussians = gaussians.scaled(most / max(gaussians.weights.sum(), most))
        uniform = Background.of(boxes, events.points, self.box_shares).density
        background = (1 - gaussians.weights.sum()) * uniform
        packed = gaussians.packed(NEGLIGIBLE * background.min())
        labels, best = kernels.assign(events, packed, background)
        shares = np.minimum(best / (background + kernels.densities(events, packed)), 1.0)
        back = inverse_order(events.order)
        return labels[back] + 1, shares[back]
