"""The content of a path or an open file: unpacked, picked from a zip, and decoded.

Every reader begins here.
"""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

import webencodings

from nx_motifs.base.checks import option
from nx_motifs.base.words import listed
from nx_motifs.io import limits
from nx_motifs.io.foreign import refuse_binary
from nx_motifs.io.limits import LONGEST_LINE
from nx_motifs.runtime.progress import Progress

Choice = str | int | None
_BESIDE = re.compile(
    r"(?i)readme|licen[cs]e|citations?(\.cff|\.txt)?\Z|\A\.|\Ameta|gprops|\.(md|html?|pdf|bib|docx?|png|jpe?g)\Z"
    r"|\A(nodes?|vertices|neurons)(\W|_?list|_?table)|[_-]nodes\.|\Aent\."
)
_OF_EDGES = re.compile(r"(?i)edge|links|connections|interactions|\Aout\.")
Source = str | os.PathLike[str] | IO[Any]
Picker = Callable[[str, list[str]], int]  # From an archive's name and files, the one to read.
_CHUNK = 1 << 18
_ZIP = b"PK\x03\x04"
_UNPACKERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_MOST_LAYERS = 3  # A zip of a gzip of a workbook has three.


def choose(name: str, network: Choice, names: Sequence[str], what: str = "networks") -> int:
    """Return the position of the one that `network` names, in whole or in part, or numbers."""
    if not names:
        raise ValueError(f"{name} holds no {what}; check the file")
    if network is None:
        if len(names) > 1:
            raise ValueError(
                f"{name} holds {len(names)} {what}, {listed(names)}; pick one with "
                f"{option('network')}"
            )
        return 0
    text = str(network)
    by_number = [i for i in range(len(names)) if str(i + 1) == text]
    by_name = [i for i, known in enumerate(names) if known == text]
    by_part = [i for i, known in enumerate(names) if text.casefold() in known.casefold()]
    found = by_number if isinstance(network, int) else by_name or by_number or by_part
    if len(found) != 1:
        raise ValueError(
            f"{option('network', network)} fits {len(found)} of the {what} of {name}, "
            f"{listed(names)}; give one's name, or its number from 1"
        )
    return found[0]


def check_no_choice(name: str, network: Choice) -> None:
    """Refuse a `network` for a format that holds only one."""
    if network is not None:
        raise ValueError(f"{name} holds only one network; leave out {option('network')}")


def choose_member(name: str, members: Sequence[str], network: Choice) -> int:
    """Return the position of the file that `network` names, or of the only one that may be it."""
    files = [PurePosixPath(member).name for member in members]
    possible = [i for i, file in enumerate(files) if not _BESIDE.search(file)]
    likely = [i for i in possible if _OF_EDGES.search(files[i])] if len(possible) > 1 else possible
    if network is None and len(likely) == 1:
        return likely[0]
    return choose(name, network, members, "files")


class Content(NamedTuple):
    """What a file holds. It is text if the user opened the file as text, and else bytes."""

    name: str
    start: Any  # the first chunk
    rest: Iterator[Any]
    archive: zipfile.ZipFile | None = None  # of a format that is a zip by nature

    def chunks(self) -> Iterator[Any]:
        """Yield all chunks, once."""
        return chain([self.start], self.rest)

    def whole(self) -> io.BytesIO:
        """Return all bytes as a file in memory."""
        buffer = io.BytesIO()
        buffer.writelines(self.chunks())
        buffer.seek(0)
        return buffer


class _Packed:
    """Chunks as the file that a decompressor reads."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._current = io.BytesIO()

    def read(self, size: int) -> bytes:
        data = self._current.read(size)
        if len(data) < size:
            self._current = io.BytesIO(next(self._chunks, b""))
            data += self._current.read(size - len(data))
        return data


def source_name(source: Source) -> str:
    """Return what to call a source in a message."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "the input"))


def damaged(name: str) -> ValueError:
    """Return the error for a binary file that does not hold together."""
    return ValueError(f"{name} is damaged or cut short; download it again")


@contextmanager
def parsing(name: str, format: str) -> Iterator[None]:
    """Turn whatever a library's parser raises on a broken file into one error."""
    try:
        yield
    except Exception as error:  # They raise a dozen kinds.
        cause = str(error) or "it ends early"
        raise ValueError(
            f"{name} is not valid {format}: {cause}; mend it, or check {option('format')}"
        ) from error


