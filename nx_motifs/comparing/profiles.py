"""Significance profiles, by which networks of any size fall into families (Milo et al., 2004)."""

import inspect
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_choice, check_k, option
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import in_a_sentence, shortened
from nx_motifs.core.motif import Motif, joint_palette
from nx_motifs.core.pattern_list import Chosen, PatternList
from nx_motifs.core.patterns import small_catalogue
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.selection import as_list, as_pattern, as_selection, selected
from nx_motifs.counting.census import Census
from nx_motifs.counting.chosen.colorings import distinct_names
from nx_motifs.counting.question import ask
from nx_motifs.graphs.kinds import blamed_on, common_direction, named_graphs
from nx_motifs.graphs.palette import Palette
from nx_motifs.results.frames import Pictured, sketchbook
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.null_models.fitting import fit_for_run
from nx_motifs.significance.null_models.models import NullOptions
from nx_motifs.significance.report import record_run
from nx_motifs.significance.result import Significance
from nx_motifs.significance.verdicts import LEAST_GRAPHS, VERDICTS
from nx_motifs.significance.zscores import Asked, check_asked, measure, motif_zscores, score

_MILOS_TRIADS = 6, 36, 12, 74, 14, 78, 38, 98, 108, 46, 102, 110, 238
_USUAL_K = 3
Named = dict[Hashable, Any]
MEASURES = {
    "z": "z-score, scaled to unit length",
    "ratio": "ratio, scaled to unit length",
    "fold": "log2 fold",
}
_NO_DIFFERENCE = (
    "A verdict in one network and none in another is no difference between them, since a larger "
    "network gets one sooner. compare_groups tests differences."
)
_DAMPING = 4  # So many occurrences are added to the divisor, to keep a rare pattern's ratio small.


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


def _graphs_and_results(
    named: Named, colors: tuple[Any, Any], given: dict[str, Any]
) -> tuple[Named, Named]:
    """Tell them apart, and refuse options that no graph is there for."""
    results = {name: one for name, one in named.items() if isinstance(one, Significance)}
    graphs = {name: one for name, one in named.items() if name not in results}
    unused = given | dict(zip(("node_color", "edge_color"), colors, strict=True))
    if not graphs and (names := [name for name, value in unused.items() if value is not None]):
        raise ValueError(
            f"{option(names[0])} has no effect on results, whose random graphs are counted "
            "already; give it to motif_zscores"
        )
    return graphs, results


def scores_of(
    named: Named,
    k: Any,
    motifs: Any,
    colors: tuple[Any, Any],
    given: dict[str, Any],
    runner: Runner,
) -> dict[Hashable, Significance]:
    """Return a result for each graph, and for each result the rows that the user has chosen."""
    graphs, results = _graphs_and_results(named, colors, given)
    size = _size(k, results, motifs is not None)
    directed = _direction(graphs, results)
    for name, one in results.items() if motifs is not None else ():
        with blamed_on("graphs", name):
            results[name] = one._of_shapes(as_list(motifs))
    results |= _score_graphs(graphs, size, motifs, colors, directed, given, runner)
    return {name: results[name] for name in named}


class Profiles(Pictured):
    """Networks by patterns. ``plot()`` draws a line for each network, over the patterns."""

    def _has_verdict(self) -> Array | None:
        """Tell for each cell whether it is a motif or an antimotif, if that is on record."""
        if "verdicts" not in self.attrs:
            return None
        rows = (self.attrs["verdicts"].get(str(name), {}) for name in self.index)
        cells = [[row.get(name) in VERDICTS[:2] for name in self.columns] for row in rows]
        return np.array(cells, bool)

    def _draw(self, ax: Any, legend: bool) -> Any:
        from nx_motifs.plot.charts import plot_profiles

        models = [self.attrs.get("null_models", {}).get(str(name)) for name in self.index]
        names = [shortened(str(name)) for name in self.index]
        caption = ""
        if len(set(models)) > 1:
            names = [f"{name} ({model})" for name, model in zip(names, models, strict=True)]
        elif any(models):
            caption = f"against random graphs ({models[0]})"
        return plot_profiles(
            ax,
            names,
            self.to_numpy(float),
            self._has_verdict(),
            lambda column: self._sketch(self.columns[column]),
            MEASURES.get(self.attrs.get("measure"), "profile"),
            caption,
            legend,
        )


