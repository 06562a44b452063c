"""Growing a sample until its errors are as small as was asked."""

from collections.abc import Callable

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.sampling.pool import (
    LEAST_DRAWN,
    MOST_DOUBT,
    Pool,
    Size,
    combine,
    precisions,
)

LEAST_CONCENTRATION = 1e-4  # The stated error is kept for the patterns that are at least so common.
FIRST_LISTED = 15 / LEAST_CONCENTRATION  # A first sample of this size misses none of them.
_MOST_EXTRA = 8  # The first prefixes may cost so many times the first listing.
# If more than this share of occurrences are of a pattern seen once, tallies would only fill memory.
_MOST_NOVEL = 0.5
# Listing may get these shares of a round's cost. Prefixes also serve the rare patterns.
_SHARES_OF_LISTING = 0, 0.25, 0.5
_WORTH_TRIMMING = 5e8  # A sample of fewer nanoseconds keeps whatever precision it has to spare.
_SPARE = 1.15
# A small sample knows its errors only roughly, so one round grows it within these bounds.
_GROWTH = 0.3, 2

# From patterns, counts and standard errors to the precision that each needs, or 0.
Need = Callable[[Patterns, Array, Array], Array]


def is_covered(counts: Array, stderr: Array) -> Array:
    """Tell which patterns may be so common that an error is kept for them."""
    return counts + 2 * np.minimum(stderr, counts / 2) >= LEAST_CONCENTRATION * counts.sum()


def relative_error(error: float) -> Need:
    """Return the need of one relative standard error for all covered patterns."""
    return lambda _, counts, stderr: is_covered(counts, stderr) / min(error, MOST_DOUBT) ** 2


def _begin(pool: Pool, most_cost: float) -> bool:
    """List a first sample, and draw as much if that is of use. Tell whether this was affordable."""
    cost = pool.cost(Size(listed=FIRST_LISTED))
    if 2 * cost >= most_cost:
        return False
    pool.grow(Size(listed=FIRST_LISTED))
    _, (listed, fraction, _) = pool.by_method()
    seen = listed.counts * fraction
    if pool.layout.k > 2 and (seen < 1.5).sum() <= _MOST_NOVEL * seen.sum():
        drawn = cost / pool.cost(Size(drawn=1))
        if drawn >= LEAST_DRAWN / _MOST_EXTRA:
            pool.grow(Size(drawn=max(drawn, LEAST_DRAWN)))
    return True


def _standing(pool: Pool, need: Need) -> tuple[Array, Array, Array]:
    """Return, for each pattern with a need, that need and the precision of each method."""
    patterns, methods = pool.by_method()
    wanted = need(patterns, *combine(*methods))
    of_listed, of_tallied = precisions(*methods)
    return wanted[wanted > 0], of_listed[wanted > 0], of_tallied[wanted > 0]


def _share_needed(pool: Pool, need: Need, excused: float) -> float:
    wanted, of_listed, of_tallied = _standing(pool, need)
    shares = wanted / (of_listed + of_tallied)
    return float(np.quantile(shares, 1 - excused, method="higher")) if len(shares) else 0


def sufficient(pool: Pool, need: Need, excused: float) -> Size:
    """Return the size that would have met the needs, which a pool that has met them may pass."""
    if pool.cost(pool.size) < _WORTH_TRIMMING:
        return pool.size
    return pool.size.times(max(_share_needed(pool, need, excused), 1 / (1 + _GROWTH[1])))


def _lacking(pool: Pool, need: Need, excused: float) -> Size:
    """Return the cheapest further sample that meets the needs, but for an `excused` share."""
    wanted, of_listed, of_tallied = _standing(pool, need)
    deficit = _SPARE * wanted - of_listed - of_tallied
    listed, drawn = pool.size
    of_listed = np.maximum(of_listed, 0.5)  # as if it had been seen about once
    options = []
    for share in _SHARES_OF_LISTING if drawn else [1]:
        for_one = Size(  # nanosecond
            share / pool.cost(Size(listed=1)), drawn and (1 - share) / pool.cost(Size(drawn=1))
        )
        gain = of_listed * for_one.listed / listed + of_tallied * for_one.drawn / (drawn or 1)
        costs = deficit / np.maximum(gain, 1e-30)
        options.append(for_one.times(np.quantile(costs, 1 - excused, method="higher")))
    return min(options, key=pool.cost)


def refine(pool: Pool, need: Need, most_cost: float, excused: float = 0) -> bool:
    """Grow a pool until the needs are met. Give up once the rest would cost over `most_cost`."""
    if not pool.size.listed and not _begin(pool, most_cost):
        return False
    while _share_needed(pool, need, excused) > 1:
        cost = pool.cost(more := _lacking(pool, need, excused))
        so_far = pool.cost(pool.size)
        # A small sample's guess at the rest is often far too high, so it may first grow a little.
        if cost > most_cost and (1 + _GROWTH[1]) * so_far > most_cost:
            return False
        pool.expect(min(cost, most_cost))
        pool.grow(more.times(np.clip(cost / so_far, *_GROWTH) * so_far / cost))
    return True
