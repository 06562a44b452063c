"""From a request for a sample to an estimated census."""

from typing import NamedTuple

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.findings import Counts
from nx_motifs.counting.sampling.edges import EdgeSampler
from nx_motifs.counting.sampling.rand_esu import RandEsu
from nx_motifs.counting.walk.merging import Sums
from nx_motifs.counting.walk.plan import level_sizes
from nx_motifs.counting.walk.tables import Found
from nx_motifs.kernels.graph import build_graph
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

Sampler = RandEsu | EdgeSampler


class Sampling(NamedTuple):
    """A checked request for a sample."""

    method: str
    fraction: float | None
    n_samples: int | None
    seed: int


def make_sampler(
    network: Network, k: int, asked: Sampling, control: Control
) -> tuple[Sampler, Array]:
    """Return a sampler, and the number that each node has in its graph."""
    layout = network.palette.layout(k)
    graph, number = build_graph(network.edges, layout.reverse)
    if asked.method == "edge" and asked.n_samples:
        return EdgeSampler(graph, layout, asked.n_samples, asked.seed), number
    sizes = level_sizes(graph, layout, control)
    fraction = asked.fraction or min(1, (asked.n_samples or 1) / max(sizes[k], 1))
    if asked.method == "edge":
        return EdgeSampler(graph, layout, max(1, round(fraction * sizes[k])), asked.seed), number
    return RandEsu(graph, layout, sizes, fraction, asked.seed), number


def _sum_part(sampler: Sampler, part: int, control: Control) -> list[Found]:
    return sampler.sums(part, control)


def estimate(network: Network, k: int, asked: Sampling, runner: Runner) -> Counts:
    """Estimate a census. Parts are added in order, so that the floats never depend on threads."""
    sampler, _ = make_sampler(network, k, asked, runner)
    sums = Sums(sampler.layout, Budget(), columns=2)
    for part in runner.map_with_bar(f"sampling, k = {k}", _sum_part, sampler, range(sampler.parts)):
        for found in part:
            sums.add(found)
    codes, values = sums.result()
    return Counts(Patterns(k, network.palette, codes), *sampler.estimate(*values.T))
