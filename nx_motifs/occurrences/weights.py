"""How strong an occurrence's edges are, and how even (Onnela et al., 2005)."""

import numbers
from typing import Any

import numpy as np

from nx_motifs.core.checks import listed
from nx_motifs.core.graph_kinds import attribute_names, read_arcs
from nx_motifs.core.matrices import is_matrix
from nx_motifs.core.network import pair_keys
from nx_motifs.core.queries.query import Pattern
from nx_motifs.kernels.layout import Array

WEIGHT_COLUMNS = "intensity", "coherence"


def _is_weight(value: Any) -> bool:
    return isinstance(value, numbers.Real) and 0 <= float(value) < np.inf


class Weights:
    """The weight of each edge of a graph. Parallel edges add up."""

    def __init__(self, G: Any, name: Any) -> None:
        if is_matrix(G):
            raise ValueError("a matrix has no attribute to weigh by; use a networkx graph")
        arcs = read_arcs(G, None, name)
        self._directed = arcs.directed
        proper = np.flatnonzero(arcs.proper())
        values = [(arcs.edge_values or [])[i] for i in proper.tolist()]
        if not all(map(_is_weight, values)):
            wrong = next(i for i, value in enumerate(values) if not _is_weight(value))
            problem = f"has the value {values[wrong]!r}"
            if values[wrong] is None:
                problem = (
                    f"has no such attribute (the edges have {listed(attribute_names(G, True))})"
                )
            raise ValueError(
                f"weight={name!r}: edge {arcs.ends()[proper[wrong]]!r} {problem}; give each edge a "
                "finite number of at least 0, such as the size of a signed weight"
            )
        keys = self._key(arcs.tails[proper], arcs.heads[proper])
        self._keys, edge = np.unique(keys, return_inverse=True)
        self._weights = np.bincount(edge, np.array(values, float))

    def _key(self, tails: Array, heads: Array) -> Array:
        return tails.astype(np.int64) << 32 | heads if self._directed else pair_keys(tails, heads)

    def columns(self, shape: Pattern, nodes: Array) -> dict[str, Array]:
        """Return the geometric mean of each occurrence's weights, and that over their mean."""
        tails, heads = np.array(shape.edges).T
        weights = self._weights[
            self._keys.searchsorted(self._key(nodes[:, tails], nodes[:, heads]))
        ]
        with np.errstate(divide="ignore"):
            intensity = np.exp(np.log(weights).mean(axis=1))
        mean = weights.mean(axis=1)
        coherence = np.minimum(intensity / np.where(mean > 0, mean, 1), 1)  # not past 1 by rounding
        return dict(zip(WEIGHT_COLUMNS, (intensity, coherence), strict=True))
