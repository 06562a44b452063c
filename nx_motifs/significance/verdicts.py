"""The evidence on a pattern, its verdict by Milo et al. (2002) and q, and that verdict in words."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import rounded
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.results.mappings import Columns
from nx_motifs.results.text import Bound, show_number
from nx_motifs.significance.fdr import FDR, graphs_needed

STATISTICS = "count", "concentration"
VERDICTS = "motif", "antimotif", "local", ""  # in the order of a table
LEVEL = 0.01
LEAST_FOLD = 1.1
LEAST_EXPECTED = 4  # An antimotif must be expected at least so often.
LEAST_GRAPHS = max(math.floor(1 / LEVEL), graphs_needed(FDR))  # Fewer can give no verdict.
# FANMOD's rule and that of our papers, as arguments of `Significance.motifs`
PAPERS_RULE: dict[str, Any] = {"z": 2, "p": LEVEL, "fdr": None, "strict": False}
TOO_FEW = f"A verdict needs p < {LEVEL}, and so {LEAST_GRAPHS} random graphs or more."
SAMPLED = (
    "The random graphs were sampled. Their noise shrinks z-scores, which are shown as bounds where "
    "it matters, and a rare pattern may miss its verdict."
)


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


def legend(statistic: str, fdr: float | None) -> str:
    """Explain the verdicts and the columns of a table."""
    value = "count in the random graphs"
    if statistic == "concentration":
        value = "concentration in the random graphs, times the network's total of occurrences"
    rate = "" if fdr is None else f" and q < {fdr}"
    return (
        f"A verdict needs p < {LEVEL}{rate}. A motif has at least {LEAST_FOLD} times the expected "
        f"count, and {MOST_DISJOINT} occurrences that share no node (Milo et al., 2002). A local "
        "pattern is as common, but lies in one knot of nodes. An antimotif has at most "
        f"1 / {LEAST_FOLD} times the expected count, and {LEAST_EXPECTED} or more expected. "
        f"Expected and std are the mean and the standard deviation of the {value}, and fold is "
        "count / expected. p is (hits + 1) / (n + 1) in the tail where the count lies, and q is "
        "the false discovery rate: the share of accidents among the patterns that stand out as "
        f"much. Disjoint is the occurrences found that share no node, up to {MOST_DISJOINT}. A "
        "verdict says that the null model does not explain a count, not that a pattern has a "
        "function."
    )


def _below(limit: float) -> Bound:
    scale = 10.0 ** (1 - math.floor(math.log10(limit)))
    return Bound(f"< {math.ceil(limit * scale - 1e-9) / scale:g}")


def at_least_so_far_out(z: float) -> float | Bound:
    """Write a z-score that noise has shrunk as a bound. One near 0 bounds nothing."""
    if not 1 <= abs(z) < math.inf:
        return z
    return Bound(f"{'>' if z > 0 else '<'} {show_number(z)}")


def shown_rows(columns: Columns, n_random: int) -> Iterator[dict[str, Any]]:
    """Yield the rows of a summary, rounded, and with limits where the run shows no more."""
    for values in zip(*(column.tolist() for column in columns.values()), strict=True):
        row = dict(zip(columns, values, strict=True))
        shown = {name: rounded(v) if isinstance(v, float) else v for name, v in row.items()}
        if row["p"] * (n_random + 1) < 1.5:  # No random graph was like G.
            shown["p"] = _below(1 / n_random)
        if not row["expected"]:
            shown["expected"] = _below(1 / n_random)
            shown["fold"] = Bound(f"> {row['count'] * n_random:.0f}" if row["count"] else "?")
        shown |= {name: Bound("?") for name in ("q", "disjoint") if math.isnan(row.get(name, 0))}
        yield shown


def bar_label(row: dict[str, Any]) -> str:
    """Write a shown row in a few words."""
    count, expected, fold, q = (
        show_number(row[name]) for name in ("count", "expected", "fold", "q")
    )
    verdict = f"{row['verdict']}: " if row["verdict"] else ""
    return f"{verdict}{count}, expected {expected}\nfold {fold}, q = {q}"


def question_note(null_model: str, is_function: bool) -> str:
    """Say which question a result with colours or conditions answers, and how to ask the other."""
    given_the_wiring = "asks whether the attributes matter, given the wiring"
    if is_function:
        return (
            f"This asks what your function asks; {option('null_model', 'shuffle')} "
            f"{given_the_wiring}."
        )
    if null_model == "shuffle":
        return (
            f"This {given_the_wiring}; leave {option('null_model')} unset to ask about the wiring "
            "too."
        )
    return (
        f"This asks about wiring and attributes together; {option('null_model', 'shuffle')} "
        f"{given_the_wiring}."
    )
