"""The kinds of file that a command's result can be written as."""

import json
import math
import re
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

import nx_motifs
from nx_motifs.cli.results import Output
from nx_motifs.io.files import whole_file

TABLES = ".tsv", ".csv", ".json", ".html"
PICTURES = ".png", ".svg", ".pdf"
GRAPHS = ".graphml", ".sif"
# A name that begins with our own mark needs one too, or it would lose it.
_FORMULA = re.compile(r"'*(\s*[=+\-@].|[\t\r\n])|'+\s*[=+\-@]", re.DOTALL)
_MOST_REMEMBERED = 1 << 18  # cells
_DOTS_PER_INCH = 300
# Journals want fonts that are embedded as TrueType, and text that can be edited.
_EDITABLE = {"pdf.fonttype": 42}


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
    from nx_motifs.core.given_patterns import as_motif
    from nx_motifs.core.motif import sketch

    if out.header[0] not in ("name", "motif"):
        return list(map(list, rows))
    known = {"all": "all"} | {one.name: one for one in out.sketches}
    return [[known.get(name) or sketch(as_motif(name), out.palette), *rest] for name, *rest in rows]


def _page(out: Output) -> str:
    from nx_motifs.plot.html import table_html
    from nx_motifs.plot.report import MOST_ROWS, boxed, facts_list, page

    rows = with_sketches(out, islice(out.rows, MOST_ROWS + 1))
    cells = [["" if cell is None else cell for cell in row] for row in rows[:MOST_ROWS]]
    is_cut = len(rows) > MOST_ROWS
    lead = f"The first {MOST_ROWS} rows; a .tsv file holds them all." * is_cut
    facts = {"Command": out.command, "Version": f"nx-motifs {nx_motifs.__version__}"}
    sections = {"": boxed(table_html(out.header, cells)), "This run": facts_list(facts)}
    return page(out.title, lead, sections)


def _write_picture(out: Output, file: IO[bytes], suffix: str) -> None:
    from nx_motifs.plot.drawing import pyplot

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