def _tamed(z: Array, counts: Array, expected: Array) -> Array:
    """Return z-scores of which none dwarfs the rest just because its spread is next to nothing."""
    z = np.where((counts <= 1) & (counts > expected), 0, z)  # The paper ignores those too.
    is_finite = np.isfinite(z)
    greatest = abs(z[is_finite]).max(initial=0) or np.inf
    return np.where(is_finite, z, (counts - expected).clip(-greatest, greatest))


def _values(scores: Significance, measure: str) -> Array:
    counts, expected, z = scores._counts, scores._evidence["expected"], scores._values
    if measure == "fold":
        return np.log2((counts + 1) / (expected + 1))
    if measure == "z":
        values = _tamed(z, counts, expected)
    else:
        values = (counts - expected) / (counts + expected + _DAMPING)
    return values / (np.linalg.norm(values) or 1)


class _Row(NamedTuple):
    """One network's patterns. A `Motif` is its own key, and a query's is its name."""

    values: dict[Motif | str, float]
    verdicts: dict[Motif | str, str]  # of those that have one
    otherwise: float  # the value of a pattern that it does not list


def _keys(patterns: PatternList) -> list[Motif | str]:
    named = zip(patterns.motifs(), patterns.names(), strict=True)
    return [pattern if isinstance(pattern, Motif) else name for pattern, name in named]


def _row(scores: Significance, measure: str, was_given: bool) -> _Row:
    keys = _keys(scores._patterns)
    judged = zip(keys, scores._verdicts.tolist(), strict=True)
    is_whole = not (scores._is_chosen or scores._is_selection) and bool(
        small_catalogue(scores.k, scores._patterns.palette)
    )
    return _Row(
        dict(zip(keys, _values(scores, measure).tolist(), strict=True)),
        {key: VERDICTS[verdict] for key, verdict in judged if VERDICTS[verdict]},
        np.nan if was_given and not is_whole else 0.0,
    )


def _columns(results: Sequence[Significance | Census]) -> Chosen:
    """Return the chosen patterns in their order, and then all others in that of Milo's figures."""
    named: dict[Motif | str, tuple[Pattern, str]] = {}
    others: set[Motif] = set()
    for scores in results:
        patterns = scores._patterns
        if scores._is_chosen:
            each = zip(patterns.motifs(), patterns.names(), strict=True)
            for key, both in zip(_keys(patterns), each, strict=True):
                named.setdefault(key, both)
        elif patterns.palette.colored or getattr(scores, "_is_selection", False):
            others.update(patterns.motifs())
        else:
            others.update((small_catalogue(scores.k, patterns.palette) or patterns).motifs())
    for motif in sorted(others, key=place_in_order):
        named.setdefault(motif, (motif, motif.name))
    listed, names = [one for one, _ in named.values()], [name for _, name in named.values()]
    palette = replace(
        joint_palette([one for one in listed if isinstance(one, Motif)]),
        two_sided=all(scores._patterns.palette.two_sided for scores in results),
    )
    return Chosen(listed, distinct_names(dict(zip(listed, names, strict=True))), palette)


def model_of(scores: Significance) -> str:
    """Name a result's null model, and its statistic unless that is the count."""
    return scores._view.model + scores._view.by_words


def _note(name: Hashable, scores: Significance, verdicts: dict[str, str]) -> str:
    """Say which of a network's patterns have a verdict."""
    parts = []
    for verdict in VERDICTS[:2]:
        if names := [pattern for pattern, given in verdicts.items() if given == verdict]:
            parts.append(f"{verdict}{'s' if len(names) > 1 else ''} {in_a_sentence(names)}")
    none = "no motif or antimotif"
    if scores.n_random < LEAST_GRAPHS:
        none = "too few random graphs for verdicts"
    elif withheld := scores._run.get("withheld"):
        none = f"no verdicts, since {withheld}"
    return f"{name} ({model_of(scores)}): {'; '.join(parts) or none}."


def profiles_of(named: Named, results: Named, measure: str) -> Profiles:
    """Return the table of some results, for which the user gave `named`."""
    columns = _columns(list(results.values()))
    keys = _keys(columns)
    rows = {
        name: _row(scores, measure, isinstance(named[name], Significance))
        for name, scores in results.items()
    }
    table = Profiles(
        np.array([[row.values.get(key, row.otherwise) for key in keys] for row in rows.values()]),
        pd.Index(list(named), name="network", tupleize_cols=False),
        pd.Index(columns.names(), dtype=str),
    )
    verdicts = {
        name: {
            column: row.verdicts[key]
            for key, column in zip(keys, table.columns, strict=True)
            if key in row.verdicts
        }
        for name, row in rows.items()
    }
    notes = [_note(name, scores, verdicts[name]) for name, scores in results.items()]
    if any(found != next(iter(verdicts.values())) for found in verdicts.values()):
        notes.append(_NO_DIFFERENCE)
    table.attrs.update(
        measure=measure,
        verdicts={str(name): found for name, found in verdicts.items()},
        null_models={str(name): model_of(scores) for name, scores in results.items()},
        notes=notes,
        sketchbook=sketchbook(columns),
    )
    return table


