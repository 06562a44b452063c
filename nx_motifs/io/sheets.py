"""Tables whose cells are stored apart: Excel's sheets, and Parquet and Feather files."""

import datetime
import re
from collections.abc import Iterator
from itertools import chain, repeat
from typing import Any

import numpy as np

from nx_motifs.io import limits
from nx_motifs.io.columns import Column, Grid, Row, as_text, objects
from nx_motifs.io.rows import SAMPLE, Rows
from nx_motifs.io.sources import Choice, Content, check_no_choice, choose, normalized, parsing

_MOST_ROWS = 1 << 20  # Excel's own limit
_BARE_FORMULA = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^<]*</f>(<v ?/>|<v></v>)?</c>')
_ARROWS_MARKS = {b"PAR1\x15": "parquet", b"ARROW1\0": "feather", b"FEA1\0": "feather"}


def sheet_format(content: Content) -> str | None:
    """Return the format of a file that holds such a table."""
    if content.archive is not None and "xl/workbook.xml" in content.archive.namelist():
        return "xlsx"
    marks = _ARROWS_MARKS.items() if isinstance(content.start, bytes) else ()
    return next((format for mark, format in marks if content.start.startswith(mark)), None)


def _cell(value: Any) -> str:
    return normalized(as_text(value)).strip()


def _values(name: str, sheet: Any) -> Iterator[tuple[Any, ...]]:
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


def _read_workbook(content: Content, network: Choice, decimal: str | None) -> Rows:
    """Read the only sheet that is not empty, or the one that `network` names."""
    name = content.name
    sheets = [
        sheet
        for sheet in _open(content, values=True).worksheets
        if any(value is not None for row in _values(name, sheet) for value in row)
    ]
    sheet = sheets[choose(name, network, [sheet.title for sheet in sheets], "sheets")]
    formulas: Iterator[tuple[Any, ...]] = repeat(())
    if _has_bare_formulas(content):
        formulas = _values(name, _open(content, values=False)[sheet.title])

    def cell(value: Any) -> str:
        return _cell(value).replace(".", decimal or ".") if type(value) is float else _cell(value)

    table: list[list[str]] = []
    dates: set[str] = set()
    for row, written in zip(_values(name, sheet), formulas, strict=False):
        if any(value is None and text for value, text in zip(row, written, strict=False)):
            raise ValueError(
                f"{name}, line {len(table) + 1}: formulas have no values yet; "
                "open the workbook in Excel or LibreOffice, and save it"
            )
        dates.update(cell(value) for value in row if isinstance(value, datetime.date))
        table.append(list(map(cell, row)))
    # A table need not begin in the first column.
    margin = min((list(map(bool, row)).index(True) for row in table if any(row)), default=0)
    cut = (Row.of(line, row[margin:] or ["", ""]) for line, row in enumerate(table, 1))
    rows = Rows(name, cut, decimal)
    rows.dates = dates
    return rows


def _column(series: Any) -> Column:
    """Return numbers and truth values as they are stored, and all else as text."""
    if series.dtype == float and series.iloc[:SAMPLE].mod(1).nunique() == SAMPLE:
        # Measurements seldom repeat, so it would be slow to find their distinct values.
        return Column(series.to_numpy(), np.arange(len(series), dtype=np.int32))
    try:
        codes, values = series.factorize(use_na_sentinel=False)
    except TypeError:  # They are lists, such as coordinates.
        return Column.of(_cell(one.tolist() if hasattr(one, "tolist") else one) for one in series)
    if isinstance(values.dtype, np.dtype) and values.dtype.kind in "biuf":
        return Column(values.to_numpy(), codes.astype(np.int32))
    return Column(objects(values.astype(object).where(values.notna(), None)), codes).map(_cell)


class _ArrowRows(Rows):
    """A table that names its columns, and has no comments."""

    def __init__(self, name: str, names: list[str], columns: list[Column]) -> None:
        size = len(columns[0].codes) if columns else 0
        cells = ([as_text(one.values[one.codes[row]]) for one in columns] for row in range(size))
        super().__init__(name, map(Row.of, range(1, size + 2), chain([names], cells)))
        self._cells = Grid(np.arange(2, size + 2), columns)

    def is_marked(self, cell: str) -> bool:
        return False


def _read_arrow(content: Content, format: str) -> Rows:
    """Read a table with pyarrow. An index that pandas has stored comes first."""
    try:
        from pyarrow import feather, parquet
    except ImportError:
        raise ImportError(
            f"{content.name} is {format.title()}, which needs pyarrow: pip install pyarrow"
        ) from None
    file = content.whole()
    size = file.getbuffer().nbytes
    if format == "parquet":
        with parsing(content.name, format):
            about = parquet.read_metadata(file)
        limits.check_unpacked(content.name, about.num_rows * about.num_columns, size)
    with parsing(content.name, format):
        table = (parquet if format == "parquet" else feather).read_table(file)
    limits.check_unpacked(content.name, table.nbytes, size)
    stored = (table.schema.pandas_metadata or {}).get("index_columns", ())
    parts = sorted(
        zip(table.column_names, table.columns, strict=True), key=lambda part: part[0] not in stored
    )
    names = ["" if name.startswith("__index_level_") else _cell(name) for name, _ in parts]
    columns = [_column(values.to_pandas(integer_object_nulls=True)) for _, values in parts]
    return _ArrowRows(content.name, names, columns)


def read_sheet(content: Content, format: str, network: Choice, decimal: str | None) -> Rows:
    """Return the rows of a file that has a `sheet_format`."""
    if format == "xlsx":
        return _read_workbook(content, network, decimal)
    check_no_choice(content.name, network)
    return _read_arrow(content, format)
