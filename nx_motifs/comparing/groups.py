"""Which patterns differ between groups of networks, such as patients and controls."""

import re
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import partial
from os import PathLike
from typing import Any, ClassVar, NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import Seed, check_choice, check_int, check_seed, named_seed, option
from nx_motifs.base.docstrings import explained
from nx_motifs.base.files import whole_file
from nx_motifs.base.words import counted, in_a_sentence, listed, part_shown, rounded, some
from nx_motifs.comparing import profiles
from nx_motifs.comparing.permutation import Design
from nx_motifs.comparing.profiles import Named
from nx_motifs.graphs.kinds import blamed_on, named_graphs
from nx_motifs.graphs.network import as_network
from nx_motifs.results import html
from nx_motifs.results.frames import Pictured
from nx_motifs.results.text import show_number
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.fdr import FDR
from nx_motifs.significance.report import random_graphs_words, seed_number
from nx_motifs.significance.result import Significance

_MEASURES = {
    "fold": "log2 of (count + 1) / (expected count + 1)",
    "z": "the z-score of its count, with each network's scores scaled to unit length",
    "ratio": "(count - expected) / (count + expected + 4), scaled to unit length in each network",
    "concentration": "its share of all occurrences",
}
_MOST_POINTS = 100_000  # are kept for the picture, since pandas copies them with the table
_FEWEST_PERMUTATIONS = 99


def _q_words(q: float) -> str:
    if np.isnan(q):
        return "no q"
    return f"{'differs: ' if q < FDR else ''}q = {show_number(rounded(q))}"


class GroupDifferences(Pictured):
    """What `compare_groups` returns. A part of its rows is such a table again."""

    _OPTIONS: ClassVar = ("top",)

    @property
    def _constructor(self) -> Any:
        return type(self)

    def _can_draw(self) -> bool:
        return "points" in self.attrs and "q" in self and self.index.name == "name"

    def _draw(self, ax: Any, legend: bool, top: int = 15) -> Any:
        from nx_motifs.plot.charts import plot_groups

        points, labels = self.attrs["points"], np.array(self.attrs["labels"])
        first = self[self.index.isin(points)].iloc[: check_int("top", top, 1)]
        values = np.array([points[name] for name in first.index]).reshape(len(first), len(labels))
        by_group = {group: values[:, labels == group] for group in self.attrs["groups"]}
        texts = list(map(_q_words, first["q"]))
        title = "Patterns by group" + part_shown(len(first), len(self), "patterns")
        patterns = list(map(self._sketch, first.index))
        return plot_groups(ax, title, self.attrs["caption"], patterns, by_group, texts, legend)

    def _report(self, title: str, command: str | None = None) -> str:
        first = self.iloc[: html.MOST_ROWS]
        rows = [
            [self._sketch(name), *(rounded(v) if isinstance(v, float) else v for v in values)]
            for name, *values in first.itertuples(name=None)
        ]
        lead = list(self.attrs["notes"])
        if len(first) < len(self):
            lead.append(f"This page has the first {len(first)} of {len(self):,} patterns.")
        members = pd.Series(self.attrs["networks"]).groupby(self.attrs["labels"]).agg(", ".join)
        sections = {
            "Patterns": html.boxed(html.table_html(["pattern", *self.columns], rows)),
            "Methods": html.paragraph(self.attrs["methods"]),
            "Groups": html.facts_list(members.to_dict()),
            "This run": html.facts_list({"Command": command}) if command else html.Markup(),
        }
        return html.page(title, " ".join(lead), sections)

    def to_html(
        self,
        path: str | PathLike[str] | None = None,
        *,
        title: str = "Motifs by group",
        **options: Any,
    ) -> Any:
        """Return a report with the methods, and write it to `path`. Other options are pandas'."""
        if options or not self._can_draw():
            return super().to_html(options.pop("buf", path), **options)
        report = self._report(title)
        if path is not None:
            with whole_file(path) as file:
                file.write(report)
        return report


