"""The evidence on a pattern, and its verdict: the tests of Milo et al. (2002), and q."""

import math
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.checks import option
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.significance.fdr import FDR, graphs_needed

STATISTICS = "count", "concentration"
VERDICTS = "motif", "antimotif", "local", ""  # in the order of a table
LEVEL = 0.01
LEAST_FOLD = 1.1
LEAST_EXPECTED = 4  # An antimotif must be expected at least so often.
LEAST_GRAPHS = max(math.floor(1 / LEVEL), graphs_needed(FDR))  # Fewer can give no verdict.
# FANMOD's rule and that of our papers, as arguments of `Significance.motifs`
PAPERS_RULE: dict[str, Any] = {"z": 2, "p": LEVEL, "fdr": None, "strict": False}


def evidence_of(observed: Array, random: dict[str, Array], n_random: int) -> dict[str, Array]:
    """Return the columns from "expected" to "q", given `Moments.columns` and "q"."""
    expected = random["mean"]
    is_upper = observed >= expected
    with np.errstate(divide="ignore", invalid="ignore"):
        fold = observed / expected
    p = (np.where(is_upper, random["above"], random["below"]) + 1) / (n_random + 1)
    return {
        "expected": expected,
        "std": random["std"],
        "fold": fold,
        "z": z_scores(observed, expected, random["std"]),
        "p": p,
        "q": np.maximum(random["q"], p),
    }


def z_scores(observed: Array, mean: Array, std: Array) -> Array:
    """Return z-scores. With no spread, one is 0 if the value is the mean, and else infinite."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(observed == mean, 0.0, (observed - mean) / std)


class Compared(NamedTuple):
    """A graph's counts of some patterns, beside those of its random graphs."""

    counts: Array
    total: float
    random: dict[str, Array]  # `Moments.columns` and "q", each by statistic and row
    n_random: int

    def take(self, rows: Array) -> "Compared":
        """Return some of the patterns."""
        random = {name: values[:, rows] for name, values in self.random.items()}
        return Compared(self.counts[rows], self.total, random, self.n_random)

    def _by(self, statistic: str) -> tuple[float, dict[str, Array]]:
        """Return the count at which a statistic is 1, and its values in the random graphs."""
        which = STATISTICS.index(statistic)
        unit = float(self.total or 1) if statistic == "concentration" else 1.0
        return unit, {name: values[which] for name, values in self.random.items()}

    def evidence(self, statistic: str) -> dict[str, Array]:
        """Return the columns from "expected" to "q". Concentrations are given times the total."""
        unit, random = self._by(statistic)
        columns = evidence_of(self.counts / unit, random, self.n_random)
        return columns | {name: columns[name] * unit for name in ("expected", "std")}

    def finite_z(self, statistic: str) -> Array:
        """Return z-scores. An infinite one is as if one random graph had been like the graph."""
        unit, random = self._by(statistic)
        z = z_scores(self.counts / unit, random["mean"], random["std"])
        return np.where(np.isinf(z), np.sign(z) * self.n_random**0.5, z)


def is_enriched(evidence: dict[str, Array]) -> Array:
    """Tell which patterns pass Milo's tests of a motif, if they have disjoint occurrences."""
    return (evidence["p"] < LEVEL) & (evidence["fold"] >= LEAST_FOLD)


def judge(evidence: dict[str, Array], disjoint: Array, fdr: float | None) -> Array:
    """Return each pattern's position in `VERDICTS`. Without `fdr`, Milo's tests alone decide."""
    p, q, fold, expected = (evidence[name] for name in ("p", "q", "fold", "expected"))
    enriched = is_enriched(evidence)
    depleted = (p < LEVEL) & (fold <= 1 / LEAST_FOLD) & (expected >= LEAST_EXPECTED)
    verdicts = np.select([enriched & (disjoint >= MOST_DISJOINT), depleted, enriched], [0, 1, 2], 3)
    return verdicts if fdr is None else np.where(q < fdr, verdicts, 3)


def check_enough_graphs(n_random: int, needed: int = LEAST_GRAPHS, what: str = "a verdict") -> None:
    """Refuse a question whose answer would be "none" whatever the graph."""
    if n_random < needed:
        raise ValueError(
            f"{n_random:,} random graphs are too few to give any pattern {what}; run at least "
            f"{option('n_random', needed)}"
        )
