"""Telling a file's format from its first lines."""

from __future__ import annotations

import re
from pathlib import Path

from ...errors import InputError
from ...progress import DEFAULT_PROGRESS, Progress
from ..options import AUTO, ReadOptions
from ..table import Table
from .delimited import read_delimited
from .layout import find_layout
from .ndk import read_ndk
from .positional import FORMS, fitting_forms, read_positional
from .quakeml import read_quakeml
from .text import TextFile


def read_table(
    path: str | Path, options: ReadOptions | None = None, progress: Progress = DEFAULT_PROGRESS
) -> Table:
    """Return the rows and columns of a file, gzipped or not. Its name plays no part."""
    options = options or ReadOptions()
    file, name = TextFile.open(Path(path), options.encoding, progress), options.format
    start = next(file.blocks())[:100_000].lstrip("\ufeff \t\n")
    if name == "quakeml" or (
        name == AUTO and re.match(r"<(\?xml|!DOCTYPE (?!html)|[\w:]*quakeml)", start)
    ):
        progress.info("Format: quakeml.")
        return read_quakeml(file)
    if name == AUTO and re.match(r"<!doctype html|<html|[{\[]\s*[\"{]", start, re.IGNORECASE):
        raise InputError(
            f"{file.path.name} is a web page or JSON, not a catalogue. Download it again as CSV, "
            "text or QuakeML."
        )
    if name == "ndk" or (name == AUTO and re.search(r"^CENTROID:", start, re.MULTILINE)):
        progress.info("Format: ndk.")
        return read_ndk(file)

    lines = file.head()
    layout = find_layout(lines)
    # A header says more than the order of columns does, unless it is a remark that names few.
    headed = layout.known_names >= (3 if layout.header_is_comment else 1)
    if name == "delimited" or (name == AUTO and headed):
        forms = []
    elif name == AUTO:
        forms = fitting_forms(lines, layout, FORMS)
    else:
        named = [form for form in FORMS if form.name == name]
        forms = fitting_forms(lines, layout, named) or named[:1]
    if len({form.name for form in forms}) > 1:
        raise InputError(
            f"{file.path.name} has no header, and fits more than one format. Set FORMAT to "
            f"{' or '.join(form.name for form in forms)}."
        )
    if forms:
        progress.info(
            f"Format: {forms[0].name}" + ", by the order of its columns." * (name == AUTO)
        )
        return read_positional(file, layout, forms[0])
    progress.info(f"Format: delimited text, {'with' if layout.header else 'without'} a header.")
    return read_delimited(file, layout)
