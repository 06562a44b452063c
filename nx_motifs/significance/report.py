"""What a person sees of a run: its verdicts, its facts, and a paragraph for a paper's methods."""

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import counted, part_shown
from nx_motifs.core.motif import Motif
from nx_motifs.core.pattern_list import Chosen, PatternList
from nx_motifs.core.queries.classes import Reading
from nx_motifs.core.sketch import Sketch
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.graphs.kinds import GraphLike, is_igraph
from nx_motifs.graphs.network import Network
from nx_motifs.graphs.palette import attribute_list
from nx_motifs.results.html import (
    MOST_ROWS,
    examples_table,
    facts_list,
    lengths_table,
    page,
    paragraph,
    verdict_tables,
)
from nx_motifs.results.mappings import Columns
from nx_motifs.significance import verdicts
from nx_motifs.significance.fdr import FDR, METHOD
from nx_motifs.significance.null_models.fitting import Fitted
from nx_motifs.significance.null_models.models import MODELS, Setting
from nx_motifs.significance.verdicts import (
    LEAST_EXPECTED,
    LEAST_FOLD,
    LEAST_GRAPHS,
    LEVEL,
    VERDICTS,
    question_note,
)

_MOST_NAMED = 12  # The methods name at most so many chosen patterns.
_BRIEF = "verdict", "count", "expected", "fold", "p", "q", "z", "disjoint"


def _has_loops_or_repeats(G: GraphLike, network: Network) -> bool:
    """Tell whether a graph that lists its edges has some that its simple graph lacks."""
    if isinstance(G, nx.Graph | EdgeTable):
        return len(G.edges) > network.n_arcs()
    return is_igraph(G) and G.ecount() > network.n_arcs()


def seed_number(seed: Any) -> int | None:
    """Return a seed that can be given again, or None for a generator."""
    return int(seed) if isinstance(seed, numbers.Integral) else None


def record_run(
    reading: Reading,
    fitted: Fitted,
    seed: Any,
    error: float | None = None,
    fraction: float | None = None,
) -> dict[str, Any]:
    """Return what a report says of a run, in plain types that any later release can open."""
    G, network, colors = reading.graphs[0], reading.network, reading.colors
    options = fitted.options
    about = G.graph if isinstance(G, nx.Graph | EdgeTable) else {}
    given = {
        "node_color": colors[0],
        "edge_color": colors[1],
        "groups": options.groups,
        "swaps_per_edge": options.swaps_per_edge if fitted.model.has_swaps else None,
        "rewiring": options.rewiring,
        "error": error,
        "fraction": fraction,
    }
    words = {name: repr(value) for name, value in given.items() if value is not None}
    if options.distance is not None:
        from nx_motifs.significance.null_models.distances import described

        words["distance"] = described(options.distance)
    edges = "arcs" if network.palette.directed else "edges"
    return {
        "input": str(about.get("source") or about.get("name") or f"an unnamed {type(G).__name__}"),
        "size": f"{len(network.nodes):,} nodes and {network.n_arcs():,} {edges}",
        "options": words,
        "lengths": fitted.maker.lengths(),
        "reading": str(about.get("how_read", "")),
        "was_simplified": _has_loops_or_repeats(G, network),
        "is_function": callable(options.null_model),
        "remark": fitted.remark,
        "seed": seed_number(seed),
        "is_sampled": False,
        "fdr": FDR,  # that a verdict needs
        "method of q": METHOD,
        "version": import_module("nx_motifs").__version__,
    }


def nodes_words(patterns: PatternList) -> str:
    """Say how many nodes some patterns have, as in "3 or 4 nodes"."""
    return f"{' or '.join(map(str, patterns.sizes))} nodes"


