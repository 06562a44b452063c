"""A result that cannot be written where it should goes to standard output."""

import errno
import io
import os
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
        output.write(output.Output("", ["x"], rows()), [str(path)])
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


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("census", "a.csv"),
        ("zscores --seed 1 -n 9", "a.html"),
        ("profile --kind orbit", "a.json"),
        ("filter --method betweenness --n-remove 3", "a.tsv"),
    ],
)
def test_a_full_disk_sends_the_table_to_standard_output(
    folders, monkeypatch, capsys, command, name
):
    command, target = [*command.split(), "--example", "karate"], folders["asked"] / name
    assert main(command) == 0
    expected = capsys.readouterr().out
    fill_up(monkeypatch, folders["asked"])
    assert main([*command, "-o", str(target)]) == 2
    out, err = capsys.readouterr()
    assert out == expected
    assert err.endswith(
        f"cannot write {target}: No space left on device; the table went to standard output "
        "instead\n"
    )
    assert [list(folder.iterdir()) for folder in folders.values()] == [[], [], []]


def test_a_folder_may_vanish_during_the_run(folders, monkeypatch, capsys):
    census = nx_motifs.census
    monkeypatch.setattr(
        nx_motifs, "census", lambda *args, **more: folders["asked"].rmdir() or census(*args, **more)
    )
    files = ["-o", str(folders["asked"] / "a.tsv"), "-o", "b.tsv"]
    assert main(["census", "--example", "karate", *files]) == 2
    assert "triangle\t238\t45" in (folders["current"] / "b.tsv").read_text()
    assert "a.tsv: its folder does not exist" in capsys.readouterr().err


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL])
def test_a_closed_pipe_is_no_error_on_any_system(number, monkeypatch, capsys):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(number, os.strerror(number))

    monkeypatch.setattr(sys, "stdout", Closed())
    assert main(["census", "--example", "karate"]) == 0
    assert "error" not in capsys.readouterr().err


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no full device")
def test_a_full_standard_output(folders):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "nx_motifs", "census", "--example", "karate"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, list(folders["current"].iterdir())) == (2, [])
    assert done.stderr.endswith("cannot write standard output: No space left on device\n")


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
