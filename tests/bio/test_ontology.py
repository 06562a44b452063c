import gzip
import io
import pickle

import pytest
from example_graphs import data_file
from knowledge import OBO, go, toy_ontology, yeast

import nx_motifs


def gaf(*lines):
    rows = (
        [
            "DB",
            gene,
            symbol,
            qualifier,
            f"GO:{term:07}",
            "ref",
            evidence,
            "",
            "P",
            "",
            synonyms,
            "gene",
            "taxon:1",
            "20120101",
            "DB",
        ]
        for gene, symbol, qualifier, term, evidence, synonyms in lines
    )
    return "!gaf-version: 2.2\n" + "".join("\t".join(row) + "\n" for row in rows)


GAF = gaf(
    ("S1", "ABC1", "involved_in", 33, "IDA", "YAL001C|OLD"),
    ("S1", "ABC1", "NOT|enables", 8, "IDA", "YAL001C|OLD"),
    ("S1", "ABC1", "", 6, "IDA", "YAL001C|OLD"),
    ("S2", "OLD", "", 4, "IEA", "S1"),
)


def test_depths_and_namespaces():
    ontology = pickle.loads(pickle.dumps(toy_ontology({"a": go(5), "": go(8)})))
    assert [ontology.depth(f"GO:{n:07}") for n in (1, 2, 3, 4, 5, 33)] == [0, 1, 2, 2, 2, 2]
    assert [ontology.namespace(f"GO:{n:07}") for n in (5, 8, 10)] == ["BP", "MF", "CC"]
    assert (ontology.terms("A"), ontology.terms("a", ancestors=False), ontology.terms("b")) == (
        go(1, 2, 3, 5),
        go(5),
        set(),
    )
    with pytest.raises(KeyError, match="obsolete"):
        ontology.depth("GO:0000006")


def test_gaf_drops_not_and_obsolete_and_finds_genes_in_order(tmp_path):
    (tmp_path / "go.obo.gz").write_bytes(
        gzip.compress(OBO.replace("\n", "\r\n").encode("utf-8-sig"))
    )
    (tmp_path / "a.gaf").write_bytes(GAF.encode("utf-16"))
    ontology = nx_motifs.GeneOntology.read(tmp_path / "go.obo.gz", tmp_path / "a.gaf")
    assert (
        ontology.terms("s1") == ontology.terms("abc1") == ontology.terms("yal001c") == go(1, 2, 3)
    )
    assert ontology.terms("OLD") == go(1, 2, 4)
    assert "OLD" not in toy_ontology(io.StringIO(GAF), exclude_evidence="iea")


@pytest.mark.parametrize("order", [1, -1])
def test_symbols_that_differ_only_in_case_are_different_genes(order):
    lines = [("FB1", "Dl", "", 8, "IDA", "delta|h"), ("FB2", "dl", "", 10, "IDA", "H|fb1")]
    ontology = toy_ontology(io.StringIO(gaf(*lines[::order])))
    found = {name: ontology.terms(name, ancestors=False) for name in ("Dl", "dl", "h", "H", "fb1")}
    assert found == {"Dl": go(8), "dl": go(10), "h": go(8), "H": go(10), "fb1": go(8)}


@pytest.mark.parametrize(
    "annotations", [{"abc1": go(3), "ABC1": go(8)}, "abc1\tGO:0000003\nABC1\tGO:0000008\n"]
)
def test_plain_annotations_lose_no_spelling_of_a_gene(annotations):
    source = io.StringIO(annotations) if isinstance(annotations, str) else annotations
    with pytest.warns(UserWarning, match="'abc1' and 'ABC1'"):
        assert toy_ontology(source).terms("ABC1", ancestors=False) == go(3, 8)


@pytest.mark.parametrize(
    "text",
    [
        "gene,term\na b,GO:0000003\na b,GO:0000008\n",
        "a b\tGO:0000003; GO:0000008\nc\n",
        "a b GO:0000003 GO:0000008",
        'term,gene\nGO:0000003,a b\n"GO:0000008","a b",\n',
    ],
)
def test_plain_tables(text):
    assert toy_ontology(io.StringIO(text)).terms("a b", ancestors=False) == go(3, 8)


