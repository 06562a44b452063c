"""A run that is stopped goes on from its checkpoint, to the bits of an unbroken one."""

import gzip
import json
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_motifs
from nx_motifs import motif_zscores, node_zscores
from nx_motifs.counting.engines.counter import forced
from nx_motifs.counting.engines.walk.engine import WalkByPairs
from nx_motifs.significance import checkpoints, ensemble

STORED = Path(__file__).parents[1] / "stored"
KARATE = nx.karate_club_graph()
ARCS = nx.DiGraph((u, (u * u + step) % 23) for u in range(23) for step in (1, 5))
BRIDGE = nx_motifs.Query("a -- b -- c", where={"a": {"club": lambda club: club == "Officer"}})


def swapped(G, seed):
    return nx.double_edge_swap(G, 100, 10_000, seed)


CALLS = {
    "undirected": (motif_zscores, KARATE, {"k": 4}),
    "rowless": (motif_zscores, ARCS, {"k": 5}),
    "sampled": (motif_zscores, KARATE, {"k": 4, "fraction": 0.5}),
    "chosen": (motif_zscores, KARATE, {"motifs": [BRIDGE, "paw"], "groups": "club"}),
    "shuffled": (motif_zscores, KARATE, {"k": 3, "node_color": "club", "null_model": "shuffle"}),
    "function": (motif_zscores, KARATE, {"k": 3, "null_model": swapped}),
    "nodes": (node_zscores, ARCS, {"k": 4}),
}


def table(name, **more):
    function, G, options = CALLS[name]
    found = function(G, **{"n_random": 60, "seed": 1} | options | more)
    return pd.DataFrame(found if function is node_zscores else found.to_pandas())


def done(path):
    with np.load(path) as entries:
        return int(entries.get("done", 0))


def stop(name, path, at, **more):
    """Run a call until it has joined so many random graphs, and press Ctrl-C there."""
    step = checkpoints.Checkpoint.step

    def stopping(self):
        if self._progress()["done"] >= at:
            raise KeyboardInterrupt
        return step(self)

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(checkpoints.Checkpoint, "step", stopping)
        table(name, checkpoint=path, **more)


@pytest.fixture
def measured(monkeypatch):
    """Note the numbers of the random graphs that are made."""
    numbers, seeds = [], ensemble.graph_seeds
    monkeypatch.setattr(
        ensemble, "graph_seeds", lambda seed, some: numbers.append(some) or seeds(seed, some)
    )
    return numbers


@pytest.mark.parametrize("name", CALLS)
def test_a_run_that_is_stopped_in_either_half_gives_the_same_bits(name, tmp_path, measured):
    path = tmp_path / "run"
    for at, n_jobs in (0, 1), (9, 2), (30, 3), (45, 1):
        stop(name, path, at, n_jobs=n_jobs)
        assert done(path) == at
    measured.clear()
    resumed = table(name, checkpoint=path, n_jobs=1)
    assert (measured[0].start, done(path)) == (45, 60)
    measured.clear()
    assert table(name, checkpoint=path).equals(resumed)
    assert not measured
    assert resumed.equals(table(name, n_jobs=2))


def test_it_goes_on_with_an_engine_that_finds_the_patterns_in_another_order(tmp_path):
    stop("rowless", tmp_path / "run", 39)
    with forced(WalkByPairs):
        assert table("rowless", checkpoint=tmp_path / "run").equals(table("rowless"))


def test_a_call_without_a_seed_goes_on_with_the_one_that_it_drew(tmp_path):
    stop("undirected", tmp_path / "run", 9, seed=None)
    resumed = motif_zscores(KARATE, 4, n_random=60, checkpoint=tmp_path / "run")
    assert resumed.to_pandas().equals(table("undirected", seed=resumed._run["seed"]))


@pytest.mark.parametrize("name", ["rowless", "chosen", "nodes"])
def test_the_checkpoints_of_format_1_go_on(name, tmp_path, measured):
    stored = (STORED / f"checkpoint-1.{name}.npz.gz").read_bytes()
    (path := tmp_path / "run").write_bytes(gzip.decompress(stored))
    resumed = table(name, checkpoint=path)
    assert min(some.start for some in measured) == 45
    pd.testing.assert_frame_equal(resumed, table(name))


