"""The pages of the manual, and what it takes to run their code."""

import inspect
import re
import shutil
import sys
from contextlib import redirect_stderr
from pathlib import Path
from unittest import mock

import matplotlib
import networkx as nx
import pytest
from example_graphs import data_file

import nx_motifs
from nx_motifs.cli.main import main

matplotlib.use("agg")
ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
OTHERS_LIBRARIES = {
    "docs/tutorials/molecules.md": ["rdkit", "torch_geometric", "xgboost", "lightgbm"]
}


def shell(command):
    """Print what a command shows in a terminal."""
    with mock.patch.object(sys.stdout, "isatty", lambda: True), redirect_stderr(sys.stdout):
        assert main([*command.split(), "--no-progress"]) == 0


def as_doctest(text):
    return re.sub(r"(?m)^\$ nx-motifs (.*)", r'>>> shell("\1")', text).replace("```", "\n")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def given_names():
    """Return the names that an example may use without importing them."""
    return dict(nx=nx, nx_motifs=nx_motifs, shell=shell)


def prepare(name, text, folder, monkeypatch):
    """Go to a folder with the data files that a page names. Skip if it needs what is not there."""
    monkeypatch.chdir(folder)
    monkeypatch.setenv("COLUMNS", "120")
    for library in OTHERS_LIBRARIES.get(name, ()):
        pytest.importorskip(library)
    if "tutorials" in name and "first-steps" not in name:
        for subfolder in "formats", "yeast", "recent", "enzymes", "spatial":
            for path in data_file(subfolder).iterdir():
                if path.name in text:
                    shutil.copy(path, folder)


def own_members(thing):
    """Yield the name and the docstring of each public method and property that we wrote."""
    for member in inspect.classify_class_attrs(thing) if inspect.isclass(thing) else ():
        is_ours = member.defining_class.__module__.startswith("nx_motifs")
        if is_ours and member.name[0] != "_" and member.kind != "data":
            yield member.name, getattr(thing, member.name).__doc__
