"""The lines of a text file, however it was saved."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from nx_motifs.core.checks import warn
from nx_motifs.io.foreign import refuse_binary
from nx_motifs.io.limits import LONGEST_LINE
from nx_motifs.io.long_cells import with_whole_cells
from nx_motifs.io.sources import Content, Source, open_content

_UNDECODED = re.compile("[\udc80-\udcff]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


class Piece(NamedTuple):
    """Some whole lines, without a break after the last."""

    first_line: int
    text: str

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line with its number."""
        return enumerate(self.text.split("\n"), self.first_line)


def _is_encoding(name: str) -> bool:
    try:
        b"\n".decode(name, "ignore")
    except (LookupError, UnicodeError):
        return False
    return True


def _detect_encoding(start: bytes) -> str | None:
    """Return the encoding that a file marks, or that its zero bytes betray."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even = start[:200:2].count(0)
    odd = start[1:200:2].count(0)
    if max(even, odd) > len(start[:200]) / 4 and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    return None


def _declared_encoding(start: bytes) -> str | None:
    """Return the code page that XML declares, unless an editor has made UTF-8 of it since."""
    declared = _DECLARED.match(start)
    if not declared or not _UNDECODED.search(start[:-3].decode("utf-8", "surrogateescape")):
        return None
    name = declared[1].decode()
    return name if _is_encoding(name) and not name.lower().startswith("utf") else None


def _decode(content: Content, encoding: str | None) -> Iterator[str]:
    """Yield chunks of text. Bytes that are no UTF-8 stay as surrogates, if no encoding is known."""
    if encoding is not None and not _is_encoding(encoding):
        raise ValueError(f"encoding={encoding!r} is unknown; try 'utf-8' or 'cp1252'")
    if isinstance(content.start, str):
        return content.chunks()
    encoding = _detect_encoding(content.start) or encoding or _declared_encoding(content.start)
    errors = "strict" if encoding else "surrogateescape"
    return codecs.iterdecode(content.chunks(), encoding or "utf-8", errors)


def _with_plain_breaks(chunks: Iterable[str], name: str) -> Iterator[str]:
    """Yield the chunks with one kind of line break, and no byte-order marks."""
    after_return = False
    for chunk in chunks:
        if "\0" in chunk:
            raise ValueError(f"{name} is not a text file; save it as CSV or tab-separated text")
        text = chunk.removeprefix("\n") if after_return else chunk
        after_return = chunk.endswith("\r")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        yield text.replace("\ufeff", "")


def _cut_at_breaks(chunks: Iterable[str], name: str) -> Iterator[Piece]:
    """Yield whole lines. XML and JSON need no breaks, so their lines may have any length."""
    unfinished: list[str] = []
    length = 0
    number = 1
    opening = ""
    for chunk in chunks:
        opening = opening or chunk.lstrip()[:1]
        lines, found, tail = chunk.rpartition("\n")
        length += chunk.index("\n") if found else len(chunk)
        if length > LONGEST_LINE and opening not in ("<", "{", "["):
            raise ValueError(
                f"{name}, line {number}: longer than the limit of {LONGEST_LINE:,} characters; "
                "put one record on each line"
            )
        if found:
            yield Piece(number, "".join([*unfinished, lines]))
            number += chunk.count("\n")
            unfinished.clear()
            length = len(tail)
        unfinished.append(tail)
    if last := "".join(unfinished).rstrip("\x1a"):
        yield Piece(number, last)


def _as_windows(match: re.Match[str]) -> str:
    byte = ord(match[0]) - 0xDC00
    return bytes([byte]).decode("cp1252", "ignore") or chr(byte)


def normalized(text: str) -> str:
    """Compose accents and make spaces plain, so that names that look the same are the same."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def read_pieces(content: Content, encoding: str | None, of_table: bool = False) -> Iterator[Piece]:
    """Yield a file's text. Unicode encodings are detected. That `of_table` is for `Rows` to split.

    With no `encoding`, bytes that are not UTF-8 are read as Windows-1252, and the first such line
    is named in a warning.
    """
    refuse_binary(content)
    name = content.name
    warned = False
    chunks = _decode(content, encoding)
    chunks = with_whole_cells(chunks) if of_table else chunks
    for piece in _cut_at_breaks(_with_plain_breaks(chunks, name), name):
        text = piece.text
        if not text.isascii() and (undecoded := _UNDECODED.search(text)):
            text = _UNDECODED.sub(_as_windows, text)
            if not warned:
                warned = True
                above = text.count("\n", 0, undecoded.start())
                line = text.split("\n")[above]
                warn(
                    f"{name}, line {piece.first_line + above}: not UTF-8, so read as Windows-1252: "
                    f"{line[:60]!r}; if that looks wrong, set encoding="
                )
        yield Piece(piece.first_line, normalized(text))


def read_text(source: Source, encoding: str | None, of_table: bool = False) -> Iterator[Piece]:
    """Open a source, and yield its text."""
    with open_content(source) as content:
        yield from read_pieces(content, encoding, of_table)


def numbered_lines(pieces: Iterable[Piece]) -> Iterator[tuple[int, str]]:
    """Yield each line with its number."""
    for piece in pieces:
        yield from piece.numbered_lines()


def joined(pieces: Iterable[Piece]) -> str:
    """Return all text as one string."""
    return "\n".join(piece.text for piece in pieces)
