"""All that earlier releases stored otherwise than this one does.

`_STEPS[n]` turns a state of format n into one of format n + 1. A change to what a class holds
raises `FORMAT` and adds a step here, so that no class needs to know of an earlier release.

Pickles of format 0 name our modules, so these must stay where they are, or be found there:
each public class; ``Patterns``, ``Palette`` and ``Family``; ``Scores``; and the tables
``Comparison``, ``Profiles`` and ``Distances``. pandas names the module of every table, so the same
holds for ``NodeScores``, ``WeightScores``, ``SimplexCounts``, ``SimplexTable`` and
``GroupDifferences``, and for the dict ``ByPattern``.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import counted, rounded
from nx_motifs.core.motif import columns_in_one_palette, in_one_palette
from nx_motifs.core.pattern_list import PATTERNS
from nx_motifs.core.patterns import small_catalogue
from nx_motifs.results.exports import SPARSE
from nx_motifs.results.text import show_number
from nx_motifs.storage.states import State, Stored

_LEAST_GRAPHS = 100  # that a verdict needed
_WITHOUT_DISJOINT = (
    "this result was stored by version 0.1.0, which did not look for disjoint occurrences, so a "
    "motif may be only local; run motif_zscores again"
)
_WITHOUT_FAMILY = (
    "this result was stored by version 0.1.0, whose q-values cover only the patterns of G and are "
    "too low; run motif_zscores again"
)
_KNOWN_SIGNS = "Where an edge was recorded both with a sign and without, the sign was kept. "
_WITHOUT_READING = "Whether edges were dropped as the network was read is not on record."
_TAILS = "above", "below"
_NOT_CHOSEN: State = {"motifs": None, "_names": None}
# What an object of format 0 left to its class, or did not have yet.
_UNSAID: dict[str, State] = {
    "Census": {"_whole": None, "_induced": True},
    "EssentialityReport": {"degree_average_precision": np.nan},
    "MotifFeatures": {"statistic": "concentration", "sparse_output": False, **_NOT_CHOSEN},
    "OrbitFeatures": _NOT_CHOSEN,
    "Significance": {
        "_family": None,
        "_disjoint": None,
        "_chance": np.nan,
        "_groups": None,
        "_faults": (),
        "_is_selection": False,
        "_is_shrunk": None,
        "_examples": {},
        "_caveats": {},
        "_is_statistic_named": False,
    },
}
_NEW_IN_FORMAT_2: dict[str, State] = {
    "EssentialityReport": {"unlabelled": frozenset(), "_degrees": None},
    "MotifFeatures": {"safe_names": False, "progress": None},
    "OrbitFeatures": {"safe_names": False, "progress": None, "sparse_output": False},
}
_FOREIGN = {
    "EssentialityReport": "model",
    "MotifFeatures": "null_model",
    "NodeMotifFeatures": "graph",
    "Reduction": "graph",
}


def _benjamini_hochberg(p: Array) -> Array:
    order = np.argsort(p)[::-1]
    q = np.empty(len(p))
    q[order] = np.minimum.accumulate(p[order] * len(p) / np.arange(len(p), 0, -1))
    return np.minimum(q, 1)


def _z_scores_of_0_1_0(state: State) -> State:
    """Return what can be made up for: q-values, a record of the run, and words on the rest."""
    patterns = state["_patterns"]
    has_all_patterns = small_catalogue(patterns.k, patterns.palette) is not None
    p = {tail: (state["_random"][tail] + 1) / (state["n_random"] + 1) for tail in _TAILS}
    q = {f"q {tail}": np.array(list(map(_benjamini_hochberg, p[tail]))) for tail in _TAILS}
    return {
        "_random": state["_random"] | q,
        "_caveats": {"strict": _WITHOUT_DISJOINT}
        | ({} if has_all_patterns else {"fdr": _WITHOUT_FAMILY}),
        "_run": {
            "version": "0.1.0",
            "options": {},
            "lacks disjoint": True,
            "is_sampled": state["_counts"].dtype.kind == "f",  # It left no other sign of that.
        },
    }


def _run_of_0_2_0(state: State) -> State:
    """Return the record of a run, with what that release left to be inferred."""
    run = state["_run"]
    return run | {
        "is_sampled": state["_is_shrunk"] is not None,
        "is_function": "swaps_per_edge" not in run["options"],
        "reading": _KNOWN_SIGNS * run.get("known_signs", False) + _WITHOUT_READING,
    }


def _from_format_0(kind: str, state: Any) -> State:
    """Releases 0.1.0 and 0.2.0 stored each attribute as it was."""
    state = _UNSAID.get(kind, {}) | state
    if kind == "Significance" and "q above" not in state["_random"]:
        state |= _z_scores_of_0_1_0(state)
    elif kind == "Significance":
        state["_run"] = _run_of_0_2_0(state)
    elif kind == "MotifFeatures" and "motifs_" in state:
        state["motifs_"] = in_one_palette(state["motifs_"])
    elif kind == "OrbitFeatures" and "columns_" in state:
        state["columns_"] = columns_in_one_palette(state["columns_"])
    for name, pack in {"_patterns": PATTERNS.pack, "_family": vars, "matrix": SPARSE.pack}.items():
        if state.get(name) is not None:
            state[name] = pack(state[name])
    if kind in _FOREIGN and state[_FOREIGN[kind]] is not None:
        state[_FOREIGN[kind]] = {"object": state[_FOREIGN[kind]]}
    return state


def _from_format_1(kind: str, state: State) -> State:
    """Add the transformers' later options, and what reports and profiles now keep besides."""
    if kind == "Profile":
        return state | {"_is_selection": state["significance"] is not None}
    return _NEW_IN_FORMAT_2.get(kind, {}) | state


