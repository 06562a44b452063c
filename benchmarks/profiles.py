"""Profiles, instances and colours, each beside what it should cost no more than.

python benchmarks/profiles.py [profiles] [instances] [colors]
"""

from harness import DATA, agree, best, load, main, row, table

import nx_motifs
from nx_motifs.counting.engines.counter import forced
from nx_motifs.counting.engines.formulas.engine import PlainFormulas
from nx_motifs.counting.engines.walk.engine import WalkByPairs, WalkByTriples

# The engines of a census and of a profile
METHODS = {"walk": (WalkByTriples, WalkByPairs), "formulas": (PlainFormulas, PlainFormulas)}


def profiles():
    table(
        "A profile beside the census by the same method, all cores",
        "network, k",
        "method",
        "census, s",
        "profile, s",
        "ratio",
        "non-zero cells",
    )
    for name, k, method in (
        ("yeast", 6, "walk"),
        ("ecoli", 7, "walk"),
        ("yeastppi", 5, "walk"),
        ("yeastppi", 5, "formulas"),
    ):
        G = load(name)
        with forced(METHODS[method][0]):
            census, counts = best(lambda: nx_motifs.census(G, k), 9)
        with forced(METHODS[method][1]):
            seconds, found = best(lambda: nx_motifs.subgraph_profile(G, k), 9)
        agree("the profile", [k * n for n in counts.values()], found.matrix.sum(axis=0).tolist())
        row(f"{name} {k}", method, census, seconds, seconds / census, f"{found.matrix.nnz:,}")


def instances():
    G, hub = load("dip_core"), load("wiki_vote", False)
    profile = nx_motifs.nemo_profile(G, 4, motifs=["clique4"])
    table("Instances", "job", "occurrences", "seconds")
    jobs = {
        "collect dip_core's cliques": lambda: len(
            list(*nx_motifs.nemo_collect(G, profile).values())
        ),
        "list all its subgraphs": lambda: len(list(nx_motifs.sample_subgraphs(G, 4, fraction=1))),
        f"the first of wiki_vote's {nx_motifs.census(hub, 4)['star4']:,} stars": lambda: len(
            [next(nx_motifs.instances(hub, "star4"))]
        ),
    }
    for label, job in jobs.items():
        seconds, found = best(job)
        row(label, f"{found:,}", seconds)


def colors():
    G = nx_motifs.read_network(DATA / "formats" / "trrust_rawdata.human.tsv")
    (plain, counts), (signed, colored) = (
        best(lambda: nx_motifs.census(G, 4, edge_color=color), 7) for color in (None, "sign")
    )
    agree("the coloured census", counts.total, colored.total)
    table("TRRUST, k = 4, all cores", "plain, s", "patterns", "with signs, s", "patterns", "ratio")
    row(plain, len(counts), signed, f"{len(colored):,}", signed / plain)


if __name__ == "__main__":
    main(profiles=profiles, instances=instances, colors=colors)
