"""The command that takes several networks: compare-networks."""

import argparse
from typing import Any

import nx_motifs
from nx_motifs.cli import scoring
from nx_motifs.cli.inputs import common_options, given
from nx_motifs.cli.messages import say
from nx_motifs.cli.patterns import add_pattern_options, chosen_patterns
from nx_motifs.cli.results import Output, from_frame
from nx_motifs.core.checks import option

_NEAR_ENOUGH_TO_LIST = 12  # Up to so many networks, the command names the nearest to each.


def compare_networks_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``compare-networks``."""
    parser.add_argument(
        "--measure",
        choices=["z", "ratio", "fold", "gcd"],
        default="z",
        help="profiles of z-scores (default), ratios or log2 folds; or graphlet distances",
    )
    add_pattern_options(parser, "default: all patterns of K nodes")
    scoring.add_null_model_options(parser)


def _distances(args: argparse.Namespace, graphs: dict[str, Any]) -> Output:
    unused = given(
        args, *scoring.NULL_OPTIONS, "groups", "group_by", "edge_color", "node_color", "node_colors"
    )
    if args.motif:
        raise ValueError("--measure gcd has fixed patterns; drop --motif")
    if unused:
        raise ValueError(
            f"--measure gcd has no random graphs and no colours; drop {option(next(iter(unused)))}"
        )
    table = nx_motifs.graphlet_distances(graphs, **given(args, "k", "n_jobs", "progress"))
    return from_frame(
        f"Graphlet distances, {table.attrs['measure']}", table, plot=table.plot, wide=True
    )


def compare_networks(args: argparse.Namespace, graphs: dict[str, Any]) -> Output:
    """Compare networks by their significance profiles, or by their graphlets."""
    if args.measure == "gcd":
        return _distances(args, graphs)
    for G in graphs.values():  # Each gets its colours and groups, under the same names.
        options = common_options(args, G) | scoring.null_model_options(args, G)
    if args.motif:
        options["motifs"] = chosen_patterns(args, *graphs.values())
    table = nx_motifs.compare_networks(graphs, measure=args.measure, **given(args, "k"), **options)
    for note in table.attrs["notes"]:
        say(note)
    if 1 < len(table) <= _NEAR_ENOUGH_TO_LIST and table.shape[1] > 2:
        for name, others in table.T.corr().items():
            if len(others := others.drop(name).dropna()):
                say(f"{name} is most like {others.idxmax()} (correlation {others.max():.2f})")
    return from_frame("Significance profiles", table, plot=table.plot, wide=True)
