"""The report: what it states, and how a browser lays it out."""

import json
import os
import re
import shutil
import subprocess

import networkx as nx
import pytest

import nx_motifs

MEASURE = """<script>
const right = [...document.querySelectorAll("body *")].map(e => e.getBoundingClientRect().right);
const drawn = [...document.querySelectorAll("svg")].filter(e => e.clientWidth > 20).length;
parent.postMessage(JSON.stringify({width: innerWidth, right: Math.max(...right), drawn}), "*");
</script>"""
FRAME = """<iframe src="report.html" style="width:{}px;height:900px;border:0"></iframe>
<script>onmessage = event => document.title = event.data</script>"""
BROWSER = """--headless --disable-gpu --disable-background-networking --disable-component-update
--disable-quic --disable-sync --no-first-run --virtual-time-budget=3000 --dump-dom"""


@pytest.fixture(scope="module")
def scores():
    G = nx.les_miserables_graph()
    G.name = "Les Miserables"
    return nx_motifs.motif_zscores(G, 4, n_random=100, seed=7)


def test_the_report_states_its_run_and_leads_with_the_motifs(scores):
    words = re.sub(r"<(style|svg).*?</\1>|<.*?>", " ", scores.to_html(), flags=re.DOTALL)
    for fact in "Les Miserables", "77 nodes and 254 edges", "n_random=100", "(seed 7)":
        assert fact in words
    assert f"nx-motifs {nx_motifs.__version__}" in words
    assert words.index("clique of 4 nodes") < words.index("star of 4 nodes")


def test_the_examples_are_occurrences(scores):
    G = nx.les_miserables_graph()
    examples = re.search('<table class="examples">(.*?)</table>', scores.to_html())[1]
    rows = [re.findall("<td>(.*?)</td>", row) for row in examples.split("<tr>")[2:]]
    assert rows and all(G.subgraph(row).size() == 6 for row in rows)


@pytest.mark.parametrize("width", [360, 800, 1400])
def test_in_chromium_nothing_leaves_the_window(scores, width, tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install Chromium")
    (tmp_path / "report.html").write_text(scores.to_html() + MEASURE, encoding="utf-8")
    (tmp_path / "frame.html").write_text(FRAME.format(width))
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    options = [*BROWSER.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    options += ["--no-sandbox"] * is_root  # Chromium does not start as root without it.
    command = [browser, *options, (tmp_path / "frame.html").as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    seen = json.loads(re.search("<title>(.*?)</title>", page)[1])
    assert seen["right"] <= seen["width"] == width
    assert seen["drawn"] == len(scores)
