"""Catalogue files of any supported format, as tables of text."""

from .detect import read_table
from .sheet import table_from_sheet

__all__ = ["read_table", "table_from_sheet"]
