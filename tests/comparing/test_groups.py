import pickle
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.text import Text
from scipy import stats

import nx_motifs
from nx_motifs.comparing.permutation import Design
from nx_motifs.runtime.workers import Control

GRAPHS = {f"g{i}": nx.powerlaw_cluster_graph(40 + i, 2, i % 2 * 0.9, seed=i) for i in range(14)}
LABELS = ["control", "patient"] * 7


@pytest.fixture(scope="module")
def results():
    return {name: nx_motifs.motif_zscores(G, 4, n_random=20, seed=1) for name, G in GRAPHS.items()}


def design(groups, blocks=None, covariates=None):
    blocks = np.zeros(len(groups), int) if blocks is None else np.array(blocks)
    covariates = np.zeros((len(groups), 0)) if covariates is None else covariates
    return Design(np.array(groups), blocks, covariates)


def p_of(design, values, n=20_000):
    return design.p_values(values.reshape(len(values), -1), n, 1, Control())


def test_two_plain_groups_get_scipys_exact_p_for_welchs_t():
    values = np.random.default_rng(1).normal([0] * 4 + [1.5] * 6, [2] * 4 + [1] * 6)

    def welch(a, b, axis):
        return stats.ttest_ind(a, b, axis=axis, equal_var=False).statistic ** 2

    exact = stats.permutation_test((values[:4], values[4:]), welch, alternative="greater")
    assert p_of(design([0] * 4 + [1] * 6), values) == pytest.approx(exact.pvalue, abs=0.01)


def test_pairs_get_scipys_exact_p_and_the_paired_interval():
    noise = np.random.default_rng(2)
    values = noise.normal(0, 9, (8, 1)) + noise.normal([0, 0.8], 1, (8, 2))
    paired = design([0] * 8 + [1] * 8, [*range(8), *range(8)])
    first, second = values.T
    exact = stats.permutation_test((second - first,), np.mean, permutation_type="samples")
    assert p_of(paired, values.T.ravel()) == pytest.approx(exact.pvalue, abs=0.01)
    (difference,), (margin,) = paired.interval(values.T.reshape(16, 1))
    expected = stats.ttest_rel(second, first).confidence_interval()
    assert (difference - margin, difference + margin) == pytest.approx(expected)


@given(st.integers(0, 999), st.integers(2, 4), st.integers(1, 3))
def test_the_statistic_is_that_of_the_textbook(seed, n_groups, n_blocks):
    noise = np.random.default_rng(seed)
    groups, blocks = np.arange(24) % n_groups, np.arange(24) * n_blocks // 24
    covariates, values = noise.normal(5, 1, (24, 2)), noise.normal(size=24)
    X = np.hstack([np.eye(n_groups)[groups][:, 1:], np.eye(n_blocks)[blocks], covariates])
    solver = np.linalg.pinv(X)
    left = (values - X @ solver @ values) ** 2 / (1 - np.diag(X @ solver))
    solver = solver[: n_groups - 1]
    effect = solver @ values
    ours = design(groups, blocks, covariates)
    assert ours._wald(ours._residuals(values[:, None])) == pytest.approx(
        effect @ np.linalg.solve(solver * left @ solver.T, effect), rel=1e-6
    )


def test_the_least_p_is_that_of_trying_all_labellings():
    for sizes in (3, 4), (4, 4), (2, 6):
        n_ways = len(list(combinations(range(sum(sizes)), sizes[0])))
        groups = np.repeat([0, 1], sizes)
        assert design(groups).least_p == (1 + (sizes[0] == sizes[1])) / n_ways
        assert p_of(design(groups), groups * 1.0) == pytest.approx(
            design(groups).least_p, abs=0.004
        )


def test_noise_that_follows_a_covariate_is_no_difference_and_intervals_cover():
    noise, groups, shares = np.random.default_rng(1), np.repeat([0, 1], [7, 21]), []
    for _ in range(10):
        size = noise.normal(1.5 * groups)[:, None]
        values = 3 * size + noise.normal(0, np.exp(-size / 2), (28, 200))
        adjusted = design(groups, covariates=size)
        difference, margin = adjusted.interval(values + groups[:, None])
        found = (p_of(one, values, 199) <= 0.05 for one in (adjusted, design(groups)))
        shares.append(np.mean([*found, abs(difference - 1) < margin], axis=1))
    false, false_if_plain, covered = np.mean(shares, axis=0)
    assert 0.03 < false < 0.07 and false_if_plain > 0.5 and 0.93 < covered < 0.98


