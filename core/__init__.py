"""The science: arrays in, frozen dataclasses out. Nothing here imports QGIS or Qt.

Angles are in degrees, distances in km, depth is positive down and vectors are (north, east, down),
unless a docstring says otherwise. ``docs/conventions.md`` has the rest.
"""

__version__ = "0.1.0"