def facts_of_run(
    run: dict[str, Any], patterns: PatternList, n_random: int, null_model: str, statistic: str
) -> dict[str, str]:
    """Return the input, its size, the options, the seed and the version."""
    asked = {"motifs": patterns.names()} if isinstance(patterns, Chosen) else {"k": patterns.k}
    options = {**asked, "n_random": n_random, "null_model": repr(null_model)}
    options |= {"statistic": repr(statistic), **run["options"]}
    listed = ", ".join(f"{name}={value}" for name, value in options.items())
    if "input" not in run:
        return {"Options": listed, "Version": f"nx-motifs {run['version']}, which recorded no more"}
    return {
        "Input": run["input"],
        "Size": f"{run['size']}, without self-loops and repeats",
        "Options": listed,
        "Seed": "a generator, which is not recorded" if run["seed"] is None else str(run["seed"]),
        "Version": f"nx-motifs {run['version']}",
    }


def _counting(options: dict[str, str], patterns: PatternList, is_sampled: bool) -> str:
    how = "counted exactly"
    if is_sampled and "error" in options:
        how = f"estimated by sampling, to a relative standard error of {options['error']} or less"
    elif is_sampled:
        fraction = f" (fraction {options.get('fraction')})" if options else ""
        how = f"estimated from a sample{fraction}"
    parts = [
        f"the {part} attribute {options[f'{part}_color']}"
        for part in ("node", "edge")
        if f"{part}_color" in options
    ]
    by = f", distinguished by {' and '.join(parts)}," if parts else ""
    if not isinstance(patterns, Chosen):
        return f"The network's connected induced subgraphs of {patterns.k} nodes{by} were {how}."
    each = (
        f"{name} ({one.description}{'; induced' if isinstance(one, Motif) else ''})"
        for name, one in zip(patterns.names(), patterns.motifs(), strict=True)
    )
    listed = ", ".join(islice(each, _MOST_NAMED))
    if len(patterns) > _MOST_NAMED:
        listed += f", and {len(patterns) - _MOST_NAMED:,} more"
    return f"The occurrences of these chosen patterns{by} were {how}: {listed}."


def question_notes(
    remark: str | None, null_model: str, is_function: bool, patterns: PatternList
) -> list[str]:
    """Return a `Fitted.remark` and, for patterns with attributes, which question was answered."""
    has_conditions = any(any(one._conditions.values()) for one in patterns.queries().values())
    notes = [remark] if remark else []
    if patterns.palette.colored or has_conditions:
        notes.append(question_note(null_model, is_function))
    return notes


def smaller_motifs_notes(
    null_model: str, is_function: bool, patterns: PatternList, by_distance: bool
) -> list[str]:
    """Say so if a pattern's verdict may be only that of the triads which it holds."""
    keeps_triads = null_model in ("triads", "shuffle") or (
        null_model == "bipartite" and not patterns.palette.directed  # Its degrees fix them.
    )
    if max(patterns.sizes, default=0) < 4 or keeps_triads or is_function:
        return []
    if by_distance:
        return ["Smaller motifs are not allowed for."]
    triads = option("null_model", "triads")
    return [f"Smaller motifs are not allowed for; {triads} keeps those of three nodes."]


def _asks_of_edges(patterns: PatternList) -> bool:
    queries = patterns.queries().values()
    return any(query._conditions[edge] for query in queries for edge in query.edges)


def model_words(null_model: str, is_function: bool, groups: Any, by_distance: bool) -> str:
    """Name a run's null model in a few words. A user's function may be called like one of ours."""
    kept = [*attribute_list(groups), "distance"] if by_distance else attribute_list(groups)
    within = " and ".join(map(str, kept))
    return ("function " if is_function else "") + null_model + (f", by {within}" if within else "")


def random_graphs_words(
    run: dict[str, Any], patterns: PatternList, null_model: str, groups: Any
) -> str:
    """Say what is known of the random graphs."""
    if run.get("is_function") or null_model not in MODELS:
        return f"random graphs from the user's function {null_model}"
    if "is_function" not in run:
        return f"random graphs of a null model named {null_model}"
    palette = patterns.palette
    setting = Setting(
        palette.directed,
        palette.colored,
        palette.two_sided,
        _asks_of_edges(patterns),
        groups,
        run["options"].get("distance"),
    )
    return f"random graphs {MODELS[null_model].methods(setting)}"


