import io

import pytest

from nx_motifs import read_gene_list, read_gene_sets

SETS = {"RNA pol": {"NA", "007", "C"}, "B": {"C", "D"}}
PAIRS = [(name, gene) for name, genes in SETS.items() for gene in sorted(genes)]


@pytest.mark.parametrize(
    "text",
    [
        "RNA pol\tna\tNA\t007\tC\nB\thttp://example.org\tC\tD\t\n",
        "My sets\n\nRNA pol;;NA;007;C\r\nB;two genes;C;D;\r\n",
        "".join(f"{name}\t{gene}\n" for name, gene in PAIRS),
        "".join(f'{gene},"{name}"\n' for name, gene in PAIRS),
        "Exported today\nORF;Complex name;Source\n"
        + "".join(f"{gene};{name};x\n" for name, gene in PAIRS),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_gmt_and_two_columns(text, encoding):
    assert read_gene_sets(io.BytesIO(text.encode(encoding))) == SETS


@pytest.mark.parametrize("delimiter", [" ", "\t", ", "])
def test_one_set_a_line(delimiter):
    text = "".join(delimiter.join(genes) + "\n" for genes in (["C", "NA", "007"], ["C", "D"]))
    assert read_gene_sets(io.StringIO(text)) == {"1": SETS["RNA pol"], "2": SETS["B"]}


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{gene}\t{name[0]}\t0.{i}\n" for i, (name, gene) in enumerate(PAIRS)),
        "".join(f"{gene}\t{name}\n" for name, gene in PAIRS) + "E\tB\tunsure\n",
        "Values\n" + "".join(f"{gene}\t{name}\n" for name, gene in PAIRS),
    ],
)
def test_a_table_that_is_not_quite_two_columns_is_refused(text):
    with pytest.raises(ValueError, match=r"column 2 looks like names of sets.*format='lines'"):
        read_gene_sets(io.StringIO(text))
    assert len(read_gene_sets(io.StringIO(text), format="lines")) >= len(PAIRS)


def test_sets_of_one_size_that_overlap_are_no_table():
    assert len(read_gene_sets(io.StringIO("a b c\na b d\na c d\nb c d\n"))) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\tb\nc\td\n", "line 1.*format='set-gene'"),
        ("x\tna\ta\nx\tna\tb\n", "line 2.*already a set"),
        ("\n", "empty"),
        ("complex,gene\n", "no set with a member"),
    ],
)
def test_ambiguous_sets(text, message):
    with pytest.raises(ValueError, match=message):
        read_gene_sets(io.StringIO(text))


@pytest.mark.parametrize(
    "text",
    [
        "NA\n007\nC\n",
        "NA, 007, C",
        'Essential genes of 2024\n\nGene name\r\n"NA"\r\n007 \r\nC',
        "score;ORF\n0,5;NA\n1;007\n2;C\n",
        "NA,\n007,\n,\nC,\n",
    ],
)
def test_lists_of_genes(text):
    assert read_gene_list(io.StringIO(text)) == {"NA", "007", "C"}


def test_a_table_that_also_lists_other_genes_is_refused():
    with pytest.raises(ValueError, match="column 2 says which genes count"):
        read_gene_list(io.StringIO("gene,lethal\na,yes\nb,no\n"))


def test_the_complex_portal_gives_the_proteins_of_each_complex():
    table = (
        "#Complex ac\tRecommended name\tIdentifiers (and stoichiometry) of molecules in complex\n"
        "CPX-1\tInner pair\tP11111(2)|P22222-3(1)|CHEBI:29105(1)\n"
        "CPX-2\tOuter ring\tCPX-1(1)|[Q33333,Q44444](0)|Q55555-PRO_0000000001(1)|URS0001_9606(1)\n"
    )
    assert read_gene_sets(io.StringIO(table)) == {
        "CPX-1": {"P11111", "P22222"},
        "CPX-2": {"P11111", "P22222", "Q33333", "Q44444", "Q55555"},
    }
