"""The docstrings, the docs and the examples do what they say."""

import doctest
import inspect
import re
import runpy
import sys

import pytest
from example_graphs import DATA, data_file
from manual import PAGES, ROOT, as_doctest, given_names, name_of, own_members, prepare
from naive import HAS_NAUTY

import nx_motifs

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def failures(text, name):
    examples = doctest.DocTestParser().get_doctest(text, given_names(), name, name, 0)
    return doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed


@pytest.mark.versions
@pytest.mark.filterwarnings("ignore:the .* filter keeps")
@pytest.mark.parametrize("name", nx_motifs.__all__)
def test_each_public_docstring_stands_alone_and_its_examples_run(name):
    thing = getattr(nx_motifs, name)
    assert ">>> " in thing.__doc__
    assert failures(thing.__doc__, name) == 0
    for member_name, text in own_members(thing):
        assert ">>> " in text, member_name
        if member_name != "label" or HAS_NAUTY:
            assert failures(text, member_name) == 0
    if not inspect.isclass(thing) or hasattr(thing, "fit"):
        text = inspect.getdoc(thing)
        assert not re.search("[Aa]s for `", text)
        for argument in set(inspect.signature(thing).parameters) - {"backend", "backend_kwargs"}:
            assert re.search(rf"(?m)^(\w+, )*\**{argument}\b.*\n    \S", text), argument


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_each_pages_code_runs_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists()
    prepare(name_of(page), text, tmp_path, monkeypatch)
    assert failures(as_doctest(text), page.name) == 0


@pytest.mark.filterwarnings("ignore:only", "ignore:the .* filter keeps")
@pytest.mark.parametrize(
    ("command", "needs", "expected"),
    [
        ("classify_graphs.py", None, r"k = \(3, 4\): accuracy 0.[89]"),
        ("motif_clustering.py", None, r"arcs: .* -?0.[0-4]\d\n.*loops: .* (0.9|1.0)"),
        ("link_prediction.py", "yeast", r"neighbours: ROC AUC 0.8.*\nedge orbits: ROC AUC 0.9"),
        (
            "network_families.py",
            "networks",
            r"family: E. coli transcription, yeast transcription\n",
        ),
        ("synthetic_filters.py", None, r"synthetic[\s\S]*VOLTAGE"),
        (
            "biological_motifs.py --networks y2k -k 4 --methods VOLTAGE",
            "yeast",
            r"392,639 subgraphs, 3 motifs",
        ),
    ],
)
def test_each_example_runs(command, needs, expected, monkeypatch, capsys):
    if needs:
        data_file(needs)
    monkeypatch.setenv("NX_MOTIFS_DATA", str(DATA))
    monkeypatch.setattr(sys, "argv", command.split())
    runpy.run_path(str(ROOT / "examples" / sys.argv[0]), run_name="__main__")
    assert re.search(expected, capsys.readouterr().out)


def test_the_tables_of_patterns_are_true():
    text = (ROOT / "docs" / "patterns.md").read_text(encoding="utf-8")
    for triad in nx_motifs.all_motifs(3, directed=True):
        assert f"| {triad.id} | {triad.description} | {', '.join(triad.roles)} |" in text
        picture = ROOT / "docs" / "pictures" / f"{triad.name}.svg"
        assert picture.read_text(encoding="utf-8").strip() == triad._repr_svg_()
    loops = re.findall(r"(?m)^\| `(..-FFL)` .* \| (.*) \| `(.*)` \|$", text)
    assert len(loops) == 8
    for alias, description, name in loops:
        motif = nx_motifs.Motif.from_name(alias)
        assert (motif.description, motif.name) == (description, name)
