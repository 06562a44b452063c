"""Colours of nodes and edges: their values, their spelling in names, and their numbers."""

import json
import math
import numbers
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import listed
from nx_motifs.kernels.layout import MASK_BITS, Layout, bits_needed, make_layout

Color = Any  # a string, number or boolean; or a tuple of those
MAX_COLORS = 63
_SIGNS = frozenset("+-?")
_SIMPLE = r'"(?:[^"\\]|\\.)*"|[^",;|\[\]]+'
_PLAIN_WORD = re.compile(r"[A-Za-z_+?-][A-Za-z0-9_+?-]*")


class Joint(NamedTuple):
    """What one node or edge has of several attributes, which together are its colour."""

    names: tuple[Hashable, ...]
    values: tuple[Any, ...]


def attribute_list(given: Any, argument: str = "") -> list[Any]:
    """Return the attributes that an argument names: none, one, or those of a list."""
    names = given if isinstance(given, list) else [] if given is None else [given]
    if isinstance(given, list) and not names:
        raise ValueError(f"{argument} is an empty list; name an attribute, or leave it unset")
    for name in names:
        if name is None or isinstance(name, bool) or not isinstance(name, Hashable):
            raise TypeError(
                f"{argument} must be the name of an attribute, or a list of names, not a "
                f"{type(name).__name__}; set an attribute with nx.set_node_attributes or "
                "nx.set_edge_attributes"
            )
    return names


def joint_values(given: Any, by_attribute: dict[Any, list[Any]]) -> list[Any] | None:
    """Return each node's or edge's value of the attributes given, or None where it lacks one."""
    names = tuple(attribute_list(given))
    if len(names) < 2:
        return by_attribute[names[0]] if names else None
    rows = zip(*(by_attribute[name] for name in names), strict=True)
    return [None if any(value is None for value in row) else Joint(names, row) for row in rows]


def as_attributes(given: Any, color: Color) -> dict[Any, Any]:
    """Return the attributes that give a node or an edge a colour."""
    names = attribute_list(given)
    if len(names) == 1:
        return {names[0]: color}
    return {
        name: part[-1] if part in [f"{name}={sign}" for sign in _SIGNS] else part
        for name, part in zip(names, color, strict=True)
    }


def _read_simple(token: str) -> Color:
    if token in ("True", "False"):
        return token == "True"
    if token.startswith('"'):
        return json.loads(token)
    try:
        return int(token) if re.fullmatch(r"-?\d+", token) else float(token)
    except ValueError:
        return token


def spell(color: Color) -> str:
    """Return the text of a colour. Different colours, such as 1, "1" and True, differ in it."""
    if isinstance(color, tuple):
        return "|".join(map(spell, color))
    return _spell_text(color) if isinstance(color, str) else repr(color)


@lru_cache(maxsize=4096)
def _spell_text(text: str) -> str:
    plain = _PLAIN_WORD.fullmatch(text) and _read_simple(text) == text
    return text if plain else json.dumps(text, ensure_ascii=False)


def read_colors(text: str) -> tuple[Color, ...]:
    """Undo `spell` for a list with commas."""
    tokens = re.findall(rf"(?:{_SIMPLE})(?:\|(?:{_SIMPLE}))*", text)
    return tuple(clean(tuple(map(_read_simple, re.findall(_SIMPLE, token)))) for token in tokens)


def _clean_simple(value: Any) -> Color | None:
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) and not math.isnan(value):
        return int(float(value)) if float(value).is_integer() else float(value)
    return None


def _as_set(members: Iterable[Color]) -> tuple[Color, ...]:
    by_text = {spell(member): member for member in members}
    return tuple(by_text[text] for text in sorted(by_text))


def all_colors(lists: Iterable[Sequence[Color] | None]) -> tuple[Color, ...]:
    """Return the distinct colours of some lists, in the order of a palette."""
    distinct = {(type(color), color): color for colors in lists for color in colors or ()}
    return _as_set(distinct.values())


def combine(values: Iterable[Any], of_edge: bool = True) -> Color | None:
    """Return the colour that is the set of some others, or None if there is no such colour.

    A member that is a tuple must be a set already, since its order and repeats would be lost.
    """
    values = list(values)
    if values and all(isinstance(value, Joint) for value in values):
        columns = zip(*(joint.values for joint in values), strict=True)
        return Joint(values[0].names, tuple(combine(column, of_edge) for column in columns))
    colors = {spell(color): color for color in (clean(value, of_edge) for value in values)}
    if len(colors) == 1:
        return colors.popitem()[1]
    parts = [color if isinstance(color, tuple) else (color,) for color in colors.values()]
    if None in colors.values() or any(spell(part) != spell(_as_set(part)) for part in parts):
        return None
    return _as_set(member for part in parts for member in part) or None


