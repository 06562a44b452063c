"""What a release promises, in a form to store: its names, documented calls and results.

`python tests/releases.py` writes them for the installed version into stored/. The files of earlier
releases are never written again.
"""

import contextlib
import doctest
import gzip
import io
import json
import pickle
import re
import warnings
from pathlib import Path

import networkx as nx
import pandas as pd
from knowledge import go, toy_ontology
from manual import PAGES, as_doctest, name_of, own_members
from naive import HAS_NAUTY

import nx_motifs
from nx_motifs import MotifFeatures, NodeMotifFeatures
from nx_motifs.cli.main import _COMMANDS, main

STORED = Path(__file__).with_name("stored")
KARATE = nx.karate_club_graph()
FRAMES = (
    "comparison",
    "graphlet degrees",
    "occurrences",
    "significance profiles",
    "distances",
    "node z-scores",
    "weight z-scores",
    "simplices",
    "simplices by edge",
    "groups of networks",
)


def signed_graph():
    arcs = [(u, v) for u in range(12) for v in ((u * u + 1) % 12, (u + 1) % 12) if u != v]
    return nx.DiGraph([(u, v, {"sign": "+-"[(u + v) % 3 > 0]}) for u, v in arcs])


def typed_graph():
    G = signed_graph()
    nx.set_node_attributes(G, {node: ["tf", 1, True][node % 3] for node in G}, "kind")
    G.edges[0, 1]["sign"] = ("+", "-")
    return G


