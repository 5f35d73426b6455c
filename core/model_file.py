"""The text of a MODEL file: JSON that says what it is and which format it has."""

from __future__ import annotations

import json
from typing import Any

FORMAT_VERSION = 1


def model_json(kind: str, content: dict[str, Any]) -> str:
    """Return the text for a model of ``kind``, "ace" or "faults". See ``docs/models.md``."""
    document = {"format": f"tectoscope.{kind}", "format_version": FORMAT_VERSION, **content}
    return json.dumps(document, indent=1, allow_nan=False) + "\n"
