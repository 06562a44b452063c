"""Generated tables of edges, with other columns beside the two that hold the nodes."""

import random
from itertools import accumulate
from typing import NamedTuple

import networkx as nx

FAMILIES = ["random", "hubs", "tree", "grown tree", "star", "path", "two sides"]
NAMINGS = ["from 0", "from 1", "ids", "words", "words"]
EXTRAS = ["time", "date", "row", "id", "type", "constant", "count", "score", "weight"]


class Table(NamedTuple):
    text: str
    edges: set  # as arcs from the first column of nodes to the second
    about: tuple


def _pairs(family, size, generator):
    seed = generator.randrange(10**6)
    nodes = max(4, size // generator.choice([1, 2, 4]))
    match family:
        case "random":
            return list(nx.gnm_random_graph(nodes, size, seed, directed=True).edges)
        case "hubs":
            return list(nx.barabasi_albert_graph(size // 2 + 3, 2, seed).edges)
        case "tree":
            return list(nx.random_labeled_tree(size + 1, seed=seed).edges)
        case "grown tree":
            way = generator.choice([1, -1])
            return [(child, generator.randrange(child))[::way] for child in range(1, size + 1)]
        case "star" | "path":
            return [(leaf - 1 if family == "path" else 0, leaf) for leaf in range(1, size + 1)]
    rows = generator.randint(2, nodes)
    cells = generator.sample(range(rows * nodes), min(size, rows * nodes))
    return [(cell % rows, rows + cell // rows) for cell in sorted(cells, key=lambda c: c % rows)]


def _names(naming, count, generator):
    if naming == "ids":
        return list(map(str, generator.sample(range(1000, 10**6), count)))
    if naming == "words":
        return [f"{generator.choice(['YAL', 'Gm', 'sp'])}{i}" for i in range(count)]
    return [str(i + int(naming[-1])) for i in range(count)]


def _extra(kind, size, generator):
    draw = generator.choice
    match kind:
        case "time":
            start = draw([20, 1_240_000_000])
            return list(accumulate((draw([0, 20, 20, 60]) for _ in range(size - 1)), initial=start))
        case "date":
            return [f"2020-{draw(range(1, 13)):02}-{draw(range(1, 29)):02}" for _ in range(size)]
        case "row":
            return list(range(first := draw([0, 1]), size + first))
        case "id":
            prefix = draw(["", "E"])
            return [f"{prefix}{n}" for n in generator.sample(range(10**7, 10**8), size)]
        case "type":
            return generator.choices(draw([["binds", "blocks"], ["pp", "pd", "gl"]]), k=size)
        case "constant":
            return [draw(["pond", "1", "9606"])] * size
        case "count":
            return [1 + int(generator.expovariate(0.4)) for _ in range(size)]
        case "score":
            return generator.choices(range(150, 1000), k=size)
    return [generator.randint(1, 999) / 1000 for _ in range(size)]


def edge_table(seed, hidden, sizes=(6, 12, 30, 80, 300), extras=EXTRAS):
    """Return a table whose first two columns hold the nodes or, if they are `hidden`, any two."""
    generator = random.Random(seed)
    draw = generator.choice
    family = draw(FAMILIES[:4] + FAMILIES[:2] if hidden else FAMILIES)
    naming, size = draw(NAMINGS), draw(sizes)
    pairs = _pairs(family, size, generator)
    if is_shuffled := draw([False, True]):
        generator.shuffle(pairs)
    names = _names(naming, max(map(max, pairs)) + 1, generator)
    edges = [(names[u], names[v]) for u, v in pairs]
    kinds = generator.sample(extras, generator.randint(hidden, 4))
    columns = [(kind, _extra(kind, len(edges), generator)) for kind in kinds]
    places = sorted(generator.sample(range(len(kinds) + 2), 2)) if hidden else [0, 1]
    titles = draw([("left", "right"), ("cell_a", "cell_b"), ("V1", "V2"), ("source", "target")])
    for place, title, cells in zip(places, titles, zip(*edges, strict=True), strict=True):
        columns.insert(place, (title, cells))
    header = [title for title, _ in columns]
    if titles[0] == "V1":
        header = [f"V{i + 1}" for i in range(len(columns))]
    rows = [header] * (has_header := draw([False, True]))
    rows += zip(*(cells for _, cells in columns), strict=True)
    delimiter = draw(",\t ")
    text = "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
    layout = [title for title, _ in columns]
    return Table(text, set(edges), (family, naming, size, is_shuffled, has_header, layout))
