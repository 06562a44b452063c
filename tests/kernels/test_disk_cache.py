"""Each test runs a copy of the package in fresh processes, with a cache and a home of its own."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nx_motifs

# `_index_rows` is the quickest kernel to compile that inlines a step of hashing.py.
PROGRAM = """
import sys
sys.stderr.isatty = lambda: True
from nx_motifs.kernels import table
{between}
small = table.make_table(1, 0, 4)
small.rows[:, 0], small.used[0] = [10, 20, 30, 40], 4
print(table.resized(small, 500).slots.nonzero()[0].tolist())
"""


class Installation:
    def __init__(self, folder):
        self.folder = folder
        self.kernels = folder / "nx_motifs" / "kernels"
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(nx_motifs.__file__).parent, folder / "nx_motifs", ignore=ignored)

    def run(self, between="", **env):
        """Return the program's output, and whether it said that it compiled."""
        home = str(self.folder / "home")
        env = {"NUMBA_CACHE_DIR": "", "HOME": home, "XDG_CACHE_HOME": home, **env}
        done = subprocess.run(
            [sys.executable, "-B", "-c", PROGRAM.format(between=between)],
            env=os.environ | env,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout, "compiling" in done.stderr

    def files(self):
        return list(self.folder.rglob("*_index_rows-*"))


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)


def test_a_change_in_an_inlined_file_is_compiled_and_the_old_code_removed(installed):
    before, compiled = installed.run()
    assert (compiled, installed.run()) == (True, (before, False))
    hashing = installed.kernels / "hashing.py"
    stamp = hashing.stat()
    hashing.write_text(hashing.read_text().replace("word, 29", "word, 1 "))
    os.utime(hashing, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    after, compiled = installed.run()
    assert (compiled, after != before, len(installed.files())) == (True, True, 1)


def test_a_process_that_an_upgrade_overtakes_stores_nothing(installed):
    upgrade = "open('nx_motifs/kernels/hashing.py', 'a').write('# new')"
    assert (installed.run(upgrade)[1], installed.files()) == (True, [])


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names a processor")
def test_two_processors_share_a_folder(installed):
    shared = {"NUMBA_CACHE_DIR": str(installed.folder / "shared")}
    older = shared | {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": ""}
    runs = [installed.run(**env) for env in (shared, older, shared, older)]
    assert [compiled for _, compiled in runs] == [True, True, False, False]
    assert len({output for output, _ in runs}) == 1


def test_a_damaged_file_is_compiled_again_and_mended(installed):
    expected, _ = installed.run()
    (path,) = installed.files()
    whole = path.read_bytes()
    for damaged in (b"", whole[:9000], whole[:9000] + bytes([whole[9000] ^ 1]) + whole[9001:]):
        path.write_bytes(damaged)
        assert installed.run() == (expected, True)
    assert installed.run() == (expected, False)


def test_what_cannot_be_written_goes_to_the_home_folder_or_nowhere(installed):
    expected, _ = installed.run()
    (path,) = installed.files()
    path.unlink()
    path.mkdir()  # Not even root can write a file here.
    assert [installed.run() for _ in range(2)] == [(expected, True), (expected, False)]
    shutil.rmtree(installed.folder / "home")
    (installed.folder / "home").touch()
    assert [installed.run() for _ in range(2)] == [(expected, True)] * 2
    assert not list(path.parent.glob("*.part"))
