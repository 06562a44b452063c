"""Many kinds of job, beside the same jobs in another copy of the package, such as the last release.

NX_MOTIFS_RELEASE=FOLDER python benchmarks/regressions.py [large] [counts] [scores] [features]

The folder holds the other copy's `nx_motifs`. Each copy lives in one process, and they take turns,
to share the machine's noise. A job's value must be the same in both.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from harness import agree, main, row, table

CENSUS = "census(G, {}).total"
PROFILE = "int({}.matrix.sum())"
SCORES = "motif_zscores(G, {}, n_random={}, seed=1{}).census.total"
SIGNED = ", edge_color='weight'"
PUBLISHED = {"yeast": 7, "ecoli": 8, "social": 8, "electronic": 9, "yeastppi": 6, "dolphins": 9}
# A graph, a statement and its number of turns
SECTIONS = {
    "large": [
        ("graph('brain')", CENSUS.format(4), 4),
        ("graph('brain')", SCORES.format(3, 20, ""), 2),
        ("graph('brain')", SCORES.format(4, 20, ""), 2),
        ("graph('larva')", PROFILE.format("orbit_profile(G, 4)"), 15),
    ],
    "counts": [
        *((f"load({name!r})", CENSUS.format(k), 7) for name, k in PUBLISHED.items()),
        *((f"load({name!r}, False)", CENSUS.format(4), 15) for name in ("ca_grqc", "wiki_vote")),
        ("load('ca_grqc')", CENSUS.format(5), 15),
        ("load('wiki_vote', False)", CENSUS.format(5), 5),
        ("load('ca_grqc')", "int(graphlet_degrees(G, 4).sum().sum())", 15),
        ("load('ca_grqc')", "int(graphlet_degrees(G, 5).sum().sum())", 15),
        ("load('wiki_vote')", CENSUS.format(3), 15),
        ("load('yeast')", PROFILE.format("subgraph_profile(G, 6)"), 15),
        ("load('ecoli')", PROFILE.format("subgraph_profile(G, 7)"), 7),
        ("load('yeastppi')", PROFILE.format("subgraph_profile(G, 5)"), 15),
        ("load('yeastppi')", PROFILE.format("orbit_profile(G, 6)"), 3),
        ("load('dip_core')", "len(list(instances(G, 'diamond')))", 15),
        ("graph('collectri')", CENSUS.format(f"4{SIGNED}"), 7),
        ("graph('collectri')", PROFILE.format(f"orbit_profile(G, 4{SIGNED})"), 3),
        ("graph('collectri')", CENSUS.format(5), 3),
        ("graph('larva')", PROFILE.format("edge_profile(G, 4)"), 3),
        ("graph('HuRI')", "estimate_census(G, 7, error=0.2, seed=1).total", 3),
    ],
    "scores": [
        ("load('yeast')", SCORES.format(5, 100, ""), 7),
        ("load('ecoli')", SCORES.format(6, 100, ""), 7),
        ("load('social')", SCORES.format(6, 100, ""), 7),
        ("load('electronic')", SCORES.format(7, 100, ""), 7),
        ("load('ecoli_transcription')", SCORES.format(4, 1000, ""), 7),
        ("load('dip_core')", SCORES.format(4, 1000, ""), 5),
        ("load('dip_core')", SCORES.format(5, 100, ""), 5),
        ("load('celegans')", SCORES.format(4, 1000, ""), 3),
        ("graph('larva')", SCORES.format(4, 50, ""), 3),
        ("graph('collectri')", SCORES.format(4, 100, ""), 3),
        ("graph('collectri')", SCORES.format(4, 200, SIGNED), 2),
        ("graph('HuRI')", SCORES.format(4, 200, ""), 3),
    ],
    "features": [
        ("random_graphs(10_000, False)", "int(MotifFeatures().fit_transform(G).sum())", 7),
        ("random_graphs(10_000, True)", "int(MotifFeatures().fit_transform(G).sum())", 7),
        *(
            (
                "enzymes()[0]",
                f"int(MotifFeatures({k}, node_color={color}).fit_transform(G).sum())",
                15,
            )
            for k in ((3, 4), (2, 3, 4, 5))
            for color in ("None", "'label'")
        ),
        ("enzymes()[0]", "len(OrbitFeatures((2, 3, 4, 5)).fit_transform(G))", 15),
        (
            "enzymes()[0][:150]",
            "MotifFeatures(kind='zscore', statistic='count', seed=1).fit_transform(G).sum()",
            3,
        ),
    ],
}


def serve():
    """Time each statement that comes in, on its graph."""
    import features
    import recent

    import nx_motifs

    names = {name: getattr(nx_motifs, name) for name in dir(nx_motifs)}
    names |= vars(features) | vars(recent)
    loaded = None
    for line in sys.stdin:
        graph, statement = json.loads(line)
        if graph != loaded:
            names["G"], loaded = eval(graph, names), graph
        began = time.perf_counter()
        value = eval(statement, names)
        print(json.dumps([time.perf_counter() - began, value]), flush=True)


def start(folder):
    command = [sys.executable, "-W", "ignore", __file__, "serve"]
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    return subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(folder)}, **pipes)


def ask(server, *job):
    print(json.dumps(job), file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def compare(section):
    table(section, "graph", "job", "the other, s", "ours, s", "ratio")
    with start(os.environ["NX_MOTIFS_RELEASE"]) as other, start(Path(__file__).parents[1]) as ours:
        for graph, statement, turns in SECTIONS[section]:
            results = [[ask(s, graph, statement) for s in (other, ours)] for _ in range(turns)]
            (before, expected), (seconds, value) = map(min, zip(*results, strict=True))
            agree("the other copy", value, expected)
            row(graph, statement, before, seconds, before / seconds)


if __name__ == "__main__":
    if sys.argv[1:] == ["serve"]:
        serve()
    else:
        main(**{section: lambda section=section: compare(section) for section in SECTIONS})
