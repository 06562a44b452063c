"""UCINET's DL language: matrices, written in full, by halves, or as lists."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from nx_motifs.io import limits
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import parse_number
from nx_motifs.io.formats.matrices import Entries, Matrix, add_matrix
from nx_motifs.io.sources import Choice, choose, parsing

_SETTING = re.compile(
    r"\b(n[rcm]?)(?:\s*=\s*|\s+)(\d{1,18})\b|\b(format|diagonal)(?:\s*=\s*|\s+)(\w+)", re.IGNORECASE
)
_LABELS = re.compile(r"\b(?:(row|col|level|matrix)\w*\s+)?labels\s*:", re.IGNORECASE)
_EMBEDDED = re.compile(r"\b(?:(row|col)\w*\s+)?labels\s*[=:]?\s*embedded\s*:?", re.IGNORECASE)
_DATA = re.compile(r"\bdata\s*:", re.IGNORECASE)
_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_SHORT_FORMATS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
    "edgelist": "edgelist1",
    "nodelist": "nodelist1",
}
Cell = tuple[int, int, str]  # a row, a column and the value as written


class _Header(NamedTuple):
    shape: tuple[int, int]
    format: str
    has_diagonal: bool
    two_sided: bool
    labels: list[list[str]]  # of the rows and the columns; one list twice if they are the same
    embedded: list[bool]  # whether those stand among the data
    levels: list[str]  # the names of the matrices


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(text)]


def _labels(text: str, count: int) -> list[str]:
    """Split labels at spaces and commas; or only at line breaks or commas, if that fits."""
    if not text.strip():
        return []
    for labels in (_words(text), *(re.split(marks, text) for marks in ("\n", "[\n,]"))):
        filled = [label.strip(' \t"') for label in labels if label.strip()]
        if len(filled) == count:
            return filled
    raise ValueError(f"it lists {len(_words(text))} labels for {count}")


def _read_header(name: str, text: str, data_size: int) -> _Header:
    embedded_in = {side.lower() for side in _EMBEDDED.findall(text)}
    start, *parts = _LABELS.split(_EMBEDDED.sub("", text))
    lists = {(side or "").lower(): body for side, body in zip(parts[::2], parts[1::2], strict=True)}
    settings = {(a or c).lower(): (b or d).lower() for a, b, c, d in _SETTING.findall(start)}
    sizes = [settings.get(key, settings.get("n")) for key in ("nr", "nc")]
    if sizes[0] is None or sizes[1] is None:
        raise ValueError("it needs N=, or NR= and NC=")
    shape = int(sizes[0]), int(sizes[1])
    count = int(settings.get("nm", 1))
    limits.check_nodes(name, max(*shape, count), data_size)
    format = settings.get("format", "fm")
    format = _SHORT_FORMATS.get(format, format)
    if format not in _SHORT_FORMATS.values():
        raise ValueError(f"we do not read its format, {format}")
    rows = _labels(lists.get("row", lists.get("", "")), shape[0])
    columns = _labels(lists.get("col", ""), shape[1])
    two_sided = format.endswith("2") or shape[0] != shape[1] or ("n" not in settings and not rows)
    if not two_sided and not columns:
        columns = rows
    levels = _labels(lists.get("level", lists.get("matrix", "")), count)
    return _Header(
        shape,
        format,
        settings.get("diagonal") != "absent",
        two_sided,
        [rows, columns],
        [bool(embedded_in & {"", side}) for side in ("row", "col")],
        levels or [str(level + 1) for level in range(count)],
    )


def _columns_of(header: _Header, row: int) -> Iterator[int]:
    first = row if header.format == "upperhalf" else 0
    end = row + 1 if header.format == "lowerhalf" else header.shape[1]
    return (column for column in range(first, end) if header.has_diagonal or column != row)


def _matrix_cells(header: _Header, data: str, level: int) -> Iterator[Cell]:
    """Yield the cells of one matrix. Line breaks mean nothing."""
    words = iter(_words(data))
    try:
        for current in range(len(header.levels)):
            across = [next(words) for _ in range(header.shape[1] * header.embedded[1])]
            down = []
            for row in range(header.shape[0]):
                down += [next(words)] if header.embedded[0] else []
                for column in _columns_of(header, row):
                    if (value := next(words)) != "0" and current == level:
                        yield row, column, value
                        if header.format != "fullmatrix" and row != column:
                            yield column, row, value
            if current == level:
                header.labels[:] = down or header.labels[0], across or header.labels[1]
    except StopIteration:
        raise ValueError("it has fewer cells than it declares") from None
    if next(words, None) is not None:
        raise ValueError("it has more cells than it declares")


def _list_cells(header: _Header, data: str, level: int) -> Iterator[Cell]:
    """Yield the cells that lines of edges, or of a node and its neighbours, name."""
    known = [{label.casefold(): i for i, label in enumerate(side)} for side in header.labels]
    if header.labels[0] is header.labels[1]:
        known[1] = known[0]

    def position(word: str, side: int) -> int:
        size = header.shape[side]
        if not header.embedded[side]:
            if not word.isdecimal() or not 1 <= int(word) <= size:
                raise ValueError(f"{word!r} is no number from 1 to {size}")
            return int(word) - 1
        if word.casefold() not in known[side]:
            if len(header.labels[side]) == size:
                raise ValueError(f"{word!r} is one label more than the {size} that it declares")
            known[side][word.casefold()] = len(header.labels[side])
            header.labels[side].append(word)
        return known[side][word.casefold()]

    parts = [part for part in re.split(r"(?m)^\s*[!|]\s*$", data) if part.strip()] or [""]
    if len(parts) != len(header.levels):
        raise ValueError(f"it has {len(parts)} lists, and declares {len(header.levels)}")
    for words in filter(None, map(_words, parts[level].split("\n"))):
        row = position(words[0], 0)
        if header.format.startswith("nodelist"):
            yield from ((row, position(word, 1), "1") for word in words[1:])
        elif len(words) > 3:
            raise ValueError(f"{' '.join(words)!r} is no edge")
        elif len(words) > 1:
            yield row, position(words[1], 1), words[2] if len(words) > 2 else "1"
    for labels, size in zip(header.labels, header.shape, strict=True):
        labels += map(str, range(len(labels) + 1, size + 1)) if labels else ()


def read_dl(text: str, out: Collector, network: Choice) -> None:
    """Read one of a file's matrices. It is directed unless it is symmetric."""
    with parsing(out.name, "UCINET DL"):
        start, *data = _DATA.split(text, maxsplit=1)
        if not data:
            raise ValueError("it has no line 'data:'")
        header = _read_header(out.name, start, len(text))
    level = choose(out.name, network, header.levels, "matrices")
    with parsing(out.name, "UCINET DL"):
        read = _list_cells if "list" in header.format else _matrix_cells
        cells = list(read(header, data[0], level))
        values = [parse_number(value, ".") or 0 for _, _, value in cells]
    entries = Entries(out)
    entries.add([cell[0] for cell in cells], [cell[1] for cell in cells], values)
    rows, columns = (labels or None for labels in header.labels)
    # NR and NC may be equal by chance, so the labels decide, if there are any.
    two_sided = header.two_sided and (header.format.endswith("2") or not (rows and columns))
    add_matrix(Matrix(header.shape, entries, rows, columns, 1, two_sided or None), out)
