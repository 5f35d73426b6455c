"""Reading XML one record at a time, within limits, and with no entities."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NoReturn

# Only to hold elements: the parser below refuses a DOCTYPE, and with it all entities.
from xml.etree.ElementTree import Element, TreeBuilder  # nosec B405
from xml.parsers import expat

from ...errors import InputError
from .text import MAX_LINE, TextFile

MAX_DEPTH = 64
MAX_RECORD_ELEMENTS = 200_000
_MAX_TAG_BYTES = (
    4 << 20
)  # the parser holds a whole tag or comment, and scans it anew for each block


class _Records:
    """Builds each ``tag`` element as a small tree, and nothing around them."""

    def __init__(self, file: TextFile, tag: str, ignored: Collection[str]) -> None:
        self._name, self._tag, self._ignored = file.path.name, tag, ignored
        self.finished: list[tuple[int, Element]] = []
        self._builder: TreeBuilder | None = None
        self._depth = self._record_depth = self._ignored_depth = 0
        self._line = self._elements = self._characters = 0
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        # Entities, internal or external, can be declared only in a document type.
        parser.StartDoctypeDeclHandler = lambda *_: self.refuse(
            "a DOCTYPE, which could define entities that read other files or fill the memory",
            "Remove it; QuakeML needs none",
        )

    def refuse(self, what: str, remedy: str = "Check that it is QuakeML") -> NoReturn:
        raise InputError(
            f"Line {self.parser.CurrentLineNumber} of {self._name} has {what}. {remedy}."
        )

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        self._characters = 0
        if self._depth > MAX_DEPTH:
            self.refuse(f"elements nested more than {MAX_DEPTH} deep")
        if self._ignored_depth:
            return
        name = name.rpartition(":")[2]
        if self._builder is None and name == self._tag:
            self._builder, self._record_depth = TreeBuilder(), self._depth
            self._line, self._elements = self.parser.CurrentLineNumber, 0
        if self._builder is None:
            return
        if name in self._ignored:
            self._ignored_depth = self._depth
            return
        self._elements += 1
        if self._elements > MAX_RECORD_ELEMENTS:
            self.refuse(f"an {self._tag} of more than {MAX_RECORD_ELEMENTS:,} elements")
        self._builder.start(name, attributes)

    def _end(self, name: str) -> None:
        self._characters = 0
        if self._ignored_depth:
            self._ignored_depth *= self._depth != self._ignored_depth
        elif self._builder is not None:
            self._builder.end(name.rpartition(":")[2])
            if self._depth == self._record_depth:
                self.finished.append((self._line, self._builder.close()))
                self._builder = None
        self._depth -= 1

    def _text(self, text: str) -> None:
        if self._builder is not None and not self._ignored_depth:
            self._characters += len(text)
            if self._characters > MAX_LINE:
                self.refuse(f"a text of more than {MAX_LINE:,} characters")
            self._builder.data(text)


def xml_records(
    file: TextFile, tag: str, ignored: Collection[str]
) -> Iterator[tuple[int, Element]]:
    """Yield each ``tag`` element and its line, without namespaces or the ``ignored`` children."""
    records, fed = _Records(file, tag, ignored), 0
    try:
        for block in file.blocks():
            data = (block if fed else block.lstrip("\ufeff \t\n")).encode()
            records.parser.Parse(data, False)
            fed += len(data)
            # The parser's count may be 32 bits wide.
            if (fed - records.parser.CurrentByteIndex) % (1 << 32) > _MAX_TAG_BYTES:
                records.refuse(f"a tag or comment of more than {_MAX_TAG_BYTES >> 20} MB")
            yield from records.finished
            records.finished.clear()
        records.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(
            f"{file.path.name} is not well-formed XML: {expat.ErrorString(error.code)} at line "
            f"{error.lineno}. Mend it, or fetch it again if it was cut off."
        ) from None
    yield from records.finished
