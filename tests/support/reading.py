"""Reading small tables and files through the core."""

import numpy as np

from support.messages import Messages
from tectoscope.core.catalog import Reader, ReadOptions, Table, read_table


def read(function, options=None, **columns):
    """Apply a ``read_`` function to columns; return its result and everything it warned of."""
    messages = Messages()
    reader = Reader(Table.of(**columns), ReadOptions(**options or {}), messages.progress)
    result = function(reader)
    reader.report("are skipped")
    return result, messages.warned


def open_file(path, content, **options):
    """Write a file, and return a reader of it and its messages."""
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    messages, options = Messages(), ReadOptions(**options)
    return Reader(
        read_table(path, options, messages.progress), options, messages.progress
    ), messages


def seconds(*times):
    """Seconds from 1970 by numpy's calendar; NaN for None."""
    moments = np.array(times, dtype="datetime64[us]")
    return np.where(np.isnat(moments), np.nan, moments.astype(np.int64) / 1e6)
