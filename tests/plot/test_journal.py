"""What a journal asks of a figure: signs, steady paints, and nothing that overlaps."""

from itertools import combinations

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.colors import to_hex

import nx_motifs
from nx_motifs.core.sketch import BLUE, RED

matplotlib.use("agg")
KARATE = nx.karate_club_graph()
SIGNED = nx.gnp_random_graph(30, 0.15, 1, directed=True)
nx.set_edge_attributes(SIGNED, {edge: "+-"[sum(edge) % 2] for edge in SIGNED.edges}, "sign")


@pytest.fixture(scope="module")
def scores():
    return nx_motifs.motif_zscores(SIGNED, 3, edge_color="sign", n_random=20, seed=1)


@pytest.fixture(scope="module")
def comparison():
    clubs = [{node for node in KARATE if node % 2 == side} for side in (0, 1)]
    methods = ["ESU", "VOLTAGE", "EDGE BETWEENNESS"]
    return nx_motifs.compare_filters(KARATE, 3, complexes=clubs, methods=methods, seed=1)


@pytest.mark.filterwarnings("ignore:the .* filter keeps")
def test_in_a_grid_nothing_overlaps_or_is_clipped(scores, comparison):
    figure, axes = plt.subplots(3, 3, figsize=(11, 9))
    graphs = {"karate": KARATE, "novel": nx.les_miserables_graph()}
    plots = [
        scores.plot,
        nx_motifs.census(KARATE, 5).plot,
        nx_motifs.edge_profile(SIGNED, 3, orbits=True, edge_color="sign").plot,
        comparison.plot,
        comparison.plot.shares,
        nx_motifs.compare_networks(graphs, n_random=9, seed=1).plot,
        nx_motifs.graphlet_distances(graphs).plot,
        lambda ax: nx_motifs.draw_motif("I1-FFL", ax),
        lambda ax: scores.plot(ax, top=5, legend=False),
    ]
    for plot, ax in zip(plots, axes.flat, strict=True):
        plot(ax)
    figure.canvas.draw()
    boxes = [ax.get_tightbbox().padded(-1) for ax in axes.flat]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert axes[0, 0].get_legend() and not axes[2, 2].get_legend()


@pytest.mark.filterwarnings("ignore:the .* filter keeps")
def test_the_best_filter_is_marked(comparison):
    best = comparison["in_complex"].drop("ESU").max()
    bold = {text.get_text() for text in comparison.plot().texts if text.get_weight() == "bold"}
    assert bold == {f"{best:.3f}"}


def test_a_sign_has_one_paint_in_every_figure_and_report(scores):
    for name, paint in ("C1-FFL", BLUE), ("I2-FFL", RED):
        ax = nx_motifs.draw_motif(name)
        assert paint in {to_hex(patch.get_facecolor()) for patch in ax.patches}
        svg = nx_motifs.Motif.from_name(name)._repr_svg_()
        assert paint in svg and ({BLUE, RED} - {paint}).pop() not in svg
    assert BLUE in scores.to_html() and RED in scores.to_html()


def test_repression_ends_in_a_bar_and_activation_in_an_arrow():
    def corners_of_heads(name, paint):
        patches = nx_motifs.draw_motif(name).patches
        heads = [p for p in patches if to_hex(p.get_facecolor()) == paint][3:]  # after the shafts
        return [len(np.unique(head.get_path().vertices.round(6), axis=0)) for head in heads]

    assert corners_of_heads("C1-FFL", BLUE) == [3] * 3
    assert corners_of_heads("I2-FFL", RED) == [4] * 3


def test_a_wide_profile_is_cut_to_the_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "70")
    lines = repr(nx_motifs.orbit_profile(KARATE, 5)).splitlines()
    assert max(map(len, lines)) <= 70
    assert any("more columns" in line for line in lines)
