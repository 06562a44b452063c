"""Verdicts as a person reads them: the cells of a table, and the sentences around it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from nx_motifs.core.chosen import Chosen
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.results import Columns
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.kernels.layout import Array
from nx_motifs.plot.text import Bound, show_number
from nx_motifs.significance.family import Family
from nx_motifs.significance.verdicts import (
    LEAST_EXPECTED,
    LEAST_FOLD,
    LEVEL,
    PAPERS_Z,
    attained_level,
)

FDR = 0.05
_MOST_NAMED = 6  # patterns in one clause
# What the papers' rule says, and the verdict that differs from it. The gravest come first.
_DISAGREEMENTS = (
    ("motif", "antimotif"),
    ("antimotif", "motif"),
    ("antimotif", "local"),
    ("motif", "local"),
    ("motif", ""),
    ("antimotif", ""),
    ("", "motif"),
    ("", "antimotif"),
)
LEGEND = (
    f"A motif has p < {LEVEL}, at least {LEAST_FOLD} times the expected count, and {MOST_DISJOINT} "
    "occurrences that share no node (Milo et al., 2002). A local pattern passes the first two "
    f"tests, but lies in one knot of nodes. An antimotif has p < {LEVEL}, at most 1 / {LEAST_FOLD} "
    f"times the expected count, and {LEAST_EXPECTED} or more expected. Expected and std are the "
    "mean and the standard deviation of the count in the random graphs, and fold is count / "
    "expected. p is (hits + 1) / (n + 1) in the tail where the count lies, and q is its "
    "Benjamini-Hochberg correction over every pattern tested. Disjoint is the "
    f"occurrences found that share no node, up to {MOST_DISJOINT}. A verdict says that the null "
    "model does not explain a count, not that a pattern has a function."
)
SAMPLED = (
    "The random graphs were sampled. Their noise shrinks z-scores, which are shown as bounds where "
    "it matters, and a rare pattern may miss its verdict."
)


def counted(n: int, noun: str) -> str:
    """Write a number with its noun."""
    return f"{n:,} {noun}{'s' * (n != 1)}"


def _rounded(value: float, digits: int = 3) -> float:
    """Round to so many digits, but never before the decimal point."""
    if not math.isfinite(value):
        return value
    return float(round(value)) if abs(value) >= 10**digits else float(f"{value:.{digits}g}")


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
        shown = {name: _rounded(v) if isinstance(v, float) else v for name, v in row.items()}
        if row["p"] * (n_random + 1) < 1.5:  # No random graph was like G.
            shown["p"] = _below(1 / n_random)
        if not row["expected"]:
            shown["expected"] = _below(1 / n_random)
            shown["fold"] = Bound(f"> {row['count'] * n_random:.0f}" if row["count"] else "?")
        if math.isnan(row.get("disjoint", 0)):
            shown["disjoint"] = Bound("?")
        yield shown


def bar_label(row: dict[str, Any], chance: str = "p") -> str:
    """Write a shown row in a few words, with its p or its q."""
    count, expected, fold, p = (
        show_number(row[name]) for name in ("count", "expected", "fold", chance)
    )
    equals = "" if isinstance(row[chance], Bound) else "= "
    verdict = f"{row['verdict']}: " if row["verdict"] else ""
    return f"{verdict}{count}, expected {expected}\nfold {fold}, {chance} {equals}{p}"


def chance_note(family: Family, chance: float, n_random: int) -> str:
    """Say how many motifs a random graph would have."""
    if not attained_level(n_random):
        return f"A verdict needs p < {LEVEL}, and so {1 / LEVEL:.0f} random graphs or more."
    most = show_number(_rounded(chance, 2))
    patterns = "some " * family.estimated + counted(family.size, "pattern")
    return f"Chance alone would give about {most} motifs or fewer, among {patterns} tested."


def fdr_notes(family: Family, motifs: int, standing: int, n_random: int) -> list[str]:
    """Say how many motifs do not meet a false discovery rate, and what would settle them."""
    if standing == motifs:
        return []
    leaves = (
        f"A false discovery rate of {FDR:.0%} leaves {standing:,} of {counted(motifs, 'motif')}."
    )
    return [leaves + more_graphs_note(family.size, n_random, "the others" if standing else "that")]


def more_graphs_note(n_tests: int, n_random: int, what: str) -> str:
    """Say how many random graphs would let a lone finding meet the rate, if a run had fewer."""
    needed = math.ceil(n_tests / FDR)
    return f" Run {needed:,} random graphs (n_random={needed}) to settle {what}." * (
        needed > n_random
    )


def in_a_sentence(first: Sequence[str], in_all: int = 0) -> str:
    """List a few of some names, and the number of the others."""
    *names, last = first[:_MOST_NAMED]
    if (others := max(in_all, len(first)) - _MOST_NAMED) > 0:
        names, last = [*names, last], f"{others:,} more"
    return f"{', '.join(names)} and {last}" if names else last


def _named(patterns: Patterns | Chosen) -> str:
    return in_a_sentence(patterns.take(slice(_MOST_NAMED)).names(), len(patterns))


def contrary_warning(patterns: Patterns | Chosen, sign: int, has_tie: bool) -> str:
    """Say that the papers' rule has passed patterns whose counts do not bear it out."""
    kind, way = ("motifs", "rarer than") if sign > 0 else ("antimotifs", "commoner than")
    return (
        f"the papers' rule, by concentration, counts {_named(patterns)} among the {kind}, though "
        f"{'it is' if len(patterns) == 1 else 'they are'} {way}{', or as common as,' * has_tie} in "
        "the random graphs; use statistic='count' for z-scores of counts, or "
        "statistic='concentration' to keep this answer"
    )


def disagreement_notes(
    patterns: Patterns | Chosen, verdicts: Array, by_the_papers: Array, statistic: str
) -> list[str]:
    """Name the patterns of which the papers' rule says something else than their verdicts."""
    clauses = []
    for theirs, ours in _DISAGREEMENTS:
        if (rows := (by_the_papers == theirs) & (verdicts == ours)).any():
            called = f"among the {theirs}s" if theirs else "as neither"
            clauses.append(f"{_named(patterns.take(rows))} ({ours or 'no verdict'}) {called}")
    if not clauses:
        return []
    return [
        f"The papers' rule (z > {PAPERS_Z} or p < {LEVEL}, by {statistic}), which motifs() and the "
        f"table of z-scores follow, differs from the verdicts: it counts {'; '.join(clauses)}."
    ]


def question_note(null_model: str, is_function: bool) -> str:
    """Say which question a result with colours or conditions answers, and how to ask the other."""
    given_the_wiring = "asks whether the attributes matter, given the wiring"
    if is_function:
        return f"This asks what your function asks; null_model='shuffle' {given_the_wiring}."
    if null_model == "shuffle":
        return f"This {given_the_wiring}; leave null_model= unset to ask about the wiring too."
    return (
        f"This asks about wiring and attributes together; null_model='shuffle' {given_the_wiring}."
    )
