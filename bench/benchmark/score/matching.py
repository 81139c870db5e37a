"""Comparisons of two graphs."""

from itertools import pairwise

from benchmark.read.graph import Pair
from benchmark.score.maps import Result, injection, require


def common_edges(pair: Pair, result: Result) -> float:
    g, h = pair
    f = injection(g, h, result)
    return sum(u in f and v in f and h.has(f[u], f[v]) for u, v in g.edges)


def contact_map(pair: Pair, result: Result) -> float:
    f = injection(*pair, result)
    require(all(f[u] < f[v] for u, v in pairwise(sorted(f))), "the order is not kept")
    return common_edges(pair, result)


def common_subgraph(pair: Pair, result: Result) -> float:
    g, h = pair
    f = injection(g, h, result)
    images = set(f.values())
    here = sum(u in f and v in f for u, v in g.edges)
    there = sum(a in images and b in images for a, b in h.edges)
    require(here == there == common_edges(pair, result), "not induced")
    return len(f)


def subgraph(pair: Pair, result: Result) -> float:
    require(len(injection(*pair, result)) == pair[0].n, "a vertex is unmapped")
    require(common_edges(pair, result) == len(pair[0].edges), "an edge is lost")
    return 0


def induced_subgraph(pair: Pair, result: Result) -> float:
    require(common_subgraph(pair, result) == pair[0].n, "a vertex is unmapped")
    return 0


def isomorphism(pair: Pair, result: Result) -> float:
    require(pair[0].n == pair[1].n, "the sizes differ")
    return induced_subgraph(pair, result)
