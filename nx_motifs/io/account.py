"""All that was done to a file as it was read, in words for a paper's methods."""

from typing import Any

from nx_motifs.core.checks import listed
from nx_motifs.io.choosing import Choice
from nx_motifs.io.collector import Collector
from nx_motifs.io.formats.edge_headers import Columns


def _counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'s' * (n != 1)}"


def _source(G: Any, out: Collector, network: Choice, columns: Columns) -> str:
    details = [f"format {G.graph['format']}"]
    if network is not None:
        details.append(f"network {network!r}")
    if columns is not None:
        named = (c if isinstance(c, str) else c + (c >= 0) for c in columns)
        details.append(f"columns {listed(named)}")
    direction = {True: ", as directed", False: ", as undirected", None: ""}[out.asked_direction]
    return f"The network was read from {G.graph['source']} ({'; '.join(details)}){direction}."


def how_read(G: Any, out: Collector, network: Choice, columns: Columns, is_renamed: bool) -> str:
    """Return a few sentences on a graph that has just been read."""
    dropped = out.dropped
    sentences = [_source(G, out, network, columns)]
    if dropped["title_lines"]:
        sentences.append(f"Reading skipped {_counted(dropped['title_lines'], 'title line')}.")
    if out.kept_types is not None:
        sentences.append(
            f"Only the interaction types {listed(sorted(out.kept_types))} were kept, which "
            f"removed {_counted(dropped['other_types'], 'record')}."
        )
    if out.min_score is not None:
        sentences.append(
            f"Only edges with a score of at least {out.min_score:.15g} were kept, which removed "
            f"{_counted(dropped['low_scores'], 'record')}."
        )
    if dropped["self_loops"]:
        sentences.append(f"Reading dropped {_counted(dropped['self_loops'], 'self-loop')}.")
    if dropped["repeats"]:
        sentences.append(
            f"The records of each edge were merged, which removed "
            f"{_counted(dropped['repeats'], 'repeat')}."
        )
    if unknown := G.graph["dropped_unknown_signs"]:
        sentences.append(
            f"For {_counted(unknown, 'edge')} recorded both with a sign and with an unknown one, "
            "the sign was kept."
        )
    if is_renamed:
        sentences.append("Nodes were renamed by a table, and none were merged.")
    edges = _counted(G.number_of_edges(), "arc" if G.is_directed() else "edge")
    return " ".join([*sentences, f"That gave {_counted(len(G), 'node')} and {edges}."])
