"""A result that cannot be written where it should is kept elsewhere."""

import errno
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import nx_motifs
from nx_motifs.cli import output
from nx_motifs.cli.main import main


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def rows():
        yield ("a",)
        raise KeyboardInterrupt

    (path := tmp_path / "out.tsv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        output.write(output.Output("", ["x"], rows()), str(path))
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@pytest.fixture
def folders(tmp_path, monkeypatch):
    made = {name: tmp_path / name for name in ("asked", "current", "temporary")}
    for folder in made.values():
        folder.mkdir()
    monkeypatch.chdir(made["current"])
    monkeypatch.setattr(tempfile, "tempdir", str(made["temporary"]))
    return made


def fill_up(monkeypatch, *full):
    """Let writing in some folders fail at its very end."""
    replace = Path.replace

    def failing(partial, target):
        if target.parent in full:
            raise OSError(errno.ENOSPC, "No space left on device", str(partial))
        return replace(partial, target)

    monkeypatch.setattr(Path, "replace", failing)


@pytest.mark.parametrize("spare", ["current", "temporary"])
@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("census", "a.csv"),
        ("zscores --seed 1 -n 9", "a.html"),
        ("profile --kind orbit", "a.json"),
        ("collect --motif triangle", "a.tsv"),
        ("filter --method betweenness --n-remove 3", "a.tsv"),
    ],
)
def test_a_full_disk_sends_the_file_elsewhere(folders, monkeypatch, capsys, command, name, spare):
    target = folders["asked"] / name
    command = [*command.split(), "--example", "karate", "-o", str(target)]
    assert main(command) == 0
    expected = target.read_text()
    fill_up(monkeypatch, *(folder for key, folder in folders.items() if key != spare))
    assert main(command) == 2
    (kept,) = folders[spare].iterdir()
    assert kept.read_text() == target.read_text() == expected
    assert capsys.readouterr().err.endswith(
        f"cannot write {target}: No space left on device; the result is in {kept} instead\n"
    )


def test_a_folder_may_vanish_during_the_run(folders, monkeypatch, capsys):
    census = nx_motifs.census
    monkeypatch.setattr(
        nx_motifs, "census", lambda *args, **more: folders["asked"].rmdir() or census(*args, **more)
    )
    assert main(["census", "--example", "karate", "-o", str(folders["asked"] / "a.tsv")]) == 2
    (kept,) = folders["current"].iterdir()
    assert "triangle\t238\t45" in kept.read_text()
    assert re.search("a.tsv: its folder does not exist.*" + kept.name, capsys.readouterr().err)


def test_standard_output_is_the_last_resort(folders, monkeypatch, capsys):
    fill_up(monkeypatch, *folders.values())
    assert main(["census", "--example", "karate", "-o", "a.json"]) == 2
    out, err = capsys.readouterr()
    assert "triangle\t238\t45" in out
    assert "the result went to standard output" in err
    assert [list(folder.iterdir()) for folder in folders.values()] == [[], [], []]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full device")
def test_a_full_standard_output(folders):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "nx_motifs", "census", "--example", "karate"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    (kept,) = folders["current"].iterdir()
    assert (done.returncode, "triangle\t238\t45" in kept.read_text()) == (2, True)
    assert re.search(f"cannot write standard output: .*{kept.name} instead\n$", done.stderr)


@pytest.mark.versions
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_output_is_utf8_whatever_the_locale(encoding, tmp_path):
    locale = {"PYTHONIOENCODING": encoding}
    name = "TNF\N{GREEK SMALL LETTER ALPHA}"
    (tmp_path / "edges.tsv").write_text(f"{name}\tB\nB\tC\nC\t{name}\n", encoding="utf-8")

    def run(*arguments):
        command = [sys.executable, "-m", "nx_motifs", "collect", "edges.tsv", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=os.environ | locale, capture_output=True)

    assert name in run("--motif", "triangle").stdout.decode()
    assert name in run("--motif", name).stderr.decode()