def _clean_joint(joint: Joint, of_edge: bool) -> Color | None:
    """Return a flat tuple with one member for each attribute."""
    colors = [clean(value, of_edge) for value in joint.values]
    if None in colors:
        return None
    members = tuple(spell(color) if isinstance(color, tuple) else color for color in colors)
    if of_edge and _SIGNS.issuperset(members):  # That would be read as one edge's set of signs.
        return tuple(f"{name}={sign}" for name, sign in zip(joint.names, members, strict=True))
    return members


def clean(value: Any, of_edge: bool = False) -> Color | None:
    """Return a value as a colour of plain Python types, or None if it is no colour.

    A tuple or a list keeps its order and its repeats, so (255, 0, 0) is not (0, 255, 0). A set is
    its sorted members, and so is any collection of an edge's signs.
    """
    if isinstance(value, Joint):
        return _clean_joint(value, of_edge)
    if isinstance(value, set | frozenset):
        return combine(value, of_edge)
    if not isinstance(value, tuple | list):
        return _clean_simple(value)
    members = tuple(map(_clean_simple, value))
    if not members or None in members:
        return None
    if of_edge and _SIGNS.issuperset(members):
        members = _as_set(members)
    return members if len(members) > 1 else members[0]


def number_colors(
    values: Sequence[Any],
    argument: str,
    owner: Callable[[int], str],
    attributes: Callable[[], Iterable[Any]],
    of_edges: bool = False,
) -> tuple[tuple[Color, ...], Array]:
    """Return the distinct colours, sorted by their text, and each value's position among them.

    For an error, `owner` names the node or edge at a position, and `attributes` lists theirs.
    """
    # Values of one simple type are the same colour if they are equal. Others may not be: 1, True.
    if len(set(map(type, values))) == 1 and isinstance(values[0], str | int | float):
        keys: Sequence[Any] = values
    else:
        keys = [
            (type(v), v) if isinstance(v, str | int | float) else i for i, v in enumerate(values)
        ]
    first = dict(zip(reversed(keys), range(len(keys) - 1, -1, -1), strict=True))
    found: dict[str, Color] = {}
    texts = {}
    for i in sorted(first.values()):
        color = clean(values[i], of_edges)
        if color is None:
            value = values[i].values if isinstance(values[i], Joint) else values[i]
            problem = f"has the value {value!r}"
            if values[i] is None:
                owners = "edges" if of_edges else "nodes"
                problem = f"has no such attribute (the {owners} have {listed(attributes())})"
            raise ValueError(
                f"{argument}: {owner(i)} {problem}; "
                "give each one a string, a number, a boolean, or a flat tuple or set of those"
            )
        texts[keys[i]] = text = spell(color)
        found[text] = color
        if len(found) > MAX_COLORS:
            raise ValueError(
                f"{argument}: {owner(i)} brings colour number {len(found)} ({text}), "
                f"and the limit is {MAX_COLORS}; if these are weights, group them into classes"
            )
    number = {text: i for i, text in enumerate(sorted(found))}
    of_key = {key: number[text] for key, text in texts.items()}
    return tuple(found[text] for text in number), np.array([of_key[key] for key in keys], np.uint8)


@cache
def _checked_layout(k: int, directed: bool, node_colors: int, edge_colors: int) -> Layout:
    color_bits, link_bits = bits_needed(directed, node_colors, edge_colors)
    if color_bits + k * link_bits > MASK_BITS:
        raise ValueError(
            f"with {node_colors} node colours and {edge_colors} edge colours the limit is "
            f"k = {(MASK_BITS - color_bits) // link_bits}, not {k}; merge colours or lower k"
        )
    return make_layout(k, directed, node_colors, edge_colors)


@dataclass(frozen=True, eq=False)
class Palette:
    """The direction and the colours of a graph, which fix how its patterns are spelled.

    The patterns of a graph that is `two_sided` are spelled alike, but drawn in two rows.
    """

    directed: bool
    nodes: tuple[Color, ...] | None = None
    edges: tuple[Color, ...] | None = None
    two_sided: bool = False

    @property
    def colored(self) -> bool:
        """Whether nodes or edges have colours."""
        return self.nodes is not None or self.edges is not None

    @property
    def typed(self) -> bool:
        """Whether there are directions or colours."""
        return self.directed or self.colored

    @property
    def n_edge_colors(self) -> int:
        """The number of the edges' colours. A graph without any has one."""
        return len(self.edges or [0])

    def layout(self, k: int) -> Layout:
        """Return the layout for `k` nodes, or say why they do not fit."""
        return _checked_layout(k, self.directed, len(self.nodes or [0]), len(self.edges or [0]))


def positions(colors: Sequence[Color], among: Sequence[Color]) -> list[int] | None:
    """Return where each colour is in a palette's list, or None if one is not there."""
    number = {spell(color): i for i, color in enumerate(among)}
    found = [number.get(spell(color), -1) for color in colors]
    return None if -1 in found else found
