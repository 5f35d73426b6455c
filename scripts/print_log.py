"""Print the messages in the JSON that qgis_process writes."""

import json
import sys
import textwrap

for kind, messages in json.load(sys.stdin)["log"].items():
    for message in messages:
        text = f"Warning: {message}" if kind == "warning" else message
        print(textwrap.fill(text, 100, initial_indent="    ", subsequent_indent="      "))
