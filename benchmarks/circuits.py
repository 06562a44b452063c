"""Connectomes and tissues: simplices, shuffled cell types, queries on tables, and spellings.

python benchmarks/circuits.py [simplices] [whole_larva] [shuffles] [tables] [orbits] [spellings]
[pairs] [estimate]

It looks for flagser-count, and for SCOPE's 5voc and preprocess, on PATH. `tables` needs DuckDB.
All but `whole_larva` and `estimate` take one core.
"""

import os
import runpy
import shutil
import sys
from functools import cache, partial
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import peers
import recent
from harness import DATA, agree, best, load, main, row, run, table
from scipy.sparse import csr_array, triu

import nx_motifs

TEN_MINUTES = 600
STRONG = {"weight": lambda synapses: synapses >= 5}
CIRCUIT = nx_motifs.Query(
    "s -> a, s -> b, a -> d, b -> d",
    where={"s": {"type": "sensory"}, "d": {"type": "descending"}}
    | {tuple(edge): STRONG for edge in ("sa", "sb", "ad", "bd")},
    induced=False,
)
# Two paths of two arcs between the same ends are one occurrence.
CIRCUIT_IN_SQL = """
select sum(paths * (paths - 1) // 2) from (
    select count(*) as paths
    from edges x join edges y on y.source = x.target
    join nodes s on s.id = x.source join nodes d on d.id = y.target
    where s.type = 'sensory' and d.type = 'descending' and x.weight >= 5 and y.weight >= 5
    group by s.id, d.id
)
"""


@cache
def probe(name):
    return runpy.run_path(DATA.parent / "probe" / f"{name}.py")


def brain():
    return recent.graph("brain")


def larva(least_synapses):
    found = nx_motifs.read_edges(DATA / "recent" / "larva.csv.gz", directed=True)
    edges = found.edges[found.edges["weight"] >= least_synapses]
    ends = [found.nodes.index.get_indexer(edges[end]) for end in (found.source, found.target)]
    return csr_array((np.ones(len(edges), np.int8), ends), (len(found.nodes),) * 2)


def tissue():
    matrix, types = probe("shuffle_probe")["tissue"]()
    edges = pd.DataFrame(dict(zip(("source", "target"), triu(matrix).nonzero(), strict=True)))
    return nx_motifs.EdgeTable(edges, directed=False, nodes=pd.DataFrame({"type": types}))


def in_turns(*calls, turns=5):
    """Return each call's least seconds, from turns in which all meet the same noise."""
    times = [[best(call, 1)[0] for call in calls] for _ in range(turns + 1)]
    return np.min(times[1:], axis=0).tolist()


def simplices():
    table("All simplices", "network", "peer", "peer, s", "ours, s", "ratio")
    count, G = partial(nx_motifs.simplex_counts, n_jobs=1), brain()
    counts = count(G).tolist()
    for by in None, "node":
        seconds, _ = best(partial(count, G, by=by))
        name = f"`brain()`{', by node' if by else ''}"
        if theirs := peers.flagser_count(G, by):
            agree("flagser-count", counts, theirs[1])
            row(name, "flagser-count", theirs[0].seconds, seconds, theirs[0].seconds / seconds)
        else:
            row(name, "", "", seconds, "")
    by_probe, G = probe("simplex_probe")["simplices"], larva(2)
    by_probe(larva(9), 9)
    seconds, counts = best(partial(count, G), 2)
    # The probe's time depends on how many sets it keeps, so it gets the best of three sizes.
    theirs, found = min(best(partial(by_probe, G, 1 << bits), 1) for bits in (20, 22, 24))
    agree("the probe", counts.tolist(), found)
    row("larva, from 2 synapses", "the probe", theirs, seconds, theirs / seconds)


def whole_larva():
    table("The whole larva, on all cores", "max_dimension", "simplices there", "seconds", "MB")
    setup = f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r}); import circuits"
    for highest in range(6, 67):
        count = f"circuits.nx_motifs.simplex_counts(circuits.larva(1), max_dimension={highest})"
        program = f"{setup}; print({count}.iloc[-1])"
        if not (done := run([sys.executable, "-c", program], limit=TEN_MINUTES)):
            return row(highest, "", f"over {TEN_MINUTES}", "")
        row(highest, f"{int(done.output):,}", done.seconds, done.megabytes)


def shuffles():
    header = "k", "the probe, ms", "ours, ms", "ratio"
    table("One shuffle of `tissue()`. Ours is a thousandth of a whole call", *header)
    (matrix, types), G = probe("shuffle_probe")["tissue"](), tissue()
    score = partial(nx_motifs.motif_zscores, G, null_model="shuffle", node_color="type", n_jobs=1)
    for k in 3, 4:
        count = probe("shuffle_probe")["lister"](matrix, k, types.max() + 1)
        counts = np.sort(count(types))
        agree("the probe", sorted(score(k, n_random=50).census.values()), [*counts[counts > 0]])
        shuffle = np.random.default_rng(1).permutation
        theirs = best(lambda: [count(shuffle(types)) is None for _ in range(100)], 2)[0] / 100
        seconds = best(partial(score, k, n_random=1000), 2)[0] / 1000
        row(k, 1000 * theirs, 1000 * seconds, theirs / seconds)