def test_a_planted_difference_is_found_with_the_values_of_compare_networks(results):
    table = nx_motifs.compare_groups(results, LABELS, seed=1)
    assert list(table) == ["mean control", "mean patient", "difference", "low", "high", "p", "q"]
    assert table["q"]["paw"] < 0.05 and table["low"]["paw"] > 0
    assert table["p"].is_monotonic_increasing
    assert table["q"].tolist() == pytest.approx(stats.false_discovery_control(table["p"]))
    means = nx_motifs.compare_networks(results, measure="fold").groupby(LABELS).mean()
    assert table["mean patient"].to_dict() == pytest.approx(means.loc["patient"].to_dict())
    from_graphs = nx_motifs.compare_groups(GRAPHS, LABELS, 4, n_random=20, seed=1, n_jobs=1)
    pd.testing.assert_frame_equal(table, from_graphs)
    plain = nx_motifs.compare_groups(results, LABELS, covariates=None)
    assert plain["difference"].tolist() == pytest.approx(plain.iloc[:, 1] - plain.iloc[:, 0])


def test_labels_go_by_name_or_by_position(results):
    def means(graphs, labels):
        return nx_motifs.compare_groups(graphs, labels, n_permutations=99).iloc[:, :3].sort_index()

    by_name = pd.Series(LABELS, list(results))
    expected = means(results, LABELS)
    for labels in by_name[::-1], by_name[::-1].to_dict(), np.array(LABELS):
        assert means(results, labels).equals(expected)
    assert means(list(results.values()), pd.Series(LABELS, range(13, -1, -1))).equals(expected)
    turned = means(results, pd.Categorical(LABELS, ["patient", "nobody", "control"]))
    assert turned["difference"].tolist() == pytest.approx(-expected["difference"])


def test_concentrations_need_no_random_graphs(results):
    table = nx_motifs.compare_groups(
        GRAPHS, LABELS, motifs=["paw", "cycle4"], measure="concentration"
    )
    censuses = [nx_motifs.census(G, 4) for G in GRAPHS.values()][::2]
    shares = [one["paw"] / one.total for one in censuses]
    assert sorted(table.index) == ["cycle4", "paw"]
    assert table["mean control"]["paw"] == pytest.approx(np.mean(shares))
    whole = nx_motifs.compare_groups(results, LABELS, measure="concentration")
    assert whole["mean patient"].sum() == pytest.approx(1)
    assert whole["difference"]["paw"] == pytest.approx(table["difference"]["paw"])


def test_three_groups_a_table_of_covariates_and_a_query():
    labels = ["<a>", "$b$", "<a>", "c"] * 3 + ["<a>", "c"]
    covariates = {"age": [i * i % 11 for i in range(14)], "sex": list("mmmfffmmmfffmm")}
    motifs = [nx_motifs.Query("a -- b -- c -- a", name="loop"), "clique7"]
    table = nx_motifs.compare_groups(
        GRAPHS, labels, motifs=motifs, covariates=covariates, n_random=9, seed=1
    )
    assert list(table) == ["mean $b$", "mean <a>", "mean c", "p", "q"]
    assert table["q"]["loop"] < 0.05 and table["q"]["clique7"] == 1
    page = pickle.loads(pickle.dumps(table)).to_html()
    assert "<a>" not in page and "&lt;a&gt;" in page and "&#x27;age&#x27;, &#x27;sex&#x27;" in page
    ax = table[table.q < 0.05].plot()
    ax.figure.canvas.draw()
    assert [len(line.get_xdata()) for line in ax.lines] == [3, 7, 4]
    assert ax.lines[1].get_xdata().mean() == pytest.approx(table["mean <a>"]["loop"])


