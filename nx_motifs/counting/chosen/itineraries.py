"""The ways to search for a pattern in any graph: which roles to enumerate, and in which order.

The other roles are the *fringe*, whose nodes are counted by a sum of products of binomials. A node
that would do for a set M of classes has the generating function F(M) = 1 + the sum of their
variables, and the ways are one coefficient of the product over all nodes. By Moebius inversion F(M)
is the product of some series g(S) over the subsets S of M. So that product is the one of g(S) to
the power c(S), where c(S) nodes would do for all of S. Expanding each power by the binomial theorem
gives the terms. No term is divided, so they can be summed modulo 2**64.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations, islice
from math import factorial, prod
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.queries.template import FREE, Template, node_orbits, symmetries
from nx_motifs.kernels.chosen.search import CLASS_BITS, FACTOR, MOST_CLASSES

Powers = tuple[int, ...]  # of each class's variable
Series = dict[Powers, int]
_WORD_BITS = 62
_MOST_FRINGES = 6
# If a fringe's generating function has more powers, deriving its terms takes long.
_MOST_POWERS = 48
Fringe = frozenset[int]


def _product(first: Series, second: Series, sizes: Powers) -> Series:
    """Multiply, and drop the powers above the classes' sizes."""
    found: Series = defaultdict(int)
    for a, x in first.items():
        for b, y in second.items():
            powers = tuple(map(int.__add__, a, b))
            if all(map(int.__le__, powers, sizes)):
                found[powers] += x * y
    return {powers: value for powers, value in found.items() if value}


def _inverse(rest: Series, sizes: Powers) -> Series:
    """Return 1 / (1 + rest), as the sum of the powers of -rest."""
    negative = {powers: -value for powers, value in rest.items()}
    found: Series = defaultdict(int)
    power = {(0,) * len(sizes): 1}
    while power:
        for powers, value in power.items():
            found[powers] += value
        power = _product(power, negative, sizes)
    return found


def _series_less_one(classes: int, sizes: Powers) -> Series:
    """Return g(S) - 1."""
    each = range(len(sizes))
    one = (0,) * len(sizes)
    found = {one: 1}
    for subset in (subset for subset in range(1, classes + 1) if subset & classes == subset):
        variables = {tuple(int(i == j) for j in each): 1 for i in each if subset >> i & 1}
        is_divisor = (classes ^ subset).bit_count() % 2
        factor = _inverse(variables, sizes) if is_divisor else {one: 1, **variables}
        found = _product(found, factor, sizes)
    del found[one]
    return found


@cache
def fringe_factors(sizes: Powers) -> Array:
    """Return the terms for classes of some sizes, one after another, as the kernel takes them."""
    series = [_series_less_one(classes, sizes) for classes in range(1, 1 << len(sizes))]

    def terms(classes: int, so_far: Series) -> Iterator[tuple[int, list[tuple[int, int]]]]:
        """Yield the weight and the factors of each term, from one set of classes down."""
        if not classes:
            if weight := so_far.get(sizes):
                yield weight, []
            return
        size = 0
        while so_far:
            for weight, factors in terms(classes - 1, so_far):
                yield weight, [*factors, (classes, size)] if size else factors
            so_far, size = _product(so_far, series[classes - 1], sizes), size + 1

    rows = [
        (*factor, weight * (i == len(factors)))
        for weight, factors in terms(len(series), {(0,) * len(sizes): 1})
        for i, factor in enumerate(factors, 1)
    ]
    return np.array(rows, FACTOR)


def binomials(most: int, largest: int, kind: type = np.int64) -> Array:
    """Return C(n, k) for n up to `most` and k up to `largest`. Integers are modulo 2**64."""
    table: Array = np.zeros((most + 1, largest + 1), kind)
    table[:, 0] = 1
    for k in range(1, largest + 1):
        table[1:, k] = table[:-1, k - 1].cumsum()
    return table


class Itinerary(NamedTuple):
    """One way through a pattern. `planning.py` makes its tables for a graph."""

    template: Template
    core: tuple[int, ...]  # in order
    classes: tuple[tuple[int, ...], ...]  # of the fringe's roles that are asked the same
    after: tuple[int, ...]  # by level: the earlier one with which it is put in order, or -1
    is_rising: bool  # whether the later of those two has the greater number, and the lower degree
    is_ranked: bool
    repeats: int  # how often it finds each occurrence


def field_bits(level: int) -> int:
    """Return the room for a role's reasons: one for each earlier node, and one of its own."""
    return (level + 1).bit_length()


def _classes(template: Template, fringe: Fringe) -> tuple[tuple[int, ...], ...]:
    core = [role for role in range(template.k) if role not in fringe]
    alike: dict[object, list[int]] = {}
    for role in sorted(fringe):
        arcs = tuple((template.arcs[role][other], template.arcs[other][role]) for other in core)
        alike.setdefault((template.nodes[role], arcs), []).append(role)
    return tuple(map(tuple, alike.values()))


