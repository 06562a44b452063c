"""Panels that share an axis, small glyphs, steady paints, and patterns of two sides."""

import pickle
import re

import matplotlib
import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot as plt

import nx_motifs
from nx_motifs.core.motif import sketch
from nx_motifs.core.sketch import EXTENT, Key, figure_of
from nx_motifs.plot.axes import Glyph

matplotlib.use("agg")
NOVEL, KARATE, DAVIS = (
    nx.les_miserables_graph(),
    nx.karate_club_graph(),
    nx.davis_southern_women_graph(),
)


def bars_by_name(ax, labelled):
    """Return each bar's length under the name that a reader finds at its height."""
    names = {
        y: label.get_text().split("\n")[-1]
        for y, label in zip(labelled.get_yticks(), labelled.get_yticklabels(), strict=True)
    }
    low, high = sorted(ax.get_ylim())
    assert all(
        low < bar.get_y() < high and bar.get_width() <= ax.get_xlim()[1] for bar in ax.patches
    )
    return {names[round(bar.get_center()[1])]: bar.get_width() for bar in ax.patches}


@pytest.mark.parametrize("job", ["census", "motif_zscores"])
@pytest.mark.parametrize("sharex", [False, True])
def test_with_a_shared_axis_each_bar_stands_at_its_own_name(job, sharex):
    figure, axes = plt.subplots(1, 2, sharey=True, sharex=sharex, figsize=(7, 4))
    options = dict(n_random=100, seed=1) if job != "census" else {}
    for G, ax in zip((NOVEL, KARATE), axes, strict=True):
        getattr(nx_motifs, job)(G, 5, **options).plot(ax, top=6)
    figure.canvas.draw()
    for G, ax in zip((NOVEL, KARATE), axes, strict=True):
        drawn = bars_by_name(ax, axes[0])
        assert len(drawn) == 6
        assert drawn == {name: nx_motifs.census(G, 5)[name] for name in drawn}


def test_heat_maps_that_share_their_axes_keep_each_cell_at_its_node_and_pattern():
    _, axes = plt.subplots(1, 2, sharey=True, sharex=True)
    graphs = KARATE, KARATE.subgraph(range(1, 30))
    profiles = [nx_motifs.subgraph_profile(G, 4) for G in graphs]
    for profile, ax in zip(profiles, axes, strict=True):
        profile.plot(ax, top=4)
    nodes, names = (
        [t.get_text() for t in ticks]
        for ticks in (axes[0].get_yticklabels(), axes[0].get_xticklabels())
    )
    for profile, ax in zip(profiles, axes, strict=True):
        cells = ax.images[0].get_array()
        assert cells.count() > 12
        for row, column in zip(*cells.nonzero(), strict=True):
            assert cells[row, column] == profile.to_pandas().loc[int(nodes[row]), names[column]]


def test_a_tree_of_distances_refuses_another_panels_labels():
    _, axes = plt.subplots(1, 2, sharey=True)
    nx_motifs.census(KARATE, 3).plot(axes[0])
    with pytest.raises(ValueError, match="sharey=False"):
        nx_motifs.graphlet_distances([KARATE, NOVEL]).plot(axes[1])


def test_a_narrow_panel_names_its_null_model():
    for ax, model in zip(
        plt.subplots(1, 2, figsize=(5, 2))[1], ("degree", "erdos_renyi"), strict=True
    ):
        nx_motifs.motif_zscores(KARATE, 3, null_model=model, n_random=5).plot(ax)
        assert f"({model})" in ax.get_xlabel()


