"""The command that takes several networks: their profiles, distances or groups."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

import nx_motifs
from nx_motifs.base.checks import option
from nx_motifs.base.words import listed
from nx_motifs.cli import scoring
from nx_motifs.cli.inputs import common_options, given
from nx_motifs.cli.messages import say
from nx_motifs.cli.output import Output, from_frame
from nx_motifs.cli.patterns import add_pattern_options, chosen_patterns

_HEADERS = {"labels": ("group", "label"), "blocks": ("block", "subject")}
_NEAR_ENOUGH_TO_LIST = 12  # Up to so many networks, the command names the nearest to each.


def compare_networks_options(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``compare-networks``."""
    parser.add_argument(
        "--measure",
        choices=["z", "ratio", "fold", "concentration", "gcd"],
        help="profiles of z-scores (default), ratios or log2 folds (default with --labels); "
        "concentrations, with --labels; or graphlet distances",
    )
    add = parser.add_argument_group("groups of networks").add_argument
    add("--labels", metavar="FILE", help="a network and its group on each line: test the groups")
    add("--blocks", metavar="FILE", help="the same for blocks, such as the subject of two scans")
    add(
        "--covariates",
        metavar="FILE",
        help="a table by network of what to allow for; or 'size' (default), or 'none'",
    )
    add("--n-permutations", type=int, metavar="N", help="of the labels (default: 9999)")
    add_pattern_options(parser, scoring.ONLY_THESE)
    scoring.add_null_model_options(parser)


def _distances(args: argparse.Namespace, graphs: dict[str, Any]) -> Output:
    unused = given(args, *scoring.RANDOM_OPTIONS, "edge_color", "node_color", "node_colors")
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


def _by_network(args: argparse.Namespace, names: list[str], path: str, *headers: str) -> Any:
    """Return a table by network. It may name them with or without their suffixes.

    With `headers`, return one column: the only one, or the first that has one of those names.
    """
    from nx_motifs.io.nodes import read_node_table

    known = {
        alias: name
        for name, file in zip(names, args.files, strict=True)
        for alias in (Path(file).name, file, name)
    }
    written, table = read_node_table(path, args.encoding, set(known))
    key = max(written, key=lambda column: len(known.keys() & written[column]))
    table = table.drop(columns=key).set_axis([known.get(cell, cell) for cell in written[key]])
    if headers and table.shape[1] != 1:
        if not (found := [name for name in table if name.lower() in headers]):
            raise ValueError(
                f"beside the networks, {path} has the columns {listed(table)}; give it just one, "
                f"or head one {headers[0]!r}"
            )
        table = table[found[:1]]
        say(f"read the column {found[0]!r} of {path}")
    return table.astype(object).infer_objects()  # Categories would keep the file's order.


def _groups(args: argparse.Namespace, graphs: dict[str, Any], options: dict[str, Any]) -> Output:
    options |= given(args, "n_permutations")
    for name, path in given(args, "labels", "blocks", "covariates").items():
        if name == "covariates" and path in ("size", "none"):
            options[name] = None if path == "none" else path
        else:
            options[name] = _by_network(args, list(graphs), path, *_HEADERS.get(name, ()))
    table = nx_motifs.compare_groups(graphs, **options)
    scoring.say_notes(table)
    title, sketches = "Motifs by group", list(map(table._sketch, table.index))
    report = partial(table._report, title)
    return from_frame(title, table, plot=table.plot, html=report, sketches=sketches)


def compare_networks(args: argparse.Namespace, graphs: dict[str, Any]) -> Output:
    """Compare networks by their profiles or their graphlets, or test groups of them."""
    if args.labels is None and (unused := given(args, "blocks", "covariates", "n_permutations")):
        raise ValueError(f"{option(next(iter(unused)))} is for groups; name them with --labels")
    if args.measure == ("concentration" if args.labels is None else "gcd"):
        raise ValueError("--measure concentration needs --labels, and --measure gcd takes none")
    if args.measure == "gcd":
        return _distances(args, graphs)
    for G in graphs.values():  # Each gets its colours and groups, under the same names.
        options = common_options(args, G) | scoring.grouping(args, G)
    options |= given(args, "k", "measure") | scoring.random_options(args)
    if args.motif:
        options["motifs"] = chosen_patterns(args, *graphs.values())
    if args.labels is not None:
        return _groups(args, graphs, options)
    table = nx_motifs.compare_networks(graphs, **options)
    scoring.say_notes(table)
    if 1 < len(table) <= _NEAR_ENOUGH_TO_LIST and table.shape[1] > 2:
        for name, others in table.T.corr().items():
            if len(others := others.drop(name).dropna()):
                say(f"{name} is most like {others.idxmax()} (correlation {others.max():.2f})")
    return from_frame("Significance profiles", table, plot=table.plot, wide=True)
