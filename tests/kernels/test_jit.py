"""If numba changes its private parts, or is switched off, the user is told."""

import os
import subprocess
import sys

import pytest

from nx_motifs.kernels import jit

pytestmark = pytest.mark.versions
CENSUS = """
import networkx as nx, numba
{change}
import nx_motifs
print(nx_motifs.census(nx.karate_club_graph(), 3).total)
"""
CHANGES = {
    "a name is gone": "import numba.misc.appdirs as module; del module.user_cache_dir",
    "a method is gone": "del numba.core.compiler.CompileResult._rebuild",
    "the cache is not asked": "numba.core.dispatcher.Dispatcher._cache = property("
    "lambda self: numba.core.caching.NullCache(), lambda self, value: None)",
}


def python(*arguments, **env):
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=os.environ | env, capture_output=True, text=True)


def test_this_numba_has_the_parts_that_we_use():
    assert jit.has_cache()
    jit._INTERNALS.trial()


@pytest.mark.parametrize("change", CHANGES)
def test_with_other_private_parts_we_warn_and_count(change, tmp_path):
    done = python("-c", CENSUS.format(change=CHANGES[change]), NUMBA_CACHE_DIR=str(tmp_path))
    assert done.stdout == "438\n", done.stderr
    assert done.stderr.count("has changed parts that nx-motifs uses") == 1


@pytest.mark.parametrize("command", ["census --example karate", "compile"])
def test_without_the_compiler_the_error_names_the_variable(command):
    done = python("-m", "nx_motifs", *command.split(), NUMBA_DISABLE_JIT="1")
    assert (done.returncode, done.stdout) == (2, "")
    assert "nx-motifs: error: NUMBA_DISABLE_JIT is set" in done.stderr