def concentrations(
    named: Named,
    k: Any,
    motifs: Any,
    colors: tuple[Any, Any],
    given: dict[str, Any],
    runner: Runner,
) -> pd.DataFrame:
    """Return each pattern's share of each network's occurrences, in the form of `profiles_of`."""
    if unused := sorted(given.keys() - {"max_memory"}):
        raise ValueError(f"a concentration needs no random graphs; drop {option(unused[0])}")
    graphs, results = _graphs_and_results(named, colors, given)
    shapes = [] if motifs is None else [as_pattern(one, colors) for one in as_list(motifs)]
    if any(isinstance(one, Query) for one in shapes) or any(r._is_chosen for r in results.values()):
        raise ValueError(
            "queries and tests of chosen patterns have no concentrations; take "
            f"{option('measure', 'fold')}"
        )
    directed = _direction(graphs, results)
    size = (
        _size(k, results, bool(shapes)) or as_selection(shapes[0], None, Palette(directed)).motif.k
    )
    censuses = {name: one.census for name, one in results.items()}
    for name, G in graphs.items():
        with blamed_on("graphs", name):
            question = ask([G], size, None, colors, runner, directed=directed)
            censuses[name] = Census(*question.totals(runner))
    columns = _columns(list(censuses.values()))
    columns = columns.take(selected(columns, shapes)) if shapes else columns
    patterns, cells = columns.motifs(), []
    for name in named:
        counts, total = dict(censuses[name].items()), censuses[name].total
        cells.append([counts[one] / total if one in counts else 0.0 for one in patterns])
    table = pd.DataFrame(cells, columns=pd.Index(columns.names(), dtype=str))
    table.attrs.update(measure="concentration", sketchbook=sketchbook(columns))
    return table


@explained
def compare_networks(
    graphs: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    measure: str = "z",
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **zscore_options: Any,
) -> pd.DataFrame:
    """Give each network a profile: how far each pattern's count is from that in random graphs.

    Networks of one kind, such as transcription networks, have profiles that correlate. To test
    whether groups of networks differ, use `compare_groups`.

    Parameters
    ----------
    graphs : mapping from name to graph, or list of graphs
        All directed, or all undirected. A result of `motif_zscores` may stand for any of them, so
        that one network can be shown under several null models or thresholds.
    k : int, optional
        The number of nodes in a pattern. By default it is that of the results or of `motifs`, and
        else 3.
    measure : {"z", "ratio", "fold"}
        ``"fold"`` is log2 of (count + 1) / (expected + 1), and shows how large each effect is. The
        other two are scaled to unit length, and so show only a profile's shape: the z-score of the
        count, and (count - expected) / (count + expected + 4). Two rules keep a rare pattern's
        z-score from ruling a row. One occurrence, where fewer are expected, scores 0. And an
        infinite z-score becomes count - expected, but no larger than the row's largest finite one.
    **zscore_options
        `n_random`, `null_model`, `seed` and the other arguments of `motif_zscores`.

    Returns
    -------
    pandas.DataFrame
        Networks by patterns. Triads are in the paper's order, and other patterns the sparsest
        first. A cell is NaN only if a result that you passed did not test the pattern.
        ``attrs["verdicts"]`` has each network's verdicts, which printing lists. ``plot()`` draws a
        line for each network, whose markers are filled at its motifs and antimotifs.

    References
    ----------
    Milo et al., "Superfamilies of evolved and designed networks", Science 303:1538 (2004).

    Examples
    --------
    >>> graphs = {"karate": nx.karate_club_graph(), "novel": nx.les_miserables_graph()}
    >>> nx_motifs.compare_networks(graphs, n_random=100, seed=1).round(2)
             path3  triangle
    network
    karate   -0.71      0.71
    novel    -0.71      0.71
    """
    check_choice("measure", measure, MEASURES)
    named = named_graphs(graphs)
    with Runner(n_jobs, progress, zscore_options.get("max_memory")) as runner:
        results = scores_of(named, k, motifs, (node_color, edge_color), zscore_options, runner)
    return profiles_of(named, results, measure)
