"""The commands that use biological knowledge: essential, filter, evaluate and compare."""

import argparse
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from typing import Any

import nx_motifs
from nx_motifs.base.checks import option
from nx_motifs.cli import inputs
from nx_motifs.cli.counting import common_roles
from nx_motifs.cli.inputs import given
from nx_motifs.cli.messages import in_flags, say
from nx_motifs.cli.output import (
    GRAPHS,
    PICTURES,
    FoundRows,
    Output,
    RemadeRows,
    from_frame,
    rows_of,
    suffix_of,
)
from nx_motifs.cli.patterns import add_pattern_options, chosen_patterns

# Each filter's function, and the options that it takes. The first is its own parameter.
_FILTERS = {
    "edge-go": ("edge_go_filter", ("depth",)),
    "betweenness": ("edge_betweenness_filter", ("n_remove", "batch")),
    "nmf": ("nmf_filter", ("n_clusters", "eta", "beta", "seed")),
    "nmf-go": ("nmf_go_filter", ("n_clusters", "depth", "eta", "beta", "seed")),
    "voltage": ("voltage_filter", ("n_clusters", "seed")),
}
# Each row of the table, by its name in the shell. The filters have those of ``filter --method``.
_METHODS = {
    "esu": "ESU",
    "rand-esu": "RAND-ESU",
    "edge-sampling": "edge sampling",
    "edge-go": "EDGE GO",
    "betweenness": "EDGE BETWEENNESS",
    "nmf": "NMF",
    "nmf-go": "NMF-GO",
    "voltage": "VOLTAGE",
}


def essential_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``essential``."""
    add = parser.add_argument
    add("--essential", required=True, metavar="FILE", help="the essential genes, one a line")
    add(
        "--essential-header",
        action=argparse.BooleanOptionalAction,
        help="whether its first row is a header",
    )
    add("--essential-delimiter", metavar="DELIMITER", help="a character, 'tab' or 'space'")
    add(
        "--features",
        choices=["orbit", "subgraph", "nemo"],
        help="default: orbit; nemo is the paper's",
    )
    add("--classifier", choices=["forest", "tree"], help="default: forest; tree is the paper's")
    add("--cv", type=int, metavar="FOLDS", help="default: 10")


def essential(args: argparse.Namespace, G: Any) -> Output:
    """Predict essential proteins from their motifs, beside degree alone."""
    with in_flags("essential-"):
        genes = nx_motifs.read_gene_list(
            args.essential,
            header=args.essential_header,
            delimiter=args.essential_delimiter,
            encoding=args.encoding,
        )
    report = nx_motifs.predict_essential(
        G, genes, **given(args, "k", "features", "classifier", "cv", "seed", "n_jobs", "progress")
    )
    title = (
        f"ROC AUC {report.auc:.3f} (degree alone: {report.degree_auc:.3f}), "
        f"average precision {report.average_precision:.3f} "
        f"(degree alone: {report.degree_average_precision:.3f}), "
        f"accuracy {report.accuracy:.3f} (one answer for all: {report.baseline_accuracy:.3f})"
    )
    say(f"{len(report.essential):,} of the {len(genes):,} listed genes are nodes; {title}")
    table = report.to_pandas().sort_values("score", ascending=False, kind="stable")
    return from_frame(title, table, plot=report.plot)


def filter_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``filter``."""
    add = parser.add_argument
    add("--method", required=True, choices=_FILTERS, help="the filter")
    add(
        "--keep",
        type=float,
        metavar="SHARE",
        help="of the k-node subgraphs (default: 0.3, if no parameter is given)",
    )
    add("--depth", type=int, help="edge-go, nmf-go: of GO terms")
    add("--n-remove", type=int, metavar="N", help="betweenness: the number of edges")
    add("--batch", type=int, metavar="N", help="betweenness: edges removed at a time (default: 1)")
    add("--n-clusters", type=int, metavar="N", help="nmf, nmf-go, voltage")
    add("--eta", type=float, help="nmf, nmf-go: the penalty on W")
    add("--beta", type=float, help="nmf, nmf-go: the penalty that makes H sparse")
    inputs.add_knowledge_options(parser, sets=False)