def results():
    """Return at least one object of each public class, and of each variety of it."""
    G, typed = signed_graph(), typed_graph()
    colors = dict(node_color="kind", edge_color="sign")
    query = nx_motifs.Query("a -> b -> c, c !-> a", where={"b": {"kind": "tf"}}, induced=False)
    ontology = toy_ontology({node: go(3 + node % 2, 8, 10) for node in KARATE})
    knowledge = dict(complexes=[range(20)], modules=[range(10, 34)], ontology=ontology)
    evaluation = nx_motifs.evaluate_motifs(KARATE, 3, **knowledge)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "no term of the nodes is deeper|the .* filter keeps")
        comparison = nx_motifs.compare_filters(KARATE, 3, seed=1, **knowledge)
    return {
        "motif": nx_motifs.Motif.from_name("030T[n=gene,tf,tf;e=+,+|-,+]"),
        "census": nx_motifs.census(KARATE, 5),
        "census with long ids": nx_motifs.census(G, 10),
        "coloured census": nx_motifs.census(typed, 3, **colors),
        "estimate": nx_motifs.estimate_census(G, 4, fraction=0.5, seed=1),
        "z-scores": nx_motifs.motif_zscores(nx.les_miserables_graph(), 4, n_random=200, seed=1),
        "z-scores of G's patterns": nx_motifs.motif_zscores(G, 5, n_random=30, seed=1),
        "coloured z-scores by count": nx_motifs.motif_zscores(
            G, 3, n_random=30, seed=1, edge_color="sign", statistic="count"
        ),
        "sampled z-scores": nx_motifs.motif_zscores(KARATE, 4, n_random=9, fraction=0.5, seed=1),
        "subgraph profile": nx_motifs.subgraph_profile(KARATE, 4),
        "orbit profile": nx_motifs.orbit_profile(typed, 3, **colors),
        "nemo profile": nx_motifs.nemo_profile(
            KARATE, 4, n_random=100, seed=1, statistic="concentration"
        ),
        "ontology": ontology,
        "evaluation": evaluation,
        "scores by pattern": evaluation.by_pattern,
        "reduction": nx_motifs.edge_go_filter(KARATE, ontology, 2),
        "reduction with clusters": nx_motifs.voltage_filter(KARATE, 2, seed=1),
        "comparison": comparison,
        "graphlet degrees": nx_motifs.graphlet_degrees(KARATE, 4),
        "essentiality": nx_motifs.predict_essential(
            KARATE, range(0, 34, 3), features="subgraph", cv=3, seed=1
        ),
        "count features": MotifFeatures().fit([G]),
        "coloured features": MotifFeatures(3, "concentration", **colors).fit([typed]),
        "z-score features": MotifFeatures(3, "zscore", null_model="degree", seed=1).fit([G]),
        "orbit features": NodeMotifFeatures(typed, 3, "orbit", **colors).fit(),
        "edge profile": nx_motifs.edge_profile(typed, 3, orbits=True, **colors),
        "copies": nx_motifs.census(KARATE, 4).non_induced(),
        "z-scores by group": nx_motifs.motif_zscores(
            KARATE, 3, n_random=100, groups="club", seed=1
        ),
        "occurrences": nx_motifs.occurrence_table(KARATE, "triangle", weight="weight"),
        "significance profiles": nx_motifs.compare_networks([G, typed], n_random=9, seed=1),
        "distances": nx_motifs.graphlet_distances([KARATE, nx.wheel_graph(9)]),
        "edge features": nx_motifs.OrbitFeatures(3, "edge", **colors).fit([typed]),
        "query": query,
        "query with an arc either way": nx_motifs.Query("a -- b, r -> a, r -> b"),
        "z-scores by distance": nx_motifs.motif_zscores(
            KARATE, 3, distance=[[node % 3] for node in KARATE], n_random=9, seed=1
        ),
        "groups of networks": nx_motifs.compare_groups(
            [nx.wheel_graph(n) for n in range(6, 14)],
            ["a", "b"] * 4,
            measure="concentration",
            seed=1,
        ),
        "edge table": nx_motifs.read_edges(
            io.StringIO("pre,post,region,n\na,b,L,3\na,b,R,4\nb,c,L,1\n"),
            nodes=io.StringIO("id,kind,size\na,x,1.5\nb,y,\nc,x,2\n"),
        ),
        "chosen census": nx_motifs.census(typed, motifs=["ffl", query]),
        "chosen z-scores": nx_motifs.motif_zscores(typed, motifs=query, n_random=9, seed=1),
        "chosen profile": nx_motifs.orbit_profile(typed, motifs=["cascade", query]),
        "chosen features": MotifFeatures(motifs=["ffl", query]).fit([typed]),
        "shuffled z-scores": nx_motifs.motif_zscores(
            G, 3, null_model="shuffle", edge_color="sign", n_random=9, seed=1
        ),
        "node z-scores": nx_motifs.node_zscores(KARATE, motifs="triangle", n_random=9, seed=1),
        "weight z-scores": nx_motifs.weight_zscores(KARATE, 3, n_random=9, seed=1),
        "simplices": nx_motifs.simplex_counts(G),
        "simplices by edge": nx_motifs.simplex_counts(G, by="edge"),
        "profile of pairs": nx_motifs.edge_profile(G, 3, pairs=[(0, 5), (5, 0)], orbits=True),
        "row of a profile": nx_motifs.subgraph_profile(KARATE, motifs=["square"])[0],
        "essentiality by a profile": nx_motifs.predict_essential(
            KARATE, range(0, 34, 3), features=nx_motifs.orbit_profile(KARATE, 3), cv=3, seed=1
        ),
        "essentiality of some": nx_motifs.predict_essential(
            KARATE, {node: node % 3 == 0 for node in range(24)}, features="orbit", cv=3, seed=1
        ),
        "features with safe names": MotifFeatures((1, 2), safe_names=True, **colors).fit([typed]),
        "features of two sizes": NodeMotifFeatures(KARATE, (3, 4), "subgraph").fit(),
        "nemo features": NodeMotifFeatures(nx.ring_of_cliques(6, 4), n_random=100, seed=1).fit(),
    }


def _table(frame):
    return frame.to_dict("split") | {"index name": frame.index.name}


