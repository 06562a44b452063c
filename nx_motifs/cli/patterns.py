"""The options that name patterns: ``--motif``, ``--where`` and ``--not-induced``."""

import argparse
import operator
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from numbers import Real
from typing import Any

_WHERE = re.compile(
    r"\s*(?P<first>\w+)\s*(?:(?:->|--)\s*(?P<second>\w+))?\.(?P<attribute>[^=<>!]+?)\s*"
    r"(?P<sign>>=|<=|!=|==?|>|<)\s*(?P<value>\S.*?)\s*"
)
_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}


def add_pattern_options(parser: argparse.ArgumentParser, purpose: str) -> None:
    """Add the options. `purpose` says what the command does with the patterns."""
    add = parser.add_argument_group("patterns").add_argument
    add(
        "--motif",
        action="append",
        metavar="PATTERN",
        help="a name, as ffl, signed-ffl or clique5; an id; or edges, as 'a -> b, b -> c, a !-> c';"
        f" may be repeated ({purpose})",
    )
    add(
        "--where",
        action="append",
        metavar="CONDITION",
        help="on a role or an edge, as 'a.cell_type=KCs,PNs' or 'a->b.score>=5'; may be repeated",
    )
    add(
        "--not-induced",
        action="store_const",
        const=True,
        help="let the pattern's nodes have further edges among them",
    )


def _number(text: str) -> int | float | None:
    for kind in int, float:
        with suppress(ValueError):
            return kind(text)
    return None


def _values(text: str, known: list[Any]) -> set[Any]:
    """Return the values that a list with commas names: those of the graph that are written so."""
    parts = (part for value in known for part in (value if isinstance(value, tuple) else [value]))
    by_text: dict[str, set[Any]] = {}
    for value in {part for part in parts if isinstance(part, str | Real)}:
        by_text.setdefault(str(value), set()).add(value)
    words = [text] if text in by_text else [word.strip() for word in text.split(",")]
    return {
        value
        for word in words
        for value in by_text.get(word) or [word if _number(word) is None else _number(word)]
    }


@cache  # The same comparison must be the same function, or it would break a symmetry.
def _comparison(sign: str, bound: Any) -> Any:
    def holds(value: Any) -> bool:
        if sign == "!=":
            return value not in bound
        if (number := _number(value) if isinstance(value, str) else value) is None:
            raise ValueError(f"cannot tell whether {value!r} is {sign} {bound}: it is no number")
        return bool(_ORDERS[sign](number, bound))

    shown = ",".join(sorted(map(str, bound))) if sign == "!=" else bound
    vars(holds)["words"] = f"{sign} {shown}"
    return holds


@cache
def _all_of(*tests: Any) -> Any:
    def holds(value: Any) -> bool:
        return all(test(value) for test in tests)

    vars(holds)["words"] = " and ".join(test.words for test in tests)
    return holds


def _present(graphs: Sequence[Any], attribute: str, of_edges: bool) -> list[Any]:
    """Return the values that the nodes or the edges of some graphs have."""
    from nx_motifs.graphs.kinds import read_arcs

    if of_edges:
        return [one for G in graphs for one in read_arcs(G, None, attribute).edge_values or ()]
    return [one for G in graphs for one in read_arcs(G, attribute).node_values or ()]


def _where(texts: list[str], graphs: Sequence[Any]) -> dict[Any, dict[str, Any]]:
    """Return the argument ``where`` of a query."""
    where: dict[Any, dict[str, Any]] = {}
    for text in texts:
        if not (match := _WHERE.fullmatch(text)):
            raise ValueError(
                f"cannot read --where {text!r}; write a role or an edge, a dot, an attribute and a "
                "comparison, as 'a.cell_type=KCs,PNs' or 'a->b.score>=5'"
            )
        first, second, attribute, sign, value = match.groups()
        wanted: Any
        if sign in _ORDERS and _number(value) is None:
            raise ValueError(f"--where {text!r} compares with {value!r}, which is no number")
        if sign in _ORDERS:
            wanted = _comparison(sign, _number(value))
        else:
            wanted = _values(value, _present(graphs, attribute, of_edges=second is not None))
            wanted = _comparison(sign, frozenset(wanted)) if sign == "!=" else wanted
        conditions = where.setdefault(first if second is None else (first, second), {})
        if (earlier := conditions.get(attribute)) is not None:
            if not (callable(earlier) and callable(wanted)):
                raise ValueError(
                    f"--where {text!r} is a second condition on that attribute; to allow any of "
                    "several values, give them with commas between them"
                )
            wanted = _all_of(*sorted([earlier, wanted], key=lambda test: test.words))
        conditions[attribute] = wanted
    return where


def named_patterns(args: argparse.Namespace) -> list[Any]:
    """Return the values of ``--motif``. Digits are an id, unless they name a triad."""
    from nx_motifs.core.names import read_name

    return [int(m) if m.isdecimal() and not read_name(m) else m for m in args.motif or ()]


def has_queries(args: argparse.Namespace) -> bool:
    """Tell whether the options ask for more than patterns that a census has."""
    from nx_motifs.core.queries.query import is_query_text

    if not args.motif and (args.where or args.not_induced):
        raise ValueError("--where and --not-induced are about a pattern; name one with --motif")
    return bool(args.where or args.not_induced or any(map(is_query_text, args.motif or ())))


def chosen_patterns(args: argparse.Namespace, *graphs: Any) -> list[Any]:
    """Return the patterns that the options name, as queries if they have conditions."""
    from nx_motifs import Motif, Query
    from nx_motifs.graphs.kinds import stated_direction

    if not (args.where or args.not_induced):
        return named_patterns(args)
    where = _where(args.where or [], graphs)
    directed = bool(stated_direction(graphs[0]))
    return [
        Query(
            Motif.from_id(one, args.k, directed) if isinstance(one, int) else one,
            where=where,
            induced=False if args.not_induced else None,
        )
        for one in named_patterns(args)
    ]