def test_the_report_has_the_methods(results, tmp_path):
    table = nx_motifs.compare_groups(
        results, LABELS, blocks=np.arange(14) // 2, covariates=None, seed=7
    )
    page = table.to_html(tmp_path / "report.html")
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == page
    for words in "control (7)", "20 random graphs", "7 blocks", "within blocks (seed 7)", "Bell":
        assert words in page
    assert "patient minus control" in " ".join(str(table).split())
    assert table.to_html(index=False).startswith("<table")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (dict(graphs=list(GRAPHS.values())[:6], labels=LABELS[:6]), "too small for any q.*0.1;"),
        (
            dict(graphs=list(GRAPHS.values())[:10], labels=LABELS[:10], blocks=np.arange(10) // 2),
            "6 blocks",
        ),
        (dict(labels=["a"] + ["b"] * 13), "a group of one network, such as 'a'"),
        (dict(labels=["a"] * 14), "all networks have the label 'a'"),
        (dict(labels=LABELS[1:]), "13 rows, but there are 14"),
        (dict(labels=[None, *LABELS[1:]]), "no value for 'g0'"),
        (dict(labels={"g0": "a"}), "lacks 13 networks, such as 'g1'"),
        (dict(labels="age"), "a value for each network"),
        (dict(covariates={"site": LABELS}), "covariates explain the labels"),
        (dict(graphs=[nx.cycle_graph(9), nx.cycle_graph(20)] * 7), "covariates explain the labels"),
        (dict(covariates="age"), "covariates must be one of 'size'"),
        (dict(blocks=LABELS), "no block holds both"),
        (dict(measure="count"), "measure must be one of"),
        (dict(measure="concentration", n_random=9), "needs no random graphs"),
        (dict(measure="concentration", motifs="a -- b"), "have no concentrations"),
    ],
)
def test_bad_input_is_named(options, said):
    with pytest.raises((ValueError, TypeError), match=said):
        nx_motifs.compare_groups(**dict(graphs=GRAPHS, labels=LABELS) | options)


def test_results_of_different_null_models_are_refused(results):
    other = nx_motifs.motif_zscores(GRAPHS["g0"], 4, null_model="erdos_renyi", n_random=2)
    with pytest.raises(ValueError, match="null models differ"):
        nx_motifs.compare_groups(results | {"g0": other}, LABELS)


def test_faulty_random_graphs_make_no_difference_of_the_groups():
    """Nearest neighbours cannot be rewired at their own distances, so their folds would be 1."""
    graphs = {f"mixed {i}": nx.waxman_graph(60, 0.9, 0.2, seed=i) for i in range(4)}
    graphs |= {f"stuck {i}": nx.random_geometric_graph(60, 0.22, seed=i) for i in range(4)}
    labels = [name.split()[0] for name in graphs]
    options = dict(covariates=None, distance="pos", n_random=10, seed=1)
    with pytest.warns(UserWarning, match="barely be rewired"):
        table = nx_motifs.compare_groups(graphs, labels, **options)
    assert table[["low", "high", "p", "q"]].isna().all(axis=None)
    assert table["mean stuck"].abs().max() < 0.01
    assert (
        "the random graphs of stuck 0, stuck 1, stuck 2 and stuck 3 are" in table.attrs["notes"][0]
    )
    assert "No pattern has a p or a q" in table.to_html() and " differ at" not in repr(table)
    assert "no q" in [text.get_text() for text in table.plot().figure.findobj(Text)]


def test_labels_of_networks_that_are_not_given_are_named(results):
    labels = dict(zip(GRAPHS, LABELS, strict=True)) | {"lost": "patient"}
    said = "The labels also name 1 network that the test lacks, such as 'lost'."
    assert nx_motifs.compare_groups(results, labels, seed=1).attrs["notes"][-1] == said


def test_verdicts_that_differ_are_said_to_be_no_difference():
    graphs = [nx.les_miserables_graph(), nx.gnm_random_graph(30, 60, 1)]
    notes = nx_motifs.compare_networks(graphs, n_random=100, seed=1).attrs["notes"]
    assert "none in another is no difference" in notes[-1]
