"""What the tests of the readers share."""

import io
import zipfile

from nx_motifs import read_network


def read(content, **options):
    """Read a network from text or bytes."""
    data = content if isinstance(content, bytes) else content.encode()
    return read_network(io.BytesIO(data), **options)


def edges(G, attribute=None):
    """Return the sorted edges, each with an attribute's value if one is named."""
    found = []
    for u, v, data in G.edges(data=True):
        ends = (u, v) if G.is_directed() else sorted((u, v))
        found.append((*ends, data.get(attribute)) if attribute else tuple(ends))
    return sorted(found)


def sides(G):
    """Return the nodes of each side of a two-sided graph."""
    return [sorted(node for node, side in G.nodes("bipartite") if side == s) for s in (0, 1)]


def written(write, *arguments, **options):
    """Return the bytes of a function that writes to its first argument."""
    buffer = io.BytesIO()
    write(buffer, *arguments, **options)
    return buffer.getvalue()


def zipped(*contents):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for i, content in enumerate(contents):
            archive.writestr(f"file{i}", content)
    return buffer.getvalue()
