"""Planted faults and clouds, in km north, east and down."""

import numpy as np

from tectoscope.core.faults import FaultSettings, reconstruct_faults
from tectoscope.core.geodesy import Epicentres
from tectoscope.core.progress import SILENT
from tectoscope.core.rectangles import Rectangles


def located(points):
    return Epicentres.from_km(points[:, 1], points[:, 0]), points[:, 2]


def reconstruct(points, progress=SILENT, errors=None, **settings):
    return reconstruct_faults(*located(points), FaultSettings(**settings), progress, errors)


def one_plane(strike, dip, centre=(0, 0, 10), count=400, seed=0, scatter=0.2):
    """Events on a fault 30 km long and 10 km wide."""
    random, fault = np.random.default_rng(seed), np.zeros(count, dtype=int)
    plane = Rectangles(
        np.array([centre], dtype=float), *np.array([[strike], [dip], [30], [10]], dtype=float)
    )
    along, down = random.uniform(-15, 15, count), random.uniform(-5, 5, count)
    return plane.points(fault, along, down, random.normal(0, scatter, count))


def columns(points, **more):
    return {"x_km": points[:, 1], "y_km": points[:, 0], "depth_km": points[:, 2], **more}
