import os
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import nx_motifs

# One thread is inside a lock when the other forks. The child must still do the same job.
FORK = """
import os, random, signal, sys, threading, time
import networkx as nx, nx_motifs
from nx_motifs.kernels.jit import COMPILER_LOCK

census = nx_motifs.census
G, parent, inside = nx.karate_club_graph(), os.getpid(), threading.Event()

def linger(graph=None, seed=None):
    if os.getpid() == parent:
        inside.set()
        time.sleep(0.5)
    return graph

def compile_slowly():
    with COMPILER_LOCK:
        linger()

def rewire_slowly():
    from nx_motifs.significance.null_models.connected import IgraphRewirer

    IgraphRewirer._seeded(None, random.Random(), linger)

def draw(model, rewiring=None):
    return list(nx_motifs.random_graphs(G, 1, null_model=model, rewiring=rewiring, n_jobs=1))

holder, job = {
    "igraph": (rewire_slowly, lambda: draw("degree", "igraph")),
    "callable": (lambda: draw(linger), lambda: draw(linger)),
    "compiler": (compile_slowly, lambda: draw("degree")),
    "compiler, in a census": (compile_slowly, lambda: [census(G, 3)]),
}[sys.argv[1]]
threading.Thread(target=holder).start()
assert inside.wait(90)
if not os.fork():
    signal.alarm(90)
    os._exit(len(job()) - 1)
sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.parametrize("lock", ["igraph", "callable", "compiler", "compiler, in a census"])
def test_a_child_does_not_wait_for_its_parents_threads(lock):
    assert subprocess.run([sys.executable, "-c", FORK, lock]).returncode == 0


def seeds_global_state(G, seed):
    random.seed(seed)
    time.sleep(0.001)  # Lets another thread seed it, if one may.
    return nx.gnm_random_graph(len(G), len(G.edges))


def test_a_null_model_that_seeds_global_state_is_repeatable_on_threads():
    options = dict(null_model=seeds_global_state, n_random=20, seed=1)
    graphs = [nx.gnm_random_graph(20, 40, seed) for seed in range(4)]

    def scores(G):
        return nx_motifs.motif_zscores(G, 3, **options)

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(scores, graphs)) == list(map(scores, graphs))
    one, four = (
        nx_motifs.MotifFeatures(3, "zscore", n_jobs=n_jobs, **options).fit_transform(graphs)
        for n_jobs in (1, 4)
    )
    assert (one == four).all()
