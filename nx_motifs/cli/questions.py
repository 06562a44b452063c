"""The commands that test single nodes and weights: node-zscores and weight-zscores."""

import argparse
from typing import Any

import nx_motifs
from nx_motifs.cli import inputs, scoring
from nx_motifs.cli.inputs import common_options, given
from nx_motifs.cli.messages import say
from nx_motifs.cli.patterns import add_pattern_options, chosen_patterns
from nx_motifs.cli.results import Output, RemadeRows, from_frame

_ONLY_THESE = "default: all patterns of K nodes"


def _options(args: argparse.Namespace, G: Any) -> dict[str, Any]:
    """Return the arguments that both tests take."""
    common = common_options(args, G) | scoring.null_model_options(args, G)
    return common | {"motifs": args.motif and chosen_patterns(args, G)}


def _say_notes(table: Any) -> None:
    for note in table.attrs["notes"]:
        if not note.startswith("Warning: "):  # The run has said those.
            say(note)


def node_zscores_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``node-zscores``."""
    add_pattern_options(parser, _ONLY_THESE)
    scoring.add_rewiring_options(scoring.add_random_options(parser))
    inputs.add_color_options(parser)


def node_zscores(args: argparse.Namespace, G: Any) -> Output:
    """Find the nodes that are in more occurrences than their degree explains."""
    table = nx_motifs.node_zscores(G, args.k, **_options(args, G))
    _say_notes(table)
    rows = RemadeRows(lambda: table.itertuples(index=False, name=None))
    return Output(table._TITLE, list(table.columns), rows, plot=table.plot)


def weight_zscores_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``weight-zscores``."""
    parser.add_argument(
        "--weight", metavar="ATTRIBUTE", help="default: weight if the edges have one, else score"
    )
    add_pattern_options(parser, _ONLY_THESE)
    scoring.add_random_options(parser).add_argument(
        "--null-model",
        choices=["degree", "shuffle"],
        help="degree (default) keeps how weights depend on degrees; shuffle moves them anywhere",
    )
    inputs.add_color_options(parser)


def weight_zscores(args: argparse.Namespace, G: Any) -> Output:
    """Test whether patterns lie on stronger edges than their degrees explain."""
    from nx_motifs.core.graph_kinds import attribute_names

    weight = given(args, "weight")
    if not weight and {"score", "weight"}.intersection(attribute_names(G, True)) == {"score"}:
        weight = {"weight": "score"}
    table = nx_motifs.weight_zscores(G, args.k, **weight, **_options(args, G))
    _say_notes(table)
    sketches = list(map(table._sketch, table.index))
    return from_frame(table._TITLE, table, plot=table.plot, sketches=sketches)
