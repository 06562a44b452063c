"""What every maker of random graphs offers, and the seeds of a run's graphs."""

from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.core.sides import lie_between
from nx_motifs.runtime.control import Control


class Draw(NamedTuple):
    """One random graph."""

    network: Network
    miss: float = 0  # how far it is from what the null model should keep, as a share
    graph: Any = None  # as a user's function returned it
    sources: Array | None = None  # if only weights were dealt: for each edge, whose weight it has


class Maker:
    """Turns a seed into a random graph like `network`."""

    network: Network
    is_serial = False  # whether only one thread of a process can draw at a time
    holds_gil = False  # whether a draw stops all other threads

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        raise NotImplementedError

    def check(self, seed: int, control: Control) -> None:
        """Raise now, before any long work, what the first draw would raise."""

    def keeps(self, sides: Array, seed: int, control: Control) -> bool:
        """Tell whether a random graph keeps the two `sides` of the nodes apart."""
        return lie_between(sides, self.draw(seed, control).network.edges)

    def miss_report(self, misses: list[float], n: int) -> str:
        """Say that some of `n` graphs have a `Draw.miss`."""
        raise NotImplementedError


class Remembering(Maker):
    """A maker that draws each graph once, however many sizes of pattern it is counted for."""

    def __init__(self, maker: Maker) -> None:
        self.network = maker.network
        self._maker = maker
        self._drawn: dict[int, Draw] = {}

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        if seed not in self._drawn:
            self._drawn[seed] = self._maker.draw(seed, control)
        return self._drawn[seed]

    def miss_report(self, misses: list[float], n: int) -> str:
        """Say what the maker would."""
        return self._maker.miss_report(misses, n)


def graph_seeds(seed: int, numbers: slice) -> list[int]:
    """Return the seeds of a batch of random graphs: SplitMix64's outputs at their positions."""
    positions = np.arange(numbers.start + 1, numbers.stop + 1, dtype=np.uint64)
    words = np.uint64(seed) + positions * 0x9E3779B97F4A7C15
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        words = (words ^ words >> shift) * factor
    return ((words ^ words >> 31) >> 1).tolist()


def graph_seed(seed: int, number: int) -> int:
    """Return the seed of one random graph."""
    return graph_seeds(seed, slice(number, number + 1))[0]
