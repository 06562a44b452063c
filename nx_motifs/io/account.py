"""All that was done to a file as it was read, in words for a paper's methods."""

import numpy as np

from nx_motifs.base.words import counted, listed
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.io.collector import Collector
from nx_motifs.io.sources import Choice

_MERGED = {
    "max": "of any scores, the highest was kept",
    "sum": "their scores were added",
    "mean": "their scores were averaged",
    "count": "their number became the score",
}


def _source(table: EdgeTable, out: Collector, network: Choice) -> list[str]:
    details = [f"format {table.graph['format']}"]
    if network is not None:
        details.append(f"network {network!r}")
    if out.columns_read:
        details.append(f"nodes from columns {out.columns_read}")
    if out.scores_read:
        details.append(f"scores from column {out.scores_read}")
    directed, reason, mutual = out.direction
    sentences = [
        f"The network was read from {table.graph['source']} ({'; '.join(details)}), as "
        f"{'directed' if directed else 'undirected'}, {reason}."
    ]
    if directed and np.any(mutual):
        sentences.append("Each two-way edge became two arcs.")
    return sentences


def how_read(table: EdgeTable, out: Collector, network: Choice, is_renamed: bool) -> str:
    """Return a few sentences on a network that has just been read."""
    dropped = out.dropped
    sentences = _source(table, out, network)
    skipped = {"title_lines": "title line", "comments": "comment line"}
    if parts := [counted(dropped[key], noun) for key, noun in skipped.items() if dropped[key]]:
        sentences.append(f"Reading skipped {' and '.join(parts)}.")
    if dropped["margins"]:
        sentences.append("The matrix's banners, totals and empty columns were left out.")
    if dropped["removed_edges"]:
        removed = counted(dropped["removed_edges"], "edge")
        sentences.append(f"The network is the final state, without {removed} removed before it.")
    if out.kept_types is not None:
        sentences.append(
            f"Only the interaction types {listed(sorted(out.kept_types))} were kept, which "
            f"removed {counted(dropped['other_types'], 'record')}."
        )
    if dropped["zeros"]:
        sentences.append(
            f"A score of 0 was taken for no edge, in {counted(dropped['zeros'], 'row')}."
        )
    rule = out.repeats or out.rules["score"]
    by_score = []
    if dropped["repeats"] or rule == "count":
        by_score.append(
            f"The records of each edge were merged, which removed "
            f"{counted(dropped['repeats'], 'repeat')}; {_MERGED[rule]}."
        )
    if out.min_score is not None:
        noun = "record" if rule == "max" else "edge"
        by_score.append(
            f"Only {noun}s with a score of at least {out.min_score:.15g} were kept, which removed "
            f"{counted(dropped['low_scores'], noun)}."
        )
    sentences += reversed(by_score) if rule == "max" else by_score
    if dropped["self_loops"]:
        sentences.append(f"Reading dropped {counted(dropped['self_loops'], 'self-loop')}.")
    if unknown := table.graph["dropped_unknown_signs"]:
        sentences.append(
            f"For {counted(unknown, 'edge')} recorded both with a sign and with an unknown one, "
            "the sign was kept."
        )
    if is_renamed:
        sentences.append("Nodes were renamed by a table, and none were merged.")
    nodes = table.nodes.index.tolist()
    folded = {node.casefold(): node for node in nodes}
    if twin := next((node for node in nodes if folded[node.casefold()] != node), None):
        sentences.append(
            f"Names that differ only in case, such as {twin!r} and {folded[twin.casefold()]!r}, "
            "are different nodes."
        )
    edges = counted(len(table.edges), "arc" if table.directed else "edge")
    return " ".join([*sentences, f"That gave {counted(len(nodes), 'node')} and {edges}."])
