"""How strong an occurrence's edges are, and how even (Onnela et al., 2005)."""

import numbers
from collections.abc import Hashable
from itertools import compress
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import listed
from nx_motifs.core.checks import option
from nx_motifs.core.graph_kinds import attribute_names, read_arcs
from nx_motifs.core.matrices import is_matrix, lacks_attributes
from nx_motifs.core.network import pair_keys
from nx_motifs.core.queries.query import Pattern

WEIGHT_COLUMNS = "intensity", "coherence"


def _as_weights(values: list[Any]) -> Array | None:
    """Return some values as floats, or None unless each is a weight."""
    if not all(issubclass(kind, numbers.Real) for kind in set(map(type, values))):
        return None
    weights = np.array(values, float)
    return weights if ((weights >= 0) & (weights < np.inf)).all() else None


class Weights:
    """The weight of each edge of a graph, in `values`. Parallel edges add up."""

    def __init__(self, G: Any, name: Any) -> None:
        if is_matrix(G):
            raise lacks_attributes("to weigh by")
        if name is None or isinstance(name, bool) or not isinstance(name, Hashable):
            raise TypeError(f"weight must be the name of one edge attribute, not {name!r}")
        arcs = read_arcs(G, None, name)
        self._directed = arcs.directed
        proper = arcs.proper()
        values = list(compress(arcs.edge_values or [], proper.tolist()))
        if (weights := _as_weights(values)) is None:
            wrong = next(i for i, value in enumerate(values) if _as_weights([value]) is None)
            problem = f"has the value {values[wrong]!r}"
            if values[wrong] is None:
                problem = (
                    f"has no such attribute (the edges have {listed(attribute_names(G, True))})"
                )
            raise ValueError(
                f"{option('weight', name)}: edge {arcs.ends()[np.flatnonzero(proper)[wrong]]!r} "
                f"{problem}; give each edge a finite number of at least 0, such as the size of a "
                "signed weight"
            )
        keys = self._key(arcs.tails[proper], arcs.heads[proper])
        self._keys, edge = np.unique(keys, return_inverse=True)
        self.values = np.bincount(edge, weights)

    def _key(self, tails: Array, heads: Array) -> Array:
        return tails.astype(np.int64) << 32 | heads if self._directed else pair_keys(tails, heads)

    def positions(self, tails: Array, heads: Array) -> Array:
        """Return where some edges are among the `values`."""
        return self._keys.searchsorted(self._key(tails, heads))

    def edges_of(self, shape: Pattern, nodes: Array) -> Array:
        """Return the `positions` of each occurrence's edges."""
        tails, heads = np.array(shape.edges).T
        return self.positions(nodes[:, tails], nodes[:, heads])

    def columns(self, shape: Pattern, nodes: Array) -> dict[str, Array]:
        """Return the geometric mean of each occurrence's weights, and that over their mean."""
        weights = self.values[self.edges_of(shape, nodes)]
        with np.errstate(divide="ignore"):
            intensity = np.exp(np.log(weights).mean(axis=1))
        mean = weights.mean(axis=1)
        coherence = np.minimum(intensity / np.where(mean > 0, mean, 1), 1)  # not past 1 by rounding
        return dict(zip(WEIGHT_COLUMNS, (intensity, coherence), strict=True))
