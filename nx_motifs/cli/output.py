"""A command's result, the kinds of file that it can be, and writing it without losing it."""

import errno
import json
import math
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, NamedTuple

import nx_motifs
from nx_motifs.base.files import check_writable, whole_file, write_error
from nx_motifs.cli.messages import discard, printable, say

_MOST_KEPT_ROWS = 100_000
TABLES = ".tsv", ".csv", ".json", ".html"
PICTURES = ".png", ".svg", ".pdf"
GRAPHS = ".graphml", ".sif"
# A name that begins with our own mark needs one too, or it would lose it.
_FORMULA = re.compile(r"'*(\s*[=+\-@].|[\t\r\n])|'+\s*[=+\-@]", re.DOTALL)
_MOST_REMEMBERED = 1 << 18  # cells
_DOTS_PER_INCH = 300
# Journals want fonts that are embedded as TrueType, and text that can be edited.
_EDITABLE = {"pdf.fonttype": 42}
_TERMINAL_ROWS = 40


class RemadeRows:
    """Rows that are made as they are read, and anew for each file."""

    def __init__(self, make: Callable[[], Iterable[Iterable[Any]]]) -> None:
        self._make = make

    def __iter__(self) -> Iterator[Iterable[Any]]:
        return iter(self._make())


class FoundRows:
    """Rows that take a search. They stream, and a short table is kept for the next file."""

    def __init__(self, search: Callable[[], Iterable[tuple[Any, ...]]]) -> None:
        self._search = search
        self._kept: list[tuple[Any, ...]] | None = None

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        if self._kept is not None:
            yield from self._kept
            return
        rows = iter(self._search())
        first = []
        for row in islice(rows, _MOST_KEPT_ROWS + 1):
            first.append(row)
            yield row
        if len(first) <= _MOST_KEPT_ROWS:
            self._kept = first
        else:
            yield from rows


class Output(NamedTuple):
    """A table, and the ways that it can draw itself."""

    title: str
    header: list[str]
    rows: Iterable[Iterable[Any]]
    plot: Callable[..., Any] | None = None
    html: Callable[[str], str] | None = None  # from the command line to a report
    graph: Callable[[], Any] | None = None
    brief: Callable[[int], tuple[list[Any], list[list[Any]]]] | None = None  # a terminal's table
    palette: Any = None  # of the patterns that the first column names
    sketches: Sequence[Any] = ()  # of those of them whose names alone do not say what they are
    unbounded: bool = False  # whether there can be billions of rows
    wide: bool = False  # whether there can be more columns than a terminal holds
    is_interrupted: bool = False  # whether these are the rows that were done before Ctrl-C
    # What the command was asked, which `main` adds.
    command: str = ""
    edge_color: Any = None
    legend: bool = True


