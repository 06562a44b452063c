"""Programs that follow the last release's manual keep working, after the changelog's steps."""

import gzip
import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from manual import given_names, prepare
from naive import HAS_NAUTY
from releases import KARATE, STORED, documented_calls

import nx_motifs
from nx_motifs.bio import essential

CALLS = json.loads((STORED / "0.3.0.calls.json").read_text(encoding="utf-8"))
TODAY = documented_calls()
# test_manual.py runs the pages that still begin with the same calls.
CHANGED = [page for page, calls in CALLS.items() if TODAY.get(page, [])[: len(calls)] != calls]
RESULTS = pickle.loads(gzip.decompress((STORED / "0.3.0.results.gz").read_bytes()))
PAPERS_RULE = dict(z=2, p=0.01, fdr=None, strict=False)


@pytest.mark.filterwarnings("ignore:the .* filter keeps")
@pytest.mark.parametrize("page", CHANGED)
def test_the_documented_calls_run_without_an_error_or_a_warning(page, tmp_path, monkeypatch):
    prepare(page, "".join(CALLS[page]), tmp_path, monkeypatch)
    monkeypatch.setattr(essential, "_TREES_IN_A_FOREST", 10)  # No number is looked at.
    names = given_names()
    for source in CALLS[page]:
        if HAS_NAUTY or ".label" not in source:
            exec(compile(source, page, "exec"), names)


def shown(name):
    """Return what a result of the last release showed, and its table."""
    contents = RESULTS[name][1]
    split = contents["table"]
    return contents, pd.DataFrame(split["data"], split["index"], split["columns"])


def test_the_steps_give_the_z_scores_and_the_motifs_of_the_last_release():
    contents, then = shown("z-scores")
    steps = dict(statistic="concentration", rewiring="igraph")
    scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 4, n_random=200, seed=1, **steps)
    table = scores.to_pandas().sort_values("z", ascending=False)
    table["mean"] = table["expected"] / scores.census.total
    columns = ["id", "count", "concentration", "mean", "z"]
    pd.testing.assert_frame_equal(table[columns], then[columns], check_names=False)
    assert list(map(str, scores.motifs(**PAPERS_RULE))) == contents["motifs {}"]
    assert list(map(str, scores.antimotifs(**PAPERS_RULE))) == contents["antimotifs {}"]


def test_the_steps_give_its_nemo_profile():
    steps = dict(statistic="concentration", rewiring="igraph")
    scores = nx_motifs.motif_zscores(KARATE, 4, n_random=30, seed=1, **steps)
    table = nx_motifs.nemo_profile(KARATE, 4, motifs=scores.motifs(**PAPERS_RULE)).to_pandas()
    assert table.to_dict() == shown("nemo profile")[1].to_dict()


def test_the_steps_give_its_z_scores_of_nodes_and_weights():
    options = dict(n_random=9, seed=1)
    for name, table in {
        "node": nx_motifs.node_zscores(KARATE, motifs="triangle", rewiring="igraph", **options),
        "weight": nx_motifs.weight_zscores(KARATE, 3, null_model="shuffle", **options),
    }.items():
        columns = ["count", "expected", "z", "p"]
        np.testing.assert_allclose(table[columns], shown(f"{name} z-scores")[1][columns], atol=1e-9)


def test_the_steps_give_its_essential_nodes():
    report = nx_motifs.predict_essential(
        KARATE, range(0, 34, 3), features="subgraph", classifier="tree", cv=3, seed=1
    )
    assert report.scores == shown("essentiality")[0]["scores"]
