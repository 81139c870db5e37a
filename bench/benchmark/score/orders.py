"""Tours, layouts and rulers."""

from itertools import accumulate, combinations

from benchmark.read.graph import Graph
from benchmark.read.tables import Matrix
from benchmark.read.tsplib import Cities
from benchmark.score.maps import Result, numbers, permutation, positions, require


def steps(n: int, result: Result) -> list[tuple[int, int]]:
    tour = permutation([int(city) - 1 for city in result["tour"]])
    require(len(tour) == n, "the tour misses a city")
    require(numbers(result["tour"], result) == list(range(n)), "the tour is not the mapping")
    return [(tour[i - 1], tour[i]) for i in range(n)]


def tsp(cities: Cities, result: Result) -> float:
    return sum(cities.distance(*step) for step in steps(cities.n, result))


def bottleneck_tsp(cities: Cities, result: Result) -> float:
    return max(cities.distance(*step) for step in steps(cities.n, result))


def cycle(g: Graph, result: Result) -> float:
    require(all(g.has(*step) for step in steps(g.n, result)), "the tour leaves the graph")
    return 0


def spans(g: Graph, result: Result) -> list[tuple[int, int]]:
    f = positions(g.names, result)
    return [(min(f[u], f[v]), max(f[u], f[v])) for u, v in g.edges]


def bandwidth(g: Graph, result: Result) -> float:
    return max(b - a for a, b in spans(g, result))


def linear_arrangement(g: Graph, result: Result) -> float:
    return sum(b - a for a, b in spans(g, result))


def cutwidth(g: Graph, result: Result) -> float:
    change = [0] * g.n
    for a, b in spans(g, result):
        change[a] += 1
        change[b] -= 1
    return max(accumulate(change))


def profile(g: Graph, result: Result) -> float:
    reach = [0] * g.n
    for a, b in spans(g, result):
        reach[b] = max(reach[b], b - a)
    return sum(reach)


def row_layout(instance: tuple[list[int], Matrix], result: Result, clearance: int) -> float:
    lengths, weights = instance
    f = positions(range(1, len(lengths) + 1), result)
    centre = [
        sum(length + clearance for v, length in enumerate(lengths) if f[v] < a) + lengths[u] / 2
        for u, a in enumerate(f)
    ]
    pairs = combinations(range(len(f)), 2)
    return sum(weights[u][v] * abs(centre[u] - centre[v]) for u, v in pairs)


def crossings(edges: list[tuple[int, int]]) -> int:
    """Among edges between two layers, given by the positions of their ends."""
    seen, total = [0] * (max((b for _, b in edges), default=0) + 1), 0
    for _, b in sorted(edges):
        total += sum(seen[b + 1 :])
        seen[b] += 1
    return total


def crossing(near: dict[str, list[int]], result: Result) -> float:
    f = numbers(near, result)
    require(len(set(f)) == len(f), "a position is used twice")
    return crossings([(a, b) for a, ends in zip(f, near.values(), strict=True) for b in ends])


def layered_crossing(
    instance: tuple[dict[str, int], list[tuple[str, str]]], result: Result
) -> float:
    layer, edges = instance
    f = dict(zip(layer, numbers(layer, result), strict=True))
    require(len({(layer[u], a) for u, a in f.items()}) == len(f), "a position is used twice")
    upward = [sorted(edge, key=layer.__getitem__) for edge in edges]
    return sum(
        crossings([(f[u], f[v]) for u, v in upward if layer[u] == i]) for i in set(layer.values())
    )


def golomb(n: int, result: Result) -> float:
    marks = sorted(numbers(result["mapping"], result))
    gaps = {b - a for a, b in combinations(marks, 2)} - {0}
    require(len(marks) == n and len(gaps) == n * (n - 1) // 2, "not a Golomb ruler")
    return marks[-1] - marks[0]
