"""A sheet of an Excel workbook, as the text that saving it with tabs would give."""

import datetime
import re
from collections.abc import Iterator
from itertools import repeat
from typing import Any, NamedTuple

from nx_motifs.core.checks import some, warn
from nx_motifs.io import limits
from nx_motifs.io.choosing import Choice, choose
from nx_motifs.io.sources import Content, parsing
from nx_motifs.io.text import Piece, normalized

_MOST_ROWS = 1 << 20  # Excel's own limit
_BARE_FORMULA = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^<]*</f>(<v ?/>|<v></v>)?</c>')


class Sheet(NamedTuple):
    """A sheet's text, and the cells that Excel holds as dates."""

    text: Piece
    dates: set[str]

    def warn_of_dates(self, name: str, G: Any) -> None:
        """Warn if a node is a date."""
        if found := [node for node in G if node in self.dates]:
            warn(
                f"{len(found):,} nodes of {name} are dates, such as {some(found)}; Excel makes "
                "dates of names like SEPT2 and MARCH1, so format those cells as text and mend them"
            )


def is_workbook(content: Content) -> bool:
    """Tell whether a file is an .xlsx workbook."""
    return content.archive is not None and "xl/workbook.xml" in content.archive.namelist()


def _rows(name: str, sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # What a sheet declares may be too little, or billions of cells.
    rows = sheet.iter_rows(values_only=True)
    widest = 0
    for count in range(1, _MOST_ROWS + 2):
        with parsing(name, "xlsx"):
            row = next(rows, None)
        if row is None:
            return
        widest = max(widest, len(row))
        limits.check_cells(name, (count, widest))
        yield row
    raise ValueError(f"{name} has over {_MOST_ROWS:,} rows, which is the limit; save it as CSV")


def _open(content: Content, *, values: bool) -> Any:
    import openpyxl

    with parsing(content.name, "xlsx"):
        return openpyxl.load_workbook(
            content.whole(), read_only=True, data_only=values, keep_links=False
        )


def _has_bare_formulas(content: Content) -> bool:
    """Tell whether a program wrote formulas without their values. Excel marks an empty text."""
    archive: Any = content.archive
    with parsing(content.name, "xlsx"):
        sheets = (member for member in archive.namelist() if member.startswith("xl/worksheets/"))
        return any(_BARE_FORMULA.search(archive.read(member)) for member in sheets)


def _text(value: Any, decimal: str | None) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal or ".")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    text = "" if value is None else re.sub(r"[\t\r\n]+", " ", normalized(str(value)))
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text


def read_sheet(content: Content, network: Choice, decimal: str | None) -> Sheet:
    """Read the only sheet that is not empty, or the one that `network` names."""
    name = content.name
    sheets = [
        sheet
        for sheet in _open(content, values=True).worksheets
        if any(value is not None for row in _rows(name, sheet) for value in row)
    ]
    sheet = sheets[choose(name, network, [sheet.title for sheet in sheets], "sheets")]
    formulas: Iterator[tuple[Any, ...]] = repeat(())
    if _has_bare_formulas(content):
        formulas = _rows(name, _open(content, values=False)[sheet.title])
    lines: list[str] = []
    dates: set[str] = set()
    for row, written in zip(_rows(name, sheet), formulas, strict=False):
        if any(value is None and text for value, text in zip(row, written, strict=False)):
            raise ValueError(
                f"{name}, line {len(lines) + 1}: formulas have no values yet; "
                "open the workbook in Excel or LibreOffice, and save it"
            )
        dates.update(_text(value, None) for value in row if isinstance(value, datetime.date))
        lines.append("\t".join([_text(value, decimal) for value in row]))
    # A table need not begin in the first column.
    filled = (line for line in lines if line.strip("\t"))
    margin = min((len(line) - len(line.lstrip("\t")) for line in filled), default=0)
    return Sheet(Piece(1, "\n".join(line[margin:] or "\t" for line in lines)), dates)