def filter(args: argparse.Namespace, G: Any) -> Output:
    """Remove the edges that are least likely to lie within a biological motif."""
    from nx_motifs.bio.reduction import PAPERS_SHARE
    from nx_motifs.io.writing import spelled

    function, accepted = _FILTERS[args.method]
    parameters = given(args, "depth", "n_remove", "batch", "n_clusters", "eta", "beta")
    if unused := parameters.keys() - set(accepted):
        raise ValueError(f"{option(min(unused))} is not an option of --method {args.method}")
    options = given(args, *accepted, "keep", "k", "n_jobs", "progress")
    if args.method.endswith("go"):
        options["ontology"] = inputs.ontology(args)
        if options["ontology"] is None:
            raise ValueError(f"--method {args.method} needs --obo and --annotations")
    elif given(args, "obo", "annotations"):
        say(f"--method {args.method} does not use --obo or --annotations")
    if accepted[0] not in options:
        options.setdefault("keep", PAPERS_SHARE)
    reduction = getattr(nx_motifs, function)(G, **options)
    say(title := f"{reduction._preview()[0]} ({accepted[0]} {reduction.parameters[accepted[0]]})")
    alone = sum(not degree for _, degree in reduction.graph.degree)
    if alone and not any(suffix_of(path) in GRAPHS for path in args.output):
        say(
            f"{alone:,} nodes have no edge, and so no row; GO scores depend on them, "
            "and -o FILE.graphml keeps them"
        )
    edges = reduction.graph.edges(data=True)
    names = list(dict.fromkeys(name for _, _, data in edges for name in data))
    rows = RemadeRows(
        lambda: ((u, v, *(spelled(data.get(n)) for n in names)) for u, v, data in edges)
    )
    return Output(
        title,
        ["source", "target", *names],
        rows,
        plot=reduction.plot,
        graph=lambda: reduction.graph,
    )


def evaluate_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``evaluate``."""
    parser.add_argument("--cutoff", type=float, metavar="P", help="of the GO score (default: 0.1)")
    parser.add_argument(
        "--occurrences",
        action="store_true",
        help="list each occurrence that lies in a complex or a module, or has a GO term with a "
        "p-value below the cutoff",
    )
    add_pattern_options(parser, "with --occurrences, only those of these")
    inputs.add_knowledge_options(parser, sets=True)


def _list_occurrences(args: argparse.Namespace, G: Any) -> Output:
    import numpy as np

    from nx_motifs.base.checks import check_share
    from nx_motifs.bio.evaluation import PAPERS_CUTOFF
    from nx_motifs.bio.occurrences import Annotator
    from nx_motifs.core.queries.query import sketch_of
    from nx_motifs.core.selection import read_selections
    from nx_motifs.occurrences.instances import find_chunks
    from nx_motifs.occurrences.table import table_columns
    from nx_motifs.runtime.runner import Runner

    cutoff = PAPERS_CUTOFF if args.cutoff is None else check_share("cutoff", args.cutoff)
    if args.motif:
        patterns = chosen_patterns(args, G)
    else:  # The rarest come first: they are the densest, and the likeliest to be a complex.
        counts = nx_motifs.census(G, args.k, **given(args, "n_jobs", "progress"))
        patterns = list(counts)[::-1]
    network, selections = read_selections(G, (None, None), patterns, args.k)
    known = dict.fromkeys(["complexes", "modules"]) | inputs.knowledge(args)
    annotator = Annotator(network, args.k, **known)
    roles = common_roles([selection.motif for selection in selections], args.k)
    say_once = cache(say)  # A long table is sought again for each file.

    def rows() -> Iterator[tuple[Any, ...]]:
        listed = seen = 0
        with Runner(args.n_jobs, args.progress) as runner:
            for selection in selections:
                for found in find_chunks(network, selection, runner):
                    added = annotator.columns(found.nodes)
                    is_hit = annotator.hits(added, cutoff)
                    columns = table_columns(network, found, selection.motif, roles, None) | added
                    yield from rows_of({name: column[is_hit] for name, column in columns.items()})
                    listed += int(is_hit.sum())
                    seen += len(is_hit)
        say_once(f"{listed:,} of {seen:,} occurrences lie in a set or share a term")

    header = ["motif", "description", *roles, *annotator.columns(np.zeros((0, args.k), int))]
    sketches = [sketch_of(one.motif) for one in selections if one.marked]
    title = "Occurrences, and what they lie in"
    return Output(title, header, FoundRows(rows), sketches=sketches, unbounded=True)


def evaluate(args: argparse.Namespace, G: Any) -> Output:
    """Score the subgraphs against complexes, modules and the Gene Ontology."""
    if not given(args, "complexes", "modules", "obo", "annotations"):
        raise ValueError(
            "there is nothing to score by; give --complexes, --modules, or --obo and --annotations"
        )
    if args.occurrences and any(suffix_of(path) in PICTURES for path in args.output):
        raise ValueError("--occurrences makes a table, and no picture; drop one of the two")
    if args.occurrences:
        return _list_occurrences(args, G)
    if args.motif:
        raise ValueError("--motif chooses among the rows of --occurrences; give that too")
    found = nx_motifs.evaluate_motifs(
        G, args.k, **inputs.knowledge(args), **given(args, "cutoff", "n_jobs", "progress")
    )
    out = from_frame(
        f"Evaluation, k = {args.k}", found.to_pandas(), plot=lambda legend: found.plot()
    )
    return out._replace(rows=[("all", None, found.total, 1.0, *found._means().values()), *out.rows])


def _methods(text: str) -> list[str]:
    """Return the rows that a list with commas names, in the shell's words or the table's."""
    from nx_motifs.core.names import simplified_name

    known = {simplified_name(name): row for short, row in _METHODS.items() for name in (short, row)}
    names = text.split(",")
    if unknown := [name for name in names if simplified_name(name) not in known]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is none of {', '.join(_METHODS)}")
    return [known[simplified_name(name)] for name in names]


def compare_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``compare``."""
    add = parser.add_argument
    add("--keep", type=float, metavar="SHARE", help="of the k-node subgraphs (default: 0.3)")
    add("--batch", type=int, metavar="N", help="betweenness: edges removed at a time (default: 1)")
    add(
        "--methods",
        type=_methods,
        action="extend",
        metavar="NAMES",
        help=f"some of {', '.join(_METHODS)}, with commas (default: all that can run)",
    )
    add(
        "--recall-of",
        metavar="NAME",
        help="a set of --modules or --complexes; adds the share of its occurrences of each "
        "pattern that each method keeps",
    )
    add(
        "--figure",
        choices=["scores", "shares"],
        help="what a picture shows: the methods' scores (default), or each pattern's share",
    )
    inputs.add_knowledge_options(parser, sets=True)


