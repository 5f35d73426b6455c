"""Atomization: as many small kernels as the events can hold (Kamer et al. 2020, steps i to iii)."""

from __future__ import annotations

import numpy as np

from ..kdtree import KdTree
from ..progress import Progress
from .box import Box
from .mixture import LEAST_POINTS, KernelMixture, thickened
from .ward import ward_tree


def atomize(events: KdTree, box: Box, progress: Progress) -> KernelMixture:
    """Cut Ward's tree where it has most clusters of 4 events or more; fit a Gaussian to each."""
    points, count = events.points, len(events.points)
    tree = ward_tree(points, progress)
    large = (tree.sizes >= LEAST_POINTS).astype(np.int64)
    capacity = np.cumsum(large[count:] - large[tree.children].sum(axis=1))
    node = tree.cut(int(capacity.argmax()) + 1)

    inside = large[node] == 1
    _, atom, sizes = np.unique(node[inside], return_inverse=True, return_counts=True)
    means, scatter = np.zeros((len(sizes), 3)), np.zeros((len(sizes), 3, 3))
    np.add.at(means, atom, points[inside] / sizes[atom, None])
    offsets = points[inside] - means[atom]
    np.add.at(scatter, atom, offsets[:, :, None] * offsets[:, None, :])
    covariances = thickened(scatter / (sizes - 1)[:, None, None])
    return KernelMixture(events, box, sizes / count, means, covariances)
