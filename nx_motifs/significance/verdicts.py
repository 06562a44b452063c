"""The rule of Milo et al. (2002) for calling a pattern a motif, and the correction of p-values."""

import math

import numpy as np

from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.kernels.layout import Array
from nx_motifs.significance.family import Family

VERDICTS = "motif", "antimotif", "local", ""  # in the order of a summary
LEVEL = 0.01
PAPERS_Z = 2
LEAST_FOLD = 1.1
LEAST_EXPECTED = 4  # An antimotif must be expected at least so often.


def benjamini_hochberg(p: Array, family_size: int) -> Array:
    """Return the q-values of some tests of a family, whose other tests count as p = 1.

    scipy.stats has this too, but needs every p, and takes longer to import than most runs.
    """
    order = np.argsort(p)[::-1]
    q = np.empty(len(p))
    q[order] = np.minimum.accumulate(p[order] * family_size / np.arange(len(p), 0, -1))
    return np.minimum(q, 1)


def attained_level(n_random: int) -> float:
    """Return the greatest p below `LEVEL` that so many random graphs can give, or 0."""
    return math.ceil(LEVEL * (n_random + 1) - 1 - 1e-9) / (n_random + 1)


def q_values(random: dict[str, Array], n_random: int, n_tests: int) -> dict[str, Array]:
    """Return "q above" and "q below" from the hits in each tail, whose last axis is of the rows."""
    return {
        f"q {tail}": np.apply_along_axis(
            benjamini_hochberg, -1, (random[tail] + 1) / (n_random + 1), n_tests
        )
        for tail in ("above", "below")
    }


def evidence_of(observed: Array, random: dict[str, Array], n_random: int) -> dict[str, Array]:
    """Return the columns from "expected" to "q", given `Moments.columns` and the `q_values`."""
    expected = random["mean"]
    is_upper = observed >= expected
    with np.errstate(divide="ignore", invalid="ignore"):
        fold = observed / expected
    return {
        "expected": expected,
        "std": random["std"],
        "fold": fold,
        "z": z_scores(observed, expected, random["std"]),
        "p": (np.where(is_upper, random["above"], random["below"]) + 1) / (n_random + 1),
        "q": np.where(is_upper, random["q above"], random["q below"]),
    }


def z_scores(observed: Array, mean: Array, std: Array) -> Array:
    """Return z-scores. With no spread, one is 0 if the value is the mean, and else infinite."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(observed == mean, 0.0, (observed - mean) / std)


def is_enriched(p: Array, fold: Array) -> Array:
    """Tell which patterns are motifs if they have enough disjoint occurrences."""
    return (p < LEVEL) & (fold >= LEAST_FOLD)


def judge(p: Array, fold: Array, expected: Array, disjoint: Array) -> Array:
    """Return each pattern's position in `VERDICTS`."""
    enriched = is_enriched(p, fold)
    depleted = (p < LEVEL) & (fold <= 1 / LEAST_FOLD) & (expected >= LEAST_EXPECTED)
    return np.select([enriched & (disjoint >= MOST_DISJOINT), depleted, enriched], [0, 1, 2], 3)


def motifs_by_chance(family: Family, n_random: int, counts: Array, disjoint: Array) -> float:
    """Estimate, on the high side, the mean number of motifs in a random graph.

    The family bounds the patterns that occur four times and have p < 0.01. Few of those may have
    four disjoint occurrences: at most about the share of the graph's own frequent patterns that do.
    """
    frequent = counts >= MOST_DISJOINT
    share = ((disjoint[frequent] >= MOST_DISJOINT).sum() + 1) / (frequent.sum() + 1)
    return float(family.chance_of_verdicts(attained_level(n_random)) * share)
