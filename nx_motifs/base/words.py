"""Numbers, names and lists as a person reads them, in messages, tables and pictures."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

_MOST_LISTED = 30
_MOST_IN_A_SENTENCE = 6
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def some(items: Iterable[Any]) -> str:
    """Show a few items, for a message."""
    return ", ".join(map(repr, islice(items, 4))) or "none"


def listed(items: Iterable[Any]) -> str:
    """Show the choices that a user has, for a message. A very long list is cut."""
    shown = list(map(repr, islice(items, _MOST_LISTED + 1)))
    return ", ".join([*shown[:-1], "..."] if len(shown) > _MOST_LISTED else shown) or "none"


def in_a_sentence(names: Sequence[str]) -> str:
    """List a few of some names, and the number of the others."""
    shown = list(names[:_MOST_IN_A_SENTENCE])
    if len(names) > len(shown):
        shown.append(f"{len(names) - len(shown):,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(n: int, noun: str) -> str:
    """Write a number with its noun."""
    return f"{n:,} {noun}" if n == 1 else f"{n:,} {noun}s"


def rounded(value: float, digits: int = 3) -> float:
    """Round to so many digits, but never before the decimal point."""
    if not math.isfinite(value):
        return value
    return float(round(value)) if abs(value) >= 10**digits else float(f"{value:.{digits}g}")


def legible(text: str) -> str:
    """Spell out control characters, which no font shows and no SVG may hold."""
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def shortened(name: str, most: int = 28) -> str:
    """Cut the middle out of a label that is too long."""
    if len(name := legible(name)) <= most:
        return name
    return f"{name[: most // 2]}\N{HORIZONTAL ELLIPSIS}{name[1 - most // 2 :]}"


def part_shown(shown: int, count: int, what: str) -> str:
    """Say, for a title, that a chart shows only some."""
    return f" ({shown} of {count:,} {what})" if shown < count else ""
