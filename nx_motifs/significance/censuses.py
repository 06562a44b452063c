"""The counts of some patterns in an ensemble of random graphs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import Counted, Counts, Rowless, Totals, at_rows
from nx_motifs.counting.question import CountSeries, Question
from nx_motifs.graphs.network import Network
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.checkpoints import Arrays, Checkpoint
from nx_motifs.significance.ensemble import Draws, Ensemble, Moments
from nx_motifs.significance.family import FamilyScale, FamilySums
from nx_motifs.significance.fdr import Scale
from nx_motifs.significance.null_models.maker import Maker, graph_seed
from nx_motifs.significance.sampled import Measured
from nx_motifs.significance.verdicts import Compared

_BATCH_CELLS = 1 << 20
_WAITING_CELLS = 1 << 16  # Patterns without a row are taken so many at a time.
# These include the copies that are made on the way.
_BYTES_PER_CELL, _BYTES_PER_ROW, _COPIES_OF_A_FAMILY = 64, 400, 4


class PatternTally(NamedTuple):
    """All that is kept of the censuses of some random graphs."""

    moments: Moments  # by statistic (count, concentration) and row
    noise: Array  # by row: the sum of the variances that sampling gave its counts
    others: FamilySums  # in the first half: the patterns that have no row
    pool: Any  # in the second half: that of each statistic

    def join(self, other: "PatternTally") -> "PatternTally":
        """Return the tally of both sets of graphs. This one is used up."""
        self.others.update(other.others)
        return PatternTally(
            self.moments.join(other.moments),
            self.noise + other.noise,
            self.others,
            self.pool + other.pool,
        )


def both_statistics(counts: Array, totals: Array) -> Array:
    """Return counts and concentrations, by graph, statistic and row."""
    return np.stack([counts, counts / np.where(totals > 0, totals, 1)[:, None]], axis=1)


class Censuses(Ensemble[PatternTally]):
    """Takes the census of each random graph, exactly or by an `estimator`.

    A random graph is a hit if it comes within the margins of the graph's own `counts` of the rows.
    """

    _scales: tuple[Scale, FamilyScale] | None = None
    _stored_order: Array | None = None

    def __init__(
        self,
        maker: Maker,
        seed: int,
        runner: Runner,
        question: Question,
        measured: Measured,
        rows: PatternList,
        *,
        for_q: bool = True,
    ) -> None:
        super().__init__(maker, seed, runner)
        self.for_q = for_q
        census, estimator, margins = measured
        self.counts = counts = census.at(rows)
        self.rows, self.estimator = rows, estimator
        self._total = total = census.total
        margin = 0 if margins is None else Counts(census.patterns, margins).at(rows)
        self._series = question.series(rows, counts, runner)
        self.most_at_once = _BATCH_CELLS // (len(rows) + 1)
        self.keep_batches_short(total, rows.k if question.is_whole else None)
        bounds = np.array([counts - margin, counts + margin])
        self._observed = both_statistics(bounds, np.full(2, float(total)))
        unit = 1 if estimator is None else estimator.weight
        self._unit = both_statistics(np.array([[unit]]), np.array([float(total)]))[0]

    def _new_counter(self) -> CountSeries | None:
        return None if self.estimator else self._series(self.sharers)

    def _counts(self, draws: Draws, counter: Any, runner: Runner) -> Iterator[Counted]:
        if self.estimator is not None:
            return (self._estimate(one.network, seed, runner) for seed, one in draws)
        return counter.count((one for _, one in draws), runner)

    def _estimate(self, network: Network, seed: int, runner: Runner) -> Counted:
        assert self.estimator is not None and isinstance(self.rows, Patterns)
        census = self.estimator(network, self.rows.k, graph_seed(seed, 0), runner)
        assert census.stderr is not None
        noise = Counts(census.patterns, census.stderr**2).at(self.rows)
        counted = at_rows(self.rows, Totals(census.patterns, census.values[None]))
        return counted._replace(noise=noise)

    def _take_others(self, waiting: list[Rowless], others: FamilySums) -> Any:
        """Add some graphs' patterns without a row to the sums, or else return their pool."""
        digests, amounts, totals = zip(*waiting, strict=True)
        counts = np.concatenate(amounts)
        values = np.array([counts, counts / np.repeat(totals, list(map(len, amounts)))])
        waiting.clear()
        if self._scales is None:
            others.add(np.concatenate(digests), values)
            return 0
        return self._scales[1].pool(np.concatenate(digests), values)

    def _check_room(self, tally: PatternTally) -> None:
        self._check_room_for(0, tally.others)

    def _check_room_for(self, n_graphs: int, others: FamilySums) -> None:
        size = (_BYTES_PER_CELL * n_graphs + _BYTES_PER_ROW) * len(self.rows)
        if not self._has_room(size + _COPIES_OF_A_FAMILY * others.nbytes):
            raise MemoryError(
                f"the counts of {len(self.rows):,} patterns in the random graphs do not fit in "
                "memory; try a smaller k, fewer n_jobs or a larger max_memory"
            )

    def _tally(self, draws: Draws, counter: Any, runner: Runner) -> PatternTally:
        counts, totals = [], []
        noise, others = np.zeros(len(self.rows)), FamilySums(len(self.rows))
        pool: Any = 0
        waiting: list[Rowless] = []
        for counted in self._counts(draws, counter, runner):
            counts.append(counted.counts)
            totals += counted.totals.tolist()
            noise += counted.noise
            for rowless in counted.others if self.for_q else ():  # Only q needs those.
                waiting.append(rowless)
                if sum(len(each.counts) for each in waiting) > _WAITING_CELLS:
                    pool += self._take_others(waiting, others)
            self._check_room_for(len(totals), others)
        if waiting:
            pool += self._take_others(waiting, others)
        values = both_statistics(np.concatenate(counts), np.array(totals))
        if self._scales is not None:
            pool += self._scales[0].pool(values)
        moments = Moments.of(values, *self._observed)
        return PatternTally(moments, noise, others, pool)

    def _set_scale(self, first_half: PatternTally) -> None:
        moments, others = first_half.moments, first_half.others
        self._scales = moments.scale(self._unit), others.scale(moments.n, self._unit)

    def _order(self) -> Array:
        """Return the rows in a checkpoint's order. Their own depends on the engine."""
        self._stored_order = self.rows.order() if self._stored_order is None else self._stored_order
        return self._stored_order

    def _packed(self, tally: PatternTally) -> Arrays:
        by_row = tally.moments._asdict() | {"noise": tally.noise}
        others = {"n": by_row.pop("n"), "pool": tally.pool, **tally.others.arrays()}
        return {name: values[..., self._order()] for name, values in by_row.items()} | others

    def _unpacked(self, arrays: Arrays) -> PatternTally:
        place = self._order().argsort()
        arrays = arrays | {
            name: arrays[name][..., place] for name in (*Moments._fields[1:], "noise")
        }
        others = FamilySums(len(self.rows))
        others.add_sums(arrays["digests"], arrays["sums"])
        return PatternTally(Moments.from_arrays(arrays), arrays["noise"], others, arrays["pool"])

    def compare(
        self, n: int, runner: Runner, checkpoint: Checkpoint | None = None
    ) -> tuple[Compared, PatternTally, list[float]]:
        """Count `n` random graphs. Return the `Draw.miss`es too."""
        largest, is_typed = max(self.rows.sizes, default=0), self.rows.palette.typed
        is_light = self.estimator is None and largest < (4 if is_typed else 5)
        tally, misses = self.run(n, runner, checkpoint, is_light=is_light)
        columns = tally.moments.columns()
        if self._scales is not None:
            scale = self._scales[0]
            nearest = scale.mean.clip(*self._observed)  # of the values that are within the margin
            columns["q"] = scale.q_values(nearest, tally.pool, n)
        return Compared(self.counts, self._total, columns, n), tally, misses
