import os
import random
import threading
import time

import joblib
import networkx as nx
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import nx_motifs
from nx_motifs.cli.main import main
from nx_motifs.counting.chosen import pivoting, search, simplices
from nx_motifs.counting.engines.plans import engine as planned
from nx_motifs.counting.engines.typed import engine as typed
from nx_motifs.counting.engines.typed import fives
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.censuses import Censuses

G = nx.gnp_random_graph(120, 0.04, 1, directed=True)
DENSER = nx.gnp_random_graph(200, 0.2, 1, directed=True)
WITH_HUBS = nx.barabasi_albert_graph(800, 2, seed=1)
CALLS = {
    "census": lambda: nx_motifs.census(G, 6),
    "estimate": lambda: nx_motifs.estimate_census(G, 7, fraction=0.1, seed=1),
    "estimate by prefixes": lambda: nx_motifs.estimate_census(WITH_HUBS, 8, error=0.3, seed=1),
    "profile": lambda: nx_motifs.subgraph_profile(nx.Graph(G), 6),
    "typed formulas": lambda: nx_motifs.orbit_profile(DENSER, 4),
    "typed fives": lambda: nx_motifs.census(DENSER, 5),
    "plan": lambda: nx_motifs.census(WITH_HUBS, 6),
    "z-scores": lambda: nx_motifs.motif_zscores(G, 4, n_random=50, seed=1),
    "z-scores with a family": lambda: nx_motifs.motif_zscores(G, 5, n_random=50, seed=1),
    "search": lambda: nx_motifs.edge_profile(DENSER, motifs="a -> b -> c -> d -> a"),
    "pivoting": lambda: nx_motifs.census(nx.gnp_random_graph(300, 0.5, 1), motifs="clique6"),
    "simplices": lambda: nx_motifs.subgraph_profile(
        nx.gnp_random_graph(60, 0.6, 1, directed=True), motifs="simplex7"
    ),
    "shuffles": lambda: nx_motifs.motif_zscores(
        nx.karate_club_graph(), 4, null_model="shuffle", node_color="club", n_random=50, seed=1
    ),
    "chosen z-scores": lambda: nx_motifs.motif_zscores(
        nx.karate_club_graph(),
        motifs=nx_motifs.Query("a -- b -- c", where={("a", "b"): {"weight": lambda w: w > 2}}),
        n_random=50,
        seed=1,
    ),
    "igraph": lambda: nx_motifs.motif_zscores(
        nx.Graph(G), 4, n_random=50, rewiring="igraph", seed=1
    ),
}
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def client():
    options = dict(
        n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None, silence_logs=50
    )
    with (
        LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster,
        Client(cluster) as client,
    ):
        yield client


def tasks_run(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_cluster_gives_the_threads_results_to_the_bit(client, call, monkeypatch):
    for formulas in (typed, fives, planned):
        monkeypatch.setattr(formulas, "_WORTH_A_CLUSTER", 0)
    for module in search, simplices:
        monkeypatch.setattr(module, "_STEPS_FOR_A_CLUSTER", 0)
    monkeypatch.setattr(pivoting, "_NS_FOR_A_CLUSTER", 0)
    expected, before = call().to_pandas(), tasks_run(client)
    with joblib.parallel_config(backend="dask"):
        assert call().to_pandas().equals(expected)
    assert tasks_run(client) > before + 1


@pytest.mark.parametrize("library", ["numpy", "random"])
def test_a_null_model_may_seed_global_state(client, library):
    def model(G, seed):
        (np.random if library == "numpy" else random).seed(seed)
        time.sleep(0.001)  # Lets another thread use that state, if one may.
        drawn = np.random.randint(1 << 30) if library == "numpy" else random.getrandbits(30)
        return nx.gnm_random_graph(len(G), len(G.edges), drawn, directed=True)

    def results():
        options = dict(null_model=model, n_random=50, seed=1)
        features = nx_motifs.MotifFeatures(3, "zscore", **options, n_jobs=4)
        return nx_motifs.motif_zscores(G, 3, **options), features.fit_transform([G] * 4).tolist()

    expected, before = results(), tasks_run(client)
    with joblib.parallel_config(backend="dask"):
        assert results() == expected
    assert (tasks_run(client) > before + 1) == (library == "numpy")


def test_so_do_other_processes():
    with joblib.parallel_config(backend="loky", n_jobs=2):
        found = CALLS["census"]()
    assert found == CALLS["census"]()


def test_the_shared_argument_reaches_each_worker_once(client):
    def copy_in_use(shared, task, control):
        return os.getpid(), shared.setdefault("stamp", time.monotonic_ns())

    with joblib.parallel_config(backend="dask"):
        copies = set(Runner().map(copy_in_use, {}, range(20)))
    assert len(copies) == len(dict(copies)) <= 2
    assert os.getpid() not in dict(copies)


def test_the_command_takes_a_scheduler(client, capsys):
    command, before = (
        ["zscores", "--example", "karate", "-n", "30", "--seed", "1"],
        tasks_run(client),
    )
    assert main([*command, "--scheduler", client.scheduler.address]) == 0
    remote = capsys.readouterr().out
    assert (main(command), capsys.readouterr().out) == (0, remote)
    assert tasks_run(client) > before


def test_a_worker_may_die_midway(client):
    def call():
        return nx_motifs.motif_zscores(G, 5, n_random=600, seed=1).to_pandas()

    expected, before, finished = call(), tasks_run(client), threading.Event()
    victim, killed_in_time = psutil.Process(min(client.run(os.getpid).values())), []

    def kill():
        while tasks_run(client) < before + 5 and not finished.is_set():
            time.sleep(0.01)
        victim.kill()
        killed_in_time.append(not finished.is_set())

    (killer := threading.Thread(target=kill)).start()
    try:
        with joblib.parallel_config(backend="dask"):
            assert call().equals(expected)
    finally:
        finished.set()
        killer.join()
    assert killed_in_time == [True]


def test_random_graphs_stay_on_the_backend_that_they_were_asked_of(client):
    with joblib.parallel_config(backend="dask"):
        graphs = nx_motifs.random_graphs(G, 100, seed=1)
    before, expected = tasks_run(client), nx_motifs.random_graphs(G, 100, seed=1, n_jobs=1)
    assert [list(R.edges) for R in graphs] == [list(R.edges) for R in expected]
    assert tasks_run(client) > before + 1


def test_a_run_on_the_cluster_goes_on_from_a_checkpoint_of_threads(client, tmp_path, monkeypatch):
    def run():
        return nx_motifs.motif_zscores(G, 5, n_random=50, seed=1, checkpoint=tmp_path / "run")

    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(Censuses, "_set_scale", lambda *_: 1 / 0)  # after the first half
        run()
    before = tasks_run(client)
    with joblib.parallel_config(backend="dask"):
        assert run().to_pandas().equals(CALLS["z-scores with a family"]().to_pandas())
    assert tasks_run(client) > before + 1