def _by_network(
    names: list[Hashable], are_named: bool, notes: list[str], argument: str, given: Any
) -> pd.DataFrame:
    """Return a row for each network: by name if both sides have names, and else by position.

    Rows of other networks are left out, which is added to the `notes`.
    """
    if isinstance(given, str) or not np.iterable(given):
        raise TypeError(f"{argument} must have a value for each network, not be {given!r}")
    is_mapping = isinstance(given, Mapping) and not any(map(np.ndim, given.values()))
    table = pd.DataFrame(pd.Series(given) if is_mapping else given)
    if is_mapping or (are_named and isinstance(given, pd.Series | pd.DataFrame)):
        if table.index.has_duplicates:
            twice = some(table.index[table.index.duplicated()])
            raise ValueError(f"{option(argument)} has {twice} twice; give each network once")
        if missing := [name for name in names if name not in table.index]:
            raise ValueError(
                f"{option(argument)} lacks {counted(len(missing), 'network')}, such as "
                f"{some(missing)}; add them, or spell them alike: it names {some(table.index)}"
            )
        if len(others := table.index.difference(names, sort=False)):
            notes.append(
                f"The {argument} also name {counted(len(others), 'network')} that the test lacks, "
                f"such as {some(others)}."
            )
        table = table.loc[names]
    if len(table) != len(names):
        raise ValueError(
            f"{argument} has {len(table):,} rows, but there are {len(names):,} networks; give one "
            "for each"
        )
    if (is_unknown := (table.isna() | table.isin([np.inf, -np.inf])).any(axis=1).to_numpy()).any():
        raise ValueError(
            f"{option(argument)} has no value for {names[is_unknown.argmax()]!r}; give it one, or "
            "leave that network out"
        )
    return table.infer_objects()


def _numbered(argument: str, table: pd.DataFrame) -> tuple[Array, list[Any]]:
    """Return the number of each network's value, and the values in their own order."""
    if table.shape[1] != 1:
        raise ValueError(f"{argument} must be one column, not {table.shape[1]}")
    column = table.iloc[:, 0]
    numbers, values = column.factorize()
    with suppress(TypeError):
        numbers, values = column.factorize(sort=True)
    return numbers, values.tolist()


def _size(name: Hashable, network: Any) -> list[int]:
    """Return the nodes and the edges of a graph, or of the graph that a result is of."""
    with blamed_on("graphs", name):
        if not isinstance(network, Significance):
            simple = as_network(network)
            return [len(simple.nodes), simple.n_arcs()]
        if "size" not in network._run:
            raise ValueError("this result does not record its network's size; give covariates")
    # A result keeps its size in words, as in "1,200 nodes and 3,400 arcs".
    return [int(n.replace(",", "")) for n in re.findall(r"[\d,]+", network._run["size"])]


class Study(NamedTuple):
    """The groups, and what is allowed for."""

    design: Design
    numbers: Array  # of each network's group
    groups: list[str]
    covariates: str  # in words, or empty
    n_blocks: int
    notes: list[str]  # on what the user gave

    @classmethod
    def of(
        cls, named: Named, are_named: bool, labels: Any, covariates: Any, blocks: Any
    ) -> "Study":
        """Check the user's arguments, before any long work."""
        names, notes = list(named), list[str]()
        by_network = partial(_by_network, names, are_named, notes)
        numbers, values = _numbered("labels", by_network("labels", labels))
        groups = list(map(str if len(set(map(str, values))) == len(values) else repr, values))
        if len(groups) < 2:
            raise ValueError(f"all networks have the label {values[0]!r}; give two groups or more")
        if alone := [groups[i] for i in np.flatnonzero(np.bincount(numbers) < 2)]:
            raise ValueError(
                f"a group of one network, such as {some(alone)}, is too small to show how its "
                "networks vary; add some, or leave it out"
            )
        in_blocks = np.zeros(len(names), np.int64)
        if blocks is not None:
            in_blocks = _numbered("blocks", by_network("blocks", blocks))[0]
        columns, words = np.zeros((len(names), 0)), ""
        if isinstance(covariates, str):
            check_choice("covariates", covariates, ["size"])
            columns = np.log(np.maximum([_size(*each) for each in named.items()], 1))
            words = "the logarithms of the numbers of nodes and edges"
        elif covariates is not None:
            table = by_network("covariates", covariates)
            columns = pd.get_dummies(table).to_numpy(float)
            words = f"the covariates {listed(table.columns)}"
        n_blocks = 0 if blocks is None else in_blocks.max() + 1
        return cls(Design(numbers, in_blocks, columns), numbers, groups, words, n_blocks, notes)

    def sizes(self) -> str:
        """Name each group with its size."""
        sizes = zip(self.groups, np.bincount(self.numbers), strict=True)
        return ", ".join(f"{group} ({n:,})" for group, n in sizes)

    def allowed_for(self) -> str:
        """Return what follows a word on a difference."""
        parts = filter(None, [self.covariates, self.n_blocks and f"{self.n_blocks:,} blocks"])
        return f"allowing for {' and for '.join(map(str, parts)) or 'nothing else'}"

    def table(self, values: pd.DataFrame, n_permutations: int, seed: int, runner: Runner) -> Any:
        """Return a row for each column of `values`."""
        cells = values.to_numpy(float)
        members = enumerate(self.groups)
        columns = {f"mean {group}": cells[self.numbers == i].mean(axis=0) for i, group in members}
        varies = self.design.varies(cells)
        p, q = np.tile(np.where(np.isnan(cells).any(axis=0), np.nan, 1.0), (2, 1))
        if varies.any():
            p[varies] = self.design.p_values(cells[:, varies], n_permutations, seed, runner)
            q[varies] = false_discovery_control(p[varies])
        if len(self.groups) == 2:
            difference, margin = self.design.interval(cells)
            columns |= {"difference": difference, "low": difference - margin}
            columns["high"] = difference + margin
        return GroupDifferences(columns | {"p": p, "q": q}, values.columns.rename("name"))


