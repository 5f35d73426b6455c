"""The dips of mapped traces, whose strike comes from their course."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from . import compass
from .planes import read_lettered
from .reader import Reader, degrees


def read_trace_dips(reader: Reader) -> tuple[Floats, Floats]:
    """Return each trace's dip, and roughly the azimuth that it dips to, or NaN for its right."""
    dip_name = reader.find("dip", "dip_field")
    if not dip_name:
        raise reader.missing("the dip of the traces", "Set DIP_FIELD.")
    dip, towards = read_lettered(reader, dip_name, None)
    dip = reader.checked(dip, dip_name, "dip", 0, 90)
    side_name = reader.find("dip direction") or reader.find("dip letter")
    if side_name:
        letters = np.array([compass.letter_azimuth(text) for text in reader.texts(side_name)])
        numbers = reader.numbers(side_name, degrees)
        listed = np.where((numbers >= 0) & (numbers <= 360), numbers, letters)
        towards = np.where(np.isnan(towards), listed, towards)
    sided = (dip > 0) & (dip < 90)
    if side_name or not np.isnan(towards).all():
        reader.reject(sided & np.isnan(towards), "no dip direction", side_name or dip_name)
    elif sided.any():
        reader.progress.warn(
            "No column says which way the traces dip, so each was taken to dip to the right of "
            "the way it was drawn. If not, add a dip_direction column, such as NE or 45."
        )
    reader.note("Dips", dip_name, *filter(None, [side_name]), how="with strikes from the lines")
    return dip, towards
