"""Damaged files give a graph or a clear error, and nothing else."""

import io
import random
import re
import warnings

import pytest
from knowledge import OBO
from network_files import read
from writers import WRITERS, weighted_graph

from nx_motifs import GeneOntology, read_gene_sets

ROUNDS = 150
GRAPH = weighted_graph(5, 0.5, 1, directed=False)
MITAB = "\t".join(
    ['db:"P(1)"', "db:Q", *"-" * 9, 'psi-mi:"MI:1"(direct)', "-", "-", "miscore:0.4\n"]
)
TEXTS = {
    "project": '*Partition p\n*Vertices 2\n1\n2\n*Network n\n*Vertices 3 1\n1 "a b" 0.1 0.2 box\n'
    '*Arcs :1 "r"\n1 2 0.5 [1-2]\n2: 1 3\n*Edgeslist\n1 2 3\n*Matrix\n1 0\n',
    "dl matrix": "dl n=3 nm=1 format=lowerhalf diagonal=absent\nlabels:\na,b,c\ndata:\n1\n0 2\n",
    "dl list": "dl nr=2 nc=3 format=edgelist2\nlabels embedded\ndata:\na x 1\nb y\n",
    "konect": "% bip positive\n% 2 2 2\n1 2 3 4\n2 1 1 5\n",
    "cytoscape": "SUID,interaction,name\n1,pp,a (pp) b\n2,pd,b (pd) c\n",
    "gephi": "Source,Target,Type,Weight\na,b,Directed,1\nb,c,Undirected,-1\nc,b,Directed,2\n",
    "sif": "a\tpp\tb\tc\nlone\nb\tpd\tc\n",
    "mitab": 2 * MITAB,
    "string": "protein1 protein2 combined_score\na b 700\nb a 700\n",
    "trrust": "a\tb\tActivation\t1\nb\tc\tUnknown\t2\n",
    "metis": "3 2 1\n2 7\n1 7 3 9\n2 9\n",
    "kavosh": "3\n1 2\n2 3\n",
    "orca": "3 2\n0 1\n1 2\n",
    "digraph6": ">>digraph6<<&BP?\n",
}
SAMPLES = {name: text.encode() for name, text in TEXTS.items()} | {
    name: writer.write(GRAPH) for name, writer in WRITERS.items() if not writer.refusal
}
SCRAPS = [
    *(bytes([byte]) for byte in b'\n\t ,;"#%*:=-.0<>[]{}\xff'),
    *(b"", b"-1", b"1e999", b"nan", b"null", b"9" * 12, b"9" * 5000, "²".encode(), b"\n\n"),
]


def damage(content, rng):
    """Drop, repeat, replace or cut off a few words."""
    words = re.findall(rb"(?s)\w+|.", content)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(words) or 1)
        end = at + rng.choice([0, 1, 1, 1, 1, 4, len(words)])
        words[at:end] = [rng.choice(rng.choice([SCRAPS, words or SCRAPS]))]
    return b"".join(words)


def unclear_errors(reader, content, rounds=ROUNDS):
    """Return the errors that are no ValueError, or do not name the file, with their inputs."""
    rng = random.Random(1)
    found = []
    for _ in range(rounds):
        damaged = damage(content, rng)
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                reader(damaged)
        except Exception as error:  # noqa: BLE001
            if type(error) is not ValueError or "the input" not in str(error):
                found.append((repr(error)[:200], damaged[:300]))
    return found


@pytest.mark.parametrize("content", SAMPLES.values(), ids=SAMPLES)
def test_damaged_networks(content):
    assert unclear_errors(read, content) == []


def test_damaged_gene_sets_and_annotations():
    portal = b"#Complex ac\tExpanded participant list\nCPX-1\tP1(2)|[P2,P3](1)\nCPX-2\tCPX-1(1)\n"
    assert unclear_errors(lambda data: read_gene_sets(io.BytesIO(data)), portal) == []
    lines = b"D:7\t\tRO:1\tGO:0000005\tP:1\tECO:0000314\t\n1\t7\tGO:0000004\tIEA\tNOT\tfour\t-\n"

    def annotate(data):
        GeneOntology.read(io.StringIO(OBO), io.BytesIO(data))

    assert [e for e in unclear_errors(annotate, lines) if "ontology" not in e[0]] == []
