"""Styles in the World Stress Map's manner, made of QGIS's own symbols to need no plugin."""

from .beachballs import beachball_style
from .cells import by_depth, cell_style
from .faults import fault_events_style, fault_planes_style, fault_traces_style
from .glyphs import Doubts, field_glyph_style, stress_glyph_style
from .links import links_style
from .planes import PlaneClass, PlaneLayer, plane_classes_style
from .points import (
    MagnitudeScale,
    PointClass,
    depth_style,
    misfit_style,
    plain_points_style,
    point_classes_style,
)
from .saving import PendingStyle, Style, Timed, save_style
from .tendency import tendency_style

__all__ = [
    "Doubts",
    "MagnitudeScale",
    "PendingStyle",
    "PlaneClass",
    "PlaneLayer",
    "PointClass",
    "Style",
    "Timed",
    "beachball_style",
    "by_depth",
    "cell_style",
    "depth_style",
    "fault_events_style",
    "fault_planes_style",
    "fault_traces_style",
    "field_glyph_style",
    "links_style",
    "misfit_style",
    "plain_points_style",
    "plane_classes_style",
    "point_classes_style",
    "save_style",
    "stress_glyph_style",
    "tendency_style",
]
