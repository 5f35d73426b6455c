"""Declustering by nearest-neighbour proximity (Zaliapin and Ben-Zion 2020)."""

from .families import ROLES
from .nearest_neighbour import Declustering, DeclusterSettings, background_probability, decluster

__all__ = ["ROLES", "DeclusterSettings", "Declustering", "background_probability", "decluster"]
