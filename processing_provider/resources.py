"""The files that ship with the plugin."""

from pathlib import Path


def resource(name: str) -> Path:
    """Return the path of a file in ``resources/``."""
    return Path(__file__).resolve().parent.parent / "resources" / name
