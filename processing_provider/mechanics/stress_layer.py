"""STRESS: the tensors that `stress` or `bingham` wrote, read back from their fields."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.catalog import Reader
from ...core.catalog.reader import degrees
from ...core.errors import InputError
from ...core.orientations import angle_between_axes, line_vectors
from ...core.stress import Confidence, Stress
from ..columns import LIMIT_FIELDS
from ..job import Job
from ..reading import Places, Source
from ..reading.chained import own_column, own_numbers
from ..reading.groups import read_labels

_MOST_OUT_OF_SQUARE = 10.0  # degrees


@dataclass(frozen=True)
class StressLayer:
    """The rows that hold a tensor; all that follows is of those ``rows`` alone."""

    source: Source
    rows: Ints
    stresses: list[Stress]
    limits: list[Confidence | None]
    places: Places | None

    @classmethod
    def read(cls, job: Job) -> StressLayer:
        """Read STRESS."""
        source = job.open_input("STRESS")
        reader = source.reader
        first, third = (_read_axis(reader, axis) for axis in ("s1", "s3"))
        ratios = _read_ratios(reader)
        crooked = angle_between_axes(first, third) < 90 - _MOST_OUT_OF_SQUARE
        reader.reject(crooked, "s1 and s3 far from a right angle")
        try:
            rows = np.flatnonzero(reader.usable("hold no tensor"))
        except InputError as error:
            raise InputError(f"STRESS holds no tensor. {error}") from None

        # Rounded axes are not quite square; these are the nearest that are.
        left, _, right = np.linalg.svd(
            np.stack([first, np.cross(third, first), third], axis=1)[rows]
        )
        stresses = [
            Stress.from_axes(axes, ratio) for axes, ratio in zip(left @ right, ratios[rows])
        ]
        bounds = np.column_stack([own_numbers(reader, name)[rows] for name in LIMIT_FIELDS])
        limits = [
            None if np.isnan(row).any() else Confidence(tuple(row[:3]), row[3], tuple(row[4:]))
            for row in bounds
        ]
        return cls(source, rows, stresses, limits, source.optional(source.locate, "have no place"))

    @functools.cached_property
    def support(self) -> Floats:
        """How many events or planes each rests on, or 0."""
        return np.nan_to_num(self.numbers("effective_events", "events", "planes"))

    @functools.cached_property
    def depths(self) -> tuple[Floats, Floats]:
        """The top and the bottom of each one's bin, in km, or NaN."""
        return self.numbers("depth_min_km"), self.numbers("depth_max_km")

    def numbers(self, *names: str) -> Floats:
        """Return the first of these fields that each tensor has a value in, or NaN."""
        values = np.full(len(self.rows), np.nan)
        for name in names:
            values = np.where(
                np.isnan(values), own_numbers(self.source.reader, name)[self.rows], values
            )
        return values

    def texts(self, name: str) -> list[str]:
        """Return a field of the tensors, with "" where there is none."""
        column = own_column(self.source.reader, name)
        cells = read_labels(self.source.reader, column) if column else None
        return [cells[row] if cells else "" for row in self.rows.tolist()]


def _read_axis(reader: Reader, axis: str) -> Floats:
    trend, plunge = (own_column(reader, f"{axis}_{angle}") for angle in ("trend", "plunge"))
    if not (trend and plunge):
        raise reader.missing(
            f"the {axis}_trend and {axis}_plunge of STRESS",
            "Give the OUTPUT of stress, or the CLUSTERS of bingham.",
        )
    return line_vectors(
        reader.required(trend, f"{axis} trend", -360, 360, degrees),
        reader.required(plunge, f"{axis} plunge", -90, 90, degrees),
    )


def _read_ratios(reader: Reader) -> Floats:
    if name := own_column(reader, "shape_ratio"):
        return reader.checked(reader.numbers(name).round(12), name, "shape ratio", 0, 1)
    if name := own_column(reader, "phi"):
        return 1 - reader.checked(reader.numbers(name).round(12), name, "phi", 0, 1)
    raise reader.missing("the shape_ratio or phi of STRESS", "Add one of them, from 0 to 1.")
