"""The commands that score patterns against random graphs: zscores, profile and collect."""

import argparse
from collections.abc import Iterator
from typing import Any

import nx_motifs
from nx_motifs.cli import inputs
from nx_motifs.cli.inputs import common_options, given, say
from nx_motifs.cli.output import PICTURES, Output, Rows, from_columns, from_frame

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
        help=f"a name, label or id; may be repeated ({motif})",
    )
    parser.add_argument("--strict", action="store_const", const=True, help=strict)
    add_null_model_options(parser)


def add_null_model_options(parser: argparse.ArgumentParser, with_statistic: bool = True) -> None:
    """Add the options for random graphs, and for colours."""
    add = parser.add_argument_group("random graphs").add_argument
    add("-n", "--n-random", type=int, metavar="N", help="how many (default: 1000)")
    add(
        "--null-model",
        choices=["degree", "mutual", "connected", "bipartite", "triads"],
        help="default: mutual if directed, else degree",
    )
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


def _named_patterns(args: argparse.Namespace) -> list[Any]:
    from nx_motifs.core.names import read_name

    return [int(m) if m.isdecimal() and not read_name(m) else m for m in args.motif]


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
    from nx_motifs.core.network import as_network
    from nx_motifs.core.patterns import Patterns, of_shapes

    common = common_options(args, G)
    if args.motif:  # A wrong name must not wait for the run.
        palette = as_network(G, common["node_color"], common["edge_color"]).palette
        of_shapes(Patterns(args.k, palette), _named_patterns(args))
    scores = _scores(args, G, common)
    if args.motif:
        scores = scores._of_shapes(_named_patterns(args))
    if args.strict:
        scores = scores._only_motifs()
    names = [motif.name for motif in scores.motifs(strict=True)]
    listed = ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if len(names) > 8 else "")
    view = scores._view
    say(f"{view.title()}; motifs: {listed or 'none'}")
    for note in view.remarks():
        say(note)
    return from_columns(
        view.title(),
        scores._summary() if args.summary else scores._table(),
        plot=scores.plot,
        html=scores.to_html,
        brief=view.table,
    )


def collect_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``collect``."""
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
    collect_options(parser)


def _nemo_profile(args: argparse.Namespace, G: Any) -> Any:
    common = common_options(args, G)
    if not args.motif:
        motifs = _scores(args, G, common).motifs(strict=bool(args.strict))
    elif unused := given(args, *_SCORING_OPTIONS):
        raise ValueError(f"{next(iter(unused))}= has no effect with --motif; drop one of the two")
    else:
        motifs = _named_patterns(args)
    found = nx_motifs.nemo_profile(G, args.k, motifs=motifs, **common)
    if not found.columns:
        say("no pattern is a motif; name one with --motif")
    return found


def profile(args: argparse.Namespace, G: Any) -> Output:
    """Count, for each node, the occurrences that hold it."""
    if args.kind != "nemo" and (unused := given(args, "motif", *_SCORING_OPTIONS)):
        raise ValueError(f"{next(iter(unused))}= is for --kind nemo")
    if args.kind == "graphlet":
        if given(args, "edge_color", "node_color", "node_colors") or str(
            args.output
        ).lower().endswith(PICTURES):
            raise ValueError("--kind graphlet has no colours and no picture; use --kind orbit")
        return from_frame(
            "Graphlet degrees",
            nx_motifs.graphlet_degrees(G, args.k, **given(args, "n_jobs", "progress")),
        )
    if args.kind == "nemo":
        found = _nemo_profile(args, G)
    else:
        found = getattr(nx_motifs, f"{args.kind}_profile")(G, args.k, **common_options(args, G))
    say(title := found._preview()[0])
    return from_frame(title, found.to_pandas(), plot=found.plot)


def collect(args: argparse.Namespace, G: Any) -> Output:
    """List the occurrences of motifs, with each node in its role."""
    counted = _nemo_profile(args, G)

    def rows() -> Iterator[tuple[Any, ...]]:
        found = nx_motifs.nemo_collect(G, counted, **given(args, "n_jobs", "progress"))
        for motif, occurrences in found.items():
            name = motif.name
            yield from ((name, *nodes) for nodes in occurrences)

    header = ["motif", *(f"node{i}" for i in range(args.k))]
    return Output("Occurrences of motifs", header, Rows(rows), unbounded=True)
