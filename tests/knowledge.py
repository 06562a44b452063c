"""A small invented ontology, and the real knowledge about yeast."""

import io
from functools import cache

from example_graphs import data_file

import nx_motifs

# number: (namespace, lines). Term 5 is two steps from the root by one path, and three by another.
_TERMS = {
    1: ("biological_process", []),
    2: ("biological_process", ["is_a: GO:0000001 ! the root"]),
    3: ("biological_process", ["is_a: GO:0000002", "alt_id: GO:0000033"]),
    4: (
        "biological_process",
        ["relationship: part_of GO:0000002", "relationship: regulates GO:0000003"],
    ),
    5: ("biological_process", ["is_a: GO:0000003", "is_a: GO:0000002"]),
    6: ("biological_process", ["is_obsolete: true"]),
    7: ("molecular_function", []),
    8: ("molecular_function", ["is_a: GO:0000007"]),
    9: ("cellular_component", []),
    10: ("cellular_component", ["is_a: GO:0000009"]),
}
OBO = "format-version: 1.2\n" + "".join(
    "\n".join(
        [
            "\n[Term]",
            f"id: GO:{number:07}",
            f"name: term {number}",
            f"namespace: {space}",
            *lines,
            "",
        ]
    )
    for number, (space, lines) in _TERMS.items()
)


def go(*numbers):
    return {f"GO:{number:07}" for number in numbers}


def toy_ontology(annotations, **options):
    return nx_motifs.GeneOntology.read(io.StringIO(OBO), annotations, **options)


@cache
def yeast():
    ontology = nx_motifs.GeneOntology.read(
        data_file("yeast/go_2012-01-04.obo.gz"), data_file("yeast/sgd_2011-12-24.gaf.gz")
    )
    complexes, modules = (
        nx_motifs.read_gene_sets(data_file(f"yeast/{name}.gmt"))
        for name in ("complexes_mips", "funcat_level3")
    )
    return dict(ontology=ontology, complexes=complexes, modules=modules)
