"""Tests of nodes, signs and weights in the larva's brain, against what a user would write.

python benchmarks/questions.py [nodes] [shuffle] [weights] [memory]

Ours is one whole call of 1,000 random graphs. A plain loop is slow and steady, so it runs for
fewer, and its time is scaled up.
"""

import random

import numpy as np
from harness import DATA, agree, best, main, row, table, timed

import nx_motifs

LARVA = DATA / "recent" / "larva.csv.gz"
N_RANDOM = 1000
HEADER = "job", "ours, s", "plain, s", "times as fast"


def larva():
    G = nx_motifs.read_network(LARVA, directed=True)
    for data in G.edges.values():
        data["strength"] = "strong" if data["score"] >= 3 else "weak"
    return G


def compare(job, ours, plain, few):
    """Time both. The plain way's fixed cost is not scaled up."""
    ours(2)
    mine, _ = best(lambda: ours(N_RANDOM), 2)
    short, long = (best(lambda n=n: plain(n), 2)[0] for n in (2, 2 + few))
    theirs = short + (long - short) / few * (N_RANDOM - 2)
    row(job, mine, theirs, theirs / mine)


def nodes():
    G = larva()

    def plain(n):
        own = nx_motifs.orbit_profile(G, 3).to_pandas()
        total = squares = hits = 0
        for R in nx_motifs.random_graphs(G, n, seed=1):
            profile = nx_motifs.orbit_profile(R, 3).to_pandas()
            counts = profile.reindex(columns=own.columns, fill_value=0).to_numpy(float)
            total, squares, hits = (
                total + counts,
                squares + counts**2,
                hits + (counts >= own.values),
            )
        return total.sum() / n

    def ours(n):
        return nx_motifs.node_zscores(G, 3, n_random=n, seed=1)

    agree("The sum of the expected counts", round(ours(2).expected.sum()), round(plain(2)))
    table("Each node in each role of all triads", *HEADER)
    compare("node_zscores", ours, plain, 20)


def shuffled(G, attribute, seed):
    records = list(G.edges.values())
    values = [data[attribute] for data in records]
    random.Random(seed).shuffle(values)
    for data, value in zip(records, values, strict=True):
        data[attribute] = value
    return G


def shuffle():
    G = larva()

    def run(n, null_model):
        options = dict(edge_color="strength", null_model=null_model, n_random=n, seed=1)
        return nx_motifs.motif_zscores(G, 3, **options)

    table("All triads in two colours of edge", *HEADER)
    compare(
        'null_model="shuffle"',
        lambda n: run(n, "shuffle"),
        lambda n: run(n, lambda H, seed: shuffled(H, "strength", seed)),
        20,
    )


def weights():
    G = larva()

    def intensity(H):
        return nx_motifs.occurrence_table(H, "ffl", weight="score").intensity.mean()

    def plain(n):
        H = G.copy()
        return np.mean([intensity(shuffled(H, "score", seed)) for seed in range(n)])

    def ours(n, null_model="shuffle"):
        options = dict(weight="score", null_model=null_model, n_random=n, seed=1)
        return nx_motifs.weight_zscores(G, motifs="ffl", **options)

    agree("The intensity", round(ours(2).intensity["ffl"], 9), round(intensity(G), 9))
    table("The feed-forward loop's mean intensity", *HEADER)
    compare('weight_zscores, "shuffle"', ours, plain, 20)
    compare("weight_zscores, by default", lambda n: ours(n, "degree"), plain, 20)


def memory():
    table("Peak memory of a process, in MB", "job", "100 random graphs", "1,000")
    setup = f"import nx_motifs\nG = nx_motifs.read_network({str(LARVA)!r}, directed=True)"
    for call in "node_zscores(G, 3", "weight_zscores(G, 3, weight='score'":
        runs = (timed(setup, f"len(nx_motifs.{call}, n_random={n}))", 1) for n in (100, 1000))
        row(f"{call})", *(megabytes for _, megabytes, _ in runs))


if __name__ == "__main__":
    # A child inherits our peak of memory, so that section comes first.
    main(memory=memory, nodes=nodes, shuffle=shuffle, weights=weights)
