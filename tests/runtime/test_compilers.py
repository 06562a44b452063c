"""Compiling on other cores: who starts, who ends, and who waits for whom."""

import os
import subprocess
import sys
import time

import psutil
import pytest

from nx_motifs.kernels import disk_cache, waiting
from nx_motifs.kernels.disk_cache import Claimed, DiskCache, claim, impatient

# It has no guard of `__main__`, and says so if it is run twice.
SCRIPT = """
import sys, networkx as nx, psutil, nx_motifs
open("runs", "a").write("x")
total = nx_motifs.census(nx.karate_club_graph(), 3, n_jobs={n_jobs}).total
print(total, *(child.pid for child in psutil.Process().children()), flush=True)
sys.stdin.read()
"""


@pytest.fixture
def start(tmp_path):
    """Start the script on an empty cache. Return it, once it has counted, with its children."""
    scripts = []

    def started(n_jobs):
        (tmp_path / "script.py").write_text(SCRIPT.format(n_jobs=n_jobs))
        script = subprocess.Popen(
            [sys.executable, "script.py"],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        scripts.append(script)
        total, *children = map(int, script.stdout.readline().split())
        assert total == 438
        return script, list(map(psutil.Process, children))

    yield started
    for script in scripts:
        with script:
            script.kill()


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def soon(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def test_one_job_starts_no_process(start):
    assert start(1)[1] == []


def test_a_helper_compiles_for_later_calls_and_ends_with_the_script(start, tmp_path):
    script, (helper,) = start(2)
    assert soon(lambda: any(tmp_path.glob("*/*/forms.standard.order_shapes-*")))
    assert is_running(helper)
    script.communicate()
    assert (script.returncode, is_running(helper)) == (0, False)
    assert (tmp_path / "runs").read_text() == "x"


def test_a_helper_ends_when_the_script_is_killed(start, tmp_path):
    script, helpers = start(3)
    assert [is_running(helper) for helper in helpers] == [True, True]
    script.kill()
    assert soon(lambda: not any(map(is_running, helpers)))
    assert not any(tmp_path.glob("*/*/usual-*"))  # So they did not just finish.


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(disk_cache, "_roots", lambda: [tmp_path])
    return DiskCache("example")


def test_a_claimed_kernel_is_passed_over_or_waited_for_but_not_for_ever(cache, monkeypatch):
    monkeypatch.setattr(disk_cache, "_LONGEST_WAIT", 0.1)
    with cache.making("signature"):
        with pytest.raises(Claimed), impatient(), cache.making("signature"):
            pass
        with cache.making("signature"):
            cache.write("signature", b"code")
    with impatient(), cache.making("signature"):
        assert cache.read("signature") == b"code"


def test_a_folder_that_cannot_be_locked_needs_no_claim(cache, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(disk_cache, "_roots", lambda: [tmp_path / "file"])
    assert claim("anything") is None


def test_each_wait_in_a_notebook_is_explained_once(monkeypatch, capsys):
    def said():
        with waiting.compiling():
            return capsys.readouterr().err.strip()

    monkeypatch.setattr(waiting, "_NOTICE", waiting._Notice())
    assert said() == ""
    monkeypatch.setattr(waiting, "_NOTICE", waiting._Notice())
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    assert "happens once for each kind of call" in said()
    assert said() == ""
    monkeypatch.setattr(waiting, "_cell", lambda: 2)
    assert [said(), said()] == ["nx-motifs: compiling for this kind of call, once.", ""]
