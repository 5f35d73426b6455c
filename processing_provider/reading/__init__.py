"""INPUT, whether a file or a layer, as a table with places."""

from .origin import Origin, is_file
from .places import Places
from .source import Source

__all__ = ["Origin", "Places", "Source", "is_file"]