class Baseline(NamedTuple):
    """What a reader must know of the networks' random graphs, in sentences that may be empty."""

    methods: str = ""
    warning: str = ""
    withheld: str = ""  # why there is no p and no q

    @classmethod
    def of(cls, results: Named) -> "Baseline":
        """Describe the random graphs of some results, which must all be of one kind."""
        if len(models := {profiles.model_of(one): name for name, one in results.items()}) > 1:
            each = ", ".join(f"{name!r} has {model}" for model, name in models.items())
            raise ValueError(f"the null models differ, which alone would make differences: {each}")
        first = next(iter(results.values()))
        fewest = min(one.n_random for one in results.values())
        graphs = random_graphs_words(first._run, first._patterns, first.null_model, first._groups)
        methods = f"Expected counts were the means of {fewest:,} {graphs}."
        if failed := [name for name, one in results.items() if one._run.get("withheld")]:
            withheld = (
                f"No pattern has a p or a q, since the random graphs of "
                f"{in_a_sentence(list(map(str, failed)))} are faulty. For {failed[0]}, "
                f"{results[failed[0]]._run['withheld']}."
            )
            return cls(methods, withheld=withheld)
        if faulty := [str(name) for name, one in results.items() if one._faults]:
            return cls(methods, f"The random graphs of {in_a_sentence(faulty)} drew a warning.")
        return cls(methods)


def _notes(study: Study, table: pd.DataFrame, measure: str, baseline: Baseline) -> list[str]:
    names = table.index[table["q"] < FDR].tolist()
    found = f": {in_a_sentence(names)}" if names else ""
    outcome = f"Of {counted(len(table), 'pattern')}, {len(names):,} differ at q < {FDR}{found}."
    about = f"Groups {study.sizes()}, by {measure}, {study.allowed_for()}."
    notes = [f"{about} {baseline.withheld or outcome}"]
    if len(study.groups) == 2:
        notes.append(
            f"The difference is {study.groups[1]} minus {study.groups[0]}, with its 95% interval "
            "from low to high."
            + (" It is adjusted, and the means are not." if study.covariates else "")
        )
    if (untested := table["p"].isna().sum()) and not baseline.withheld:
        notes.append(
            f"{counted(untested, 'pattern')} have no p, since a result does not list them; pass "
            "graphs, which are all scored on the same patterns."
        )
    return list(filter(None, [*notes, baseline.warning, *study.notes]))


def _methods(
    study: Study, values: pd.DataFrame, baseline: Baseline, n_permutations: int, seed: int | None
) -> str:
    from nx_motifs import __version__

    moved = "the labels"
    if study.covariates:
        moved = "the residuals of the model without groups (Freedman and Lane, 1983)"
    sentences = [
        f"Groups of networks were compared with nx-motifs {__version__}: {study.sizes()}.",
        f"Each of {counted(values.shape[1], 'pattern')} was measured in each network by "
        f"{_MEASURES[values.attrs['measure']]}.",
        *filter(None, baseline),
        f"The measure was regressed on the groups, {study.allowed_for()}.",
        f"Wald's statistic for the groups, with HC2 variances, was compared with "
        f"{n_permutations:,} permutations of {moved}{' within blocks' if study.n_blocks else ''}"
        f"{'' if seed is None else f' (seed {seed})'}, and p is (hits + 1) / (n + 1).",
        "q is the false discovery rate of Benjamini and Hochberg, over the patterns that vary.",
    ]
    if len(study.groups) == 2:
        sentences.append(
            "The 95% interval of each difference is by Student's t with the degrees of freedom of "
            "Bell and McCaffrey (2002), and does not allow for the number of patterns."
        )
    return " ".join(sentences)


