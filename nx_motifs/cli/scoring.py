"""The commands that test against random graphs: patterns, nodes and weights."""

import argparse
from functools import partial
from typing import Any

import nx_motifs
from nx_motifs.base.checks import option
from nx_motifs.cli import inputs
from nx_motifs.cli.inputs import common_options, given
from nx_motifs.cli.messages import say
from nx_motifs.cli.output import PICTURES, Output, RemadeRows, from_columns, from_frame, suffix_of
from nx_motifs.cli.patterns import add_pattern_options, chosen_patterns, has_queries, named_patterns
from nx_motifs.significance.null_models import models

_NULL_OPTIONS = (
    "n_random",
    "null_model",
    "swaps_per_edge",
    "rewiring",
    "statistic",
    "max_memory",
    "error",
    "fraction",
)
RANDOM_OPTIONS = *_NULL_OPTIONS, "groups", "group_by", "distances", "distance_by"
_SCORING_OPTIONS = *RANDOM_OPTIONS, "strict"
ONLY_THESE = "default: all patterns of K nodes"


def _add_scoring_options(parser: argparse.ArgumentParser, motif: str, strict: str) -> None:
    add_pattern_options(parser, motif)
    parser.add_argument("--strict", action=argparse.BooleanOptionalAction, help=strict)
    add_null_model_options(parser)


def add_random_options(parser: argparse.ArgumentParser) -> Any:
    """Add the options that every test against random graphs has, and return their group."""
    group = parser.add_argument_group("random graphs")
    add = group.add_argument
    add("-n", "--n-random", type=int, metavar="N", help="how many (default: 1000)")
    add(
        "--groups",
        metavar="FILE",
        help="a node and its group on each line; the null model holds for each pair of groups",
    )
    add(
        "--group-by",
        action=inputs.OneOrSeveral,
        metavar="ATTRIBUTE",
        help="a column of --nodes, or an attribute in the network file; may be repeated",
    )
    return group


def add_rewiring_options(group: Any) -> None:
    """Add the choice of a null model to that group."""
    add = group.add_argument
    add("--null-model", choices=list(models.MODELS), help=models.HELP)
    add(
        "--distance-by",
        action="append",
        metavar="COLUMN",
        help="a coordinate, in --nodes or the network file; repeat it for each axis. Edges then "
        "keep their lengths on average",
    )
    add(
        "--distances",
        metavar="FILE",
        help="the same for any measure of two nodes, such as contact: a matrix, or a list of pairs",
    )
    add("--swaps-per-edge", type=float, metavar="X", help="accepted swaps, on average (default: 3)")
    add(
        "--rewiring",
        choices=["compiled", "igraph"],
        help="for the degree and connected models (default: compiled, which is much faster)",
    )
    inputs.add_memory_option(group)


def add_null_model_options(parser: argparse.ArgumentParser) -> None:
    """Add all options for random graphs, for sampling them, and for colours."""
    group = add_random_options(parser)
    add_rewiring_options(group)
    add = group.add_argument
    add(
        "--statistic",
        choices=["count", "concentration"],
        help="what is compared (default: count); concentration is FANMOD's",
    )
    add(
        "--error",
        type=float,
        help="sample where that is quicker, to this relative standard error (0.1 is 10%%)",
    )
    add("--fraction", type=float, help="estimate every census from this share of the occurrences")
    inputs.add_color_options(parser)


def grouping(args: argparse.Namespace, G: Any) -> dict[str, Any]:
    """Group the nodes from a file if one is named, and return the argument for that."""
    if args.groups is not None and args.group_by is not None:
        raise ValueError("give --groups or --group-by, not both")
    if args.groups is not None:
        return {"groups": inputs.label_nodes(G, args.groups, "group", args.encoding)}
    return {} if args.group_by is None else {"groups": args.group_by}


