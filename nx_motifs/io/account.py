"""All that was done to a file as it was read, in words for a paper's methods."""

from typing import Any

from nx_motifs.core.checks import listed
from nx_motifs.io.choosing import Choice
from nx_motifs.io.collector import Collector
from nx_motifs.io.formats.edge_headers import Columns

_MERGED = {
    "max": "of any scores, the highest was kept",
    "sum": "their scores were added",
    "mean": "their scores were averaged",
    "count": "their number became the score",
}


def _counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'s' * (n != 1)}"


def _source(G: Any, out: Collector, network: Choice, columns: Columns) -> str:
    details = [f"format {G.graph['format']}"]
    if network is not None:
        details.append(f"network {network!r}")
    if out.columns_read:
        details.append(f"nodes from columns {out.columns_read}")
    if columns is not None and len(columns) > 2:
        score = columns[2]
        details.append(f"scores from column {repr(score) if isinstance(score, str) else score + 1}")
    direction = {True: ", as directed", False: ", as undirected", None: ""}[out.asked_direction]
    return f"The network was read from {G.graph['source']} ({'; '.join(details)}){direction}."


def how_read(G: Any, out: Collector, network: Choice, columns: Columns, is_renamed: bool) -> str:
    """Return a few sentences on a graph that has just been read."""
    dropped = out.dropped
    sentences = [_source(G, out, network, columns)]
    skipped = {"title_lines": "title line", "comments": "comment line"}
    if parts := [_counted(dropped[key], noun) for key, noun in skipped.items() if dropped[key]]:
        sentences.append(f"Reading skipped {' and '.join(parts)}.")
    if dropped["margins"]:
        sentences.append("The matrix's banners, totals and empty columns were left out.")
    if dropped["removed_edges"]:
        removed = _counted(dropped["removed_edges"], "edge")
        sentences.append(f"The network is the final state, without {removed} removed before it.")
    if out.kept_types is not None:
        sentences.append(
            f"Only the interaction types {listed(sorted(out.kept_types))} were kept, which "
            f"removed {_counted(dropped['other_types'], 'record')}."
        )
    by_score = []
    if dropped["repeats"] or out.repeats == "count":
        by_score.append(
            f"The records of each edge were merged, which removed "
            f"{_counted(dropped['repeats'], 'repeat')}; {_MERGED[out.repeats]}."
        )
    if out.min_score is not None:
        noun = "record" if out.repeats == "max" else "edge"
        by_score.append(
            f"Only {noun}s with a score of at least {out.min_score:.15g} were kept, which removed "
            f"{_counted(dropped['low_scores'], noun)}."
        )
    sentences += reversed(by_score) if out.repeats == "max" else by_score
    if dropped["self_loops"]:
        sentences.append(f"Reading dropped {_counted(dropped['self_loops'], 'self-loop')}.")
    if unknown := G.graph["dropped_unknown_signs"]:
        sentences.append(
            f"For {_counted(unknown, 'edge')} recorded both with a sign and with an unknown one, "
            "the sign was kept."
        )
    if is_renamed:
        sentences.append("Nodes were renamed by a table, and none were merged.")
    edges = _counted(G.number_of_edges(), "arc" if G.is_directed() else "edge")
    return " ".join([*sentences, f"That gave {_counted(len(G), 'node')} and {edges}."])
