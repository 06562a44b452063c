import csv
import io
import json
import sys

import networkx as nx
import pytest
from knowledge import OBO

import nx_motifs
from nx_motifs.cli.main import main

KARATE = "--example karate"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in a folder of small files. Return its status, its rows and its messages."""
    monkeypatch.chdir(tmp_path)
    files = {
        "ffl.tsv": "source\ttarget\tsign\n=cmd()\t@b\t+\n=cmd()\t<c>\t-\n@b\t<c>\t+\n@b\t@b\t+\n",
        "kinds.csv": "node,type\n=cmd(),tf\n@b,tf\n<c>,gene\n",
        "sets.gmt": "low\tna\t" + "\t".join(map(str, range(20))),
        "go.obo": OBO,
        "go.tsv": "".join(f"{node}\tGO:000000{3 + node % 2}\n" for node in range(34)),
        "essential.txt": "\n".join(map(str, range(0, 34, 3))),
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    def run(command):
        try:
            status = main(command.split())
        except SystemExit as exit:
            status = exit.code
        out, err = capsys.readouterr()
        return status, list(csv.reader(io.StringIO(out), delimiter="\t")), err

    return run


def test_error_gives_an_estimate_or_says_why_not(run):
    status, rows, err = run("census --example les_miserables -k 10 --error 0.3 --seed 1")
    assert (status, rows[0]) == (0, ["name", "id", "count", "concentration", "stderr"])
    assert 0 < float(rows[1][4]) < 0.3 * float(rows[1][2])
    assert "too few sightings" in err
    assert {row[3] for row in run(f"zscores {KARATE} --error 0.1 --seed 1")[1][1:]} == {
        "45.0",
        "393.0",
    }
    for command, message in [
        ("census --error 10", "0.1 is 10%"),
        ("census --error 0.1 --fraction 0.1", "not allowed with"),
        ("zscores --error 0.1 --fraction 0.1", "--error stands in for --fraction"),
    ]:
        status, _, err = run(f"{command} {KARATE}")
        assert (status, message in err) == (2, True)


def test_census_gives_tsv_in_a_pipe_and_says_what_it_read(run):
    status, rows, err = run(f"census {KARATE} -k 3 --jobs 1")
    assert (status, [row[:3] for row in rows]) == (
        0,
        [["name", "id", "count"], ["path3", "78", "393"], ["triangle", "238", "45"]],
    )
    assert "34 nodes, 78 edges, undirected" in err
    assert "438 occurrences of 2 patterns" in err


def test_a_terminal_gets_a_table(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert run(f"census {KARATE}")[1][2] == ["triangle  238     45         0.1027"]


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"a b\nb c\na c\n")))
    assert run("census - --directed")[1][1][:3] == ["030T", "38", "1"]


def test_zscores_are_the_librarys(run):
    _, rows, _ = run(f"zscores {KARATE} -k 4 -n 20 --seed 1 --statistic count")
    expected = nx_motifs.motif_zscores(
        nx.karate_club_graph(), 4, n_random=20, seed=1, statistic="count"
    )
    assert {row[0]: float(row[8]) for row in rows[1:]} == {
        motif.name: z for motif, z in expected.items()
    }


def test_colors(run):
    _, rows, err = run("census ffl.tsv --directed --edge-color sign --node-colors kinds.csv")
    assert rows[1][0] == "030T[n=gene,tf,tf;e=+,-,+]"
    assert "dropped 1 self-loops" in err


def test_names_never_become_formulas_or_markup_and_come_back(run, tmp_path):
    assert run("collect ffl.tsv --directed --motif 38")[1][1] == ["030T", "<c>", "'@b", "'=cmd()"]
    run("profile ffl.tsv --kind orbit -k 3 -o p.html")
    assert "&lt;c&gt;" in (tmp_path / "p.html").read_text()
    run("filter ffl.tsv --directed --method betweenness --n-remove 0 -o same.csv")
    assert "\n=" not in (tmp_path / "same.csv").read_text()
    again, first = (nx_motifs.read_network(name, directed=True) for name in ("same.csv", "ffl.tsv"))
    assert list(again.edges(data=True)) == list(first.edges(data=True))


def test_a_filtered_network_in_graphml_scores_as_it_does_in_python(run):
    knowledge = "--obo go.obo --annotations go.tsv"
    command = f"filter {KARATE} --method edge-go --depth 2 {knowledge}"
    ontology = nx_motifs.GeneOntology.read("go.obo", "go.tsv")
    reduction = nx_motifs.edge_go_filter(nx.karate_club_graph(), ontology, 2)
    alone = nx.number_of_isolates(reduction.graph)
    assert f"{alone} nodes have no edge" in run(command)[2]
    assert "no edge" not in run(f"{command} -o left.graphml")[2]
    expected = nx_motifs.evaluate_motifs(reduction, 4, ontology=ontology).go_score["BP"]
    assert float(run(f"evaluate left.graphml {knowledge}")[1][1][4]) == pytest.approx(expected)


def test_graphml_keeps_names_direction_and_attributes_or_is_not_written(run, tmp_path):
    with open("ffl.tsv", "a", encoding="utf-8") as file:
        file.write("é & 彩\u2028x\t@b\t+\né & 彩\u2028x\t@b\t-\n")
    command = "filter ffl.tsv --directed --method betweenness --n-remove 0"
    assert run(f"{command} -o all.graphml")[0] == 0
    expected = nx_motifs.read_network("ffl.tsv", directed=True)
    expected.edges["é & 彩\u2028x", "@b"]["sign"] = run(command)[1][-1][2].lstrip("'")
    for read in (nx.read_graphml, nx_motifs.read_network):
        assert list(read("all.graphml").edges(data=True)) == list(expected.edges(data=True))
    (tmp_path / "ffl.tsv").write_text("a\x1cb\tc\n")
    status, _, err = run(f"{command} -o bad.graphml")
    assert (status, "write a .tsv" in err, (tmp_path / "bad.graphml").exists()) == (2, True, False)


def test_a_nested_attribute_stays_nested_in_json_and_is_text_in_graphml(run, tmp_path):
    nx.write_gml(nx.Graph([("a", "b", {"style": {"width": 2}})]), "styled.gml")
    for kind in ("json", "graphml"):
        assert run(f"filter styled.gml --method betweenness --n-remove 0 -o out.{kind}")[0] == 0
    assert json.loads((tmp_path / "out.json").read_text())[0]["style"] == {"width": 2}
    assert nx.read_graphml("out.graphml").edges["a", "b"]["style"] == "{'width': 2}"


def test_large_ids_stay_exact_in_json(run, tmp_path):
    run("census --example florentine -k 12 -o c.json")
    ids = [int(row["id"]) for row in json.loads((tmp_path / "c.json").read_text(), parse_int=float)]
    assert ids == [motif.id for motif in nx_motifs.census(nx.florentine_families_graph(), 12)]


@pytest.mark.parametrize(
    ("command", "header", "n_rows"),
    [
        ("census --fraction 0.9 --seed 1", "name id count concentration stderr", 2),
        ("profile -k 3 --motif triangle --motif BW", "node triangle path3", 34),
        ("profile -k 3 --kind graphlet", "node 0 1 2 3", 34),
        ("collect --motif triangle", "motif node0 node1 node2", 45),
        (
            "essential --essential essential.txt --features orbit --cv 3 --seed 1",
            "node score essential",
            34,
        ),
        ("filter --method betweenness --n-remove 8", "source target weight", 70),
        (
            "filter --method edge-go --depth 2 --obo go.obo --annotations go.tsv",
            "source target weight",
            39,
        ),
        ("evaluate -k 3 --complexes sets.gmt", "name id count concentration in_complex", 3),
        (
            "compare -k 3 --modules sets.gmt --seed 1",
            "method subgraphs kept parameter seconds in_module path3 triangle",
            6,
        ),
    ],
)
def test_each_command_in_each_kind_of_table(run, tmp_path, command, header, n_rows):
    status, rows, _ = run(f"{command} {KARATE}")
    assert (status, rows[0], len(rows) - 1) == (0, header.split(), n_rows)
    assert [run(f"{command} {KARATE} -o out.{kind}")[0] for kind in ("json", "html")] == [0, 0]
    assert len(json.loads((tmp_path / "out.json").read_text())) == n_rows
    assert (tmp_path / "out.html").read_text().count("<tr>") == n_rows + 1


@pytest.mark.parametrize(
    ("name", "start"), [("z.png", b"\x89PNG"), ("z.svg", b"<?xml"), ("z.html", b"<!doctype")]
)
def test_pictures(run, tmp_path, name, start):
    assert run(f"zscores {KARATE} -n 5 -o {name}")[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("census", "FILE or --example"),
        ("census missing.tsv", "cannot open missing.tsv"),
        ("census ffl.tsv -k x", "invalid int"),
        ("census ffl.tsv -k 20", "from 2 to 16"),
        ("census go.obo --format string", "check --format"),
        ("census ffl.tsv --edge-color effect", "--edge-color 'effect': edge"),
        (f"census {KARATE} --node-colors kinds.csv", "no colour for 34 nodes"),
        (f"census {KARATE} -k 16 -o nowhere/c.tsv", "folder does not exist"),
        (f"census {KARATE} -k 16 -o c.xlsx", "must end in .tsv"),
        ("census ffl.tsv -o ffl.tsv", "it is an input"),
        (f"census {KARATE} -k 9 --max-memory 1K", "smaller k"),
        (f"census {KARATE} -k 6 --fraction 0.5 --max-memory 1K", "smaller k"),
        (f"collect {KARATE} -o c.png", "must end in"),
        (f"collect {KARATE} --motif ffl", "is directed"),
        (f"filter {KARATE} --method edge-go", "needs --obo"),
        (f"filter {KARATE} --method nmf --depth 3", "--depth is not an option"),
        (f"evaluate {KARATE}", "nothing to score by"),
        ("evaluate ffl.tsv --complexes sets.gmt", "no node of the graph"),
    ],
)
def test_an_error_is_one_line_and_status_2(run, command, message):
    status, rows, err = run(command)
    errors = [line for line in err.splitlines() if not line.startswith("nx-motifs: read ")]
    assert (status, rows, len(errors)) == (2, [], 1)
    assert message in errors[0]


def test_help_and_version(run):
    assert run("--version")[:2] == (0, [[f"nx-motifs {nx_motifs.__version__}"]])
    for command in (
        "",
        "census",
        "zscores",
        "profile",
        "collect",
        "essential",
        "filter",
        "evaluate",
        "compare",
        "compile",
    ):
        status, rows, _ = run(f"{command} --help")
        assert (status, rows[-1][0].startswith(f"  nx-motifs {command}")) == (0, True)


def test_a_network_is_chosen_and_renamed_by_flags(run, tmp_path):
    project = "*Network {}\n*Vertices 3\n*Arcs\n1 2\n2 3\n"
    (tmp_path / "two.paj").write_text(project.format("chain") + project.format("loop") + "1 3\n")
    (tmp_path / "names.csv").write_text("1,x\n2,y\n3,z\n")
    status, _, err = run("census two.paj")
    assert (status, "'chain', 'loop'; pick one with --network\n" in err) == (2, True)
    status, rows, _ = run("collect two.paj --network loop --names names.csv --motif ffl")
    assert (status, sorted(rows[1][-3:])) == (0, ["x", "y", "z"])


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("".join(f"{i},a{i % 7},b{i % 11}\n" for i in range(40)), "set --columns 2,3 or --columns"),
        ("3 5 2 9\n4 1 7 7\n8 2 6 3\n5 9 1 4\n", "--format 'matrix' or --format 'edgelist'"),
        (
            "x y\ny x\ny z\n",
            "set --directed if each row runs from its first node to its second, or ",
        ),
        ("x y\ny z\n", "undirected (assumed; else give --directed)"),
        ("x pd y\ny pr z\nz sticks x\n" * 2, "set --one-way 'pd' --one-way 'pr', with any further"),
    ],
)
def test_advice_on_files_names_flags(run, tmp_path, content, advice):
    (tmp_path / "network").write_text(content)
    assert advice in run("census network")[2]


def test_one_way_types_are_named_by_a_flag(run, tmp_path):
    (tmp_path / "a.sif").write_text("x eats y\ny meets z\n")
    assert "3 arcs, directed" in run("census a.sif --one-way eats")[2]
    assert "not both" in run("census a.sif --one-way eats --undirected")[2]


def test_networks_are_compared_under_their_files_names(run, tmp_path):
    (tmp_path / "old").mkdir()
    graphs = {
        "club.tsv": nx.karate_club_graph(),
        "novel.edges.gz": nx.les_miserables_graph(),
        "old/club.tsv": nx.ring_of_cliques(5, 4),
    }
    for path, G in graphs.items():
        nx.write_edgelist(nx.convert_node_labels_to_integers(G), path, data=False, delimiter="\t")
    files = " ".join(graphs)
    status, rows, err = run(f"compare-networks {files} -k 4 --measure ratio -n 20 --seed 1")
    assert (status, [row[0] for row in rows[1:]]) == (0, ["club.tsv", "novel", "old/club.tsv"])
    assert rows[0] == ["network", "star4", "path4", "paw", "cycle4", "diamond", "clique4"]
    assert "novel is most like" in err
    rows = run(f"compare-networks {files} --measure gcd")[1]
    expected = nx_motifs.graphlet_distances(graphs).iloc[0].tolist()
    assert list(map(float, rows[1][1:])) == pytest.approx(expected)
    for measure in ("z", "gcd"):
        assert run(f"compare-networks {files} --measure {measure} -o both.svg")[0] == 0
    for options, message in [
        ("club.tsv club.tsv", "given twice"),
        (f"{files} -o club.tsv", "it is an input"),
        (f"{files} --measure gcd -n 5", "drop --n-random"),
        (f"{files} --measure gcd --directed", "read its file with --undirected"),
    ]:
        status, _, err = run(f"compare-networks {options}")
        assert (status, message in err) == (2, True)


def test_a_filter_says_that_it_does_not_use_an_ontology(run):
    status, _, err = run(f"filter {KARATE} --method voltage --n-clusters 2 --obo go.obo")
    assert (status, "does not use --obo" in err) == (0, True)


def test_an_id_may_be_asked_of_a_file_as_copies(tmp_path, capsys):
    (path := tmp_path / "arcs.csv").write_text("pre,post\na,b\nb,c\na,c\n")
    assert main(["census", str(path), "-k", "3", "--motif", "12", "--not-induced"]) == 0
    assert capsys.readouterr().out.splitlines()[1].split("\t")[2] == "1"


def test_simplices_by_dimension_node_and_edge(run, tmp_path):
    assert run("simplices ffl.tsv --directed")[1][1:] == [["0", "3"], ["1", "3"], ["2", "1"]]
    rows = run("simplices ffl.tsv --directed --by node --max-dimension 1")[1]
    assert rows[:2] == [["node", "0", "1"], ["'=cmd()", "1", "2"]]
    rows = run("simplices ffl.tsv --directed --by edge")[1]
    assert rows[:2] == [["source", "target", "0", "1", "2"], ["'=cmd()", "'@b", "0", "1", "1"]]
    assert run("simplices ffl.tsv --directed --by edge -o s.svg -o s.html")[0] == 0
    assert all("&lt;c&gt;" in (tmp_path / name).read_text() for name in ("s.svg", "s.html"))
    assert run("census ffl.tsv --directed --motif simplex3")[1][1][:3] == ["simplex3", "38", "1"]
    rows = run(f"zscores {KARATE} -n 20 --motif simplex3 --motif simplex4")[1]
    assert [row[0] for row in rows] == ["name", "simplex3", "simplex4"]
    assert "unrecognized arguments: -k" in run("simplices ffl.tsv -k 3")[2]


@pytest.mark.parametrize("command", ["zscores", "node-zscores"])
def test_the_same_command_goes_on_from_its_checkpoint(run, command):
    asked = f"{command} {KARATE} -n 100 --checkpoint run"
    status, rows, _ = run(asked)
    assert (status, rows) == run(asked)[:2] and status == 0
    assert "run is the checkpoint of --n-random 100" in run(f"{asked} -n 200")[2]