class _Meter:
    """Reads a file in chunks, and keeps count of them."""

    def __init__(self, stream: Any, progress: Progress) -> None:
        self._stream = stream
        self._progress = progress
        self.size = 0

    def __iter__(self) -> Iterator[Any]:
        while chunk := self._stream.read(_CHUNK):
            self.size += len(chunk)
            self._progress.advance(len(chunk))
            yield chunk


def _unpacked_chunks(name: str, stream: Any, packed: _Meter) -> Iterator[bytes]:
    """Yield a decompressor's output. None is parsed before the limit could first apply."""
    size = 0
    held: list[bytes] = []
    try:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            limits.check_unpacked(name, size, packed.size)
            held.append(chunk)
            if size > limits.FREELY_UNPACKED:
                yield from held
                held.clear()
    except (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
        raise damaged(name) from None
    yield from held


def _content(name: str, chunks: Iterator[Any]) -> Content:
    return Content(name, next(chunks, b""), chunks)


def _unzip(content: Content, packed: _Meter, pick: Picker | None) -> Content:
    """Return one file of an archive, or the archive if it is a format of its own."""
    name = content.name
    buffer = content.whole()
    try:
        archive = zipfile.ZipFile(buffer)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise damaged(name) from None
    limits.check_unpacked(name, sum(member.file_size for member in archive.infolist()), packed.size)
    members = [m for m in archive.namelist() if not m.endswith("/") and "__MACOSX" not in m]
    is_document = bool({"[Content_Types].xml", "mimetype"} & set(members))
    if is_document or (members and all(member.endswith(".npy") for member in members)):
        return Content(name, buffer.getvalue(), iter(()), archive)
    chosen = 0
    if len(members) > 1 and pick is not None:
        chosen = pick(name, members)
        name = f"{name}:{PurePosixPath(members[chosen]).name}"
    elif len(members) != 1:
        raise ValueError(f"{name} is an archive of {len(members)} files; unpack the one to read")
    try:
        member = archive.open(members[chosen])
    except (RuntimeError, zipfile.BadZipFile, ValueError) as error:
        raise ValueError(f"{name} cannot be unpacked ({error}); unpack it yourself") from None
    return _content(name, _unpacked_chunks(name, member, packed))


def _unpack_layer(content: Content, packed: _Meter, pick: Picker | None) -> Content:
    """Take off one layer of compression, if there is one."""
    if isinstance(content.start, str) or content.archive is not None:
        return content
    if content.start.startswith(_ZIP):
        return _unzip(content, packed, pick)
    for magic, unpacker in _UNPACKERS.items():
        if re.match(magic, content.start):
            stream = unpacker(_Packed(content.chunks()))
            return _content(content.name, _unpacked_chunks(content.name, stream, packed))
    return content


@contextmanager
def open_content(
    source: Source, progress: bool | None = False, pick: Picker | None = None
) -> Iterator[Content]:
    """Open a path, ``"-"`` for standard input, or an open file. A path may get a progress bar."""
    name = source_name(source)
    with ExitStack() as stack:
        bar = stack.enter_context(closing(Progress(progress)))
        if not isinstance(source, str | os.PathLike):
            if not hasattr(source, "read"):
                raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
            stream = source
        elif source == "-":
            stream = sys.stdin.buffer
        else:
            stream = stack.enter_context(open(source, "rb"))
            if size := os.fstat(stream.fileno()).st_size:
                bar.begin("reading", size)
        try:
            meter = _Meter(stream, bar)
            content = _content(name, iter(meter))
            for _ in range(_MOST_LAYERS):
                content = _unpack_layer(content, meter, pick)
            yield content
        except UnicodeDecodeError as error:
            around = error.object[max(error.start - 20, 0) : error.start + 20]
            raise ValueError(
                f"{name} is not a text file in {error.encoding}: it has {around!r}; set "
                f"{option('encoding')}, such as {option('encoding', 'cp1252')} for Western "
                "European text from Windows"
            ) from None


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
    refuse_binary(content.name, content.start, content.archive is not None)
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
