"""A Parquet or Feather table, as the text that saving it with tabs would give. pyarrow reads it."""

from collections.abc import Iterator
from typing import Any

from nx_motifs.io import limits
from nx_motifs.io.long_cells import HIDDEN_BREAKS
from nx_motifs.io.sources import Content, parsing
from nx_motifs.io.text import Piece, normalized

_MARKS = {b"PAR1\x15": "parquet", b"ARROW1\0": "feather", b"FEA1\0": "feather"}
_ROWS_AT_ONCE = 1 << 16
_NEEDS_QUOTES = r'["\t]|^\s*(#|%|//)'


def arrow_format(content: Content) -> str | None:
    """Return the format of a file that pyarrow reads."""
    marks = _MARKS.items() if isinstance(content.start, bytes) else ()
    return next((format for mark, format in marks if content.start.startswith(mark)), None)


def _load(content: Content, format: str) -> tuple[Any, int]:
    """Return the table, and the size of its file."""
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
        return (parquet if format == "parquet" else feather).read_table(file), size


def _as_cells(values: Any) -> Any:
    """Return a column as the text of its cells."""
    import pyarrow as pa
    import pyarrow.compute as pc

    try:
        cells = values.cast(pa.string())
    except pa.ArrowException:  # such as lists of coordinates
        cells = pa.array(
            [one if one is None else str(one) for one in values.to_pylist()], pa.string()
        )
    cells = cells.fill_null("")
    if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
        return cells
    for line_break, hidden in zip("\r\n", HIDDEN_BREAKS, strict=True):
        cells = pc.replace_substring(cells, line_break, hidden)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(cells, _NEEDS_QUOTES), quoted, cells)


def read_arrow_table(content: Content, format: str) -> Iterator[Piece]:
    """Yield the header and then the rows. An index that pandas has stored comes first."""
    table, packed = _load(content, format)
    import pyarrow as pa
    import pyarrow.compute as pc

    stored = (table.schema.pandas_metadata or {}).get("index_columns", ())
    order = sorted(range(table.num_columns), key=lambda i: table.column_names[i] not in stored)
    names = [
        "" if name.startswith("__index_level_") else name
        for name in table.select(order).column_names
    ]
    yield Piece(1, normalized("\t".join(_as_cells(pa.array(names, pa.string())).to_pylist())))
    line, size = 2, 0
    for batch in table.select(order).to_batches(_ROWS_AT_ONCE):
        lines = pc.binary_join_element_wise(*map(_as_cells, batch.columns), "\t")
        text = "\n".join(lines.to_pylist())
        limits.check_unpacked(content.name, size := size + len(text), packed)
        if len(batch):
            yield Piece(line, normalized(text))
        line += len(batch)
