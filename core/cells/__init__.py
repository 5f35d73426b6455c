"""Events in cells of the map, of depth and of time, and which cells are neighbours."""

from .bins import Bins, depth_bins, time_bins
from .graph import Cells
from .squares import Squares, grid, quadtree

__all__ = ["Bins", "Cells", "Squares", "depth_bins", "grid", "quadtree", "time_bins"]
