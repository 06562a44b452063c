"""A command's result, and getting it to a terminal, a pipe or files without losing it."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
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
    if sys.stdout.isatty():
        _print(out)
    else:
        write_table(out, sys.stdout, "\t")
    sys.stdout.flush()


def _rescue(out: Output, suffix: str, may_print: bool) -> str:
    """Keep a result in the first place that takes it, and say where that is."""
    name = f"nx-motifs-{secrets.token_hex(4)}{suffix}"
    for folder in (os.getcwd, tempfile.gettempdir):
        with suppress(OSError, ValueError):
            write_file(out, path := Path(folder(), name))
            return f"the result is in {path} instead"
    if may_print and not out.unbounded:
        with suppress(OSError, ValueError):
            write_table(out, sys.stdout, "\t")
            sys.stdout.flush()
            return "the result went to standard output instead"
    return "no other place would take the result either"


def _write_one(out: Output, path: str | None) -> None:
    """Write to one place. If that fails, keep the result elsewhere, and say in the error where."""
    target = "standard output" if path is None else path
    try:
        if path is None:
            _write_stream(out)
        else:
            write_file(out, path)
            say(f"wrote {path}")
    except BrokenPipeError:
        raise
    except OSError as error:
        if path is None:
            discard(sys.stdout)
        failure = error if path else write_error(target, error)
        suffix = Path(path).suffix if path else ".tsv"
        raise OSError(f"{failure}; {_rescue(out, suffix, path is not None)}") from None
    except MemoryError:
        raise
    except Exception as error:  # noqa: BLE001 (a font or a library may fail in any way; a table will not)
        place = _rescue(out, ".tsv", path is not None)
        raise ValueError(f"cannot write {target}: {error}; {place}") from None


def write(out: Output, paths: Sequence[str]) -> None:
    """Write to each file what its name asks for; with none, a table to a terminal or a pipe.

    One file that fails does not cost the others.
    """
    if not paths:
        return _write_one(out, None)
    failures = []
    for path in dict.fromkeys(paths):
        try:
            _write_one(out, path)
        except (OSError, ValueError, MemoryError) as error:
            failures.append(str(error))
    if failures:
        raise OSError("; ".join(failures))
