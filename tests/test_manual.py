"""The docstrings, the docs and the examples do what they say."""

import doctest
import inspect
import re
import runpy
import shutil
import sys
from contextlib import redirect_stderr
from pathlib import Path
from unittest import mock

import matplotlib
import networkx as nx
import pytest
from graphs import DATA, data_file
from naive import HAS_NAUTY

import nx_motifs
from nx_motifs.cli.main import main

matplotlib.use("agg")
ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
OTHERS_LIBRARIES = {"molecules": ["rdkit", "torch_geometric", "xgboost", "lightgbm"]}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def failures(text, name):
    names = dict(nx=nx, nx_motifs=nx_motifs, shell=shell)
    examples = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    return doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed


def shell(command):
    """Print what a command shows in a terminal."""
    with mock.patch.object(sys.stdout, "isatty", lambda: True), redirect_stderr(sys.stdout):
        assert main([*command.split(), "--no-progress"]) == 0


def as_doctest(text):
    return re.sub(r"(?m)^\$ nx-motifs (.*)", r'>>> shell("\1")', text).replace("```", "\n")


def download(page, folder):
    """Put the data files that a tutorial names into a folder."""
    if page.parent.name == "tutorials" and page.stem != "first-steps":
        text = page.read_text(encoding="utf-8")
        for subfolder in "formats", "yeast", "recent", "enzymes":
            for path in data_file(subfolder).iterdir():
                if path.name in text:
                    shutil.copy(path, folder)


def own_members(thing):
    """Yield the name and the docstring of each public method and property that we wrote."""
    for member in inspect.classify_class_attrs(thing) if inspect.isclass(thing) else ():
        is_ours = member.defining_class.__module__.startswith("nx_motifs")
        if is_ours and member.name[0] != "_" and member.kind != "data":
            yield member.name, getattr(thing, member.name).__doc__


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_each_pages_code_runs_and_its_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    monkeypatch.setenv("COLUMNS", "120")
    download(page, tmp_path)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists()
    for library in OTHERS_LIBRARIES.get(page.stem, ()):
        pytest.importorskip(library)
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
