"""The explanation of each argument that several functions share, which is written once here.

`explained` adds them to a docstring, so that ``help()`` on any one function says all.
"""

import inspect
import re
from collections.abc import Callable
from textwrap import fill, indent
from typing import Any, TypeVar

Documented = TypeVar("Documented")
_SHARED = {
    "G": (
        "graph",
        "A networkx graph, an `EdgeTable`, an ``igraph.Graph``, an adjacency matrix (sparse, a "
        "numpy array or a DataFrame), or an object with ``edge_index`` and ``num_nodes``, as in "
        "PyTorch Geometric. The last two are undirected if every arc has its reverse. A filter's "
        "`Reduction` will do too. Self-loops are ignored, and parallel edges count once.",
    ),
    "graphs": (
        "mapping from name to graph, or list of graphs",
        "The networks, which may differ in size and need have no node in common.",
    ),
    "k": ("int", "The number of nodes in a pattern, from 2 to 16."),
    "motif": (
        "Motif, Query, str or networkx graph",
        'The pattern: a `Motif`, a name such as ``"ffl"`` or ``"triangle"``, a graph6 label, a '
        '`Query`, its text such as ``"a -> b, b -> c"``, or a small graph whose attributes are '
        "conditions. With colours, a plain pattern means all its colourings.",
    ),
    "motifs": (
        "pattern or list of patterns, optional",
        "Count only these, in place of all patterns of `k` nodes. Each is a `Motif`, a name, a "
        "`Query`, its text or a small graph, of any size. Each gets a row or a column, even if it "
        "does not occur, in this order and under the name that you gave. With colours, a plain "
        "pattern means all its colourings.",
    ),
    "checkpoint": (
        "path, optional",
        "A file that keeps the run's progress. If the run is stopped or killed, the same call goes "
        "on from there, and gives what an unbroken run gives. A file of another call is refused.",
    ),
    "max_memory": (
        "int, optional",
        "The most bytes that the tables may take; by default 80% of what is free.",
    ),
    "node_color": (
        "str or list of str, optional",
        "A node attribute, such as a cell type, or several. Occurrences then have the same pattern "
        "only if their nodes' values match.",
    ),
    "edge_color": ("str or list of str, optional", 'The same for edges, as with ``"sign"``.'),
    "n_random": ("int", "How many random graphs to compare with. A verdict needs at least 100."),
    "groups": (
        "str or list of str, optional",
        "A node attribute, such as a cell type or a module, or several. The null model then holds "
        "within each group and each pair of groups: in a rewired graph, each node keeps its degree "
        "towards each group. The patterns stay uncoloured.",
    ),
    "distance": (
        "str, list of str, DataFrame or array, optional",
        'The nodes\' coordinates: an attribute such as ``"pos"``, several such as ``["x", "y"]``, '
        "or a table with a row for each node and up to three columns. Or a matrix with any measure "
        "for each pair, such as their area of contact. The random graphs then also keep, on "
        "average, the number of edges in each band of it. If they fail to, or do not mix, there "
        "is no q and no verdict.",
    ),
    "swaps_per_edge": (
        "float",
        "How often each edge trades ends with another, on average, to make one random graph.",
    ),
    "rewiring": (
        '{"compiled", "igraph"}, optional',
        'Who makes the random graphs of ``"degree"`` and ``"connected"``. The default is our '
        "own compiled rewiring, which is many times faster.",
    ),
    "complexes": (
        "mapping from name to set of nodes, or list of sets, optional",
        "Protein complexes, as `read_gene_sets` returns them. Ids match in any letter case, and "
        "with or without STRING's prefix, as in ``4932.YAL001C``.",
    ),
    "modules": (
        "mapping from name to set of nodes, or list of sets, optional",
        "Functional classes or pathways, in the same form.",
    ),
    "ontology": ("GeneOntology", "The terms, and the genes that have them."),
    "term": ("str", 'A GO id, such as ``"GO:0006364"``. A secondary id will also do.'),
    "keep": (
        "float, optional",
        "The share of the occurrences of `k` nodes to keep, such as 0.3. The filter then searches "
        "for the value of its parameter that comes nearest. Give either this or that parameter.",
    ),
    "eta": ("float", "The penalty on the size of W."),
    "beta": ("float", "The penalty that makes the columns of H sparse."),
    "method": (
        '{"rand_esu", "edge"}',
        'RAND-ESU sees each occurrence with the same probability. ``"edge"`` is mfinder\'s '
        "sampling, which grows an occurrence from a random edge. Estimates correct for its bias.",
    ),
    "fraction": ("float, optional", "The share of the occurrences to sample."),
    "n_samples": (
        "int, optional",
        'The number to sample, instead. ``"edge"`` draws exactly that many, and RAND-ESU about '
        "that many.",
    ),
    "path": ("path or open file", 'It may be compressed. ``"-"`` is standard input.'),
    "header": (
        "bool, optional",
        "Whether a table's first row names its columns. By default it is detected.",
    ),
    "delimiter": ("str, optional", "The character between cells. By default it is detected."),
    "encoding": (
        "str, optional",
        'Such as ``"cp1252"``. By default the text is UTF-8, or as its byte-order mark says.',
    ),
    "seed": (
        "int, numpy Generator or random.Random, optional",
        "The same seed gives the same result, whatever `n_jobs` is.",
    ),
    "n_jobs": (
        "int, optional",
        "How many threads to use. By default joblib's configuration decides, and else all cores.",
    ),
    "progress": (
        "bool, optional",
        "Whether to show a bar. By default one appears after two seconds, in a terminal or a "
        "notebook.",
    ),
    "sparse_output": (
        "bool",
        "Return scipy CSR arrays. Coloured patterns make many columns, most of which are 0.",
    ),
    "safe_names": (
        "bool",
        "Name the columns with letters, digits and underscores alone, as XGBoost and LightGBM "
        "demand. `draw_motif` takes those names too.",
    ),
    "ax": ("matplotlib axes, optional", "Where to draw. By default a new figure is made."),
    "top": ("int", "How many rows to draw."),
    "legend": ("bool", "Whether to say in a legend what the colours mean."),
}
# scikit-learn's conventions differ from ours.
_OF_TRANSFORMERS = {
    "n_jobs": ("int, optional", "How many threads to use. As in scikit-learn, the default is one.")
}
_OF_FILTERS = {
    "G": (
        "graph",
        f"{_SHARED['G'][1]} A directed graph is filtered on its undirected view, and stays "
        "directed.",
    ),
    "k": ("int", "The size of the occurrences whose share is kept."),
    "n_clusters": ("int, optional", "How many clusters to seek. More clusters remove more edges."),
}
_FILTERS_SECTIONS = """Returns
-------
Reduction
    The network without those edges, and a list of them.

References
----------
Kim, Li, Wang et al., "Biological network motif detection and evaluation", BMC Systems Biology
5(Suppl 3):S5 (2011), Algorithm {algorithm}.

"""
_EXAMPLE_ONTOLOGY = r""">>> import io
>>> obo = io.StringIO(
...     "format-version: 1.2\n\n"
...     "[Term]\nid: GO:0000001\nname: process\nnamespace: biological_process\n\n"
...     "[Term]\nid: GO:0000002\nname: splicing\nnamespace: biological_process\nis_a: GO:0000001"
... )
>>> ontology = nx_motifs.GeneOntology.read(obo, {gene: ["GO:0000002"] for gene in (0, 1, 2)})"""
_HEADING = "Parameters\n----------\n"
_SECTION = re.compile(r"(?m)^(?=[A-Z][\w ]+\n-{3,}\n)")