def rows_of(columns: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    """Return the rows of some named arrays."""
    return zip(*(column.tolist() for column in columns.values()), strict=True)


def from_frame(title: str, frame: Any, **extras: Any) -> Output:
    """Return a DataFrame, with its index for a first column."""
    header = [frame.index.name, *map(str, frame.columns)]
    return Output(title, header, RemadeRows(lambda: frame.itertuples(name=None)), **extras)


def from_columns(title: str, columns: dict[str, Any], **extras: Any) -> Output:
    """Return a table of named arrays."""
    return Output(title, list(columns), RemadeRows(lambda: rows_of(columns)), **extras)


def suffix_of(path: str | Path) -> str:
    """Return what a file's name says of its kind."""
    return Path(path).suffix.lower()


def _cell(value: Any, needs_quotes: Callable[[str], Any]) -> str:
    """Write a value. Mark text that a spreadsheet would run; `read_network` removes the mark."""
    if value is None or value != value:
        return ""
    text = str(value)
    if isinstance(value, str) and _FORMULA.match(text) and not re.fullmatch(r"-[\d.]+", text):
        text = f"'{text}"
    return '"{}"'.format(text.replace('"', '""')) if needs_quotes(text) else text


def write_table(out: Output, file: IO[str], delimiter: str) -> None:
    """Write all rows as delimited text.

    The csv module would leave a carriage return bare, and a name that looks like a comment.
    """
    delimiters = "\t" if delimiter == "\t" else "\t,;"  # that a reader might take for this one
    needs_quotes = re.compile(rf'["\r\n{delimiters}]|\A\s*(#|%|//|[,;]+\Z)').search
    # Rows of occurrences name the same nodes again and again.
    cell = lru_cache(_MOST_REMEMBERED)(partial(_cell, needs_quotes=needs_quotes))
    for row in chain([out.header], out.rows):
        cells = [cell(value) if type(value) is str else _cell(value, needs_quotes) for value in row]
        file.write(delimiter.join(cells) + "\n")


def _portable(value: Any) -> Any:
    """Return as text what JSON cannot hold, or what most of its readers would round."""
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return str(value) if isinstance(value, int) and abs(value) > 2**53 else value


def _write_json(out: Output, file: IO[str]) -> None:
    file.write("[")
    for i, row in enumerate(out.rows):
        record = dict(zip(out.header, map(_portable, row), strict=True))
        file.write(("," if i else "") + "\n " + json.dumps(record, ensure_ascii=False))
    file.write("\n]\n")


def with_sketches(out: Output, rows: Iterable[Iterable[Any]]) -> list[list[Any]]:
    """Return some rows, with the patterns that their first column names ready to be drawn."""
    from nx_motifs.core.motif import as_motif, sketch

    if out.header[0] not in ("name", "motif"):
        return list(map(list, rows))
    known = {"all": "all"} | {one.name: one for one in out.sketches}
    return [[known.get(name) or sketch(as_motif(name), out.palette), *rest] for name, *rest in rows]


def _page(out: Output) -> str:
    from nx_motifs.results.html import MOST_ROWS, boxed, facts_list, page, table_html

    rows = with_sketches(out, islice(out.rows, MOST_ROWS + 1))
    cells = [["" if cell is None else cell for cell in row] for row in rows[:MOST_ROWS]]
    is_cut = len(rows) > MOST_ROWS
    lead = f"The first {MOST_ROWS} rows; a .tsv file holds them all." if is_cut else ""
    facts = {"Command": out.command, "Version": f"nx-motifs {nx_motifs.__version__}"}
    sections = {"": boxed(table_html(out.header, cells)), "This run": facts_list(facts)}
    return page(out.title, lead, sections)


def _write_picture(out: Output, file: IO[bytes], suffix: str) -> None:
    from nx_motifs.plot.patterns import pyplot

    assert out.plot is not None
    figure = out.plot(legend=out.legend).figure
    with pyplot().rc_context(_EDITABLE):
        figure.savefig(file, format=suffix[1:], dpi=_DOTS_PER_INCH)
    pyplot().close(figure)


def _write_graph(out: Output, file: IO[str], suffix: str) -> None:
    from nx_motifs.io.writing import write_graphml, write_sif

    assert out.graph is not None
    if suffix == ".sif":
        write_sif(out.graph(), file, out.edge_color)
    else:
        write_graphml(out.graph(), file)


def write_file(out: Output, path: str | Path) -> None:
    """Write what a file's name asks for, whole or not at all."""
    suffix = suffix_of(path)
    with whole_file(path, binary=suffix in PICTURES) as file:
        if suffix in PICTURES:
            _write_picture(out, file, suffix)
        elif suffix in GRAPHS:
            _write_graph(out, file, suffix)
        elif suffix == ".html":
            file.write(out.html(out.command) if out.html else _page(out))
        elif suffix == ".json":
            _write_json(out, file)
        else:
            write_table(out, file, "," if suffix == ".csv" else "\t")


def check_destinations(
    paths: Sequence[str], allowed: tuple[str, ...], inputs: Iterable[Any]
) -> None:
    """Fail, before the long work, if a result could not be written."""
    sources = [source for source in inputs if source is not None]
    for path in paths:
        if suffix_of(path) not in allowed:
            raise ValueError(
                f"cannot write {path}: for this command, its name must end in {', '.join(allowed)}"
            )
        for source in sources:
            with suppress(OSError):
                if os.path.samefile(source, path):
                    raise ValueError(f"cannot write {path}: it is an input; choose another path")
        check_writable(path)
        if suffix_of(path) in PICTURES:
            from nx_motifs.plot.patterns import pyplot

            pyplot().switch_backend("agg")


def _print(out: Output) -> None:
    from nx_motifs.results.text import text_table

    def safe(value: Any) -> Any:
        text = "" if value is None or value != value else str(value)
        return value if text and text.isprintable() else printable(text)

    top = _TERMINAL_ROWS + 1
    if out.brief:
        header, first = out.brief(top)
    else:
        header, first = out.header, with_sketches(out, islice(out.rows, top))
    rows = [list(map(safe, row)) for row in first]
    width = shutil.get_terminal_size().columns if out.wide else None
    print(text_table(list(map(safe, header)), rows[:_TERMINAL_ROWS], width))
    if len(rows) > _TERMINAL_ROWS:
        say(f"these are the first {_TERMINAL_ROWS} rows; -o FILE or a pipe gets the whole table")


def _write_stream(out: Output) -> None:
    try:
        if sys.stdout.isatty():
            _print(out)
        else:
            write_table(out, sys.stdout, "\t")
        sys.stdout.flush()
    except OSError as error:
        discard(sys.stdout)
        # The reader may have all that it wants, as `head` does. Windows calls that EINVAL.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise write_error("standard output", error) from None


def write(out: Output, paths: Sequence[str]) -> None:
    """Write to each file what its name asks for; with none, a table to a terminal or a pipe.

    A file that fails does not cost the others, and the table then goes to standard output.
    """
    if not paths:
        return _write_stream(out)
    failures = []
    for path in dict.fromkeys(paths):
        try:
            write_file(out, path)
            say(f"wrote {path}")
        except Exception as error:  # noqa: BLE001 (a font or a library may fail in any way)
            is_named = isinstance(error, OSError)
            failures.append(str(error) if is_named else f"cannot write {path}: {error}")
    if failures and not out.unbounded:
        with suppress(OSError):
            write_table(out, sys.stdout, "\t")
            sys.stdout.flush()
            failures.append("the table went to standard output instead")
    if failures:
        raise OSError("; ".join(failures))
