"""The command that lists occurrences: collect."""

import argparse
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from nx_motifs.cli import scoring
from nx_motifs.cli.formats import with_sketches
from nx_motifs.cli.inputs import common_options
from nx_motifs.cli.patterns import chosen_patterns, has_queries
from nx_motifs.cli.results import FoundRows, Output, rows_of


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
    from nx_motifs.core.network import as_network
    from nx_motifs.core.selection import Selection, read_selections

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
    from nx_motifs.core.descriptions import numbered_roles
    from nx_motifs.occurrences.table import check_roles

    distinct = {shape.roles for shape in shapes}
    for roles in distinct:
        check_roles(roles)
    return distinct.pop() if len(distinct) == 1 else numbered_roles(k)


def collect(args: argparse.Namespace, G: Any) -> Output:
    """List the occurrences of motifs, with each node in its role."""
    from nx_motifs.core.descriptions import numbered_roles
    from nx_motifs.core.queries.query import sketch_of
    from nx_motifs.occurrences.finding import find_chunks
    from nx_motifs.occurrences.subgraph import subgraph_of
    from nx_motifs.occurrences.table import table_columns
    from nx_motifs.occurrences.weights import WEIGHT_COLUMNS, Weights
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