def _entry(name: str, shared: dict[str, tuple[str, str]]) -> str:
    kind, text = shared[name]
    return f"{name} : {kind}\n{fill(text, 92, initial_indent='    ', subsequent_indent='    ')}\n"


def _complete(thing: Documented, shared: dict[str, tuple[str, str]], added: str = "") -> Documented:
    """Fill in the arguments from `shared`, and put the `added` sections after them."""
    documented: Any = thing
    if documented.__doc__ is None:  # Python was started with -OO.
        return thing
    text = inspect.cleandoc(documented.__doc__).replace(">>> # a small ontology", _EXAMPLE_ONTOLOGY)
    summary, *sections = _SECTION.split(text + "\n\n")
    own = sections.pop(0) if sections and sections[0].startswith(_HEADING) else _HEADING
    entries = {
        name.strip("* "): entry
        for entry in re.findall(r"(?m)^\S.*\n(?:    .*\n)*", own.removeprefix(_HEADING))
        for name in entry.split("\n")[0].split(" : ")[0].split(",")
    }
    names = [
        name for name in inspect.signature(documented).parameters if name not in ("self", "cls")
    ]
    in_order = dict.fromkeys(entries.get(name) or _entry(name, shared) for name in names)
    whole = "".join([summary, _HEADING, *in_order, "\n", added, *sections])
    documented.__doc__ = indent(whole, "    ").strip()  # as networkx's dispatcher expects it
    return thing


def explained_with(**entries: tuple[str, str]) -> Callable[[Documented], Documented]:
    """Return `explained`, with the kind and the text of arguments that a higher layer knows."""

    def explain(thing: Documented) -> Documented:
        own = _OF_TRANSFORMERS if inspect.isclass(thing) else {}
        return _complete(thing, _SHARED | own | entries)

    return explain


def explained(thing: Documented) -> Documented:
    """Give each argument that a docstring leaves out its shared entry, in the signature's order."""
    return explained_with()(thing)


def explained_filter(algorithm: int) -> Callable[[Documented], Documented]:
    """Complete a filter's docstring: its arguments, its result and its number in the paper."""
    added = _FILTERS_SECTIONS.format(algorithm=algorithm)
    return lambda function: _complete(function, _SHARED | _OF_FILTERS, added)