@pytest.mark.parametrize(
    ("obo", "annotations", "message"),
    [
        (GAF, GAF, "has no .Term."),
        (OBO, GAF + "DB\tS3\tcut short", "line 6"),
        (OBO, GAF.replace("\t", ","), "line 2"),
        (OBO, "a\tb\n", "holds no annotation"),
        (OBO, "a\tGO:7654321\n", "no annotation uses a term"),
    ],
)
def test_wrong_files(obo, annotations, message):
    with pytest.raises(ValueError, match=message):
        nx_motifs.GeneOntology.read(io.StringIO(obo), io.StringIO(annotations))


def test_real_annotations():
    assert "GO:0006384" in yeast()["ontology"].terms("YAL001C") == yeast()["ontology"].terms("tfc3")
    obo = data_file("yeast/go_2012-01-04.obo.gz")
    with_not = nx_motifs.GeneOntology.read(obo, data_file("formats/qualifiers-2.2.gaf"))
    assert ("mtd1" in with_not, "cox4" in with_not) == (False, True)
    excerpt = nx_motifs.GeneOntology.read(obo, data_file("formats/goa_yeast.gaf"))
    assert excerpt.terms("YAL019W-A") == go(3674, 5575, 8150)


ASSOCIATIONS = {
    "gpad 1.1": "!gpa-version: 1.1\n"
    "DB\t7\tinvolved_in\tGO:0000005\tPMID:1\tECO:0000314\t\t\t20200101\tDB\t\t\n"
    "DB\t7\tNOT|enables\tGO:0000008\tPMID:1\tECO:0000314\t\t\t20200101\tDB\t\t\n"
    "DB\t7\tinvolved_in\tGO:0000004\tGO_REF:2\tECO:0009999\t\t\t20200101\tDB\t\tgo_evidence=IEA\n",
    "gpad 2.0": "DB:7\t\tRO:0002331\tGO:0000005\tPMID:1\tECO:0000314\t\t\t2020-01-01\tDB\t\t\n"
    "DB:7\tNOT\tRO:0002327\tGO:0000008\tPMID:1\tECO:0000314\t\t\t2020-01-01\tDB\t\t\n"
    "DB:7\t\tRO:0002331\tGO:0000004\tGO_REF:2\tECO:0000501\t\t\t2020-01-01\tDB\t\t\n",
    "gene2go": "#tax_id\tGeneID\tGO_ID\tEvidence\tQualifier\tGO_term\tPubMed\tCategory\n"
    "4932\t7\tGO:0000005\tIDA\t-\tfive\t1\tProcess\n"
    "4932\t7\tGO:0000008\tIDA\tNOT enables\teight\t1\tFunction\n"
    "4932\t7\tGO:0000004\tIEA\tinvolved_in\tfour\t-\tProcess\n",
}


@pytest.mark.parametrize("text", ASSOCIATIONS.values(), ids=ASSOCIATIONS)
def test_gpad_and_gene2go_drop_not_and_know_their_evidence(text):
    for excluded, expected in (([], go(4, 5)), (["IEA"], go(5))):
        ontology = nx_motifs.GeneOntology.read(
            io.StringIO(OBO), io.StringIO(text), exclude_evidence=excluded
        )
        assert ontology.terms("7", ancestors=False) == expected
        assert "4932" not in ontology


@pytest.mark.parametrize("number", ["0000322", "0000323", "0007669", "0000364"])
def test_newer_automatic_evidence_is_iea(number):
    text = io.StringIO(ASSOCIATIONS["gpad 2.0"].replace("0000501", number))
    ontology = nx_motifs.GeneOntology.read(io.StringIO(OBO), text, exclude_evidence=["IEA"])
    assert ontology.terms("DB:7", ancestors=False) == go(5)


def test_evidence_without_a_known_code_is_kept_aloud_or_dropped_by_its_id():
    def terms(*excluded):
        text = io.StringIO(ASSOCIATIONS["gpad 2.0"].replace("0000501", "0009999"))
        ontology = nx_motifs.GeneOntology.read(io.StringIO(OBO), text, exclude_evidence=excluded)
        return ontology.terms("DB:7", ancestors=False)

    with pytest.warns(UserWarning, match="ECO:0009999"):
        assert terms("IEA") == go(4, 5)
    assert terms("ECO:0009999") == go(5)
