"""The names of columns that count patterns or orbits, and their safe spelling.

A *safe* name has only letters, digits and underscores: ``030T[e=+,-,+]:2`` is
``030T__e_plus_minus_plus__2``. Within a colour, any other character is ``x`` and its code in hex.
"""

import re
from collections.abc import Iterable
from typing import Any

from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.graphs.palette import spell

_WORDS = {"+": "plus", "-": "minus", ".": "dot", "|": "and", "?": "unknown"}
_CHARACTERS = {word: character for character, word in _WORDS.items()}
_HEX = "[0-9a-f]"
_ESCAPED = re.compile(rf"{'|'.join(_CHARACTERS)}|x{_HEX}{{4}}|X{_HEX}{{6}}")
# A character that is not safe, or the first of some that could be taken for an escape.
_TO_ESCAPE = re.compile(rf"[^A-Za-z0-9]|(?={'|'.join(_CHARACTERS)}|[xX]{_HEX}{{3}}).")
_SAFE_NAME = re.compile(r"(\w+?)(?:__n_(\w+?))?(?:__e_(\w+?))?(?:__([0-9]+))?", re.ASCII)


def orbits_of(pattern: Pattern, by: str) -> tuple[Any, ...]:
    """Return a pattern's orbits of nodes, or else of edges."""
    return pattern.orbits if by == "node" else pattern.edge_orbits


def orbit_label(pattern: Pattern, orbit: int, by: str) -> str:
    """Return an orbit's position or, for a query, its first role or its first edge."""
    if not isinstance(pattern, Query):
        return str(orbit)
    return pattern._owner_text(orbits_of(pattern, by)[orbit][0])


def column_name(column: Any, name: str | None = None, by: str = "node") -> str:
    """Return the name of a pattern, or of a pair of a pattern and an orbit of nodes or edges."""
    if not isinstance(column, tuple):
        return name or column.name
    pattern, orbit = column
    return f"{name or pattern.name}:{orbit_label(pattern, orbit, by)}"


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    return _WORDS.get(match[0]) or (f"x{code:04x}" if code <= 0xFFFF else f"X{code:06x}")


def _unescape(match: re.Match[str]) -> str:
    return _CHARACTERS.get(match[0]) or chr(int(match[0][1:], 16))


def _safe_name(name: str, column: Any) -> str:
    pattern, orbit = column if isinstance(column, tuple) else (column, None)
    if isinstance(pattern, Query) or name != column_name(column):  # It is the user's own text.
        words = re.findall("[A-Za-z0-9_]+|:", name.replace("->", " to ").replace("!", " not "))
        return "_".join(words).replace("_:_", "__").replace(":", "_") or "pattern"
    parts = [pattern._shape]
    for letter, colors in ("n", pattern.node_colors), ("e", pattern.edge_colors):
        if colors:
            parts.append("_".join([letter, *(_TO_ESCAPE.sub(_escape, spell(c)) for c in colors)]))
    return "__".join(parts if orbit is None else [*parts, str(orbit)])


def safe_names(names: Iterable[str], columns: Iterable[Any]) -> list[str]:
    """Return distinct safe names, given the usual names of some columns and what they count."""
    taken: dict[str, None] = {}
    for name, column in zip(names, columns, strict=True):
        safe = _safe_name(name, column)
        while safe in taken:
            safe += "_again"
        taken[safe] = None
    return list(taken)


def usual_name(text: str) -> str:
    """Undo the safe spelling. Other text stays as it is."""
    if not (match := _SAFE_NAME.fullmatch(text)):
        return text
    shape, nodes, edges, orbit = match.groups()
    colors = ";".join(
        f"{letter}={_ESCAPED.sub(_unescape, part.replace('_', ','))}"
        for letter, part in (("n", nodes), ("e", edges))
        if part
    )
    return shape + (f"[{colors}]" if colors else "") + (f":{orbit}" if orbit else "")
