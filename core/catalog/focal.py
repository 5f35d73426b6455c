"""Focal mechanisms and fault slip, from nodal planes, striae, moment tensors or P and T axes."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import InputError, MissingColumn
from ..mechanisms import Mechanisms
from ..orientations import line_vectors, wrap_rake
from ..progress import SILENT
from .axes import read_axes
from .options import AUTO
from .planes import letter_column, read_planes, require_degrees
from .reader import Reader, degrees
from .slip import rakes_from_lines, rakes_from_pitch, read_senses

# For each system, the roles and signs of the components nn, ee, dd, ne, nd, ed (Aki and Richards,
# box 4.4). r, t and p are up, south and east.
_TENSOR_SYSTEMS = (
    (("mtt", 1), ("mpp", 1), ("mrr", 1), ("mtp", -1), ("mrt", 1), ("mrp", -1)),
    (("mnn", 1), ("mee", 1), ("mdd", 1), ("mne", 1), ("mnd", 1), ("med", 1)),
)
_FARTHEST_SECOND_PLANE = 15.0  # degrees; rounding and separate solutions stay well within this


@dataclass(frozen=True)
class SlipData:
    """Mechanisms, with NaN in rejected rows.

    Attributes
    ----------
    measured
        Whether they are striae on faults, so that the listed plane is known to be the fault.
    axes
        The (n, 3) trends and plunges of P, B and T, if the mechanisms were given so. They keep
        their rounding, on which a regime can turn.
    """

    mechanisms: Mechanisms
    measured: bool = False
    axes: tuple[Floats, Floats] | None = None


def read_mechanisms(reader: Reader) -> SlipData:
    """Return a plane and its slip for each row, or else a plane of its moment tensor or axes.

    A row whose first plane is left empty takes its second plane, or else its tensor.
    """
    first = reader.aside()
    try:
        strike, dip = read_planes(first)
    except MissingColumn:
        if (mechanisms := _from_moment_tensors(reader)) is not None:
            return SlipData(mechanisms)
        if (axes := read_axes(reader)) is None:
            raise
        pressure, _, tension = np.moveaxis(line_vectors(*axes), 1, 0)
        tensors = np.einsum("ni,nj->nij", tension, tension)
        return SlipData(
            _double_couples(tensors - np.einsum("ni,nj->nij", pressure, pressure)), axes=axes
        )
    try:
        rake, measured = _read_rakes(first, strike, dip)
    finally:
        reader.used += first.used
    angles = np.array([strike, dip, rake])
    angles[:, np.isnan(angles).any(axis=0)] = np.nan

    second, unread = _second_planes(reader), np.isnan(angles[0])
    if second is not None:
        _check_second_planes(reader, Mechanisms(*angles), second)
    if unread.any():
        blank = unread & (np.array(reader.texts(first.used[0]), dtype=object) == "")
        tensors = (
            _from_moment_tensors(reader.aside(replace(reader.progress, info=SILENT.info)))
            if blank.any()
            else None
        )
        for other in (tensors, second):
            if other is not None:
                rows = blank & ~np.isnan(other.strike + other.dip + other.rake)
                angles[:, rows] = other.strike[rows] % 360, other.dip[rows], other.rake[rows]
    reader.take_over(first, forgiven=unread & ~np.isnan(angles[0]))
    strike, dip, rake = angles
    return SlipData(Mechanisms(strike, dip, wrap_rake(rake)), measured)


def _read_rakes(reader: Reader, strike: Floats, dip: Floats) -> tuple[Floats, bool]:
    options = reader.options
    rake, notation = reader.find("rake", "rake_field"), options.slip_notation
    pitch = reader.find("pitch", "rake_field")
    trend, plunge = reader.find("trend", "trend_field"), reader.find("plunge", "plunge_field")
    has_lines = trend and plunge and trend not in reader.used
    if notation == AUTO:
        if has_lines and (options.trend_field or not (rake or pitch)):
            notation = "line"
        else:
            notation = (
                "pitch" if (pitch and not rake) or (rake and _is_pitch(reader, rake)) else "rake"
            )
    if notation == "line" and trend and plunge:
        return rakes_from_lines(reader, trend, plunge, strike, dip), True
    if notation == "pitch" and (name := pitch or rake):
        return rakes_from_pitch(reader, name, strike), True
    if notation == "rake" and (name := rake or pitch):
        require_degrees(reader, name)
        reader.note("Rake", name, how="after Aki and Richards")
        return reader.required(name, "rake", -360, 360, degrees), False
    raise reader.missing(
        "the rake or other direction of slip", "Set RAKE_FIELD, or TREND_FIELD and PLUNGE_FIELD."
    )


def _is_pitch(reader: Reader, name: str) -> bool:
    """Geologists call a pitch a rake too. It has letters or a sense, and is never negative."""
    if any(re.search(r"\d\W*[NSEW]+$", text.upper()) for text in reader.texts(name)[:200]):
        return True
    values = reader.numbers(name, degrees)
    if ((values < 0) | (values > 180)).any():
        return False
    if reader.key(name) == "pitch" or letter_column(reader, "pitch letter"):
        return True
    if not (reader.find("sense", "sense_field") or reader.options.slip_sense != AUTO):
        return False
    if (np.cos(np.radians(values - read_senses(reader.aside()))) < -1e-9).any():
        return True  # as rakes, they would contradict their senses
    raise InputError(
        f"Column '{name}' comes with a sense of slip and has no negative value, so it could hold "
        "rakes after Aki and Richards or pitches. Set SLIP_NOTATION to rake or pitch."
    )


def _second_planes(reader: Reader) -> Mechanisms | None:
    names = [reader.find(f"second {angle}") or "" for angle in ("strike", "dip", "rake")]
    if not all(names):
        return None
    strike, dip, rake = (reader.numbers(name, degrees) for name in names)
    return Mechanisms(strike, np.where((dip >= 0) & (dip <= 90), dip, np.nan), rake)


def _check_second_planes(reader: Reader, first: Mechanisms, second: Mechanisms) -> None:
    likeness = (first.moment_tensors() * second.moment_tensors()).sum(axis=(1, 2)) / 2
    if (apart := likeness < np.cos(np.radians(2 * _FARTHEST_SECOND_PLANE))).any():
        reader.progress.warn(
            f"In {apart.sum()} rows the two nodal planes are not one mechanism "
            f"({reader.examples(apart)}). The first plane was used; check those rows."
        )


def _from_moment_tensors(reader: Reader) -> Mechanisms | None:
    for system in _TENSOR_SYSTEMS:
        names = [reader.find(role) or "" for role, _ in system]
        if all(names):
            break
    else:
        return None
    reader.note("Mechanisms", *names, how="as the best double couples of moment tensors")
    if reader.key(names[0]) == "mxx":
        reader.progress.warn(
            "The tensors' x, y and z were taken as north, east and down. If they are not, convert "
            "them and name the columns mnn, mee, mdd, mne, mnd and med."
        )
    nn, ee, dd, ne, nd, ed = (
        sign * reader.required(name, "moment tensor", -np.inf, np.inf)
        for name, (_, sign) in zip(names, system)
    )
    tensors = np.array([[nn, ne, nd], [ne, ee, ed], [nd, ed, dd]]).transpose(2, 0, 1)
    valid = ~np.isnan(tensors).any(axis=(1, 2))
    values = np.linalg.eigvalsh(tensors[valid])
    valid[valid] = values[:, 2] - values[:, 0] > 1e-9 * np.abs(values).max(axis=1, initial=0)
    reader.reject(~valid, "a moment tensor that has no double couple")
    return _double_couples(np.where(valid[:, None, None], tensors, np.nan))


def _double_couples(tensors: Floats) -> Mechanisms:
    valid = ~np.isnan(tensors).any(axis=(1, 2))
    best, angles = (
        Mechanisms.from_moment_tensors(tensors[valid]),
        np.full((3, len(tensors)), np.nan),
    )
    angles[:, valid] = best.strike, best.dip, best.rake
    return Mechanisms(*angles)
