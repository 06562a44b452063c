"""A command's result, and getting it to a terminal, a pipe or files without losing it."""

import errno
import os
import shutil
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from nx_motifs.cli.formats import PICTURES, suffix_of, with_sketches, write_file, write_table
from nx_motifs.cli.messages import discard, printable, say
from nx_motifs.cli.results import Output
from nx_motifs.io.files import check_writable, write_error

_TERMINAL_ROWS = 40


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
            from nx_motifs.plot.drawing import pyplot

            pyplot().switch_backend("agg")


def _print(out: Output) -> None:
    from nx_motifs.plot.text import text_table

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
