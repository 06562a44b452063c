"""Joining the estimates of two methods, and standard errors that keep their promise."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array

MOST_DOUBT = 0.3  # Past this relative error, the error itself is a guess.
_WIDENING = 2  # This and the limit above are fitted to exact counts; see benchmarks/estimates.py.
_ENOUGH_SIGHTINGS = 10
_CLUMPING = 2  # A listed sample varies about so much more than independent draws would.
# The gap between two estimates is no accident beyond so many of their own variances, and so many of
# those that RAND-ESU would have if the other were right. Thousands of patterns are tested.
_CONFLICT = 6
_CHANCE = 20


class Estimate(NamedTuple):
    """One method's estimates by pattern, which are 0 for a pattern that it has not seen."""

    counts: Array
    variance: Array
    sampled: Array  # the part of each count that chance had a say in

    def widened(self) -> Array:
        """Return a variance that allows for its own error.

        A sample that misses a pattern's few large clumps finds too little and too small a spread.
        The fewer the sightings that a count rests on, the likelier that is.
        """
        doubt = np.sqrt(self.variance) / np.where(self.sampled > 0, self.sampled, 1)
        return self.variance * (1 + _WIDENING * doubt) ** 2


def precision(estimate: Estimate) -> Array:
    """Return the inverse of each squared relative error, or 0 for a pattern that was not seen.

    One that was seen only where that was certain may lie elsewhere too. Its count is then trusted
    above a few sightings, but not so far that it gets a standard error.
    """
    variance = np.maximum(estimate.widened(), 1e-24 * estimate.counts**2)
    otherwise = _ENOUGH_SIGHTINGS * (estimate.counts > 0).astype(float)
    return np.divide(estimate.counts**2, variance, otherwise, where=estimate.sampled > 0)


def precisions(listed: Estimate, fraction: float, tallied: Estimate) -> tuple[Array, Array]:
    """Return what each of two methods knows of each pattern, as `precision` does.

    RAND-ESU has `listed` a `fraction` of all occurrences. Where it saw a pattern seldom, its own
    error would favour the counts that came out high, so the other's count tells that error. Where
    it saw far more than drawn prefixes have `tallied`, those have missed a clump.
    """
    of_listed, of_tallied = precision(listed), precision(tallied)
    gap = (listed.counts - tallied.counts) ** 2
    by_own_errors = _CONFLICT * (listed.variance + tallied.variance)
    by_chance = _CHANCE * _CLUMPING * tallied.counts / fraction
    unexplained = gap - np.maximum(by_own_errors, by_chance)
    is_missed = (unexplained > 0) & (listed.counts > tallied.counts) & (of_tallied > 0)
    of_tallied[is_missed] /= (
        1 + (of_tallied * unexplained)[is_missed] / tallied.counts[is_missed] ** 2
    )
    expected = fraction * tallied.counts / _CLUMPING
    is_seldom = (
        (np.minimum(of_listed, expected) < _ENOUGH_SIGHTINGS) & (of_tallied > 0) & ~is_missed
    )
    return np.where(is_seldom, np.minimum(expected, _ENOUGH_SIGHTINGS), of_listed), of_tallied


def combine(listed: Estimate, fraction: float, tallied: Estimate) -> tuple[Array, Array]:
    """Return the counts, weighing each method by its precision, and their standard errors."""
    of_listed, of_tallied = precisions(listed, fraction, tallied)
    both = of_listed + of_tallied
    counts = (of_listed * listed.counts + of_tallied * tallied.counts) / both
    return counts, counts / np.sqrt(both)


def as_reported(counts: Array, stderr: Array) -> Array:
    """Return standard errors that are infinite where a count rests on too few sightings."""
    return np.where(stderr > MOST_DOUBT * counts, np.inf, stderr)