def _module(name: str, known: dict[str, Any]) -> Any:
    """Return the members of the module, or else of the complex, that has a name."""
    sets = known.get("complexes", {}) | known.get("modules", {})
    if not sets:
        raise ValueError("--recall-of names a set of --modules or --complexes; give one of those")
    if name not in sets:
        containing = [other for other in sets if name.casefold() in other.casefold()]
        nearest = containing[:3] or get_close_matches(name, sets, cutoff=0)
        raise ValueError(
            f"no set is called {name!r}; the nearest are {', '.join(map(repr, nearest))}"
        )
    return sets[name]


def _say_last_row(table: Any) -> None:
    from nx_motifs.plot.biology import MEASURES

    row = table.iloc[-1]
    scores = "".join(f", {name} {row[name]:.3f}" for name in MEASURES if name in row)
    say(f"{row.name}: keeps {row['kept']:.1%} ({row['subgraphs']:,} subgraphs){scores}")


def _output(args: argparse.Namespace, table: Any) -> Output:
    from nx_motifs.bio.comparison import RECALL

    plot = table.plot.shares if args.figure == "shares" else table.plot
    out = from_frame(f"Filters compared, k = {args.k}", table, plot=plot, wide=True)
    if args.recall_of is None:
        return out
    recall = table[[name for name in table if name.startswith(RECALL)]]
    header = [f"recall of {args.recall_of}", *(name.removeprefix(RECALL) for name in recall)]
    shown = header, list(map(list, recall.itertuples(name=None)))
    return out._replace(brief=lambda top: shown)


def compare(args: argparse.Namespace, G: Any) -> Output:
    """Compare all subgraphs, two samplers and the five filters."""
    from nx_motifs.bio.comparison import growing_comparison

    if args.figure and not any(suffix_of(path) in PICTURES for path in args.output):
        raise ValueError("--figure says what a picture shows; name one too, as in -o shares.png")
    if args.figure == "scores" and not given(args, "complexes", "modules", "obo"):
        raise ValueError("there are no scores to draw; give --complexes, --modules or --obo")
    options = inputs.knowledge(args)
    if args.recall_of is not None:
        options["recall_of"] = _module(args.recall_of, options)
    options |= given(args, "keep", "batch", "methods", "seed", "n_jobs", "progress")
    tables = growing_comparison(G, args.k, **options)
    table = next(tables)
    try:
        for table in tables:
            _say_last_row(table)
    except KeyboardInterrupt:
        if table.empty:
            raise
        return _output(args, table)._replace(is_interrupted=True)
    return _output(args, table)
