import re
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import pytest
from matplotlib import pyplot as plt
from matplotlib.offsetbox import AnnotationBbox

import nx_motifs

matplotlib.use("agg")
KARATE = nx.karate_club_graph()
HOSTILE = '<script>alert("$x^$")</script>'
MARKED = nx.relabel_nodes(nx.gnp_random_graph(14, 0.2, 1, directed=True), {0: HOSTILE})
nx.set_edge_attributes(
    MARKED, {edge: ["+", HOSTILE][i % 2] for i, edge in enumerate(MARKED.edges)}, "sign"
)
RESULTS = {
    "census": lambda: nx_motifs.census(KARATE, 5),
    "estimate": lambda: nx_motifs.estimate_census(KARATE, 4, fraction=0.5, seed=1),
    "z-scores": lambda: nx_motifs.motif_zscores(KARATE, 4, n_random=20, seed=1),
    "coloured": lambda: nx_motifs.motif_zscores(MARKED, 3, n_random=20, seed=1, edge_color="sign"),
    "profile": lambda: nx_motifs.subgraph_profile(MARKED, 3, edge_color="sign"),
    "orbits": lambda: nx_motifs.orbit_profile(KARATE, 4),
    "edge orbits": lambda: nx_motifs.edge_profile(MARKED, 3, orbits=True, edge_color="sign"),
    "networks": lambda: nx_motifs.compare_networks({HOSTILE: MARKED}, 4, n_random=9, seed=1),
    "comparison": lambda: nx_motifs.compare_filters(KARATE, 4, seed=1),
}


@pytest.mark.filterwarnings("ignore:the .* filter keeps")
@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_each_bar_or_column_has_its_pattern_and_none_overlap(make):
    ax = make().plot()
    ax.figure.canvas.draw()
    boxes = [a.get_window_extent() for a in ax.artists if isinstance(a, AnnotationBbox)]
    assert len(boxes) in (len(ax.get_xticks()), len(ax.get_yticks()))
    assert len(boxes) > 5
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(
        ax.figure.bbox.containsx(box.x0) and ax.figure.bbox.containsy(box.y0) for box in boxes
    )


def test_bars_are_the_counts_on_the_users_axes():
    _, ax = plt.subplots()
    assert nx_motifs.census(KARATE, 4).plot(ax) is ax
    assert [bar.get_width() for bar in ax.patches] == [1098, 681, 452, 85, 36, 11]


def test_verdicts_are_drawn_as_counts_beside_the_expected_ones():
    scores = nx_motifs.motif_zscores(nx.ring_of_cliques(20, 4), 4, n_random=100, seed=1)
    table, ax = scores.summary(), scores.plot()
    assert [bar.get_width() for bar in ax.patches] == table["count"].tolist()
    assert ax.containers[-1][0].get_xdata().tolist() == table["expected"].tolist()
    labels = ax.child_axes[0].get_yticklabels()
    assert labels[0].get_text() == "motif: 20, expected < 0.01\nfold > 2000, q = 0.0196"
    assert ax.get_xlabel().strip() == "occurrences, against 100 random graphs (degree)"
    ax.figure.canvas.draw()
    assert all(ax.figure.bbox.containsx(text.get_window_extent().x1) for text in labels)
    for html in scores.to_html(), scores._repr_html_():
        assert re.search("clique4.*?>20<.*?&lt; 0.01.*?&gt; 2000", html)
        assert "Smaller motifs are not allowed for" in html


def test_empty_results_draw_empty_axes():
    G = nx.empty_graph(3)
    for result in (
        nx_motifs.census(G, 3),
        nx_motifs.motif_zscores(G, 3, n_random=2),
        nx_motifs.subgraph_profile(G, 3),
    ):
        ax = result.plot()
        ax.figure.canvas.draw()
        assert not ax.patches


def test_a_drawing_has_its_nodes_edges_heads_and_legend():
    ax = nx_motifs.draw_motif("030T[n=gene,tf,tf;e=+,-,+]")
    assert len(ax.patches) == 3 + 3 + 3
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "node gene",
        "node tf",
        "edge + (activation)",
        "edge - (repression)",
    ]
    assert len({patch.get_facecolor() for patch in ax.patches}) == 4


def test_users_text_stays_text(tmp_path):
    scores, profile = RESULTS["coloured"](), RESULTS["profile"]()
    report = scores.to_html(tmp_path / "report.html", title=HOSTILE)
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == report
    assert report.count("<svg") == len(scores)
    for html in (report, scores._repr_html_(), profile._repr_html_()):
        assert "&lt;script&gt;" in html
        assert not re.search("<script|src=|href=|url\\(|@import", html)
    motif = next(motif for motif in scores if "script" in motif.name)
    assert ElementTree.fromstring(motif._repr_svg_())[0].text == motif.name
