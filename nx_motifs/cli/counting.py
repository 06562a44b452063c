"""The command that counts: census."""

import argparse
from typing import Any

import nx_motifs
from nx_motifs.cli import inputs
from nx_motifs.cli.inputs import common_options
from nx_motifs.cli.messages import say
from nx_motifs.cli.patterns import add_pattern_options, chosen_patterns
from nx_motifs.cli.results import Output, from_columns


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
