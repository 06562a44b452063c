"""What the transformers share."""

import inspect
import numbers
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from sklearn.base import BaseEstimator, TransformerMixin

from nx_motifs.core.checks import MAX_K, check_int
from nx_motifs.core.chosen import PatternList
from nx_motifs.core.colors import Palette
from nx_motifs.core.patterns import Patterns, small_catalogue
from nx_motifs.counting.question import ask
from nx_motifs.migrations import Migrated
from nx_motifs.ml.collection import Collection
from nx_motifs.runtime.runner import Runner
from nx_motifs.storage.sealed import CannotOpen

USUAL_SIZES = 3, 4


class ObjectTransformer(Migrated, TransformerMixin, BaseEstimator):
    """A transformer whose samples are objects, and not rows of numbers."""

    motifs: Any
    node_color: Any
    edge_color: Any
    n_jobs: int | None

    @property
    def _colors(self) -> tuple[Any, Any]:
        return self.node_color, self.edge_color

    def _runner(self) -> Runner:
        runner = Runner(effective_n_jobs(self.n_jobs), getattr(self, "progress", False))
        runner.notice.offer(*["set n_jobs=-1"] if self.n_jobs != -1 else [])
        return runner

    def _catalogue(self, k: int, directed: bool) -> Patterns | None:
        """Return all patterns of a size, unless they have colours or are too many for columns."""
        is_plain = self._colors == (None, None)
        return small_catalogue(k, Palette(directed)) if is_plain and k > 1 else None

    def _choose(self, collection: Collection, k: Any, colors_matter: bool = False) -> PatternList:
        """Return the columns that `motifs` asks for. A `k` that is not the usual must agree."""
        sizes = None if k is None or np.array_equal(k, USUAL_SIZES) else check_sizes(k)
        with self._runner() as runner:
            size = sizes[0] if sizes and len(sizes) == 1 else None
            about = {"directed": collection.directed, "colors_matter": colors_matter}
            chosen = ask(
                collection.graphs, size, self.motifs, self._colors, runner, **about
            ).patterns
        if sizes and sizes != chosen.sizes:
            raise ValueError(f"k is {k}, but the motifs have {chosen.sizes} nodes; leave k unset")
        return chosen

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters. One that was stored and cannot be opened here says so.

        Examples
        --------
        >>> nx_motifs.MotifFeatures(k=3).get_params()["k"]
        3
        """
        try:
            return super().get_params(deep)
        except CannotOpen:
            return {name: vars(self)[name] for name in inspect.signature(type(self)).parameters}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.one_d_array = False, True
        tags.transformer_tags.preserves_dtype = []
        return tags


def check_sizes(k: Any, least: int = 2) -> list[int]:
    """Return one size or several as a sorted list."""
    given: Any = [k] if isinstance(k, numbers.Number | str | None) else k
    if not (sizes := sorted({check_int("k", size, least, MAX_K) for size in given})):
        raise ValueError("k must hold at least one size, such as (3, 4)")
    return sizes
