"""What is kept of some values in many random graphs, in memory that does not grow with them."""

from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.significance.fdr import Scale


class Moments(NamedTuple):
    """The mean, the spread and the tails of each value, over `n` graphs."""

    n: int
    mean: Array
    squares: Array  # of the distances from the mean
    least: Array
    most: Array
    above: Array  # how many were at least the observed value
    below: Array  # and at most

    @classmethod
    def of(cls, values: Array, for_above: Array | float, for_below: Array | float) -> "Moments":
        """Take values by graph, and the observed ones that they must reach in each tail."""
        mean = values.mean(axis=0)
        return cls(
            n=len(values),
            mean=mean,
            squares=((values - mean) ** 2).sum(axis=0),
            least=values.min(axis=0),
            most=values.max(axis=0),
            above=(values >= for_above).sum(axis=0),
            below=(values <= for_below).sum(axis=0),
        )

    def join(self, other: "Moments") -> "Moments":
        """Return the moments of both sets, by the update of Chan, Golub and LeVeque."""
        n, gap = self.n + other.n, other.mean - self.mean
        return Moments(
            n,
            self.mean + gap * (other.n / n),
            self.squares + other.squares + gap**2 * (self.n * other.n / n),
            np.minimum(self.least, other.least),
            np.maximum(self.most, other.most),
            self.above + other.above,
            self.below + other.below,
        )

    def scale(self, unit: Any) -> Scale:
        """Return the scale that these graphs set, for values that come in some `unit`."""
        return Scale.of(self.mean, self.squares / self.n, self.n, unit)

    def columns(self) -> dict[str, Array]:
        """Return the mean, the standard deviation and the hits in each tail."""
        steady = self.least == self.most  # Rounding must not give those a spread.
        return {
            "mean": np.where(steady, self.least, self.mean),
            "std": np.where(steady, 0, np.sqrt(self.squares / (self.n - 1))),
            "above": self.above,
            "below": self.below,
        }
