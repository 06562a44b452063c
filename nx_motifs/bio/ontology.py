"""The Gene Ontology with a species' annotations."""

import io
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, Self

import networkx as nx
import numpy as np
from scipy.sparse import csr_array

from nx_motifs.base.checks import warn
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import some
from nx_motifs.bio.annotations import Annotations, from_mapping, read_annotations
from nx_motifs.bio.identifiers import check_overlap, spellings
from nx_motifs.io.sources import Source, numbered_lines, read_text, source_name
from nx_motifs.storage.states import Stored

NAMESPACES = {"biological_process": "BP", "molecular_function": "MF", "cellular_component": "CC"}
_NEEDED = (
    "[",
    "id:",
    "name:",
    "namespace:",
    "default-namespace:",
    "alt_id:",
    "is_a:",
    "relationship:",
    "is_obsolete:",
)


def _read_obo(source: Source, encoding: str | None) -> Any:
    """Parse with obonet, which is quicker without the definitions and synonyms."""
    import obonet

    lines = (line.strip() for _, line in numbered_lines(read_text(source, encoding)))
    text = "\n".join(
        ("\n" if line.startswith("[") else "") + line for line in lines if line.startswith(_NEEDED)
    )
    try:
        graph = (
            obonet.read_obo(io.StringIO(f"ontology: go\n{text}\n")) if "[Term]" in text else None
        )
    except (ValueError, KeyError) as error:
        raise ValueError(f"{source_name(source)} is not valid OBO: {error}") from None
    if not graph:
        raise ValueError(
            f"{source_name(source)} has no [Term]; expected an OBO file such as go-basic.obo"
        )
    return graph


