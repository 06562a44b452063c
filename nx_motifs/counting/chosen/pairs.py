"""Chosen patterns around each of some pairs."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array, vstack

from nx_motifs.core.chosen import Chosen
from nx_motifs.core.motif import Motif
from nx_motifs.core.network import Network, pair_keys
from nx_motifs.counting.assembly import ProfileMatrix, columns_at
from nx_motifs.counting.chosen.counts import chosen_columns, chosen_profile
from nx_motifs.counting.findings import By
from nx_motifs.counting.pairs import Proposals, profile_by_walking
from nx_motifs.kernels.graph import Edges
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner, Runner

_LARGEST_WALKED = 5  # Past this size, a search for one pattern beats a walk over all.


def _ball_with_edge(network: Network, u: int, v: int, link: int, radius: int) -> Network:
    """Return the edges among the nodes near a pair, with that pair's own link replaced."""
    first, second = network.edges[:2]
    is_near = np.isin(np.arange(len(network.nodes)), [u, v])
    for _ in range(radius):
        touches = is_near[first] | is_near[second]
        is_near[first[touches]] = is_near[second[touches]] = True
    if u > v:
        u, v, link = v, u, network.palette.layout(2).reverse[link]
    is_kept = is_near[first] & is_near[second] & ((first != u) | (second != v))
    first, second, links, colors = network.with_edges(is_kept).edges
    at = pair_keys(first, second).searchsorted(u << 32 | v)
    longer = np.insert(first, at, u), np.insert(second, at, v), np.insert(links, at, link)
    return replace(network, edges=Edges(*longer, colors))


def _search_around(shared: tuple[Proposals, Chosen, bool], row: int, control: Control) -> Any:
    (network, arcs, links), chosen, orbits = shared
    one = arcs._replace(tails=arcs.tails[row : row + 1], heads=arcs.heads[row : row + 1])
    u, v = int(one.tails[0]), int(one.heads[0])
    if u == v:
        return csr_array((1, len(chosen_columns(chosen, By.EDGE, orbits).pattern_of)), dtype=int)
    ball = _ball_with_edge(network, u, v, int(links[row]), chosen.sizes[-1] - 2)
    return chosen_profile(chosen, ball, orbits, InlineRunner(control, 1 / len(links)), one).matrix


def profile_of_chosen(
    proposals: Proposals, chosen: Chosen, orbits: bool, runner: Runner
) -> ProfileMatrix:
    """Return a row for each pair."""
    wanted = chosen_columns(chosen, By.EDGE, orbits)
    if all(isinstance(one, Motif) and one.k <= _LARGEST_WALKED for one in chosen.motifs()):
        sizes = [profile_by_walking(proposals, k, orbits, runner) for k in chosen.sizes]
        parts = [(one.matrix, one.columns()) for one in sizes]
        return wanted._replace(matrix=columns_at(parts, wanted.columns()))
    tasks = range(len(proposals.links))
    rows = runner.map_with_bar("pairs", _search_around, (proposals, chosen, orbits), tasks)
    none = csr_array((0, len(wanted.pattern_of)), dtype=np.int64)
    return wanted._replace(matrix=vstack([none, *rows], format="csr"))