def random_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return the arguments for the random graphs that are the same for every network."""
    options = given(args, *_NULL_OPTIONS, "seed")
    if len(distance := given(args, "distances", "distance_by")) > 1:
        raise ValueError("give --distances or --distance-by, not both")
    if distance:
        options["distance"] = args.distance_by or inputs.read_distances(args)
    return options


def null_model_options(args: argparse.Namespace, G: Any) -> dict[str, Any]:
    """Return the arguments for the random graphs of one network."""
    return grouping(args, G) | random_options(args)


def _scores(args: argparse.Namespace, G: Any, common: dict[str, Any]) -> Any:
    options = null_model_options(args, G) | given(args, "checkpoint")
    return nx_motifs.motif_zscores(G, args.k, **options, **common)


def _rule(args: argparse.Namespace) -> dict[str, Any]:
    """Return the arguments of `Significance.motifs`, unless no pattern could pass them."""
    from nx_motifs.significance.verdicts import PAPERS_RULE, check_enough_graphs

    if args.strict is False:
        return PAPERS_RULE
    if args.n_random is not None:
        check_enough_graphs(args.n_random)
    return {}


def _selected_rows(args: argparse.Namespace, G: Any, common: dict[str, Any]) -> Any:
    """Score all patterns, and keep the rows of those that are named."""
    from nx_motifs.core.selection import read_for

    colors = common["node_color"], common["edge_color"]
    read_for([G], colors, named_patterns(args), args.k)  # A wrong name must not wait for the run.
    return _scores(args, G, common)._of_shapes(named_patterns(args))


def _add_checkpoint_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--checkpoint",
        metavar="FILE",
        help="keep the progress there; if the run is stopped, the same command goes on from it",
    )


def zscores_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``zscores``."""
    parser.add_argument(
        "--summary",
        action="store_true",
        help="add each pattern's description to the table",
    )
    parser.add_argument(
        "--only",
        action="store_true",
        help="test just the patterns of --motif, which is quicker and takes q over them alone; "
        "edges, --where and --not-induced imply it",
    )
    _add_scoring_options(
        parser,
        "only these rows, in all colourings",
        "only the rows whose verdict is 'motif'; with --no-strict, z > 2 or p < 0.01",
    )
    _add_checkpoint_option(parser)


def zscores(args: argparse.Namespace, G: Any) -> Output:
    """Find the motifs: the patterns that are commoner than in random graphs."""
    import numpy as np

    from nx_motifs.significance.verdicts import VERDICTS

    common = common_options(args, G)
    rule = None if args.strict is None else _rule(args)
    if args.only and not args.motif:
        raise ValueError("--only tests the patterns of --motif; name one")
    if args.only or has_queries(args):
        scores = _scores(args, G, common | {"motifs": chosen_patterns(args, G)})
    else:
        scores = _selected_rows(args, G, common) if args.motif else _scores(args, G, common)
    if rule is not None:
        scores = scores._only(np.sort(scores._passing(1, **rule)))
    is_motif = scores._verdicts == VERDICTS.index("motif")
    motifs = scores._patterns.take(is_motif)
    names = motifs.take(motifs.order(-scores._values[is_motif])).names()
    listed = ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if len(names) > 8 else "")
    view = scores._view
    say(f"{view.title()}; motifs: {listed or 'none'}")
    for note in view.remarks():
        say(note)
    table = scores._table()
    if args.summary or scores._is_chosen:
        table["description"] = np.array([m.description for m in view.patterns.motifs()], object)
    return from_columns(
        view.title(),
        table,
        plot=scores.plot,
        html=partial(view.report, "Network motifs"),
        brief=view.table,
    )


def add_motif_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that name motifs, or say how to find them."""
    _add_scoring_options(
        parser,
        "default: those whose verdict is 'motif'",
        "--no-strict takes the patterns with z > 2 or p < 0.01, as the papers do",
    )


def profile_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``profile``."""
    parser.add_argument(
        "--kind",
        choices=["nemo", "subgraph", "orbit", "graphlet"],
        default="nemo",
        help="columns: the motifs (default), all patterns, their orbits, or ORCA's orbits",
    )
    add_motif_options(parser)


def refuse_random_graphs(args: argparse.Namespace) -> None:
    """Refuse the options for random graphs, where the motifs are named."""
    if unused := given(args, *_SCORING_OPTIONS):
        raise ValueError(
            f"{option(next(iter(unused)))} has no effect with --motif; drop one of the two"
        )


