"""The commands that count and list occurrences: census, simplices and collect."""

import argparse
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

import nx_motifs
from nx_motifs.cli import inputs, scoring
from nx_motifs.cli.inputs import common_options
from nx_motifs.cli.messages import say
from nx_motifs.cli.output import FoundRows, Output, RemadeRows, from_columns, rows_of, with_sketches
from nx_motifs.cli.patterns import add_pattern_options, chosen_patterns, has_queries


def census_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``census``."""
    either = parser.add_mutually_exclusive_group().add_argument
    either(
        "--error",
        type=float,
        help="estimate, to this relative standard error for all but rare patterns (0.1 is 10%%)",
    )
    either("--fraction", type=float, help="estimate from this share of the occurrences")
    inputs.add_memory_option(parser)
    add_pattern_options(parser, "count only these")
    inputs.add_color_options(parser)


def census(args: argparse.Namespace, G: Any) -> Output:
    """Count the connected subgraphs of k nodes by pattern."""
    import numpy as np

    options = common_options(args, G) | {"max_memory": args.max_memory}
    sampling = inputs.given(args, "error", "fraction")
    if args.motif:
        if sampling:
            raise ValueError("chosen patterns are counted exactly; drop --error and --fraction")
        counts = nx_motifs.census(G, args.k, motifs=chosen_patterns(args, G), **options)
        say(title := counts._title())
        sketches = counts._patterns.sketches()
        # A query's name does not say its conditions.
        table = counts._table() | {"description": np.array([one.description for one in sketches])}
        return from_columns(title, table, plot=counts.plot, sketches=sketches)
    if sampling:
        counts = nx_motifs.estimate_census(G, args.k, seed=args.seed, **sampling, **options)
    else:
        counts = nx_motifs.census(G, args.k, **options)
    total = f"about {counts.total:.0f}" if sampling else counts.total
    say(title := f"{total} occurrences of {len(counts)} patterns of {args.k} nodes")
    for note in counts._notes():
        say(note)
    return from_columns(title, counts._table(), plot=counts.plot, palette=counts._patterns.palette)


def simplices_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``simplices``."""
    add = parser.add_argument
    add("--max-dimension", type=int, metavar="D", help="default: all that occur")
    add("--by", choices=["node", "edge"], help="a row for each, with the simplices that hold it")
    inputs.add_memory_option(parser)


def simplices(args: argparse.Namespace, G: Any) -> Output:
    """Count the directed simplices, or an undirected graph's cliques, of every dimension."""
    from nx_motifs.graphs.kinds import stated_direction

    options = inputs.given(args, "max_dimension", "by", "max_memory", "n_jobs", "progress")
    counts = nx_motifs.simplex_counts(G, **options)
    table = counts if args.by else counts.to_frame()
    highest = (table.columns if args.by else table.index)[-1]
    kind = "directed simplices" if stated_direction(G) else "cliques"
    say(title := f"{kind} of dimension 0 to {highest}")
    header = [*table.index.names, *map(str, table.columns)]
    rows = RemadeRows(lambda: table.reset_index().itertuples(index=False, name=None))
    return Output(title, header, rows, plot=counts.plot, wide=bool(args.by))


def collect_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``collect``."""
    add = parser.add_argument
    add(
        "--summary",
        action="store_true",
        help="add each pattern's description, and name the columns by the nodes' roles",
    )
    add(
        "--weight",
        metavar="ATTRIBUTE",
        help="with --summary, add each occurrence's intensity and coherence, as from score",
    )
    scoring.add_motif_options(parser)


def _searches(args: argparse.Namespace, G: Any, common: dict[str, Any]) -> tuple[Any, list[Any]]:
    """Return the network, and each selection with the part of it in which to seek."""
    from nx_motifs.core.selection import Selection, read_selections
    from nx_motifs.graphs.network import as_network

    colors = common["node_color"], common["edge_color"]
    if args.motif:
        scoring.refuse_random_graphs(args)
        network, selections = read_selections(G, colors, chosen_patterns(args, G), args.k)
        return network, [(selection, network) for selection in selections]
    network = as_network(G, *colors)
    profile = scoring.nemo_profile(args, G, common)
    return network, [(Selection(m), network.among(profile._takes_part(m))) for m in profile.columns]


def common_roles(shapes: list[Any], k: int) -> tuple[str, ...]:
    """Return the roles of some patterns if they all have the same, and else the nodes' numbers."""
    from nx_motifs.core.names import numbered_roles
    from nx_motifs.occurrences.table import check_roles

    distinct = {shape.roles for shape in shapes}
    for roles in distinct:
        check_roles(roles)
    return distinct.pop() if len(distinct) == 1 else numbered_roles(k)


def collect(args: argparse.Namespace, G: Any) -> Output:
    """List the occurrences of motifs, with each node in its role."""
    from nx_motifs.core.names import numbered_roles
    from nx_motifs.core.queries.query import sketch_of
    from nx_motifs.occurrences.instances import find_chunks
    from nx_motifs.occurrences.subgraph import subgraph_of
    from nx_motifs.occurrences.table import WEIGHT_COLUMNS, Weights, table_columns
    from nx_motifs.runtime.runner import Runner

    if args.weight is not None and not args.summary:
        raise ValueError("--weight adds columns to the table of --summary; give that too")
    common = common_options(args, G)
    colors = common["node_color"], common["edge_color"]
    weights = None if args.weight is None else Weights(G, args.weight)
    network, searches = _searches(args, G, common)
    selections = [selection for selection, _ in searches]
    roles = common_roles([selection.motif for selection in selections], args.k)

    def rows() -> Iterator[tuple[Any, ...]]:
        with Runner(args.n_jobs, args.progress) as runner:
            for i, (selection, part) in enumerate(searches):
                for found in find_chunks(part, selection, runner):
                    for earlier in selections[: i * bool(args.motif)]:  # as of ffl and C1-FFL
                        found = found.take(~earlier.among(found.patterns)[found.which])
                    columns = table_columns(network, found, selection.motif, roles, weights)
                    if not args.summary:
                        del columns["description"]
                    yield from rows_of(columns)

    @cache
    def graph() -> Any:
        with Runner(args.n_jobs, args.progress) as runner:
            return subgraph_of(G, network, colors, selections, runner)

    if args.summary:
        header = ["motif", "description", *roles, *WEIGHT_COLUMNS * (weights is not None)]
    else:
        header = ["motif", *(roles if has_queries(args) else numbered_roles(args.k))]
    out = Output(
        "Occurrences of motifs",
        header,
        FoundRows(rows),
        graph=graph,
        palette=network.palette,
        sketches=[sketch_of(one.motif) for one in selections if one.marked],
        unbounded=True,
    )
    if args.summary:
        return out
    return out._replace(
        brief=lambda top: (["motif", *roles], with_sketches(out, islice(rows(), top)))
    )
