"""Opening a file as a `Table`."""

from __future__ import annotations

import itertools
from pathlib import Path

from ..progress import DEFAULT_PROGRESS, Progress
from .delimited import read_delimited
from .layout import find_layout
from .table import Table
from .text import TextFile

_LINES_TO_JUDGE_BY = 1000


def read_table(
    path: str | Path, encoding: str | None = None, progress: Progress = DEFAULT_PROGRESS
) -> Table:
    """Return the rows and columns of a delimited text file, gzipped or not."""
    file = TextFile.open(Path(path), encoding, progress)
    return read_delimited(
        file, find_layout(list(itertools.islice(file.lines(), _LINES_TO_JUDGE_BY)))
    )