def nemo_profile(args: argparse.Namespace, G: Any, common: dict[str, Any]) -> Any:
    """Return the profile of the patterns that are named, or else of the motifs."""
    if args.motif:
        refuse_random_graphs(args)
        motifs = chosen_patterns(args, G)
    else:
        rule = _rule(args)
        motifs = _scores(args, G, common).motifs(**rule)
    found = nx_motifs.nemo_profile(G, args.k, motifs=motifs, **common)
    if not found.columns:
        say("no pattern is a motif; name one with --motif")
    return found


def profile(args: argparse.Namespace, G: Any) -> Output:
    """Count, for each node, the occurrences that hold it."""
    if args.kind == "graphlet" and args.motif:
        raise ValueError("--kind graphlet has fixed columns; for --motif, use --kind orbit")
    if args.kind != "nemo" and (unused := given(args, *_SCORING_OPTIONS)):
        raise ValueError(f"{option(next(iter(unused)))} is for --kind nemo")
    if args.kind == "graphlet":
        has_picture = any(suffix_of(path) in PICTURES for path in args.output)
        if given(args, "edge_color", "node_color", "node_colors") or has_picture:
            raise ValueError("--kind graphlet has no colours and no picture; use --kind orbit")
        return from_frame(
            "Graphlet degrees",
            nx_motifs.graphlet_degrees(G, args.k, **given(args, "n_jobs", "progress")),
            wide=True,
        )
    if args.kind == "nemo":
        found = nemo_profile(args, G, common_options(args, G))
    else:
        count = getattr(nx_motifs, f"{args.kind}_profile")
        options = common_options(args, G)
        found = count(G, args.k, motifs=args.motif and chosen_patterns(args, G), **options)
    say(title := found._preview()[0])
    return from_frame(title, found.to_pandas(), plot=found.plot, wide=True)


def _options(args: argparse.Namespace, G: Any) -> dict[str, Any]:
    """Return the arguments that both tests take."""
    common = common_options(args, G) | null_model_options(args, G)
    return common | {"motifs": args.motif and chosen_patterns(args, G)}


def say_notes(table: Any) -> None:
    """Say what a reader should know of a table."""
    for note in table.attrs["notes"]:
        if not note.startswith("Warning: "):  # The run has said those.
            say(note)


def node_zscores_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``node-zscores``."""
    add_pattern_options(parser, ONLY_THESE)
    add_rewiring_options(add_random_options(parser))
    _add_checkpoint_option(parser)
    inputs.add_color_options(parser)


def node_zscores(args: argparse.Namespace, G: Any) -> Output:
    """Find the nodes that are in more occurrences than their degree explains."""
    table = nx_motifs.node_zscores(G, args.k, **_options(args, G), **given(args, "checkpoint"))
    say_notes(table)
    rows = RemadeRows(lambda: table.itertuples(index=False, name=None))
    return Output(table._TITLE, list(table.columns), rows, plot=table.plot)


def weight_zscores_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``weight-zscores``."""
    parser.add_argument(
        "--weight", metavar="ATTRIBUTE", help="default: weight if the edges have one, else score"
    )
    add_pattern_options(parser, ONLY_THESE)
    add_random_options(parser).add_argument(
        "--null-model",
        choices=["degree", "shuffle"],
        help="degree (default) keeps how weights depend on degrees; shuffle moves them anywhere",
    )
    inputs.add_color_options(parser)


def weight_zscores(args: argparse.Namespace, G: Any) -> Output:
    """Test whether patterns lie on stronger edges than their degrees explain."""
    from nx_motifs.graphs.kinds import attribute_names

    weight = given(args, "weight")
    if not weight and {"score", "weight"}.intersection(attribute_names(G, True)) == {"score"}:
        weight = {"weight": "score"}
    table = nx_motifs.weight_zscores(G, args.k, **weight, **_options(args, G))
    say_notes(table)
    sketches = list(map(table._sketch, table.index))
    return from_frame(table._TITLE, table, plot=table.plot, sketches=sketches)
