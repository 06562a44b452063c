"""The command ``compare``: the tables and figures of the paper on biological motifs."""

import argparse
from difflib import get_close_matches
from typing import Any

from nx_motifs.cli import inputs
from nx_motifs.cli.formats import PICTURES, suffix_of
from nx_motifs.cli.inputs import given
from nx_motifs.cli.messages import say
from nx_motifs.cli.results import Output, from_frame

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
    from nx_motifs.plot.filters import MEASURES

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
