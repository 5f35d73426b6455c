"""Lines of a text file in any usual encoding, gzipped or not, within stated limits."""

from __future__ import annotations

import codecs
import contextlib
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from ...errors import InputError
from ...progress import Progress

MAX_BYTES = 16 << 30  # after decompression; 5 million QuakeML events take about 10 GB
MAX_ROWS = 20_000_000
MAX_LINES = 5 * MAX_ROWS  # an ndk event takes five
MAX_LINE = 100_000  # characters
MAX_COLUMNS = 1000

_BLOCK = 1 << 20
_HEAD_LINES, _HEAD_CHARACTERS = 1000, 300_000
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextlib.contextmanager
def open_bytes(path: Path) -> Iterator[IO[bytes]]:
    """Open a file, through gzip if it begins as one. Failures to read become `InputError`."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_large(path)
        with path.open("rb") as raw:
            compressed = raw.read(2) == b"\x1f\x8b"
            raw.seek(0)
            yield cast("IO[bytes]", gzip.GzipFile(fileobj=raw)) if compressed else raw
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(
            f"{path.name} is a damaged or cut-off gzip file. Fetch it again."
        ) from error
    except OSError as error:
        raise InputError(
            f"{path.name} cannot be read: {error.strerror}. Check the path."
        ) from error


def too_large(path: Path) -> InputError:
    """Return the error for a file past `MAX_BYTES`."""
    return InputError(
        f"{path.name} holds more than {MAX_BYTES >> 30} GB. Split it by time or region."
    )


def too_many_rows(name: str) -> InputError:
    """Return the error for a file past `MAX_ROWS`."""
    return InputError(f"{name} has more than {MAX_ROWS:,} rows. Split it by time or region.")


@dataclass
class TextFile:
    """A file and its encoding. If that is only ``guessed``, bytes that fail it are Windows-1252."""

    path: Path
    encoding: str
    progress: Progress
    guessed: bool
    warned: bool = False

    @classmethod
    def open(cls, path: Path, encoding: str | None, progress: Progress) -> TextFile:
        """Take the encoding from a mark, else ``encoding``, an XML declaration or the bytes."""
        with open_bytes(path) as stream:
            start = stream.read(4096)
        marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
        if not marked and not encoding and start.count(0) > len(start) / 4:
            marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", start)
        if declared and not encoding and not declared[1].lower().startswith((b"utf", b"us-")):
            encoding = declared[1].decode()
        if encoding and not marked:
            try:
                "a".encode(encoding)
            except LookupError:
                raise InputError(
                    f"ENCODING is '{encoding}', which is unknown. Use a name such as utf-8 or "
                    "cp1254."
                ) from None
        return cls(path, marked or encoding or "utf-8", progress, guessed=not (marked or encoding))

    def blocks(self) -> Iterator[str]:
        """Yield the text in blocks, with every kind of line end turned into a line feed."""
        errors = "surrogateescape" if self.guessed else "strict"
        decoder = codecs.getincrementaldecoder(self.encoding)(errors)
        newlines, size, line = io.IncrementalNewlineDecoder(None, translate=True), 0, 1
        with open_bytes(self.path) as stream:
            while True:
                self.progress.check()
                block = stream.read(_BLOCK)
                if (size := size + len(block)) > MAX_BYTES:
                    raise too_large(self.path)
                try:
                    text = decoder.decode(block, final=not block)
                except UnicodeError:
                    raise InputError(
                        f"{self.path.name} is not {self.encoding} text. Set ENCODING, or save the "
                        "file as UTF-8."
                    ) from None
                if (nul := text.find("\0")) >= 0:
                    line += text.count("\n", 0, nul)
                    raise InputError(
                        f"Line {line} of {self.path.name} holds a NUL character, so the file is "
                        "damaged or is not text. Mend that line, or export the data as CSV."
                    )
                line += text.count("\n")
                if self.guessed and not text.isascii():
                    text = _NOT_UTF8.sub(self._as_windows_text, text)
                yield newlines.decode(text, final=not block)
                if not block:
                    return

    def _as_windows_text(self, stray: re.Match[str]) -> str:
        if not self.warned:
            self.warned = True
            self.progress.warn(
                f"{self.path.name} is not UTF-8, and was read as Windows-1252. Numbers are "
                "unaffected; if accented letters look wrong, set ENCODING (cp1250, cp1254, ...)."
            )
        raw = stray[0].encode("utf-8", "surrogateescape")
        return "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in raw)

    def head(self) -> list[str]:
        """Return the first lines: enough to judge the layout by, and no more."""
        lines, size = [], 0
        for line in self.lines():
            lines.append(line)
            if len(lines) == _HEAD_LINES or (size := size + len(line)) > _HEAD_CHARACTERS:
                break
        return lines

    def lines(self) -> Iterator[str]:
        """Yield the lines, without their ends."""
        rest, count = "", 0
        for block in self.blocks():
            # A mark in mid-file comes from joining files; Ctrl-Z ended them under DOS.
            lines = (rest + block).replace("\ufeff", "").replace("\x1a", "").split("\n")
            if max(map(len, lines)) > MAX_LINE:
                number = count + next(n for n, line in enumerate(lines, 1) if len(line) > MAX_LINE)
                raise InputError(
                    f"Line {number} of {self.path.name} has over {MAX_LINE:,} characters. Check "
                    "that the file is a table with a row on each line."
                )
            rest = lines.pop()
            if (count := count + len(lines)) > MAX_LINES:
                raise too_many_rows(self.path.name)
            yield from lines
        if rest:
            yield rest