def _is_connected(template: Template, roles: set[int]) -> bool:
    reached = [min(roles)]
    for role in reached:
        reached += template.neighbours(role) & roles - set(reached)
    return len(reached) == len(roles)


def _can_be_counted(template: Template, fringe: Fringe) -> bool:
    core = set(range(template.k)) - fringe
    classes = _classes(template, fringe)
    bits = CLASS_BITS * len(classes) + sum(map(field_bits, range(1, len(core))))
    return (
        bool(core)
        and all(
            template.arcs[u][v] == FREE == template.arcs[v][u] for u, v in combinations(fringe, 2)
        )
        and len(classes) <= MOST_CLASSES
        and bits <= _WORD_BITS
        and prod(len(roles) + 1 for roles in classes) <= _MOST_POWERS
        and _is_connected(template, core)
    )


@lru_cache(maxsize=4096)
def fringes(template: Template, needed: frozenset[int]) -> list[Fringe]:
    """Return some fringes that hold no `needed` role: the largest, and those with fewest edges."""
    degree = [len(template.neighbours(role)) for role in range(template.k)]
    roles = sorted(set(range(template.k)) - needed, key=degree.__getitem__)
    stabiliser = symmetries(template, needed)
    found = set()
    for first in (role for role in roles if role == min(stabiliser.orbit(role))):
        fringe: Fringe = frozenset()
        for role in [first, *roles]:
            if _can_be_counted(template, fringe | {role}):
                fringe |= {role}
        found.add(fringe)
    ranked = sorted(found, key=lambda f: (-len(f), sum(degree[role] for role in f), sorted(f)))
    return ranked[:_MOST_FRINGES] or [frozenset()]


def _order(template: Template, core: set[int], root: int, style: int) -> tuple[int, ...]:
    """Take next the role with most links to those before it, since it has the fewest candidates.

    Ties go by `style`: 0 to more conditions, 1 to a path, and 2 to roles near the root.
    """
    order = [root]

    def urgency(role: int) -> tuple[int, ...]:
        linked = [i for i, other in enumerate(order) if template.are_linked(role, other)]
        needs = [template.nodes[role], *(template.arcs[role][other] for other in order)]
        needs += [template.arcs[other][role] for other in order]
        conditions = sum(len(need.keys) + (need.color is not None) for need in needs)
        nearness = (conditions, max(linked, default=0), -min(linked, default=0))[style]
        return len(linked), nearness, conditions, len(template.neighbours(role)), -role

    while len(order) < len(core):
        order.append(max(core - set(order), key=urgency))
    return tuple(order)


@lru_cache(maxsize=1 << 14)
def itinerary(
    template: Template, fringe: Fringe, root: int, style: int, is_rising: bool, is_ranked: bool
) -> Itinerary:
    """Return the itinerary from a root, with the symmetries of its core broken."""
    core = _order(template, set(range(template.k)) - fringe, root, style)
    classes = _classes(template, fringe)
    after = [-1] * len(core)
    broken = prod(factorial(len(roles)) for roles in classes)
    for level in range(is_ranked, len(core)):
        group = symmetries(template, frozenset(core[:level]), fringe)
        if group.size == 1:
            break
        orbit = group.orbit(core[level])
        broken *= len(orbit)
        for role in orbit[1:]:
            after[core.index(role)] = level
    size = symmetries(template, frozenset(core[:is_ranked])).size
    return Itinerary(template, core, classes, tuple(after), is_rising, is_ranked, size // broken)


def _unique(found: Iterator[Itinerary]) -> Iterator[Itinerary]:
    seen = set()
    for one in found:
        one = one._replace(is_rising=one.is_rising or max(one.after) < 0)
        if one not in seen:
            seen.add(one)
            yield one


def itineraries(
    template: Template, needed: frozenset[int], roots: list[int]
) -> Iterator[Itinerary]:
    """Yield ways that each find all occurrences, the likeliest to be quick first.

    Their cores hold the `needed` roles. `roots` are all roles, the most promising first.
    """

    def every() -> Iterator[Itinerary]:
        for style, is_rising in ((0, True), (1, True), (1, False), (2, True), (0, False)):
            for fringe in fringes(template, needed):
                group = symmetries(template, frozenset(), fringe)
                leaders = (r for r in roots if r not in fringe and r == min(group.orbit(r)))
                for root in islice(leaders, 4):
                    yield itinerary(template, fringe, root, style, is_rising, False)

    return _unique(every())


def ranked_itineraries(template: Template, is_whole: bool) -> list[Iterator[Itinerary]]:
    """Return, for each orbit, ways to the occurrences whose node of highest degree is in it."""

    def every(root: int) -> Iterator[Itinerary]:
        needed = frozenset(range(template.k) if is_whole else [root])
        for style, is_rising in ((1, True), (0, True), (2, True), (1, False)):
            for fringe in fringes(template, needed):
                yield itinerary(template, fringe, root, style, is_rising, True)

    return [_unique(every(orbit[0])) for orbit in node_orbits(template)]
