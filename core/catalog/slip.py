"""Slip on a measured fault: striae as a pitch or as a line, and a sense of movement."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..orientations import line_vectors, plane_axes
from . import compass
from .numbers import to_number
from .options import AUTO
from .planes import letter_column, read_azimuths, read_lettered, require_degrees
from .reader import Reader, degrees

# Each sense, by the rake it stands for.
_SENSES = {"normal": -90.0, "reverse": 90.0, "dextral": 180.0, "sinistral": 0.0}
_SPELLINGS = {
    "normal": ("n", "nf", "normal", "down"),
    "reverse": ("r", "i", "t", "tf", "reverse", "inverse", "thrust", "up"),
    "dextral": ("d", "rl", "dex", "dextral", "right", "rightlateral"),
    "sinistral": ("s", "l", "ll", "sin", "sinistral", "left", "leftlateral"),
}
_FARTHEST_OFF_PLANE = 20.0
_LEAST_COMPONENT = 0.5  # degrees of the striae in the direction that the sense speaks of


def rakes_from_pitch(reader: Reader, name: str, strike: Floats) -> Floats:
    """A pitch runs down from the end that its letter names, or else from the strike."""
    letter_name = letter_column(reader, "pitch letter")
    pitch, letters = read_lettered(reader, name, letter_name)
    pitch = reader.checked(pitch, name, "pitch", 0, 180)
    names = [name, *([letter_name] if letter_name else [])]
    side = compass.agreement(strike, letters)
    if np.isnan(letters).all():
        if reader.options.slip_notation == AUTO and not (pitch > 90).any():
            raise InputError(
                f"No pitch in '{name}' exceeds 90 or has a compass letter, so they could run from "
                "either end of the strike. Add the letters, or set SLIP_NOTATION to pitch if they "
                "run from the strike of the right-hand rule."
            )
    else:
        unsided = (np.nan_to_num(side) == 0) & (pitch != 90)
        reader.reject(unsided, "no compass letter that tells the pitch's end", *names)
        pitch = np.where(unsided, np.nan, pitch)
    reader.note("Striae", *names, how="as a pitch")
    return _with_sense(reader, np.where(side < 0, pitch - 180, -pitch))


def rakes_from_lines(
    reader: Reader, trend: str, plunge: str, strike: Floats, dip: Floats
) -> Floats:
    """Project each line onto its plane; one far from it is a misreading."""
    require_degrees(reader, plunge)
    plunges = reader.required(plunge, "plunge", -90, 90, degrees)
    lines = line_vectors(read_azimuths(reader, trend, "trend"), plunges)
    along, down = ((lines * axis).sum(axis=1) for axis in plane_axes(strike, dip))
    off = np.hypot(along, down) < np.cos(np.radians(_FARTHEST_OFF_PLANE))
    reader.reject(
        off, f"striae over {_FARTHEST_OFF_PLANE:g} degrees off their plane", trend, plunge
    )
    reader.note("Striae", trend, plunge, how="as trend and plunge")
    return _with_sense(reader, np.where(off, np.nan, np.degrees(np.arctan2(-down, along))))


def _with_sense(reader: Reader, rake: Floats) -> Floats:
    """Turn each rake round if the sense says that the hanging wall moved the other way."""
    component = np.cos(np.radians(rake - read_senses(reader)))
    across = np.abs(component) < np.sin(np.radians(_LEAST_COMPONENT))
    reader.reject(across, "a sense at right angles to the striae")
    return np.where(across | np.isnan(component), np.nan, np.where(component < 0, rake + 180, rake))


def read_senses(reader: Reader) -> Floats:
    """Return each row's sense of slip as the rake it stands for: -90, 90, 180 or 0."""
    if reader.options.slip_sense != AUTO:
        return np.full(reader.table.length, _SENSES[reader.options.slip_sense])
    name = reader.find("sense", "sense_field")
    if name is None:
        raise reader.missing(
            "the sense of slip", "Set SENSE_FIELD, or SLIP_SENSE if all faults moved the same way."
        )
    texts = [text.lower() for text in reader.texts(name)]
    words = {text: "".join(filter(str.isalpha, text)) for text in set(texts)}
    senses = {
        text: next((s for s, w in _SPELLINGS.items() if word in w), "")
        for text, word in words.items()
    }
    if {"r", "l"} <= set(words.values()):
        raise InputError(
            f"In column '{name}', R could mean reverse or right-lateral. Write D for dextral, S "
            "for sinistral, N for normal and I for reverse, or name such a column in SENSE_FIELD."
        )
    codes = {text: 1.0 if text == "+" else to_number(text.replace(",", ".")) for text in words}
    codes = {text: code for text, code in codes.items() if code == code and code != 0}
    if codes:
        senses.update(_senses_of_codes(reader, name, codes))
    reader.note("Sense of slip", name)
    rakes = np.array([_SENSES.get(senses[text], np.nan) for text in texts])
    reader.reject_unread(np.isnan(rakes), name, "sense of slip")
    return rakes


def _senses_of_codes(reader: Reader, name: str, codes: dict[str, float]) -> dict[str, str]:
    if any(abs(code) != 1 for code in codes.values()):
        raise InputError(
            f"Column '{name}' codes the sense as {', '.join(sorted(codes)[:5])}, and programs "
            "differ on such codes. Write N, I, D or S, or name such a column in SENSE_FIELD."
        )
    if reader.options.positive_sense == AUTO:
        reader.progress.warn(
            f"In column '{name}', 1 was read as normal and -1 as reverse. Some programs mean the "
            "opposite, which would swap s1 and s3: set POSITIVE_SENSE to confirm or change it."
        )
    positive_is_normal = reader.options.positive_sense != "reverse"
    return {
        text: "normal" if (code > 0) == positive_is_normal else "reverse"
        for text, code in codes.items()
    }
