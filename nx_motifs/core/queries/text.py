"""Reading a pattern that is written out, such as ``"a -> b, b -> c, a !-> c"``."""

import re
from typing import NamedTuple, NoReturn

from nx_motifs.core.motif import PatternError

_TOKEN = re.compile(
    r"[ \t]*(?:(?P<role>\w+)|(?P<arrow><->|!?(?:->|<-|--))|(?P<comma>[,;\r\n])|(?P<other>.))"
)
_HELP = (
    "Write edges with commas between them, as in 'a -> b, b -> c, a !-> c'. The arrows are ->, <-> "
    "and --; those of edges that must be absent are !-> and !--"
)


class Link(NamedTuple):
    """One arrow between two roles."""

    first: str
    arrow: str
    second: str


def is_written_out(text: str) -> bool:
    """Tell a list of edges, even a faulty one, from the name or the label of a pattern."""
    before_colors = text.partition("[")[0].removeprefix(">>")
    return bool(re.search(r"--|[-=]>|<-|[,!\N{RIGHTWARDS ARROW}]|\w\s+[-<>]\s+\w", before_colors))


def _fail(text: str, place: int, expected: str) -> NoReturn:
    rest = text[place:].strip()
    found = f"before {rest[:20]!r}" if rest else "at its end"
    raise PatternError(
        f"cannot read the pattern {text!r}: expected {expected} at character {place + 1}, "
        f"{found}. {_HELP}"
    )


def read_links(text: str) -> list[Link]:
    """Return the arrows of a text, in order. A chain such as ``a -> b -> c`` has two."""
    links = []
    role = arrow = None
    is_complete = True  # whether an edge may end here
    for token in _TOKEN.finditer(text.rstrip()):
        kind = token.lastgroup or ""
        if kind == "role" and (role is None or arrow is not None):
            if role is not None and arrow is not None:
                links.append(Link(role, arrow, token[kind]))
            role, arrow, is_complete = token[kind], None, role is not None
        elif kind == "arrow" and role is not None and arrow is None:
            arrow, is_complete = token[kind], False
        elif kind == "comma" and is_complete:
            role = None
        else:
            wanted = "an arrow or a comma" if is_complete else "an arrow"
            _fail(text, token.start(kind), "a role" if role is None or arrow else wanted)
    if not is_complete or not links:
        _fail(text, len(text.rstrip()), "a role" if role is None or arrow else "an arrow")
    return links
