"""A reconstructed network, and its kernels read as rectangular faults."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from ..geodesy import LocalFrame
from ..orientations import plane_axes, strike_dip
from ..rectangles import Rectangles
from .box import Box
from .mixture import is_planar

# A uniform spread over a length L has a standard deviation of L / sqrt(12).
_EXTENT_PER_SIGMA = 12**0.5


@dataclass(frozen=True)
class FaultNetwork:
    """Gaussian kernels, largest first, and the background.

    Attributes
    ----------
    frame
        Means and covariances are in km north, east and down in this frame.
    weights
        The kernels' shares of the events; the background has the rest.
    box
        The volume that the background fills.
    """

    frame: LocalFrame
    weights: Floats
    means: Floats
    covariances: Floats
    box: Box

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def background_weight(self) -> float:
        """The background's share of the events."""
        return max(float(1 - self.weights.sum()), 0.0)

    @property
    def normals(self) -> Floats:
        """Each kernel's direction of least spread, in the frame."""
        return np.linalg.eigh(self.covariances)[1][:, :, 0]

    @property
    def strike(self) -> Floats:
        """Right-hand rule, in degrees from true north at each fault's centre."""
        return self.frame.true_azimuth(
            self.means[:, 0], self.means[:, 1], strike_dip(self.normals)[0]
        )

    @property
    def dip(self) -> Floats:
        """In degrees."""
        return strike_dip(self.normals)[1]

    @property
    def extents(self) -> Floats:
        """Length along strike, width down dip and thickness in km, each sqrt(12) sigma; (k, 3)."""
        axes = np.stack([*plane_axes(*strike_dip(self.normals)), self.normals], axis=1)
        return _EXTENT_PER_SIGMA * np.sqrt(
            np.einsum("kai,kij,kaj->ka", axes, self.covariances, axes)
        )

    @property
    def planar(self) -> Bools:
        """Whether the middle principal spread is over twice the least, as a dip needs."""
        return is_planar(self.covariances)

    @property
    def rectangles(self) -> Rectangles:
        """The kernels as evenly filled rectangles of the same spread."""
        return Rectangles(self.means, *strike_dip(self.normals), *self.extents.T[:2])

    def to_dict(self) -> dict[str, Any]:
        """Return the network as JSON data."""
        names = ("longitude", "latitude") if self.frame.geographic else ("x_km", "y_km")
        return {
            "origin": dict(zip(names, (self.frame.x, self.frame.y))),
            "backgrounds": [
                {
                    "weight": self.background_weight,
                    "centre": self.box.centre.tolist(),
                    "axes": self.box.axes.tolist(),
                    "lengths": self.box.lengths.tolist(),
                }
            ],
            "kernels": [
                {"weight": weight.item(), "mean": mean.tolist(), "covariance": covariance.tolist()}
                for weight, mean, covariance in zip(self.weights, self.means, self.covariances)
            ],
        }