def contents(thing):
    """Return what a stored object shows of itself, in plain Python types."""
    kind, shown = type(thing).__name__, {}
    if hasattr(thing, "to_pandas"):
        shown["table"] = _table(thing.to_pandas())
    attributes = {
        "Motif": "k directed id name edges orbits node_colors edge_colors" + " label" * HAS_NAUTY,
        "Query": "name roles edges orbits induced description",
        "Census": "k directed total",
        "Significance": "k directed statistic null_model n_random",
        "Profile": "k directed nodes",
        "EdgeProfile": "k directed edges",
        "OrbitFeatures": "k by directed_",
        "Evaluation": "total in_complex in_module go_score",
        "Reduction": "removed_edges clusters parameters kept",
        "EssentialityReport": "auc accuracy degree_auc scores essential feature_names",
        "MotifFeatures": "k kind n_random null_model seed seed_ directed_",
        "NodeMotifFeatures": "k kind n_random seed",
    }
    shown |= {name: getattr(thing, name) for name in attributes.get(kind, "").split()}
    if isinstance(thing, pd.DataFrame):
        shown |= {"table": _table(thing), "attrs": thing.attrs}
    elif isinstance(thing, pd.Series):
        shown["table"] = _table(thing.to_frame())
    elif isinstance(thing, dict):
        shown["scores"] = {m.name: v if isinstance(v, int) else tuple(v) for m, v in thing.items()}
    elif kind == "Significance":
        shown["census"] = contents(thing.census)
        if not thing._is_chosen:
            shown["by concentration"] = _table(thing.by("concentration").to_pandas())
    elif kind == "Profile" and thing.significance is not None:
        shown["significance"] = contents(thing.significance)
    elif kind == "GeneOntology":
        shown["terms"] = {
            term: (thing.name(term), thing.depth(term), thing.namespace(term))
            for term in thing.terms(0) | thing.terms(1)
        }
    elif kind == "EdgeTable":
        G = thing.to_networkx()
        shown["graph"] = G.is_directed(), G.graph, list(G.nodes(True)), list(G.edges(data=True))
    elif kind == "Reduction":
        shown["graph"] = list(thing.graph.nodes(data=True)), list(thing.graph.edges(data=True))
    elif kind == "EssentialityReport":
        shown["confusion"] = thing.confusion.tolist()
        shown["model"] = thing.model.predict_proba([[9] * len(thing.feature_names)]).tolist()
    elif kind.endswith("Features"):
        shown["names"] = thing.get_feature_names_out().tolist()
        if kind == "NodeMotifFeatures":
            shown["profile"] = contents(thing.profile_)
            shown["rows"] = thing.transform([3, 0]).tolist()
        elif kind == "OrbitFeatures":
            shown["rows"] = thing.transform([typed_graph()])[0].tolist()
        elif thing.kind != "zscore":  # Those rows depend on the draws, which a release may change.
            shown["rows"] = thing.transform([typed_graph()]).tolist()
    return shown


def _flags(command):
    """Return each flag of a command's help, with its choices if it has any."""
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main([command, "--help"])
    found = re.findall(r"(?m)(?:^  |, )(--?[a-z][\w-]*)(?: \{(.*?)\})?", output.getvalue())
    return {flag: choices.split(",") if choices else [] for flag, choices in found}


def surface(examples):
    """Return the names that programs may rely on: of the classes' members, and of flags."""
    public = {name: getattr(nx_motifs, name) for name in nx_motifs.__all__}
    return {
        "members": {
            type(thing).__name__: [name for name in dir(thing) if not name.startswith("_")]
            for thing in examples.values()
            if type(thing) in public.values()
        },
        "flags": {command: _flags(command) for command in _COMMANDS},
    }


def documented_calls():
    """Return the code of each page of the manual and of each docstring, without what it prints."""
    texts = {name_of(page): as_doctest(page.read_text(encoding="utf-8")) for page in PAGES}
    for name in nx_motifs.__all__:
        thing = getattr(nx_motifs, name)
        texts[f"help({name})"] = "\n\n".join([thing.__doc__, *dict(own_members(thing)).values()])
    examples = {name: doctest.DocTestParser().get_examples(text) for name, text in texts.items()}
    return {
        name: [example.source for example in some if example.exc_msg is None]
        for name, some in examples.items()
        if some
    }


def _write_new(name, content):
    with open(STORED / f"{nx_motifs.__version__}.{name}", "xb") as file:
        file.write(content)


if __name__ == "__main__":
    pd.options.mode.string_storage = "python"  # So the tables open without pyarrow.
    examples = results()
    stored = {name: (pickle.dumps(thing), contents(thing)) for name, thing in examples.items()}
    _write_new("results.gz", gzip.compress(pickle.dumps(stored), mtime=0))
    _write_new("surface.json", json.dumps(surface(examples), indent=1).encode() + b"\n")
    _write_new("calls.json", json.dumps(documented_calls(), indent=1).encode() + b"\n")
