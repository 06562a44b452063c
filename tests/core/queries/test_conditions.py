"""Conditions mean their values, however those are written, and missing values meet none."""

import math
import pickle
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_motifs import Query, census

ALIKE = ["A", ("A",), (("A",),), "A|B", ("A", "B"), frozenset("AB"), ("B", "A"), "1", 1, (1,), 2.5]


def star(values):
    """Each leaf, and the edge to it, has one of the values."""
    G = nx.DiGraph()
    for leaf, value in enumerate(values):
        G.add_node(leaf, x=value)
        G.add_edge("hub", leaf, x=value)
    return G


def leaves(wanted, owner="b", **options):
    return Query("a -> b", where={owner: {"x": wanted}}, **options)


@given(st.lists(st.sampled_from(ALIKE), min_size=2, max_size=5, unique=True))
def test_values_that_are_written_alike_keep_their_own_counts(asked):
    values = [value for i, value in enumerate(ALIKE, 1) for _ in range(i)]
    counts = census(star(values), motifs=[leaves([value]) for value in asked])
    assert list(counts.values()) == list(map(values.count, asked))


def test_attributes_that_are_written_alike_keep_their_own_counts():
    G = nx.DiGraph([(0, 1), (0, 2), (0, 3)])
    nx.set_node_attributes(G, {1: {1: "v"}, 2: {"1": "v"}, 3: {"1": "v"}})
    asked = [Query("a -> b", where={"b": {key: "v"}}, name=repr(key)) for key in (1, "1")]
    assert list(census(G, motifs=asked).values()) == [1, 2]


@pytest.mark.parametrize(
    ("first", "second", "n_orbits"),
    [("A", ("A",), 3), (1, True, 2), (1, [1.0], 2), ({1, 2}, range(1, 3), 2), (1, "1", 3)],
)
def test_roles_are_alike_just_if_their_values_are_equal(first, second, n_orbits):
    query = Query("s -> a, s -> b", where={"a": {"x": first}, "b": {"x": second}})
    assert len(query.orbits) == len(pickle.loads(pickle.dumps(query)).orbits) == n_orbits


def test_a_function_may_tell_equal_values_by_their_type():
    query = leaves(lambda value: isinstance(value, bool))
    assert census(star([1, True, 1.0, True, 1]), motifs=query).total == 2


MISSING = [
    None,
    math.nan,
    np.float32("nan"),
    pd.NA,
    pd.NaT,
    np.datetime64("NaT", "s"),
    Decimal("nan"),
]


@pytest.mark.parametrize("missing", MISSING, ids=repr)
def test_a_missing_value_meets_no_condition(missing):
    G = star([1, 7, missing, missing, False])
    for owner in "b", ("a", "b"):
        asked = [leaves(one, owner) for one in (lambda x: x != 1, 7, range(1, 9))]
        assert list(census(G, motifs=asked).values()) == [2, 1, 2]
    merged = star([(1, missing), (7, missing)])
    assert census(merged, motifs=leaves(lambda x: x != 1, ("a", "b"))).total == 1
    with pytest.raises(ValueError, match="no node has the attribute 'x'"):
        census(star([missing]), motifs=leaves(bool))
    with pytest.raises(ValueError, match="A missing value meets no condition"):
        leaves(missing)


@pytest.mark.parametrize("stop", [1000, 10**30])
def test_a_range_is_never_listed_and_may_have_gaps(stop):
    G = star([4, 5, 6.0, 6.5, np.int64(999), "7", math.inf, -1])
    counts = census(G, motifs=leaves(range(5, stop), ("a", "b")))
    assert counts.total == 3
    assert f"a->b.x in range(5, {stop})" in repr(counts)
    assert "range(5" in counts._repr_html_()


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        (range(20, 1000), r"no node has x in range\(20, 1000\); the nearest is 7$"),
        (set(range(5, 1000)), "no node has x = 10; the nearest is 7. Nor has any 993 more"),
    ],
)
def test_a_condition_gets_one_warning_at_most(wanted, words):
    with pytest.warns(UserWarning, match=words) as said:
        census(star([1, 7]), motifs=leaves(wanted))
    assert len(said) == 1


def test_sums_of_counts_do_not_wrap():
    text = ", ".join(f"s -- a{i}" for i in range(11))
    asked = [Query(text, induced=False, name=name) for name in "abc"]
    counts = census(nx.star_graph(260), motifs=asked)
    assert counts.total == 3 * math.comb(260, 11) > 2**64
    assert f"{counts.total:,} occurrences" in repr(counts)
