"""Estimating a census from a sample, and the sampled occurrences themselves."""

from collections.abc import Hashable, Iterator
from typing import Any

from nx_motifs.base.checks import (
    Seed,
    check_choice,
    check_error,
    check_int,
    check_k,
    check_one_of,
    check_seed,
    check_share,
    option,
)
from nx_motifs.base.docstrings import explained
from nx_motifs.counting.census import Census
from nx_motifs.counting.engines.walk.listing import as_tuples, nodes_by_number
from nx_motifs.counting.sampling.count import (
    Sampling,
    estimate_from_sample,
    estimate_to_error,
    make_sampler,
)
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import as_network
from nx_motifs.runtime.progress import CLUSTER, SMALLER_K
from nx_motifs.runtime.runner import Runner


def _check(method: str, fraction: Any, n_samples: Any, seed: Seed) -> Sampling:
    check_one_of(fraction=fraction, n_samples=n_samples)
    return Sampling(
        check_choice("method", method, ("rand_esu", "edge")),
        None if fraction is None else check_share("fraction", fraction),
        None if n_samples is None else check_int("n_samples", n_samples, 1),
        check_seed(seed),
    )


@explained
def estimate_census(
    G: GraphLike,
    k: int,
    *,
    error: float | None = None,
    method: str = "rand_esu",
    fraction: float | None = None,
    n_samples: int | None = None,
    seed: Seed = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Census:
    """Estimate the census from a sample, with standard errors.

    Give one of `error`, `fraction` and `n_samples`. `error` is the easiest.

    Parameters
    ----------
    error : float, optional
        The relative standard error wanted for each pattern with a concentration of 1e-4 or more:
        0.1 is 10%. The methods and the size of the sample are then chosen for you. Where the exact
        census is cheaper, that is taken, and every standard error is 0.

    Returns
    -------
    Census
        Of floats, with a ``stderr`` column in its table. That is infinite where a count rests on
        too few sightings to tell its error. Patterns that were not seen read 0.

    Examples
    --------
    >>> sample = nx_motifs.estimate_census(nx.les_miserables_graph(), 10, error=0.2, seed=1)
    >>> 3e9 < sample.total < 5e9
    True
    """
    G = graph_in(G)
    k = check_k(k)
    check_one_of(error=error, fraction=fraction, n_samples=n_samples)
    if error is None:
        asked = _check(method, fraction, n_samples, seed)
        with Runner(n_jobs, progress, max_memory) as runner:
            runner.notice.offer("take a smaller sample", SMALLER_K, CLUSTER)
            network = as_network(G, node_color, edge_color)
            return Census(*estimate_from_sample(network, k, asked, runner))
    error = check_error(error)
    if method != "rand_esu":
        raise ValueError(f"{option('error')} picks the methods itself; drop method={method!r}")
    stream = check_seed(seed)
    with Runner(n_jobs, progress, max_memory) as runner:
        runner.notice.offer("allow a larger error", SMALLER_K, CLUSTER)
        network = as_network(G, node_color, edge_color)
        return Census(*estimate_to_error(network, k, error, stream, runner))


@explained
def sample_subgraphs(
    G: GraphLike,
    k: int,
    *,
    method: str = "rand_esu",
    fraction: float | None = None,
    n_samples: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Iterator[tuple[Hashable, ...]]:
    """Yield sampled occurrences, lazily, as tuples of nodes.

    Give either `fraction` or `n_samples`. RAND-ESU yields no occurrence twice, and with
    ``fraction=1`` it yields them all. ``"edge"`` draws with replacement and favours dense
    occurrences.

    Parameters
    ----------
    n_jobs : int, optional
        It has no effect, since one thread outruns any Python loop over the tuples.

    Examples
    --------
    >>> sorted(map(sorted, nx_motifs.sample_subgraphs(nx.path_graph(4), 3, fraction=1)))
    [[0, 1, 2], [1, 2, 3]]
    """
    G = graph_in(G)
    k = check_k(k)
    asked = _check(method, fraction, n_samples, seed)
    network = as_network(G)
    runner = Runner(n_jobs, progress)

    def generate() -> Iterator[tuple[Hashable, ...]]:
        with runner:
            sampler, number = make_sampler(network, k, asked, runner)
            nodes = nodes_by_number(network, number)
            runner.begin(f"sampling, k = {k}", sampler.parts)
            for part in range(sampler.parts):
                for batch, _ in sampler.sets(part, runner):
                    yield from as_tuples(nodes, batch)
                runner.advance()

    return generate()