def tables():
    import duckdb

    header = "DuckDB, s", "ours, s", "ratio"
    table("A circuit in `brain()`, from two DataFrames, with the loading", *header)
    arcs, draw = brain().tocoo(), np.random.default_rng(1)
    weights = draw.geometric(0.3, arcs.nnz)
    edges = pd.DataFrame({"source": arcs.row, "target": arcs.col, "weight": weights})
    types = draw.choice(["sensory", "descending", "other"], arcs.shape[0], p=[0.1, 0.01, 0.89])
    nodes = pd.DataFrame({"id": range(len(types)), "type": pd.Categorical(types)})

    def ours():
        G = nx_motifs.EdgeTable(edges, directed=True, nodes=nodes)
        return nx_motifs.census(G, motifs=CIRCUIT, n_jobs=1).total

    def theirs():
        with duckdb.connect(config={"threads": 1}) as database:
            database.from_df(edges).create("edges")
            database.from_df(nodes).create("nodes")
            return database.execute(CIRCUIT_IN_SQL).fetchone()[0]

    agree("DuckDB", ours(), theirs())
    peer, seconds = in_turns(theirs, ours, turns=9)
    row(peer, seconds, peer / seconds)


def orbits():
    if not shutil.which("5voc"):
        return
    header = "network", "5voc, s", "its preprocessing, s", "ours, s", "ratio", "from networkx"
    table("73 orbits of a sparse matrix. The ratios leave out SCOPE's preprocessing", *header)
    graphs = {name: load(name, False) for name in ("ca_grqc", "foldoc", "wiki_vote")}
    for name, G in (graphs | {"HuRI": recent.graph("HuRI")}).items():
        kinds = nx.to_scipy_sparse_array(G, weight=None), G
        ours = [partial(nx_motifs.graphlet_degrees, one, 5, n_jobs=1) for one in kinds]
        with peers.scope_fives(G) as (preprocessing, theirs, cliques):
            agree("5voc", np.asarray(ours[0]())[:, 72].sum() // 5, cliques)
            peer, seconds, from_networkx = in_turns(theirs, *ours, turns=9)
        row(name, peer, preprocessing, seconds, peer / seconds, peer / from_networkx)


def with_a_hub(leaves):
    G = nx.gnm_random_graph(leaves, leaves, 1)
    G.add_edges_from([("hub", leaf) for leaf in G])
    return G


def spellings():
    table("One pattern, spelt in two ways", "network", "query", "name", "name, s", "query / name")
    HuRI, hub = recent.graph("HuRI"), with_a_hub(4000)
    count = partial(nx_motifs.census, n_jobs=1)
    for network, G, text, name in [
        ("HuRI", HuRI, "a -- b -- c -- d -- e", "path5"),
        ("HuRI", HuRI, "h -- a, h -- b, h -- c", "star4"),
        ("a hub of 4,000", hub, "h -- a, h -- b, h -- c", "star4"),
        ("a hub of 4,000", hub, "a -- h, h -- b, h -- c, h -- d", "star5"),
    ]:
        agree(text, count(G, motifs=text).total, count(G, motifs=name).total)
        query, named = in_turns(*(partial(count, G, motifs=one) for one in (text, name)))
        row(network, f"`{text}`", f"`{name}`", named, query / named)
    copies = nx_motifs.Query("ffl", induced=False)
    for network, G in ("larva", larva(1)), ("`brain()`", brain()):
        query, whole = in_turns(partial(count, G, motifs=copies), partial(count, G, 3))
        row(network, "copies of `ffl`", "all triads", whole, query / whole)


def pairs():
    header = "pairs", "k = 4, ratio", "k = 5, ratio"
    table("edge_profile of 1,000 pairs of HuRI, over that of all its edges", *header)
    G = recent.graph("HuRI")
    profile = partial(nx_motifs.edge_profile, G, n_jobs=1)
    kinds = "any two nodes", "two steps apart", "edges"
    chosen = {kind: recent.some_pairs(G, kind) for kind in kinds}
    chosen["two of the 46 largest hubs"] = [*combinations(sorted(G, key=G.degree)[-46:], 2)][:1000]
    for kind, some in chosen.items():
        ratios = []
        for k in 4, 5:
            linked = [pair for pair in some if G.has_edge(*pair)]
            found, of_edges = profile(k, pairs=some), profile(k)
            agree("the whole profile", [found[e] for e in linked], [of_edges[e] for e in linked])
            seconds, whole = in_turns(partial(profile, k, pairs=some), partial(profile, k))
            ratios.append(seconds / whole)
        row(kind, *ratios)


def estimate():
    header = "exact, s", "`error=0.1`, s", "ratio", "worst error"
    table("`nervous_system()` at k = 4, on all cores", *header)
    G = probe("brain")["nervous_system"]()
    exact, counts = best(partial(nx_motifs.census, G, 4), 1)
    seconds, sample = best(partial(nx_motifs.estimate_census, G, 4, error=0.1, seed=1), 2)
    common = [motif for motif, count in counts.items() if count >= 1e-4 * counts.total]
    row(exact, seconds, seconds / exact, max(abs(sample[m] / counts[m] - 1) for m in common))


if __name__ == "__main__":
    main(
        simplices=simplices,
        shuffles=shuffles,
        tables=tables,
        orbits=orbits,
        spellings=spellings,
        pairs=pairs,
        estimate=estimate,
        whole_larva=whole_larva,
    )
