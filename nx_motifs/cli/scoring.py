"""The commands that score patterns against random graphs: zscores and profile."""

import argparse
from functools import partial
from typing import Any

import nx_motifs
from nx_motifs.cli import inputs
from nx_motifs.cli.formats import PICTURES, suffix_of
from nx_motifs.cli.inputs import common_options, given, named_patterns
from nx_motifs.cli.messages import say
from nx_motifs.cli.results import Output, from_columns, from_frame
from nx_motifs.significance import null_models

NULL_OPTIONS = (
    "n_random",
    "null_model",
    "swaps_per_edge",
    "rewiring",
    "error",
    "fraction",
)
_SCORING_OPTIONS = *NULL_OPTIONS, "statistic", "groups", "strict"


def _add_scoring_options(parser: argparse.ArgumentParser, motif: str, strict: str) -> None:
    parser.add_argument(
        "--motif",
        action="append",
        metavar="PATTERN",
        help=f"a name, as ffl, signed-ffl or clique5, or an id; may be repeated ({motif})",
    )
    parser.add_argument("--strict", action="store_const", const=True, help=strict)
    add_null_model_options(parser)


def add_null_model_options(parser: argparse.ArgumentParser, with_statistic: bool = True) -> None:
    """Add the options for random graphs, and for colours."""
    add = parser.add_argument_group("random graphs").add_argument
    add("-n", "--n-random", type=int, metavar="N", help="how many (default: 1000)")
    add("--null-model", choices=list(null_models.MODELS), help=null_models.HELP)
    add(
        "--groups",
        metavar="FILE",
        help="a node and its group on each line; each node keeps its degree towards each group",
    )
    add("--swaps-per-edge", type=float, metavar="X", help="accepted swaps, on average (default: 3)")
    add(
        "--rewiring",
        choices=["compiled", "igraph"],
        help="for the degree and connected models; compiled is much faster",
    )
    if with_statistic:
        add(
            "--statistic",
            choices=["concentration", "count"],
            help="of z-scores (default: concentration); verdicts are by count",
        )
    add(
        "--error",
        type=float,
        help="sample where that is quicker, to this relative standard error (0.1 is 10%%)",
    )
    add("--fraction", type=float, help="estimate every census from this share of the occurrences")
    inputs.add_color_options(parser)


def null_model_options(args: argparse.Namespace, G: Any) -> dict[str, Any]:
    """Group the nodes from a file if one is named, and return the arguments for random graphs."""
    options = given(args, *NULL_OPTIONS, "seed")
    if args.groups is not None:
        options["groups"] = inputs.label_nodes(G, args.groups, "group", args.encoding)
    return options


def _scores(args: argparse.Namespace, G: Any, common: dict[str, Any]) -> Any:
    options = null_model_options(args, G) | given(args, "statistic")
    return nx_motifs.motif_zscores(G, args.k, **options, **common)


def zscores_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``zscores``."""
    parser.add_argument(
        "--summary",
        action="store_true",
        help="write the table of verdicts, which a terminal shows, and not that of z-scores",
    )
    _add_scoring_options(
        parser, "only these rows, in all colourings", "only the rows whose verdict is 'motif'"
    )


def zscores(args: argparse.Namespace, G: Any) -> Output:
    """Find the motifs: the patterns that are commoner than in random graphs."""
    import numpy as np

    from nx_motifs.core.network import as_network
    from nx_motifs.core.selection import as_selections

    common = common_options(args, G)
    if args.motif:  # A wrong name must not wait for the run.
        palette = as_network(G, common["node_color"], common["edge_color"]).palette
        as_selections(named_patterns(args), args.k, palette)
    scores = _scores(args, G, common)
    if args.motif:
        scores = scores._of_shapes(named_patterns(args))
    if args.strict:
        scores = scores._only_motifs()
    names = [motif.name for motif in scores.motifs(strict=True)]
    listed = ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if len(names) > 8 else "")
    view = scores._view
    say(f"{view.title()}; motifs: {listed or 'none'}")
    for note in view.remarks():
        say(note)
    table = scores._summary() if args.summary else scores._table()
    if args.summary:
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
        "default: those with z > 2 or p < 0.01",
        "take the patterns whose verdict is 'motif' instead",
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
        raise ValueError(f"{next(iter(unused))}= has no effect with --motif; drop one of the two")


def nemo_profile(args: argparse.Namespace, G: Any, common: dict[str, Any]) -> Any:
    """Return the profile of the patterns that are named, or else of the motifs."""
    if args.motif:
        refuse_random_graphs(args)
        motifs = named_patterns(args)
    else:
        motifs = _scores(args, G, common).motifs(strict=bool(args.strict))
    found = nx_motifs.nemo_profile(G, args.k, motifs=motifs, **common)
    if not found.columns:
        say("no pattern is a motif; name one with --motif")
    return found


def profile(args: argparse.Namespace, G: Any) -> Output:
    """Count, for each node, the occurrences that hold it."""
    if args.kind != "nemo" and (unused := given(args, "motif", *_SCORING_OPTIONS)):
        raise ValueError(f"{next(iter(unused))}= is for --kind nemo")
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
        found = getattr(nx_motifs, f"{args.kind}_profile")(G, args.k, **common_options(args, G))
    say(title := found._preview()[0])
    return from_frame(title, found.to_pandas(), plot=found.plot, wide=True)