def methods_paragraph(
    run: dict[str, Any],
    patterns: PatternList,
    n_random: int,
    null_model: str,
    groups: Any,
    statistic: str,
    faults: Sequence[str],
) -> str:
    """Return a paragraph that says how the verdicts were reached."""
    kind = "a directed" if patterns.palette.directed else "an undirected"
    size = f" of {run['size']}" if "size" in run else ""
    seed = "" if run.get("seed") is None else f" (seed {run['seed']})"
    disjoint = f", and it had at least {MOST_DISJOINT} occurrences that share no node"
    if run.get("lacks disjoint"):
        disjoint = ""
    value = "count" if statistic == "count" else "concentration (its share of all occurrences)"
    sentences = [
        run.get("reading"),
        f"Network motifs were sought with nx-motifs {run['version']} in {kind} network{size}.",
        run.get("was_simplified") and "Self-loops were ignored, and parallel edges counted once.",
        _counting(run["options"], patterns, run["is_sampled"]),
        f"Each pattern's {value} was compared with its {statistic}s in {n_random:,} "
        f"{random_graphs_words(run, patterns, null_model, groups)}{seed}.",
        *(f"The run warned that {fault.partition('; ')[0]}." for fault in faults),
        run.get("withheld") and "So no pattern was given a verdict by the rule that follows.",
        "Following Milo et al. (Science 298:824, 2002), a pattern was called a motif if its "
        f"empirical p-value, (hits + 1) / (n + 1), was below {LEVEL}, its {statistic} was at least "
        f"{LEAST_FOLD} times the mean of the random graphs{disjoint}.",
        f"An antimotif had such a p-value, at most 1 / {LEAST_FOLD} times that mean, and at least "
        f"{LEAST_EXPECTED} expected occurrences.",
        run["fdr"] and f"Each verdict also needed q < {run['fdr']}.",
        run["method of q"],
    ]
    return " ".join(filter(None, sentences))


