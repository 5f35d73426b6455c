"""The hypocentres of INPUT."""

from __future__ import annotations

from ...core.arrays import Bools, Floats
from ...core.catalog import read_depths
from ...core.catalog.events import warn_of_other_events
from .places import Places
from .source import Source


def read_hypocentres(source: Source) -> tuple[Places, Floats, Bools]:
    """Return every row's place and depth, and which rows are usable."""
    places, depth = source.locate(source.reader), read_depths(source.reader, source.z)
    rows = source.reader.usable()
    warn_of_other_events(source.reader, rows)
    return places, depth, rows
