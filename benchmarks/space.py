"""Random graphs that keep distance: beside a plain sampler, and as the graph grows. One core.

python benchmarks/space.py [growth] [speed]
"""

import sys
import time
from functools import partial

import numpy as np
import pandas as pd
from circuits import probe
from harness import best, main, row, run, table
from scipy.spatial import KDTree

import nx_motifs
from nx_motifs.graphs.network import as_network
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.null_models.fitting import fit
from nx_motifs.significance.null_models.models import NullOptions, Subject


def fitted(G, distance, null_model=None):
    """Return the seconds of a fit with its checks, and a call that draws a graph."""
    runner, began = Runner(1, False), time.perf_counter()
    subject = Subject(G, as_network(G), (None, None))
    found = fit(subject, NullOptions(null_model, distance=distance), runner)
    assert not found.fault, found.fault
    return time.perf_counter() - began, partial(found.maker.draw, 1, runner)


def in_turns(calls, turns=7):
    """Return the least seconds of each call, so that a slow minute hits them all."""
    return np.min([[best(call, 1)[0] for call in calls] for _ in range(turns)], axis=0).tolist()


def speed():
    plain = probe("distance_probe")
    matrix, places = plain["spatial"]()
    plain["sampler"](*plain["spatial"](200))
    fitted(matrix, places)
    their_fit, (theirs, _) = best(lambda: plain["sampler"](matrix, places), 1)
    header = "null model", "fit, s", "the probe's", "a graph, ms", "the probe's", "times as fast"
    table(f"spatial(), of {matrix.nnz:,} arcs", *header)
    for model in "mutual", "degree":
        our_fit, ours = fitted(matrix, places, model)
        own, other = in_turns([ours, partial(theirs, 1)])
        row(model, our_fit, their_fit, 1e3 * own, 1e3 * other, other / own)


def sheet(nodes):
    """Return a directed graph with hubs, whose neighbourhoods are alike at every size."""
    noise = np.random.default_rng(1)
    places = noise.random((nodes, 2)) * (nodes / 2000) ** 0.5
    tails = np.arange(nodes).repeat(noise.poisson(16 * noise.lognormal(0, 0.6, nodes)))
    steps = noise.gamma(2, 0.05, len(tails)) * np.exp(2j * np.pi * noise.random(len(tails)))
    heads = KDTree(places).query(places[tails] + np.column_stack([steps.real, steps.imag]))[1]
    edges = pd.DataFrame({"source": tails, "target": heads}).drop_duplicates()
    places = pd.DataFrame(places, columns=["x", "y"])
    return nx_motifs.EdgeTable(edges.query("source != target"), directed=True, nodes=places)


def peak_of(nodes):
    program = (
        f"import sys; sys.path[:0] = {sys.path[:1]}; from space import nx_motifs, sheet\n"
        f"nx_motifs.motif_zscores(sheet({nodes}), 3, distance=['x', 'y'], n_random=4, n_jobs=1)"
    )
    return run([sys.executable, "-c", program]).megabytes


def growth():
    sizes = 2000, 20_000, 60_000
    peaks = list(map(peak_of, sizes))  # A child's peak is never under that of this process.
    graphs = list(map(sheet, sizes))
    fitted(graphs[0], ["x", "y"])
    fits, draws = zip(*(fitted(G, ["x", "y"]) for G in graphs), strict=True)
    times = in_turns(draws, 5)
    header = "arcs", "times the first", "fit, s", "a graph, ms", "times the first", "peak MB"
    table("Sheets of nodes. The peak is of a whole process that scores the triads", *header)
    for peak, G, fit_seconds, seconds in zip(peaks, graphs, fits, times, strict=True):
        larger = len(G.edges) / len(graphs[0].edges)
        row(f"{len(G.edges):,}", larger, fit_seconds, 1e3 * seconds, seconds / times[0], peak)


if __name__ == "__main__":
    main(growth=growth, speed=speed)
