"""Quoted cells that hold a line break.

Tables are read line by line. So each such break is first swapped for a character that Unicode keeps
for a program's own use, and comes back once the line is split.
"""

import re
from collections.abc import Iterable, Iterator

from nx_motifs.io.limits import LONGEST_LINE

HIDDEN_BREAKS = "\ufdd0\ufdd1"
_HIDING = str.maketrans("\r\n", HIDDEN_BREAKS)
_SHOWING = str.maketrans(HIDDEN_BREAKS, "\r\n")
_LONGEST_CELL = 10_000  # A quote that stays open for more characters is an error of the file.
_ODD_LINE = re.compile(r'(?<![^\r\n])[^"\r\n]*+(?:"[^"\r\n]*+"[^"\r\n]*+)*+"[^"\r\n]*+[\r\n]')
_CELL = rf'(?:"(?:[^"]|""){{0,{_LONGEST_CELL}}}+"|[^"\t,;\r\n]*+)'
_RECORD = re.compile(rf"{_CELL}(?:[\t,;]{_CELL})*+(?=[\r\n]|\Z)")


def with_breaks(text: str) -> str:
    """Bring back the breaks that were hidden."""
    return text if text.isascii() else text.translate(_SHOWING)


def _hidden(text: str, end: int) -> tuple[str, int]:
    """Hide the breaks in the records that begin before `end`. Return those, and their length."""
    parts = []
    done = start = 0
    while (odd := _ODD_LINE.search(text, start)) and odd.start() < end:
        start = odd.end()
        if record := _RECORD.match(text, odd.start()):
            # Empty lines follow it, so that all later lines keep their numbers.
            padding = "\n" * record[0].count("\n")
            parts += [text[done : odd.start()], record[0].translate(_HIDING), padding]
            done = start = record.end()
    end = max(end, done)
    return "".join([*parts, text[done:end]]), end


def with_whole_cells(chunks: Iterable[str]) -> Iterator[str]:
    """Yield a table's text with no break inside a quoted cell. XML and JSON stay as they are."""
    waiting = opening = ""
    for chunk in chunks:
        opening = opening or chunk.lstrip("\ufeff \t\r\n")[:1]
        text = waiting + chunk
        if opening in ("<", "{", "[") or len(waiting) > LONGEST_LINE:
            whole, end = text, len(text)
        else:
            # A record that begins in the last lines may end in the next chunk.
            margin = max(len(text) - 2 * _LONGEST_CELL, 0) if '"' in text else len(text)
            end = max(text.rfind("\n", 0, margin), text.rfind("\r", 0, margin)) + 1
            whole, end = _hidden(text, end) if '"' in text else (text[:end], end)
        waiting = text[end:]
        if whole:
            yield whole
    yield _hidden(waiting, len(waiting))[0]
