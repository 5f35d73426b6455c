"""The programs we compare with, installed from PyPI apart from QGIS's Python, and their input."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from tectoscope.core.catalog import (
    Reader,
    read_epicentres,
    read_magnitudes,
    read_mechanisms,
    read_table,
    read_times,
)
from tectoscope.core.geodesy import Epicentres, LocalFrame
from tectoscope.core.mechanisms import Mechanisms

_HERE = Path(__file__).resolve().parent
_ENVIRONMENT = _HERE.parent / ".venv-peers"


def _python() -> Path:
    wanted, installed = _HERE / "peer-requirements.txt", _ENVIRONMENT / "installed.txt"
    python = _ENVIRONMENT / "bin" / "python"
    if not installed.exists() or installed.read_text() != wanted.read_text():
        print(f"Installing the programs to compare with from PyPI into {_ENVIRONMENT.name}")
        subprocess.run([sys.executable, "-m", "venv", "--clear", _ENVIRONMENT], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", wanted], check=True)
        installed.write_text(wanted.read_text())
    return python


def run_peer(task: str, **arrays: Any) -> dict[str, Any]:
    """Run a function of peer_programs.py."""
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder, "given.npz"), Path(folder, "found.npz")
        np.savez(given, **arrays)
        command = [
            str(part) for part in (_python(), _HERE / "peer_programs.py", task, given, found)
        ]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return dict(np.load(found))


def data_path(name: str) -> Path:
    """Return a file of the real data."""
    path = Path(os.environ.get("TECTOSCOPE_DATA", ""), name)
    if not path.exists():
        sys.exit(f"Set TECTOSCOPE_DATA to the folder that holds {name}.")
    return path


def socal_path() -> Path:
    """Return the southern Californian catalogue."""
    return data_path("catalogs/socal_m2.5.csv")


def mechanisms_of(name: str) -> tuple[Mechanisms, Reader]:
    """Return the mechanisms in a file of the real data, and its reader."""
    reader = Reader(read_table(data_path(f"mechanisms/{name}")))
    return read_mechanisms(reader).mechanisms, reader


def socal() -> dict[str, Any]:
    """Return its events as `peer_arrays`."""
    reader = Reader(read_table(socal_path()))
    return peer_arrays(read_times(reader), read_epicentres(reader), read_magnitudes(reader))


def peer_arrays(
    seconds: Any, places: Epicentres, magnitude: Any, depth: Any = None
) -> dict[str, Any]:
    """Return what the peers need, with places both in degrees and in flat km."""
    north, east = LocalFrame.around(places).to_km(places)
    return {
        "seconds": seconds,
        "longitude": places.x,
        "latitude": places.y,
        "east": east,
        "north": north,
        "depth": np.zeros(len(places)) if depth is None else depth,
        "magnitude": magnitude,
    }
