"""Styles in the World Stress Map's manner, made of QGIS's own symbols to need no plugin."""

from .faults import fault_events_style, fault_planes_style, fault_traces_style
from .glyphs import stress_glyph_style
from .links import links_style
from .points import (
    MagnitudeScale,
    PointClass,
    depth_style,
    misfit_style,
    plain_points_style,
    point_classes_style,
)
from .saving import PendingStyle, Style, save_style

__all__ = [
    "MagnitudeScale",
    "PendingStyle",
    "PointClass",
    "Style",
    "depth_style",
    "fault_events_style",
    "fault_planes_style",
    "fault_traces_style",
    "links_style",
    "misfit_style",
    "plain_points_style",
    "point_classes_style",
    "save_style",
    "stress_glyph_style",
]