@pytest.mark.parametrize("size", [7, 10, 13])
@pytest.mark.parametrize("shift", [0, 0.3, 0.6])
def test_no_edge_of_a_small_glyph_vanishes(size, shift):
    shapes = figure_of(sketch(nx_motifs.Motif.from_name("cycle4")), Key([]))
    figure = plt.figure(figsize=(1, 1), dpi=100)
    ax = figure.add_axes(
        (0.5 + shift / 100, shift / 100, 0.4, 1), frame_on=False, xticks=[], yticks=[]
    )
    glyph = ax.add_artist(Glyph(shapes._replace(nodes=[]), 0.5, "left"))
    glyph.resize(size)
    figure.canvas.draw()
    ink = 255 - np.asarray(figure.canvas.buffer_rgba())[::-1, :, 0].astype(int)
    box = glyph.offsetbox.get_window_extent()
    for a, b, _ in shapes.lines:
        middle = complex(*box.p0) + box.width * ((a + b) / 4 / EXTENT + 0.5 + 0.5j)
        x, y = int(middle.real), int(middle.imag)
        assert ink[y - 1 : y + 2, x - 1 : x + 2].max() > 50


def paints_by_color(motifs):
    found = {}
    for motif in motifs:
        paints = re.findall(r'<circle [^>]*fill="(#\w+)"', motif._repr_svg_())
        for color, paint in zip(motif.node_colors, paints, strict=True):
            found.setdefault(color, set()).add(paint)
    return found


def test_a_value_has_one_paint_in_all_patterns_of_a_result_or_a_transformer():
    graphs = [nx.path_graph(600), nx.cycle_graph(600)]  # too large to be read together
    for G, kinds in zip(graphs, ("CCCNO", "OOOS"), strict=True):
        nx.set_node_attributes(G, {v: kinds[v % len(kinds)] for v in G}, "atom")
    options = dict(node_color="atom")
    features = nx_motifs.MotifFeatures(3, **options).fit(graphs)
    for motifs in [
        nx_motifs.census(graphs[0], 3, **options),
        nx_motifs.census(graphs[0], motifs=["edge[n=N,O]", "edge[n=C,C]"], **options),
        nx_motifs.subgraph_profile(graphs[0], 3, **options).columns,
        features.motifs_,
        pickle.loads(pickle.dumps(features)).motifs_,
        [motif for motif, _ in nx_motifs.OrbitFeatures(3, **options).fit(graphs).columns_],
    ]:
        paints = list(paints_by_color(motifs).values())
        assert len(paints) > 2 and all(len(one) == 1 for one in paints)
        assert len(set.union(*paints)) == len(paints)


def heights(motif):
    return list(map(float, re.findall(r'cy="([-\d.]+)"', motif._repr_svg_())))


def test_the_patterns_of_a_two_sided_graph_are_drawn_in_two_rows():
    for motifs in [
        nx_motifs.census(DAVIS, 5),
        nx_motifs.census(DAVIS, motifs=["path6", "square"]),
        nx_motifs.motif_zscores(DAVIS, 4, n_random=5),
        nx_motifs.subgraph_profile(DAVIS, 4).columns,
        nx_motifs.census(DAVIS, 4, node_color="bipartite"),
    ]:
        for motif in motifs:
            y = heights(motif)
            assert len(set(y)) == 2 and all(y[u] != y[v] for u, v in motif.edges)
            if motif.node_colors:
                assert [height > 0 for height in y] == [side == 1 for side in motif.node_colors]
    assert len(set(heights(nx_motifs.Motif.from_name("star5")))) > 2


def test_the_tables_of_nodes_and_weights_draw_their_first_rows_and_those_of_a_part():
    nodes = nx_motifs.node_zscores(NOVEL, 3, n_random=100, seed=1)
    part = nodes[nodes.motif == "path3"]
    for table in nodes, part:
        ax = table.plot(top=4)
        assert [bar.get_width() for bar in ax.patches] == table["count"].head(4).tolist()
        assert [t.get_text().split("\n")[-1] for t in ax.get_yticklabels()] == list(table.node[:4])
    assert len(nodes[["count", "expected"]].plot().lines) == 2  # That is pandas' own.
    weights = nx_motifs.weight_zscores(NOVEL, motifs=["a -- b -- c", "clique12", "paw"], seed=1)
    ax = weights.plot()
    ax.figure.canvas.draw()
    assert np.allclose([bar.get_width() for bar in ax.patches], weights.intensity, equal_nan=True)