@explained
def compare_groups(
    graphs: Any,
    labels: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    measure: str = "fold",
    covariates: Any = "size",
    blocks: Any = None,
    n_permutations: int = 9999,
    seed: Seed = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **zscore_options: Any,
) -> pd.DataFrame:
    """Test which patterns differ between groups of networks, beyond what their sizes explain.

    Parameters
    ----------
    graphs : mapping from name to graph, or list of graphs
        All directed, or all undirected. A result of `motif_zscores` may stand for any of them.
    labels : list, mapping or Series
        Each network's group. Like `covariates` and `blocks`, they go by name if they and `graphs`
        have names, and else by position. Groups are sorted, or in the order of a Categorical.
    k : int, optional
        The number of nodes in a pattern. By default it is that of the results or of `motifs`, and
        else 3.
    measure : {"fold", "z", "ratio", "concentration"}
        One of `compare_networks`; or a pattern's share of all occurrences, which needs no random
        graphs, but follows the degrees.
    covariates : "size", table or None
        What is allowed for. ``"size"`` is the logarithms of the nodes and of the edges. A table,
        such as of age and sex, has a row for each network, and takes the place of the size.
    blocks : list, mapping or Series, optional
        Labels move only within a block, such as the subject of two scans.
    n_permutations : int
        No p is under 1 / (`n_permutations` + 1), so hundreds of patterns need more.
    **zscore_options
        `n_random`, `null_model`, `distance` and the other arguments of `motif_zscores`.

    Returns
    -------
    pandas.DataFrame
        With a row for each pattern, by rising ``p`` unless you chose them. It has each group's
        ``mean``, ``p`` and the false discovery rate ``q``. For two groups it also has their
        ``difference``, the second minus the first once covariates are allowed for, and its 95%
        interval from ``low`` to ``high``. ``plot(ax=None, top=15)`` draws each network as a point,
        and ``to_html(path)`` writes a report with the methods.

    Raises
    ------
    ValueError
        If the groups are too small for any q to pass 0.05, or if the covariates explain the labels.

    References
    ----------
    Winkler et al., "Permutation inference for the general linear model", NeuroImage 92:381 (2014).

    Examples
    --------
    >>> graphs = [nx.powerlaw_cluster_graph(50 + i, 2, i % 2 * 0.8, seed=i) for i in range(12)]
    >>> table = nx_motifs.compare_groups(graphs, ["open", "tight"] * 6, n_random=50, seed=1)
    >>> table.loc["triangle", ["difference", "low", "high"]].round(1).tolist()
    [1.5, 1.0, 2.0]
    """
    check_choice("measure", measure, _MEASURES)
    n_permutations = check_int("n_permutations", n_permutations, _FEWEST_PERMUTATIONS)
    named = named_graphs(graphs)
    study = Study.of(named, hasattr(graphs, "items"), labels, covariates, blocks)
    seed, colors = named_seed(seed), (node_color, edge_color)
    with Runner(n_jobs, progress, zscore_options.get("max_memory")) as runner:
        if measure == "concentration":
            values = profiles.concentrations(named, k, motifs, colors, zscore_options, runner)
            baseline = Baseline()
        else:
            if not all(isinstance(one, Significance) for one in named.values()):
                zscore_options["seed"] = seed
            results = profiles.scores_of(named, k, motifs, colors, zscore_options, runner)
            values, baseline = profiles.profiles_of(named, results, measure), Baseline.of(results)
        table = study.table(values, n_permutations, check_seed(seed), runner)
    if baseline.withheld:  # Such a fault could pass for a difference.
        table[[name for name in ("low", "high", "p", "q") if name in table]] = np.nan
    if motifs is None:
        table = table.sort_values("p", kind="stable")
    drawn = table.index[: max(_MOST_POINTS // len(named), 15)]
    table.attrs.update(
        measure=measure,
        groups=study.groups,
        networks=list(map(str, named)),
        labels=[study.groups[number] for number in study.numbers],
        points=dict(zip(drawn, values[drawn].to_numpy().T.tolist(), strict=True)),
        caption=f"{profiles.MEASURES.get(measure, measure)} of each network, and each group's mean",
        notes=_notes(study, table, measure, baseline),
        methods=_methods(study, values, baseline, n_permutations, seed_number(seed)),
        sketchbook=values.attrs["sketchbook"],
    )
    return table
