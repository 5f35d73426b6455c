"""Events by whether their fault plane is known, and faults by their style of faulting."""

from __future__ import annotations

from qgis.core import QgsCategorizedSymbolRenderer

from ...core.mechanisms import STYLES
from .palette import STYLE_COLOURS, paler
from .planes import PlaneClass, PlaneLayer, plane_classes_style
from .points import MagnitudeScale, PointClass, categorized_points, marker
from .saving import ColumnReference, Style

AMBIGUOUS, NEITHER, DOUBTFUL, OFF_FAULTS = "ambiguous", "neither", "doubtful fault", "no fault"

_CLEAR = PointClass(4, "Fault plane resolved", "51,34,136")
_FLAGGED = {
    AMBIGUOUS: PointClass(3, "Ambiguous", "136,204,238"),
    NEITHER: PointClass(2, "Neither plane fits", "221,170,51"),
    DOUBTFUL: PointClass(1, "On a doubtful fault", "200,200,200"),
    OFF_FAULTS: PointClass(0, "On no fault"),
}


def resolved_events_style(count: int, scale: MagnitudeScale | None, skipped: bool) -> Style:
    """Return the style of events by ``resolved_flag``."""

    def build(reference: ColumnReference) -> QgsCategorizedSymbolRenderer:
        flag, plane = reference("resolved_flag"), reference("resolved_plane")
        cases = " ".join(f"WHEN {flag} = '{name}' THEN {c.value}" for name, c in _FLAGGED.items())
        value = f"CASE {cases} WHEN {plane} > 0 THEN {_CLEAR.value} END"
        symbols = [(entry, marker(entry.colour, count)) for entry in (_CLEAR, *_FLAGGED.values())]
        return categorized_points(value, symbols, count, reference, scale, skipped)

    return build


def fault_slip_style(layer: PlaneLayer) -> Style:
    """Return the style of faults by ``style``; those that are not ``supported`` are faint."""

    def value(reference: ColumnReference) -> str:
        cases = " ".join(
            f"WHEN {reference('style')} = '{name}' THEN {n} + 10 * {reference('supported')}"
            for n, name in enumerate(STYLES, 1)
        )
        return f"CASE {cases} ELSE 0 END"

    named = list(enumerate(STYLES, 1))
    classes = [
        *(PlaneClass(10 + n, name.capitalize(), STYLE_COLOURS[name], 1.5) for n, name in named),
        *(
            PlaneClass(n, f"{name.capitalize()}, on weak evidence", paler(STYLE_COLOURS[name]), 0.4)
            for n, name in named
        ),
        PlaneClass(0, "No one style", "170,170,170", 0.3),
    ]
    return plane_classes_style(layer, value, classes)
