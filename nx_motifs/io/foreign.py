"""Formats that we know by sight and do not read, each with the way to one that we do."""

import re

_CYTOSCAPE = "open it in Cytoscape, and export the network as GraphML"
_GEPHI = "open it in Gephi, and export it as GEXF"
_SPREADSHEET = "save it as CSV, or a network as .xlsx"
_AS_CSV = "only a network or its nodes can be read from it; save it as CSV"
_UNPACK = "unpack the file to read"

_BINARY = {
    rb"\xd0\xcf\x11\xe0": ("an old Excel workbook (.xls), or an encrypted one", _SPREADSHEET),
    rb"RD[AX][23]\n|[XB]\n\0\0\0[\2\3]": (
        "R data (.RData or .rds)",
        "load it in R, and write it with write.csv or igraph::write_graph",
    ),
    rb"\x80[\2-\5]": (
        "a pickle, and loading one can run any code",
        "if you trust it, load it yourself and pass the graph",
    ),
    rb"MATLAB 7\.3": ("a MATLAB 7.3 file", "save it again with save(..., '-v7')"),
    rb"MATLAB 5|\x93NUMPY": ("an array", "only a network can be read from it; save it as CSV"),
    rb"\x89HDF": ("HDF5", "load the matrix with h5py, and write it with numpy.save"),
    rb"PAR1\x15": ("Parquet", _AS_CSV),
    rb"ARROW1\0|FEA1\0": ("Feather", _AS_CSV),
    rb"SQLite format 3": ("an SQLite database", "export the table as CSV"),
    rb"\xe2\x9b\xbe gt": ("a graph-tool file", "load it there, and save it as GraphML"),
    rb"%PDF-": ("a PDF", "copy its table into a spreadsheet, and save that as CSV"),
    rb"(?s).{257}ustar": ("a tar archive", f"{_UNPACK} (KONECT's begins with 'out.')"),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", _UNPACK),
    rb"7z\xbc\xaf|Rar!\x1a": ("a 7z or RAR archive", _UNPACK),
}
_XML_ROOTS = {
    "graph": ("XGMML", _CYTOSCAPE),
    "sbml": ("SBML", _CYTOSCAPE),
    "rdf": ("BioPAX or other RDF", _CYTOSCAPE),
    "pathway": ("a KGML or GPML pathway", _CYTOSCAPE),
    "entryset": ("PSI-MI XML", "download the same data as MITAB"),
    "html": ("a web page", "download the raw file, and not the page that shows it"),
    "workbook": ("an XML spreadsheet", _SPREADSHEET),
}
_TEXT = {
    r'\A\s*\[\s*\{\s*"(numberVerification|metaData|CXVersion|nodes|networkAttributes)"': (
        "Cytoscape's CX",
        _CYTOSCAPE,
    ),
    r'(?i)^(strict +)?(di)?graph( +("[^"\n]*"|\w+))?\s*\{': (
        "Graphviz's DOT",
        "load it with nx.nx_pydot.read_dot, and pass the graph",
    ),
    r"\A\s*nodedef>": ("GUESS's GDF", _GEPHI),
    r"\A\s*\(tlp ": ("Tulip's TLP", _GEPHI),
    r"(?i)\A\s*\*(node data|node properties|tie data)": ("Netdraw's VNA", _GEPHI),
    r"^p +(edge|col|sp|max|min) +\d+ +\d+ *\n(c.*\n|\n)*[ean] +\d": (
        "DIMACS",
        "keep the lines of edges, without their first letter",
    ),
    r"\A(#.*\n)?# GMT \w{3} \w{3} ": (
        "an adjacency list of networkx",
        "load it with nx.read_adjlist or nx.read_multiline_adjlist, and pass the graph",
    ),
    r"\A([01] .*\n)(\d+ [^\d\s].*\n)+#\n\d+ \d+": (
        "in the Trivial Graph Format",
        "keep the edges below the line of '#'",
    ),
    r"^!(gaf|gpa|gpad)-version|\Aformat-version: ": (
        "a file of the Gene Ontology, and no network",
        "give it to GeneOntology.read, or in the shell to --obo or --annotations",
    ),
    # Below a node's name stand its neighbours: alone, or with a weight that is no node's number.
    r"\A(# \S+\n([^#\s,;]+|[^#\s\d]\S* [\d.e+-]+)\n([^#].*\n)*)+# \S+\n[^#]": (
        "LGL",
        "load it with igraph.Graph.Read_Lgl, and pass the graph",
    ),
    r"\Aversion https://git-lfs": ("a pointer of Git LFS", "download the file that it stands for"),
}


def refusal(name: str, what: str, cure: str) -> ValueError:
    """Return the error for a format that we do not read."""
    return ValueError(f"{name} is {what}; {cure}")


def refuse_binary(name: str, start: str | bytes, is_archive: bool) -> None:
    """Name a binary format that is no text, by the start of the file."""
    if is_archive:
        raise refusal(name, "a spreadsheet, a document or an archive", _SPREADSHEET)
    if isinstance(start, bytes):
        for magic, (what, cure) in _BINARY.items():
            if re.match(magic, start):
                raise refusal(name, what, cure)


def refuse_xml(name: str, root: str) -> ValueError:
    """Return the error for XML with this root element."""
    unknown = f"XML with the root <{root}>", "convert it to GraphML or GEXF"
    return refusal(name, *_XML_ROOTS.get(root.lower(), unknown))


def refuse_text(name: str, start: str) -> None:
    """Name a format of text that is no table and no graph of ours, by the start of the file."""
    for mark, (what, cure) in _TEXT.items():
        if re.search(mark, start, re.MULTILINE):
            raise refusal(name, what, cure)