@explained
class GeneOntology(Stored):
    """Terms with their depths, and the genes that have them. Make one with `read`.

    Terms are joined by ``is_a`` and ``part_of``. A gene is found by its id, symbol or synonym, in
    that order, in any letter case. Where a GAF file has two genes whose names differ only in case,
    each is found by its own spelling. ``gene in ontology`` tells whether a gene has any term.

    Parameters
    ----------
    graph, annotations
        What `read` has parsed. Call that, and not the constructor.

    Examples
    --------
    >>> # a small ontology
    >>> sorted(ontology.terms(0)), ontology.depth("GO:0000002")
    (['GO:0000001', 'GO:0000002'], 1)
    """

    def __init__(self, graph: Any, annotations: Annotations) -> None:
        default = graph.graph.get("default-namespace", [""])[0]
        known = {term: data for term, data in graph.nodes(data=True) if data}
        self._names = {term: data.get("name", term) for term, data in known.items()}
        spaces = {term: data.get("namespace", default) for term, data in known.items()}
        self._spaces = {term: NAMESPACES.get(space, space) for term, space in spaces.items()}
        self._primary = {
            alt: term for term, data in known.items() for alt in data.get("alt_id", ())
        }
        self._primary |= {term: term for term in known}
        down = nx.empty_graph(known, nx.DiGraph)
        down.add_edges_from(
            (parent, child)
            for child, parent, relation in graph.edges(keys=True)
            if relation in ("is_a", "part_of") and parent in known
        )
        self._parents = {term: tuple(parents) for term, parents in down.pred.items()}
        layers = nx.bfs_layers(down, [term for term in known if not self._parents[term]])
        self._depths = {term: depth for depth, layer in enumerate(layers) for term in layer}
        if lost := known.keys() - self._depths.keys():
            raise ValueError(f"the ontology has terms that lead to no root: {some(sorted(lost))}")
        self._gene_of = annotations.gene_of
        self._direct = {
            gene: frozenset(self._primary[term] for term in terms if term in self._primary)
            for gene, terms in annotations.terms.items()
        }
        self._check_terms(set().union(*annotations.terms.values()))

    def _check_terms(self, used: set[str]) -> None:
        found = len(used & self._primary.keys())
        if not found:
            raise ValueError(
                f"no annotation uses a term of the ontology: they use {some(sorted(used))}, "
                f"and it has {some(self._names)}"
            )
        if found < len(used) / 2:
            warn(
                f"only {found / len(used):.0%} of the annotations' terms are in the ontology; "
                "is it a slim?"
            )

    @classmethod
    @explained
    def read(
        cls,
        obo: Source,
        annotations: Source | Mapping[Any, Iterable[str]],
        *,
        exclude_evidence: Iterable[str] = (),
        encoding: str | None = None,
    ) -> Self:
        """Read an ontology and annotations, gzipped or not.

        Parameters
        ----------
        annotations : path, file or mapping
            GAF 2.0 to 2.2, GPAD 1.1 to 2.0, NCBI's gene2go, lines of a gene and its GO ids or of a
            GO id and a gene, or a mapping from genes to GO ids. ``NOT`` annotations and obsolete
            terms are dropped, and ``alt_id`` is followed.
        exclude_evidence : strings
            Evidence codes to drop, such as ``["IEA", "IPI"]``. For GPAD, ECO ids will also do.
        obo : path or file
            The ontology in OBO format, such as ``go-basic.obo``.

        Examples
        --------
        >>> # a small ontology
        >>> ontology.name("GO:0000002"), 3 in ontology
        ('splicing', False)
        """
        codes = {
            code.upper()
            for code in (
                [exclude_evidence] if isinstance(exclude_evidence, str) else exclude_evidence
            )
        }
        if isinstance(annotations, Mapping):
            if codes:
                raise ValueError(
                    "exclude_evidence needs a GAF file: a mapping has no evidence codes"
                )
            found = from_mapping(annotations)
        else:
            found = read_annotations(annotations, codes, encoding)
        return cls(_read_obo(obo, encoding), found)

    def _term(self, term: str) -> str:
        if term not in self._primary:
            raise KeyError(
                f"{term!r} is not in the ontology, or is obsolete; "
                f"its terms include {some(self._names)}"
            )
        return self._primary[term]

    @explained
    def terms(self, gene: Hashable, *, ancestors: bool = True) -> frozenset[str]:
        """Return a gene's terms. An unknown gene has none.

        Parameters
        ----------
        gene : hashable
            Its id, symbol or synonym.
        ancestors : bool
            Whether to include every term above those that the gene is annotated with.

        Examples
        --------
        >>> # a small ontology
        >>> sorted(ontology.terms(0)), sorted(ontology.terms(0, ancestors=False))
        (['GO:0000001', 'GO:0000002'], ['GO:0000002'])
        """
        names = [str(gene).strip(), *spellings(gene)]
        known = next((self._gene_of[name] for name in names if name in self._gene_of), None)
        found = set() if known is None else set(self._direct[known])
        new = found if ancestors else set()
        while new:
            new = {parent for term in new for parent in self._parents[term]} - found
            found |= new
        return frozenset(found)

    @explained
    def depth(self, term: str) -> int:
        """Return the length of a term's shortest path to a root, which has depth 0.

        Examples
        --------
        >>> # a small ontology
        >>> ontology.depth("GO:0000002")
        1
        """
        return self._depths[self._term(term)]

    @explained
    def namespace(self, term: str) -> str:
        """Return a term's branch of the ontology.

        That is ``"BP"`` for a biological process, ``"MF"`` for a molecular function, and ``"CC"``
        for a cellular component.

        Examples
        --------
        >>> # a small ontology
        >>> ontology.namespace("GO:0000002")
        'BP'
        """
        return self._spaces[self._term(term)]

    @explained
    def name(self, term: str) -> str:
        """Return a term's name in words.

        Examples
        --------
        >>> # a small ontology
        >>> ontology.name("GO:0000002")
        'splicing'
        """
        return self._names[self._term(term)]

    def __contains__(self, gene: Hashable) -> bool:
        return bool(self.terms(gene, ancestors=False))

    def __repr__(self) -> str:
        return (
            f"GeneOntology: {len(self._names):,} terms, {sum(map(bool, self._direct.values())):,} "
            "annotated genes"
        )


def term_matrix(nodes: Sequence[Hashable], ontology: GeneOntology) -> tuple[Any, list[str]]:
    """Return a matrix of nodes by the terms that they have, ancestors included, and those terms."""
    if not isinstance(ontology, GeneOntology):
        raise TypeError(
            f"ontology must come from GeneOntology.read(obo, annotations), not be {ontology!r}"
        )
    rows = [ontology.terms(node) for node in nodes]
    check_overlap(nodes, sum(map(bool, rows)), ontology._direct, "the annotations")
    terms = sorted(set().union(*rows))
    number = {term: i for i, term in enumerate(terms)}
    columns = np.fromiter(map(number.__getitem__, chain.from_iterable(rows)), np.int32)
    offsets = np.cumsum([0, *map(len, rows)])
    matrix = csr_array((np.ones(len(columns), bool), columns, offsets), (len(nodes), len(terms)))
    return matrix.sorted_indices(), terms
