"""Tables without headings: networks of many kinds, with the further columns that people add."""

from itertools import accumulate, product

import networkx as nx

WORDS = ["".join(letters) for letters in product("BDFGKLMNPRST", "aeiou", "lmnrst", "aeiouy")]


def _two_sides(nodes, chance, first_head):
    tails = max(nodes // chance.choice([2, 3, 6]), 2)
    pairs = list(product(range(tails), range(nodes - tails)))
    edges = chance.sample(pairs, min(len(pairs) * 2 // 3, chance.choice([2, 3]) * nodes))
    return [(tail, head + tails * first_head) for tail, head in edges]


def _random(nodes, chance, directed=True):
    edges = min(nodes * chance.choice([2, 3, 5]), nodes * (nodes - 1) // 3)
    return list(nx.gnm_random_graph(nodes, edges, chance, directed=directed).edges)


GRAPHS = {
    "random": _random,
    "undirected": lambda n, chance: _random(n, chance, False),
    "both ways": lambda n, chance: [e[::way] for e in _random(n, chance, False) for way in (1, -1)],
    "hubs": lambda n, chance: list(nx.barabasi_albert_graph(n, 2, chance).edges),
    "citations": lambda n, chance: [
        (u, v) for u in range(3, n) for v in chance.sample(range(u), 3)
    ],
    "ring": lambda n, chance: list(nx.watts_strogatz_graph(n, 4, 0.2, chance).edges),
    "tree": lambda n, chance: [(node, chance.randrange(node)) for node in range(1, n)],
    "loops": lambda n, chance: [*_random(n, chance), *[(v, v) for v in chance.sample(range(n), 2)]],
    "contacts": lambda n, chance: chance.choices(_random(n, chance, False), k=8 * n),
    "sides in turn": lambda n, chance: _two_sides(n, chance, 1),
    "sides from one": lambda n, chance: _two_sides(n, chance, 0),
}
LABELS = {
    "from 0": lambda n, chance: range(n),
    "from 1": lambda n, chance: range(1, n + 1),
    "scattered": lambda n, chance: chance.sample(range(1, 30 * n), n),
    "words": lambda n, chance: chance.sample(WORDS, n),
    "tens": lambda n, chance: range(10, 10 * n + 1, 10),
    "from 2001": lambda n, chance: range(2001, 2001 + n),
    "signed": lambda n, chance: range(-(n // 2), n - n // 2),
    "negative": lambda n, chance: range(-1, -n - 1, -1),
    "ten digits": lambda n, chance: sorted(chance.sample(range(10**9, 2 * 10**9), n)),
    "padded": lambda n, chance: [f"{node:04}" for node in range(n)],
    "prefixed": lambda n, chance: [f"n{node}" for node in range(n)],
    "with a point": lambda n, chance: [f"{node}.0" for node in range(n)],
    "sections": lambda n, chance: [f"{1 + node // 7}.{1 + node % 7}" for node in range(n)],
    "addresses": lambda n, chance: [f"10.0.{node // 9}.{node % 9}" for node in range(n)],
}


def _each(draw):
    return lambda rows, nodes, chance: [draw(nodes, chance) for _ in range(rows)]


def _rising(start, steps):
    return lambda rows, _, chance: list(
        accumulate(chance.choices(steps, k=rows - 1), initial=start)
    )


FURTHER = {
    "ones": _each(lambda n, chance: 1),
    "signs": _each(lambda n, chance: chance.choice([1, 1, -1])),
    "ratings": _each(lambda n, chance: chance.randint(1, 5)),
    "counts": _each(lambda n, chance: int(chance.paretovariate(1.2))),
    "weights": _each(lambda n, chance: chance.randint(1, 100)),
    "weights like nodes": _each(lambda n, chance: chance.randint(1, n)),
    "fractions": _each(lambda n, chance: round(chance.random(), 3)),
    "kinds": _each(lambda n, chance: chance.choice(["pp", "pd", "gi"])),
    "years": _each(lambda n, chance: chance.randint(1995, 2020)),
    "dates": _each(lambda n, chance: f"2021-03-{chance.randint(10, 28)}"),
    "seconds": _each(lambda n, chance: 1_300_000_000 + chance.randrange(10**7)),
    "ticks": _rising(31220, [0, 20, 20, 40]),
    "steps": _rising(1, [0, 0, 1]),
    "row numbers": _rising(1, [1]),
    "ids": lambda rows, _, chance: chance.sample(range(1, 3 * rows), rows),
    "named ids": lambda rows, _, chance: [f"e{row}" for row in range(rows)],
}
# From a start to an end in time, as the columns s and e.
SPELLS = {
    "years": lambda chance: chance.randint(0, 6),
    "seconds": lambda chance: chance.randrange(10**4),
    "ticks": lambda chance: 20 * chance.randint(1, 9),
}
LAYOUTS = {
    "behind": ["uva", "uva", "uva", "uva", "uvab", "uvab", "uvse"],
    "in front": ["auv", "auv", "auv", "auv", "auvb", "auvb", "abuv", "abuv", "seuv"],
    "between": ["uav"],
}


def made_table(chance, layout, nodes):
    """The rows, the columns of the ends, and what the table was made of."""
    graph, labelled = chance.choice(list(GRAPHS)), chance.choice(list(LABELS))
    edges, labels = GRAPHS[graph](nodes, chance), LABELS[labelled](nodes, chance)
    edges = sorted(edges) if chance.random() < 0.5 else chance.sample(edges, len(edges))
    order, further = chance.choice(LAYOUTS[layout]), chance.sample(list(FURTHER), 2)
    columns = {end: [labels[edge[side]] for edge in edges] for side, end in enumerate("uv")}
    if "s" in order:
        further = [chance.choice(list(SPELLS))] * 2
        columns["s"] = FURTHER[further[0]](len(edges), nodes, chance)
        columns["e"] = [start + SPELLS[further[0]](chance) for start in columns["s"]]
    for name, kind in zip("ab", further, strict=True):
        columns[name] = FURTHER[kind](len(edges), nodes, chance)
    rows = [list(map(str, row)) for row in zip(*(columns[name] for name in order), strict=True)]
    kinds = graph, labelled, order, *further[: len(order) - 2]
    return rows, (order.index("u"), order.index("v")), kinds
