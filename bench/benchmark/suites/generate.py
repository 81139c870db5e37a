"""Seeded random graphs."""

import math
from random import Random

from benchmark.read.graph import Edge, Graph, numbered, ordered


def sparse(random: Random, n: int, m: int) -> Graph:
    edges: set[Edge] = set()
    while len(edges) < m:
        u, v = random.randrange(n), random.randrange(n)
        if u != v:
            edges.add(ordered(u, v))
    return numbered(n, 1, ((u + 1, v + 1) for u, v in sorted(edges)))


def shuffled(random: Random, g: Graph) -> Graph:
    f = random.sample(range(g.n), g.n)
    return Graph(g.names, dict(sorted((ordered(f[u], f[v]), w) for (u, v), w in g.edges.items())))


def mesh(random: Random, n: int) -> Graph:
    """A square grid with one diagonal in each cell, its vertices in random order."""
    side = math.isqrt(n)
    edges = [(u, u + 1) for u in range(n) if (u + 1) % side] + [(u, u + side) for u in range(n)]
    for u in range(n):
        if (u + 1) % side:
            edges.append(random.choice([(u, u + side + 1), (u + 1, u + side)]))
    return shuffled(random, numbered(n, 1, ((u + 1, v + 1) for u, v in edges if v < n)))


def contacts(random: Random, n: int) -> Graph:
    """Like the contact map of a protein: most edges join vertices that are close in the order."""
    ends = ((u, u + 2 + int(random.expovariate(0.3))) for u in range(n) for _ in range(2))
    return numbered(n, 0, ((u, v) for u, v in ends if v < n))
