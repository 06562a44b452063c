"""The ways to choose distinct nodes for a fringe, as a sum of products of binomials.

A node that would do for a set M of classes has the generating function F(M) = 1 + the sum of their
variables, and the ways are one coefficient of the product over all nodes. By Moebius inversion F(M)
is the product of some series g(S) over the subsets S of M. So that product is the one of g(S) to
the power c(S), where c(S) nodes would do for all of S. Expanding each power by the binomial theorem
gives the terms. No term is divided, so they can be summed modulo 2**64.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.chosen.search import FACTOR

Powers = tuple[int, ...]  # of each class's variable
Series = dict[Powers, int]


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
                yield weight, factors + [(classes, size)] * (size > 0)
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
