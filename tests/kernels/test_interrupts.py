"""The wait for the compiler: what is said, what interrupts it, and several processes at once."""

import os
import signal
import subprocess
import sys

import pytest

from nx_motifs.kernels import interrupts

pytestmark = pytest.mark.versions
CENSUS = """
import networkx as nx, nx_motifs, psutil
print(nx_motifs.census(nx.karate_club_graph(), 3).total, psutil.Process().children())
"""
# LLVM calls this function back with each kernel's machine code.
IN_A_CALLBACK = """
import signal, sys
from numba.core import codegen
library = codegen.JITCodeLibrary
compiled = library._object_compiled_hook.__func__
def signalling(cls, *arguments):
    signal.raise_signal({number})
    return compiled(cls, *arguments)
library._object_compiled_hook = classmethod(signalling)
signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background ignores it.
from nx_motifs.cli.main import main
sys.exit(main(["census", "--example", "karate"]))
"""
ENDING_MEANWHILE = """
import threading, networkx as nx, nx_motifs
from nx_motifs.kernels import jit
optimise, reached = jit._KernelLibrary._optimize_final_module, threading.Event()
def telling(library):
    reached.set()
    optimise(library)
    print("optimised", flush=True)
jit._KernelLibrary._optimize_final_module = telling
threading.Thread(target=nx_motifs.census, args=(nx.karate_club_graph(), 3), daemon=True).start()
reached.wait()
"""


def start(*arguments, **env):
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    env = os.environ | {name: str(value) for name, value in env.items()}
    return subprocess.Popen([sys.executable, *arguments], env=env, **pipes)


def outcome(process):
    output, errors = process.communicate()
    return process.returncode, output, errors


@pytest.mark.parametrize("command", ["census --example karate", "compile -j 1"])
def test_without_the_compiler_the_error_names_the_variable(command):
    status, output, errors = outcome(
        start("-m", "nx_motifs", *command.split(), NUMBA_DISABLE_JIT=1)
    )
    assert (status, output) == (2, "")
    assert "nx-motifs: error: NUMBA_DISABLE_JIT is set" in errors


def test_processes_on_one_empty_cache_agree_and_start_no_others(tmp_path):
    mute = "import sys; sys.stderr = type('Log', (), {'write': len, 'flush': bool})()"
    together = [start("-c", first + CENSUS, NUMBA_CACHE_DIR=tmp_path) for first in ("", mute)]
    assert list(map(outcome, together)) == [(0, "438 []\n", "")] * 2
    assert outcome(start("-c", CENSUS, NUMBA_CACHE_DIR=tmp_path)) == (0, "438 []\n", "")


@pytest.mark.parametrize(
    ("number", "word"), [(signal.SIGINT, "interrupted"), (signal.SIGTERM, "terminated")]
)
def test_a_signal_within_the_compiler_ends_the_command_tidily(number, word, tmp_path):
    program = IN_A_CALLBACK.format(number=int(number))
    status, output, errors = outcome(start("-c", program, NUMBA_CACHE_DIR=tmp_path))
    assert (status, output, errors.splitlines()[1:]) == (128 + number, "", [f"nx-motifs: {word}"])


def test_a_process_does_not_end_while_a_thread_is_within_llvm(tmp_path):
    assert outcome(start("-c", ENDING_MEANWHILE, NUMBA_CACHE_DIR=tmp_path)) == (
        0,
        "optimised\n",
        "",
    )


def test_each_wait_in_a_notebook_is_explained_once(monkeypatch, capsys):
    def said():
        with interrupts.compiling():
            return capsys.readouterr().err.strip()

    monkeypatch.setattr(interrupts, "_NOTICE", interrupts._Notice())
    assert said() == ""
    monkeypatch.setattr(interrupts, "_NOTICE", interrupts._Notice())
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    assert "happens once for each kind of call" in said()
    assert said() == ""
    monkeypatch.setattr(interrupts, "_cell", lambda: 2)
    assert [said(), said()] == ["nx-motifs: compiling for this kind of call, once.", ""]