def _record_of_q(state: State) -> State:
    """Return what a run's record says of Benjamini and Hochberg's q, which no verdict needed."""
    family = state["_family"]
    notes = [
        f"This result is from version {state['_run']['version']}, whose verdicts did not need "
        "q < 0.05. motifs() does, and motifs(fdr=None) does not."
    ]
    tested = "the patterns scored"
    if family is not None:
        which = "asked about" if "chosen" in state["_patterns"] else "seen in any graph"
        tested = f"the {family['size']:,} patterns {which}"
    if family is not None and state["n_random"] >= _LEAST_GRAPHS:
        most = show_number(rounded(state["_chance"], 2))
        among = ("some " if family["estimated"] else "") + counted(family["size"], "pattern")
        notes.append(f"Chance alone would give about {most} motifs or fewer, among {among} tested.")
    method = f"q-values are by the method of Benjamini and Hochberg, over {tested}."
    return {"fdr": None, "method of q": method, "notes": notes}


def _z_scores_of_format_2(state: State) -> State:
    """Return one q for each statistic, that of the tail where the value lies, and one statistic."""
    random, counts = dict(state["_random"]), state["_counts"]
    is_upper = np.array([counts, counts / float(state["census"].total or 1)]) >= random["mean"]
    random["q"] = np.where(is_upper, random.pop("q above"), random.pop("q below"))
    dropped = "_family", "_chance", "_is_statistic_named"
    return {name: value for name, value in state.items() if name not in dropped} | {
        "statistic": state["statistic"] if state["_is_statistic_named"] else "count",
        "_random": random,
        "_run": state["_run"] | _record_of_q(state),
    }


def _from_format_2(kind: str, state: State) -> State:
    """Give a result one table. Spell out the defaults by which a transformer made its features."""
    if kind == "Significance":
        return _z_scores_of_format_2(state)
    if kind == "EssentialityReport":
        return state | {"_columns": None}
    if kind != "MotifFeatures":
        return state
    usual = "concentration" if state["motifs"] is None else "count"
    state = state | {"statistic": state["statistic"] or usual}
    if "motifs_" in state:
        is_connected = (state["null_model"] or {}).get("object") == "connected"
        state["_rewiring"] = "igraph" if is_connected else None
    return state


_STEPS: list[Callable[[str, Any], State]] = [_from_format_0, _from_format_1, _from_format_2]


class Migrated(Stored):
    """A result or a transformer, whose state has changed between releases."""

    def _migrated(self, stored_format: int, state: Any) -> State:
        kinds = type(self).__mro__  # The first may be a user's subclass.
        ours = next(kind for kind in kinds if kind.__module__.startswith("nx_motifs."))
        for step in _STEPS[stored_format:]:
            state = step(ours.__name__, state)
        return state
