"""Outputs are drafted in a hidden folder beside their place, and moved there when all are whole."""

from __future__ import annotations

import itertools
import os
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from .geopackage import copy_layer, is_geopackage
from .targets import Target

# What would be taken for part of a new file of the same name.
_STALE_ENDINGS = ("-wal", "-shm", "-journal", ".aux.xml", ".ovr")
_STALE_SUFFIXES = {".shp": (".prj", ".qpj", ".qix", ".sbn", ".sbx"), ".csv": (".csvt",)}
_SPARE_BYTES = 65536


def unwritable(output: str, target: Target, cause: str) -> InputError:
    """Return the error for an output that cannot be written."""
    return InputError(f"{output} cannot be written to {target}: {cause}")


@dataclass(frozen=True)
class _Draft:
    """The ``folder`` that holds an output's files, which go to the folder of ``place``."""

    target: Target
    place: Path
    folder: Path


class Staging:
    """The files of one run. Nothing outside the hidden folders changes before `commit`."""

    def __init__(self, inputs: dict[str, Target]) -> None:
        self.inputs = inputs
        self._claimed: dict[str, Target] = {}
        self._drafts: dict[str, _Draft] = {}

    def claim(self, output: str, target: Target) -> None:
        """Refuse a place that cannot be written, or that an input or another output has."""
        self._refuse_inputs(target)
        for other, taken in self._claimed.items():
            if other != output and target.overlaps(taken):
                raise InputError(
                    f"{other} and {output} are both {target.path.name}. Give each its own."
                )
        path = Path(os.path.realpath(target.path))
        if not os.path.isdir(path.parent):  # noqa: PTH112 (Path raises on a long name)
            raise unwritable(
                output, target, "its folder does not exist. Make it, or choose another."
            )
        exists = os.path.lexists(path)
        if exists and not path.is_file():
            raise unwritable(output, target, "it is not a plain file. Choose another name.")
        if not os.access(path.parent, os.W_OK) or (exists and not os.access(path, os.W_OK)):
            raise unwritable(output, target, "it is read-only. Choose another place.")
        if exists and target.layer and path.suffix.lower() == ".gpkg" and not is_geopackage(path):
            raise unwritable(output, target, "the file is not a GeoPackage. Choose another.")
        self._claimed[output] = target

    def _refuse_inputs(self, target: Target) -> None:
        if any(target.overlaps(given) for given in self.inputs.values()):
            raise InputError(
                f"Writing to {target.path.name} would overwrite the input. Choose another file, "
                "or another layer of a GeoPackage."
            )

    def draft(self, output: str, target: Target) -> Path:
        """Return where to write an output in the meantime."""
        self.claim(output, target)
        place = Path(os.path.realpath(target.path))
        folder = place.with_name(f".tectoscope-{uuid.uuid4().hex[:8]}")
        try:
            folder.mkdir()
        except OSError as error:
            raise unwritable(output, target, f"{error.strerror}. Choose another place.") from None
        self._drafts[output] = _Draft(target, place, folder)
        return folder / place.name

    def commit(self) -> None:
        """Move every draft into place."""
        # Adding a layer takes room and can fail, so those go first.
        drafts = sorted(self._drafts.items(), key=lambda entry: not entry[1].target.layer)
        for step, (output, draft) in itertools.product((self._check, _move), drafts):
            try:
                step(draft)
            except OSError as error:
                remedy = "Check the free space, and close the file if it is open elsewhere."
                raise unwritable(
                    output, draft.target, f"{error.strerror or error}. {remedy}"
                ) from None

    def _check(self, draft: _Draft) -> None:
        for file in draft.folder.iterdir():
            if file.name != draft.place.name:  # such as a shapefile's .dbf
                self._refuse_inputs(Target(draft.place.with_name(file.name)))
        # Some of GDAL's drivers lose the end of a file on a full disk without a word.
        spare = draft.folder / ".spare"
        spare.write_bytes(os.urandom(_SPARE_BYTES))
        spare.unlink()

    def clear(self) -> None:
        """Remove the hidden folders, with whatever is still in them."""
        for draft in self._drafts.values():
            shutil.rmtree(draft.folder, ignore_errors=True)


def _move(draft: _Draft) -> None:
    place = draft.place
    if draft.target.layer and place.exists():
        copy_layer(draft.folder / place.name, place, draft.target.layer)
        return
    if place.exists():
        with place.open("r+b"):  # on Windows, this fails while another program holds it
            pass
        shutil.copymode(place, draft.folder / place.name)
        stale = [place.with_name(place.name + ending) for ending in _STALE_ENDINGS]
        for path in stale + list(
            map(place.with_suffix, _STALE_SUFFIXES.get(place.suffix.lower(), ()))
        ):
            path.unlink(missing_ok=True)
    for file in sorted(draft.folder.iterdir(), key=lambda file: file.name == place.name):
        file.replace(place.with_name(file.name))
