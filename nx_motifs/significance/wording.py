"""Verdicts as a person reads them: the cells of a table, and the sentences around it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from nx_motifs.base.words import rounded
from nx_motifs.core.checks import option
from nx_motifs.core.results import Columns
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.plot.text import Bound, show_number
from nx_motifs.significance.verdicts import LEAST_EXPECTED, LEAST_FOLD, LEAST_GRAPHS, LEVEL

_MOST_NAMED = 6  # patterns in one clause
TOO_FEW = f"A verdict needs p < {LEVEL}, and so {LEAST_GRAPHS} random graphs or more."
SAMPLED = (
    "The random graphs were sampled. Their noise shrinks z-scores, which are shown as bounds where "
    "it matters, and a rare pattern may miss its verdict."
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
        if math.isnan(row.get("disjoint", 0)):
            shown["disjoint"] = Bound("?")
        yield shown


def bar_label(row: dict[str, Any]) -> str:
    """Write a shown row in a few words."""
    count, expected, fold, q = (
        show_number(row[name]) for name in ("count", "expected", "fold", "q")
    )
    verdict = f"{row['verdict']}: " if row["verdict"] else ""
    return f"{verdict}{count}, expected {expected}\nfold {fold}, q = {q}"


def in_a_sentence(all_names: Sequence[str]) -> str:
    """List a few of some names, and the number of the others."""
    *names, last = all_names[:_MOST_NAMED]
    if (others := len(all_names) - _MOST_NAMED) > 0:
        names, last = [*names, last], f"{others:,} more"
    return f"{', '.join(names)} and {last}" if names else last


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