OTHER_CALLS = {
    "another graph": {"G": nx.restricted_view(KARATE, [], [(0, 1)])},
    "colours": {"node_color": "club"},
    "differs in k": {"k": 3},
    "differs in motifs": {"motifs": "paw"},
    "n_random=60": {"n_random": 61},
    "differs in seed": {"seed": 2},
    "differs in groups": {"groups": "club"},
    "differs in null_model": {"null_model": swapped},
    "swaps_per_edge=3": {"swaps_per_edge": 5},
    "without fraction": {"fraction": 0.5},
    "statistic='count'": {"statistic": "concentration"},
}


@pytest.mark.parametrize("words", [*OTHER_CALLS, "of motif_zscores"])
def test_another_call_is_refused_and_the_file_stays(words, tmp_path):
    stop("undirected", path := tmp_path / "run", 9)
    before = path.read_bytes()
    options = {"G": KARATE, "k": 4, "n_random": 60, "seed": 1} | OTHER_CALLS.get(words, {})
    function = node_zscores if words == "of motif_zscores" else motif_zscores
    with pytest.raises(ValueError, match=f"run is the checkpoint .*{words}.* left as it is"):
        function(**options, checkpoint=path)
    assert path.read_bytes() == before


def test_damage_anywhere_is_named_or_does_no_harm(tmp_path):
    stop("undirected", path := tmp_path / "run", 9)
    whole, (_, arrays) = path.read_bytes(), checkpoints._read(path)
    for place in range(1, len(whole), 7):
        flipped = whole[:place] + bytes([whole[place] ^ 0x21]) + whole[place + 1 :]
        for content in whole[:place], flipped:
            path.write_bytes(content)
            try:
                np.testing.assert_equal(checkpoints.Checkpoint(path).saved, arrays)
            except ValueError as error:
                assert f"{path} is damaged" in str(error)


def test_a_file_that_is_no_checkpoint_is_not_overwritten(tmp_path):
    (path := tmp_path / "edges.csv").write_text("a,b\n")
    with pytest.raises(ValueError, match="is no checkpoint"):
        table("undirected", checkpoint=path)
    assert path.read_text() == "a,b\n"
    np.savez(path := tmp_path / "later.npz", about=json.dumps({"checkpoint of nx-motifs": 2}))
    with pytest.raises(ValueError, match="later release"):
        table("undirected", checkpoint=path)
    with pytest.raises(OSError, match="folder does not exist"):
        table("undirected", checkpoint=tmp_path / "absent" / "run")


def test_a_function_that_ignores_its_seed_is_refused_at_once(tmp_path):
    seeds = iter(range(99))
    with pytest.raises(ValueError, match="draw from the seed"):
        table(
            "function", null_model=lambda G, _: swapped(G, next(seeds)), checkpoint=tmp_path / "a"
        )


PROGRAM = """
import sys, time, networkx as nx, nx_motifs
from nx_motifs.significance import checkpoints, ensemble

checkpoints.SECONDS_BETWEEN_SAVES = float(sys.argv[2])
measure = ensemble.Ensemble.measure

def waiting(self, numbers, control):
    if numbers.start == 36:
        print(flush=True)
        time.sleep(60)
    return measure(self, numbers, control)

ensemble.Ensemble.measure = waiting
G = nx.karate_club_graph()
nx_motifs.motif_zscores(G, 4, n_random=60, seed=1, n_jobs=1, checkpoint=sys.argv[1])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")
@pytest.mark.parametrize(("name", "seconds"), [("SIGTERM", 99), ("SIGINT", 99), ("SIGKILL", 0)])
def test_a_process_that_gets_a_signal_loses_no_batch(name, seconds, tmp_path):
    number, path = getattr(signal, name), tmp_path / "run"
    command = [sys.executable, "-c", PROGRAM, path, str(seconds)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdout.readline()
        process.send_signal(number)
    assert (process.returncode, done(path), list(tmp_path.iterdir())) == (-number, 36, [path])
    assert table("undirected", checkpoint=path).equals(table("undirected"))


@pytest.mark.parametrize(("k", "size"), [(4, 4), (7, 1)])
def test_batches_are_short_where_a_graph_may_be_slow(measured, k, size):
    motif_zscores(nx.star_graph(2000), k, n_random=96, null_model="erdos_renyi")
    assert {some.stop - some.start for some in measured} == {size}
