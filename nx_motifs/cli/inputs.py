"""The options that all commands share, and reading what they name."""

import argparse
from pathlib import Path
from typing import Any

import nx_motifs
from nx_motifs.base.checks import option
from nx_motifs.cli.messages import in_flags, say

EXAMPLES = {
    "karate": "karate_club_graph",
    "les_miserables": "les_miserables_graph",
    "florentine": "florentine_families_graph",
    "davis": "davis_southern_women_graph",
}
_UNITS = {"": 1, "K": 10**3, "M": 10**6, "G": 10**9, "T": 10**12}
_FOR_FILES = (
    "format",
    "network",
    "names",
    "nodes",
    "known_signs",
    "repeats",
    "self_loops",
    "one_way",
    "columns",
    "min_score",
    "header",
    "delimiter",
    "decimal",
    "interaction_type",
)


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Return the options that the user set, so that the defaults stay the library's."""
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}


def _columns(text: str) -> list[int | str]:
    parts = [part.strip() for part in text.split(",")]
    if "0" in parts or len(parts) not in (2, 3):
        raise argparse.ArgumentTypeError(
            "give two or three names, or positions from 1, such as 1,3"
        )
    return [int(part) - 1 if part.isdecimal() else part for part in parts]


def add_network_options(parser: argparse.ArgumentParser, several: bool) -> None:
    """Add the options that say which network to read, or which `several`, and how."""
    group = parser.add_argument_group("network")
    add, switch = group.add_argument, argparse.BooleanOptionalAction
    if several:
        add("files", nargs="+", metavar="FILE", help="network files, which are all read alike")
    else:
        add(
            "file",
            nargs="?",
            metavar="FILE",
            help="a network file, compressed or not; - for standard input",
        )
        add("--example", choices=EXAMPLES, help="a graph that networkx ships, in place of FILE")
    add(
        "--directed",
        action="store_const",
        const=True,
        help="default: as the file shows; an error asks if it does not",
    )
    add(
        "--undirected",
        action="store_const",
        const=False,
        dest="directed",
        help="ignore the format's direction",
    )
    add(
        "--one-way",
        action="append",
        metavar="TYPE",
        help="a type of interaction that has a direction, where all others go both ways; may be "
        "repeated",
    )
    add("--format", help="default: detected; a wrong name lists the formats")
    add("--network", metavar="NAME", help="one of the file's sheets, variables, networks or files")
    add("--names", metavar="FILE", help="renames nodes: two columns, or STRING's protein.info")
    add(
        "--known-signs",
        action="store_const",
        const=True,
        help="keep an edge's known sign where another record calls it unknown: + for +|?",
    )
    add("--nodes", metavar="FILE", help="a table of nodes, whose columns become their attributes")
    add(
        "--repeats",
        choices=["max", "sum", "mean", "count"],
        help="the score of a pair that has several rows (default: sum for counts and "
        "weights, max for confidences); but for max, --min-score applies after it",
    )
    add("--self-loops", action="store_const", const=True, help="keep them, for patterns that ask")
    add("--columns", type=_columns, metavar="A,B[,SCORE]", help="names, or positions from 1")
    add(
        "--min-score",
        type=float,
        metavar="X",
        help="drop edges that score less, in the file's units",
    )
    add(
        "--interaction-type",
        action="append",
        metavar="TYPE",
        help="keep this type, or 'all'; may be repeated",
    )
    add("--header", action=switch, help="whether the first row names the columns")
    add("--delimiter", help="a character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add("--encoding", help="of files that are not UTF-8, such as cp1252")


class OneOrSeveral(argparse.Action):
    """Keeps an option's value, or a list of its values once it is repeated."""

    def __call__(self, parser: Any, args: Any, value: Any, flag: Any = None) -> None:
        """Take one more value."""
        earlier = getattr(args, self.dest)
        so_far = [earlier] if isinstance(earlier, str) else earlier
        setattr(args, self.dest, [*so_far, value] if so_far else value)


def _size(text: str) -> int:
    text = text.upper().removesuffix("B")
    unit = text[-1:] if text[-1:] in _UNITS else ""
    try:
        return int(float(text.removesuffix(unit)) * _UNITS[unit])
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError("give a size such as 500M or 4G") from None


def add_memory_option(parser: Any) -> None:
    """Add ``--max-memory`` to a parser, or to a group of its options."""
    parser.add_argument(
        "--max-memory", type=_size, metavar="SIZE", help="for the tables, such as 4G"
    )


def add_color_options(parser: argparse.ArgumentParser) -> None:
    """Add the options for coloured patterns."""
    add = parser.add_argument_group("colours").add_argument
    add(
        "--edge-color",
        action=OneOrSeveral,
        metavar="ATTRIBUTE",
        help="such as sign, interaction_type or a column's name; may be repeated",
    )
    add("--node-colors", metavar="FILE", help="a node and its colour on each line")
    add(
        "--node-color",
        "--color-by",
        action=OneOrSeveral,
        metavar="ATTRIBUTE",
        help="a column of --nodes, or an attribute in the network file; may be repeated",
    )


def add_knowledge_options(parser: argparse.ArgumentParser, *, sets: bool) -> None:
    """Add the options for the ontology and, with `sets`, for complexes and modules."""
    add = parser.add_argument_group("knowledge").add_argument
    add("--obo", metavar="FILE", help="the Gene Ontology")
    add("--annotations", metavar="FILE", help="GAF, GPAD, gene2go, or genes and their GO ids")
    add(
        "--exclude-evidence",
        metavar="CODES",
        default="",
        help="evidence codes to drop, such as IEA,IPI",
    )
    if sets:
        add(
            "--complexes",
            metavar="FILE",
            help="GMT, two columns, one set a line, or the Complex Portal's table",
        )
        add("--modules", metavar="FILE", help="the same")
        add(
            "--sets-format",
            choices=["gmt", "set-gene", "gene-set", "lines", "complex-portal"],
            help="default: detected",
        )
        add(
            "--sets-header",
            action=argparse.BooleanOptionalAction,
            help="whether their first row is a header",
        )
        add("--sets-delimiter", metavar="DELIMITER", help="a character, 'tab' or 'space'")


def _report(what: str, G: Any) -> None:
    from nx_motifs.graphs.kinds import stated_direction

    edges = "arcs, directed" if stated_direction(G) else "edges, undirected"
    columns = f", columns {G.graph['columns']}" if "columns" in G.graph else ""
    said = f"read {what}{columns}: {len(G.nodes):,} nodes, {len(G.edges):,} {edges}"
    if "how_read" in G.graph:
        from nx_motifs.io.collector import DROPPED
        from nx_motifs.io.direction import ASSUMED

        said += " (assumed; else give --directed)" if ASSUMED in G.graph["how_read"] else ""
        counts = {kind: G.graph[f"dropped_{key}"] for key, kind in DROPPED.items()}
        if dropped := [f"{n:,} {kind}" for kind, n in counts.items() if n]:
            said += f"; dropped {', '.join(dropped)}"
    say(said)


def _read_file(args: argparse.Namespace, path: str) -> Any:
    options = given(args, *_FOR_FILES, "directed", "encoding", "progress")
    if "all" in options.get("interaction_type", ()):
        options["interaction_type"] = "all"
    if "one_way" in options:
        if args.directed is False:
            raise ValueError("give --one-way or --undirected, not both")
        options["directed"] = options.pop("one_way")
    return nx_motifs.read_edges(path, **options)


def read_graph(args: argparse.Namespace) -> Any:
    """Return the network, and say what was read and dropped."""
    import networkx as nx

    if (args.file is None) == (args.example is None):
        raise ValueError("give a network FILE or --example karate, one of the two")
    if not args.example:
        G = _read_file(args, args.file)
        source, what = G.graph["source"], G.graph["format"]
        if ":" in source.removeprefix(Path(args.file).name):  # It is a part of the file.
            what = f"{source} as {what}"
    elif options := given(args, *_FOR_FILES):
        raise ValueError(f"{option(next(iter(options)))} is for files, and not for --example")
    else:
        G = getattr(nx, EXAMPLES[args.example])()
        G = nx.relabel_nodes(G.to_directed() if args.directed else G, str)
        G.graph["source"] = f"networkx's {EXAMPLES[args.example]}"
        what = args.example
    _report(what, G)
    return G


def read_graphs(args: argparse.Namespace) -> dict[str, Any]:
    """Return several networks by name: the file's up to its first dot, unless two share that."""
    if len(set(args.files)) < len(args.files):
        raise ValueError("a FILE is given twice; give each once")
    names = [Path(path).name.split(".")[0] for path in args.files]
    graphs = {}
    for path, name in zip(args.files, names, strict=True):
        name = name if name and names.count(name) == 1 else path
        graphs[name] = G = _read_file(args, path)
        _report(f"{name} as {G.graph['format']}", G)
    return graphs


def label_nodes(G: Any, path: str, what: str, encoding: str | None) -> str:
    """Give each node its colour or its group from a file, and return the attribute's name."""
    from nx_motifs.base.words import some
    from nx_motifs.io.genes import read_node_colors

    found = read_node_colors(path, encoding)
    is_table = isinstance(G, nx_motifs.EdgeTable)
    nodes = list(G.nodes.index if is_table else G)
    if missing := [node for node in nodes if node not in found]:
        raise ValueError(
            f"{path} has no {what} for {len(missing):,} nodes, such as {some(missing)}; "
            f"add them, or spell them alike: it names {some(found)}"
        )
    labels = dict.fromkeys(found[node] for node in nodes)
    say(f"read {len(labels):,} {what}s, such as {some(labels)}")
    attribute = f"{what}s of {Path(path).name}"
    if is_table:
        G.nodes[attribute] = [found[node] for node in nodes]
    else:
        G.add_nodes_from((node, {attribute: found[node]}) for node in nodes)
    return attribute


def read_distances(args: argparse.Namespace) -> Any:
    """Return the matrix of ``--distances``. A pair that the file leaves out has the value 0."""
    import numpy as np
    import pandas as pd

    options = given(args, "names", "encoding", "decimal", "progress")
    wanted = "--distances takes a matrix with names on both sides, or two nodes and a number a line"
    try:
        pairs = nx_motifs.read_edges(args.distances, directed=True, **options)
    except ValueError as error:
        apply = "only --decimal, --encoding and --names apply to it"
        raise ValueError(f"{error}. But {wanted}, and {apply}") from None
    nodes, edges = pairs.nodes.index, pairs.edges
    numbers = edges.drop(columns=["source", "target", "sign"], errors="ignore")
    numbers = numbers.select_dtypes("number")  # A score is there twice, since it is a weight too.
    if numbers.empty or numbers.ne(numbers.max(axis=1), axis=0).any(axis=None):
        raise ValueError(
            f"{args.distances} lacks the number of some pair, or has several for one; {wanted}"
        )
    values = np.zeros((len(nodes), len(nodes)))
    ends = nodes.get_indexer(edges["source"]), nodes.get_indexer(edges["target"])
    values[ends] = numbers.iloc[:, 0]
    if not (values.astype(bool) & values.T.astype(bool)).any():  # Each pair stands once.
        values += values.T
    zeros = (np.count_nonzero(values == 0) - len(nodes)) // 2
    say(f"read the distances of {len(nodes):,} nodes; pairs that are 0 or blank: {zeros:,}")
    return pd.DataFrame(values, nodes, nodes)


def common_options(args: argparse.Namespace, G: Any) -> dict[str, Any]:
    """Colour the nodes from a file if one is named, and return the arguments that calls share."""
    node_color = args.node_color
    if args.node_colors is not None:
        if node_color is not None:
            raise ValueError("give --node-colors or --node-color, not both")
        node_color = label_nodes(G, args.node_colors, "colour", args.encoding)
    colors = {"node_color": node_color, "edge_color": args.edge_color}
    return colors | given(args, "n_jobs", "progress")


def ontology(args: argparse.Namespace) -> Any:
    """Return the ontology, or None if none is named."""
    if (args.obo is None) != (args.annotations is None):
        raise ValueError("give --obo and --annotations together")
    if args.obo is None:
        return None
    codes = args.exclude_evidence.replace(",", " ").split()
    found = nx_motifs.GeneOntology.read(
        args.obo, args.annotations, exclude_evidence=codes, encoding=args.encoding
    )
    say(f"read {found}")
    return found


def knowledge(args: argparse.Namespace) -> dict[str, Any]:
    """Return the arguments for complexes, modules and the ontology."""
    found = {}
    for name in ("complexes", "modules"):
        if (path := getattr(args, name)) is not None:
            with in_flags("sets-"):
                found[name] = nx_motifs.read_gene_sets(
                    path,
                    format=args.sets_format,
                    header=args.sets_header,
                    delimiter=args.sets_delimiter,
                    encoding=args.encoding,
                )
            say(f"read {len(found[name]):,} {name}")
    return {**found, "ontology": ontology(args)}