@dataclass(frozen=True)
class View:
    """A summary's patterns and columns, in its order, and how they came about."""

    patterns: PatternList
    columns: Columns
    n_random: int
    null_model: str
    groups: Any
    faults: Sequence[str]  # of the random graphs
    caveats: Sequence[str]  # of a result that an early release stored
    statistic: str
    is_selection: bool
    is_shrunk: Array | None  # if the random graphs were sampled
    run: dict[str, Any]
    examples: Mapping[bytes, list[list[str]]]

    def _first(self, top: int) -> tuple[list[Sketch], Columns, list[dict[str, Any]]]:
        """Return the first patterns, their columns, and their rows as a person reads them."""
        patterns = self.patterns.take(slice(top)).sketches()
        columns = {name: column[:top] for name, column in self.columns.items()}
        shown = list(verdicts.shown_rows(columns, self.n_random))
        for row in np.flatnonzero(self.is_shrunk[:top]) if self.is_shrunk is not None else ():
            shown[row]["z"] = verdicts.at_least_so_far_out(shown[row]["z"])
        return patterns, columns, shown

    def _tally(self) -> str:
        if self.run.get("withheld"):
            return "no verdicts"
        motifs, antimotifs, local, _ = (int((self.columns["verdict"] == v).sum()) for v in VERDICTS)
        both = f"{counted(motifs, 'motif')}, {counted(antimotifs, 'antimotif')}"
        tally = f"{both}, {local:,} local" if local else both
        return f"{tally} in the selection" if self.is_selection else tally

    @property
    def _is_function(self) -> bool:
        return bool(self.run.get("is_function"))

    @property
    def model(self) -> str:
        """The null model in a few words."""
        return model_words(
            self.null_model, self._is_function, self.groups, "distance" in self.run["options"]
        )

    @property
    def by_words(self) -> str:
        """What follows a description of the run, unless it is by count."""
        return "" if self.statistic == "count" else f", by {self.statistic}"

    def _against(self) -> str:
        return f"{self.n_random:,} random graphs ({self.model}){self.by_words}"

    def title(self) -> str:
        """Return the line above the table."""
        scope = self.patterns.scope_words()
        return f"Significance, {scope}: {self._tally()}, against {self._against()}"

    def _limits(self) -> list[str]:
        """Return what may keep a pattern from its verdict."""
        too_few = [verdicts.TOO_FEW] if self.n_random < LEAST_GRAPHS else []
        return too_few + ([verdicts.SAMPLED] if self.is_shrunk is not None else [])

    def _warnings(self) -> list[str]:
        return [f"Warning: {fault}." for fault in (*self.faults, *self.caveats)]

    def remarks(self) -> list[str]:
        """Return all that a reader should know, but for what the run has warned of."""
        about = self.null_model, self._is_function, self.patterns
        question = question_notes(self.run.get("remark"), *about)
        smaller = smaller_motifs_notes(*about, "distance" in self.run["options"])
        return [*question, *smaller, *self._limits(), *self.run.get("notes", ())]

    def notes(self) -> list[str]:
        """Return the remarks, after anything that is wrong with the run."""
        return [*self._warnings(), *self.remarks()]

    def table(self, top: int) -> tuple[list[Any], list[list[Any]]]:
        """Return a header and the first rows."""
        patterns, _, shown = self._first(top)
        rows = [[p, *map(row.get, _BRIEF)] for p, row in zip(patterns, shown, strict=True)]
        return ["pattern", *_BRIEF], rows

    def plot(self, ax: Any, top: int, legend: bool) -> Any:
        """Draw the first rows, and return the axes."""
        from nx_motifs.plot.charts import Bars, plot_verdicts

        patterns, columns, shown = self._first(top)
        part = part_shown(len(shown), len(self.patterns), "patterns")
        title = f"{self._tally()}, {self.patterns.scope_words()}{part}"
        caption = [f"occurrences, against {self._against()}", *self._warnings(), *self._limits()]
        labels = list(map(verdicts.bar_label, shown))
        bars = Bars(patterns, [pattern.name for pattern in patterns], columns, labels)
        return plot_verdicts(ax, title, caption, bars, legend)

    def _examples(self, count: int) -> list[Any]:
        """Return a table of examples for each of the first rows, with the roles in its header."""
        first = self.patterns.take(slice(count))
        found = (self.examples.get(key, []) for key in first.row_keys())
        return [
            examples_table(tuple(map(str, m.roles)), rows)
            for m, rows in zip(first.motifs(), found, strict=True)
        ]

    def report(self, title: str, command: str | None = None) -> str:
        """Return a page of HTML: the motifs, the other patterns, and how they were found."""
        rows = np.argsort(self.columns["verdict"] != "motif", kind="stable")
        return replace(
            self,
            patterns=self.patterns.take(rows),
            columns={name: column[rows] for name, column in self.columns.items()},
            is_shrunk=None if self.is_shrunk is None else self.is_shrunk[rows],
        )._page(title, command)

    def _page(self, title: str, command: str | None) -> str:
        """Return the report, given that the motifs are the first rows."""
        patterns, columns, shown = self._first(MOST_ROWS)
        kind = "Directed" if self.patterns.palette.directed else "Undirected"
        lead = [
            f"{kind} patterns of {nodes_words(self.patterns)},",
            f"against {self._against()}:",
            f"{self._tally()}.",
            *self.notes(),
        ]
        if len(shown) < len(self.patterns):
            lead.append(f"This page has the first {len(shown)} of {len(self.patterns):,} patterns.")
        examples = self._examples(int((columns["verdict"] == "motif").sum()))
        motifs, others = verdict_tables(patterns, shown, columns["fold"], examples)
        facts = facts_of_run(
            self.run, self.patterns, self.n_random, self.null_model, self.statistic
        )
        methods = methods_paragraph(
            self.run,
            self.patterns,
            self.n_random,
            self.null_model,
            self.groups,
            self.statistic,
            self.faults,
        )
        none = "This run has no verdicts." if self.run.get("withheld") else "No pattern is a motif."
        sections = {
            "Motifs": motifs or paragraph(none),
            "Other patterns": others,
            "Edges by distance": lengths_table(self.run.get("lengths", [])),
            "This run": facts_list(facts | ({"Command": command} if command else {})),
            "Methods": paragraph(methods),
            "Reading the tables": paragraph(
                verdicts.legend(self.statistic, self.run["fdr"]), "note"
            ),
        }
        return page(title, " ".join(lead), sections)
