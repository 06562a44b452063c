import networkx as nx

import nx_motifs
from nx_motifs.counting.engines.walk.workers import plan_walk
from nx_motifs.graphs.network import as_network
from nx_motifs.kernels.graph import build_graph
from nx_motifs.kernels.walk.esu import DONE, list_occurrences, make_listing, make_walk
from nx_motifs.runtime.runner import Runner


def test_the_work_of_one_hub_is_dealt_out_evenly():
    network = as_network(nx.wheel_graph(150))
    layout = network.palette.layout(4)
    graph, _ = build_graph(network.edges, layout.reverse)
    plan, sizes = plan_walk(graph, network.palette.layout(6), 4, Runner(1))._replace(parts=4), []
    for part in range(4):
        batch = make_listing(layout, 10**6)
        assert (
            list_occurrences(graph, layout, make_walk(graph, layout, plan.share(part)), batch)
            == DONE
        )
        sizes.append(int(batch.used[0]))
    assert sum(sizes) == nx_motifs.census(nx.wheel_graph(150), 4).total
    assert max(sizes) < 1.1 * min(sizes)
