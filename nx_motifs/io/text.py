"""The text of a file, in pieces of whole lines."""

import codecs
import io
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain

import webencodings

from nx_motifs.core.checks import option
from nx_motifs.io.foreign import refuse_binary
from nx_motifs.io.limits import LONGEST_LINE
from nx_motifs.io.sources import Content, Source, open_content


def _decoded(content: Content, encoding: str) -> Iterator[str]:
    try:
        b"\n".decode(encoding, "ignore")
    except (LookupError, UnicodeError):
        raise ValueError(
            f"{option('encoding', encoding)} is unknown; try 'utf-8' or 'cp1252'"
        ) from None
    if isinstance(content.start, str):
        return content.chunks()
    codec = codecs.lookup(encoding)
    if codec.name.startswith("utf-32"):  # webencodings would take its mark for that of UTF-16.
        return codecs.iterdecode(content.chunks(), encoding)
    unmarked = webencodings.Encoding(encoding, codec)
    return webencodings.iter_decode(content.chunks(), unmarked, "strict")[0]


def normalized(text: str) -> str:
    """Compose accents and make spaces plain, so that names that look the same are the same."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\ufeff", "")


def read_pieces(content: Content, encoding: str | None) -> Iterator[str]:
    """Yield a file's text. It is UTF-8, unless a byte-order mark or `encoding` says otherwise."""
    refuse_binary(content)
    unfinished = ""
    for chunk in _decoded(content, encoding or "utf-8"):
        if "\0" in chunk:
            raise ValueError(
                f"{content.name} is not a text file in {encoding or 'UTF-8'}; save it as CSV, or "
                f"set {option('encoding')}, such as {option('encoding', 'utf-16-le')} or "
                f"{option('encoding', 'utf-32')}"
            )
        unfinished += chunk
        if end := chunk.rfind("\n") + 1 or chunk.rfind("\r", 0, -1) + 1:
            yield normalized(unfinished[: len(unfinished) - len(chunk) + end])
            unfinished = chunk[end:]
        # XML and JSON need no breaks, so their lines may have any length.
        elif len(unfinished) > LONGEST_LINE and not unfinished[:99].lstrip().startswith((*"<{[",)):
            raise ValueError(
                f"{content.name} has a line that begins {unfinished[:30]!r}, and is longer than "
                f"the limit of {LONGEST_LINE:,} characters; put one record on each line"
            )
    yield normalized(unfinished.rstrip("\x1a"))


def read_text(source: Source, encoding: str | None) -> Iterator[str]:
    """Open a source, and yield its text."""
    with open_content(source) as content:
        yield from read_pieces(content, encoding)


def numbered_lines(pieces: Iterable[str], newline: str | None = None) -> Iterator[tuple[int, str]]:
    """Yield each line, with its break and its number. `newline` is as in `open`."""
    return enumerate(chain.from_iterable(io.StringIO(piece, newline) for piece in pieces), 1)


def joined(pieces: Iterable[str]) -> str:
    """Return all text as one string, with one kind of line break."""
    return "".join(pieces).replace("\r\n", "\n").replace("\r", "\n")
