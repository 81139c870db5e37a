"""Colourings, frequencies, cliques and partitions."""

from itertools import combinations

from benchmark.read.graph import Graph
from benchmark.read.tables import RadioLinks
from benchmark.score.maps import Result, numbers, require


def colours(g: Graph, result: Result) -> list[int]:
    f = numbers(g.names, result)
    require(min(f) >= 0, "a colour is negative")
    require(all(abs(f[u] - f[v]) >= w for (u, v), w in g.edges.items()), "colours clash")
    return f


def coloring(g: Graph, result: Result) -> float:
    return max(colours(g, result)) + 1


def sum_coloring(g: Graph, result: Result) -> float:
    return sum(colours(g, result)) + g.n


def weighted_coloring(instance: tuple[Graph, list[int]], result: Result) -> float:
    g, weights = instance
    f = colours(g, result)
    return sum(max(w for w, b in zip(weights, f, strict=True) if b == a) for a in set(f))


def clique(g: Graph, result: Result) -> float:
    chosen = {g.names.index(str(name)) for name in result["vertices"]}
    require(all(g.has(u, v) for u, v in combinations(chosen, 2)), "not a clique")
    return len(chosen)


def clique_partition(g: Graph, result: Result) -> float:
    f = numbers(g.names, result)
    return sum(w for (u, v), w in g.edges.items() if f[u] == f[v])


def broken_rules(radio: RadioLinks, result: Result) -> list[str]:
    """The name of the price of each preset and constraint that is broken."""
    f = {link: int(str(frequency)) for link, frequency in result["mapping"].items()}
    broken = []
    for link, domain, *preset in radio.links:
        require(f[link] in radio.domains[domain], "a frequency is outside its domain")
        if preset and f[link] != int(preset[0]):
            broken.append("b" + "".join(preset[1:]))
    for u, v, _, operator, gap, *level in radio.constraints:
        apart = abs(f[u] - f[v])
        if not (apart > int(gap) if operator == ">" else apart == int(gap)):
            broken.append("a" + "".join(level))
    return broken


def frequency_order(radio: RadioLinks, result: Result) -> float:
    require(not broken_rules(radio, result), "a constraint is broken")
    return len(set(result["mapping"].values()))


def interference(radio: RadioLinks, result: Result) -> float:
    broken = broken_rules(radio, result)
    require(set(broken) <= set(radio.prices), "a hard constraint is broken")
    return sum(radio.prices[name] for name in broken)
