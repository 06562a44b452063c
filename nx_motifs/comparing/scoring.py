"""Scoring several networks on the same patterns, beside results that the user has already."""

import inspect
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import networkx as nx

from nx_motifs.core.checks import check_k, option
from nx_motifs.core.graph_lists import blamed_on, common_direction
from nx_motifs.core.motif import Motif
from nx_motifs.core.queries.query import Pattern
from nx_motifs.core.selection import as_list
from nx_motifs.counting.question import ask
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.fitted import fit_for_run
from nx_motifs.significance.null_models import NullOptions
from nx_motifs.significance.provenance import record_run
from nx_motifs.significance.result import Significance
from nx_motifs.significance.zscores import (
    Asked,
    check_asked,
    measure,
    motif_zscores,
    score,
)

_MILOS_TRIADS = 6, 36, 12, 74, 14, 78, 38, 98, 108, 46, 102, 110, 238
_USUAL_K = 3
Named = dict[Hashable, Any]


def place_in_order(motif: Motif) -> tuple[int, int, Any]:
    """Return a key for the order of Milo's figures: theirs for triads, else the sparsest first."""
    is_triad = motif.directed and motif.k == 3
    return motif.k, _MILOS_TRIADS.index(motif.id) if is_triad else len(motif.edges), motif._key()


def _checked(given: dict[str, Any]) -> tuple[NullOptions, Asked]:
    """Check the arguments of `motif_zscores`, and fill in those that are not given."""
    parameters = inspect.signature(motif_zscores).parameters
    defaults = {name: parameters[name].default for name in NullOptions._fields + Asked._fields}
    if unknown := sorted(given.keys() - {*defaults, "max_memory"}):
        raise TypeError(f"motif_zscores has no argument {unknown[0]!r} to pass on")
    options: dict[str, Any] = defaults | given
    null = NullOptions(*(options[name] for name in NullOptions._fields))
    return null, check_asked(*(options[name] for name in Asked._fields))


def _size(k: Any, results: Named, has_chosen: bool) -> int | None:
    """Return the size of the patterns, which all results of a whole census must have."""
    sizes = {f"graphs[{name!r}]": one.k for name, one in results.items() if not one._is_chosen}
    if k is not None:
        sizes = {"this call": check_k(k)} | sizes
    if len(set(sizes.values())) > 1:
        each = ", ".join(f"{owner} has k = {size}" for owner, size in sizes.items())
        raise ValueError(f"the patterns differ in size: {each}; compare those of one size")
    return None if has_chosen and "this call" not in sizes else next(iter(sizes.values()), _USUAL_K)


def _direction(graphs: Named, results: Named) -> bool:
    """Return whether the networks are directed, which they must all be or none."""
    stand_ins = {
        name: (nx.DiGraph if one.directed else nx.Graph)() for name, one in results.items()
    }
    return common_direction([*graphs.values(), *stand_ins.values()], "graphs", [*graphs, *results])


def _score_graphs(
    graphs: Named,
    k: int | None,
    motifs: Any,
    colors: tuple[Any, Any],
    directed: bool,
    given: dict[str, Any],
    runner: Runner,
) -> Named:
    null, asked = _checked(given)
    runs: dict[Hashable, Callable[..., Significance]] = {}
    everyones: set[Pattern] = set()
    for name, G in graphs.items():  # Any fault shows before the long work.
        with blamed_on("graphs", name):
            matter = null.keeps_colors
            question = ask([G], k, motifs, colors, runner, directed=directed, colors_matter=matter)
            fitted = fit_for_run(question, null, asked.seed, runner)
            measured = measure(question, fitted.maker, asked, runner)
            everyones.update(question.rows(measured.census).motifs())
            run = record_run(question.reading, fitted, None)
            runs[name] = partial(score, question, fitted, measured, asked, run)
    results = {}
    for name, finish in runs.items():
        with blamed_on("graphs", name):
            results[name] = finish(runner.afresh(), everyones)
    return results


def scores_of(
    named: Named,
    k: Any,
    motifs: Any,
    colors: tuple[Any, Any],
    n_jobs: int | None,
    progress: bool | None,
    given: dict[str, Any],
) -> dict[Hashable, Significance]:
    """Return a result for each graph, and for each result the rows that the user has chosen."""
    results = {name: one for name, one in named.items() if isinstance(one, Significance)}
    graphs = {name: one for name, one in named.items() if name not in results}
    size = _size(k, results, motifs is not None)
    directed = _direction(graphs, results)
    unused = given | dict(zip(("node_color", "edge_color"), colors, strict=True))
    if not graphs and (names := [name for name, value in unused.items() if value is not None]):
        raise ValueError(
            f"{option(names[0])} has no effect on results, whose random graphs are counted "
            "already; give it to motif_zscores"
        )
    for name, one in results.items() if motifs is not None else ():
        with blamed_on("graphs", name):
            results[name] = one._of_shapes(as_list(motifs))
    with Runner(n_jobs, progress, given.get("max_memory")) as runner:
        results |= _score_graphs(graphs, size, motifs, colors, directed, given, runner)
    return {name: results[name] for name in named}
