"""Planes by slip tendency, so that those nearest failure stand out."""

from __future__ import annotations

from .planes import PlaneClass, PlaneLayer, plane_classes_style
from .saving import ColumnReference, Style

NEAR_FAILURE = 0.9

_LIMITS = (0.5, 0.75, NEAR_FAILURE)
# From matplotlib's inferno, which gets darker in every kind of colour vision.
_CLASSES = (
    PlaneClass(4, "Slip tendency 0.9 or more", "87,16,110", 2.2),
    PlaneClass(3, "0.75 to 0.9", "221,81,58", 1.3),
    PlaneClass(2, "0.5 to 0.75", "250,193,39", 0.9),
    PlaneClass(1, "Under 0.5", "150,170,190", 0.6),
)


def tendency_style(layer: PlaneLayer, with_doubts: bool, skipped: bool) -> Style:
    """Return the style of ``slip_tendency``; ``with_doubts``, ``plane_doubtful`` ones are faint."""

    def value(reference: ColumnReference) -> str:
        steps = " + ".join(f"({reference('slip_tendency')} >= {limit:g})" for limit in _LIMITS)
        return f"(1 + {steps})" + (f" * (1 - {reference('plane_doubtful')})" if with_doubts else "")

    faint = [PlaneClass(0, "Doubtful: a cloud, flat or unstable", "205,205,205", 0.3)]
    return plane_classes_style(layer, value, [*_CLASSES, *faint * with_doubts], skipped=skipped)
