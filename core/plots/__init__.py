"""Figures for reports and notebooks. Importing this package needs matplotlib."""

from .canvas import png
from .declustering import history_figure, proximity_figure, threshold_figure
from .magnitudes import frequency_figure

__all__ = ["frequency_figure", "history_figure", "png", "proximity_figure", "threshold_figure"]
