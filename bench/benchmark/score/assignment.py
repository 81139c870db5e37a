"""Quadratic assignment, labelling and sparse matching."""

from benchmark.read.tables import Assignments, Factors, Matrix
from benchmark.score.maps import Result, numbers, permutation, require


def qap(instance: tuple[Matrix, Matrix], result: Result) -> float:
    a, b = instance
    n = len(a)
    f = permutation([x - 1 for x in numbers(range(1, n + 1), result)])
    return sum(a[u][v] * b[f[u]][f[v]] for u in range(n) for v in range(n))


def labeling(instance: Factors, result: Result) -> float:
    sizes, factors = instance
    f = numbers(range(len(sizes)), result)
    require(all(0 <= a < size for a, size in zip(f, sizes, strict=True)), "a label is out of range")
    total = 0.0
    for scope, table in factors:
        cell = 0
        for u in scope:
            cell = cell * sizes[u] + f[u]
        total += table[cell]
    return total


def quadratic_matching(instance: Assignments, result: Result) -> float:
    f = {int(u): int(a) for u, a in result["mapping"].items() if a is not None}
    require(len(set(f.values())) == len(f), "a point is used twice")
    chosen = dict(instance.allowed[pair] for pair in f.items())
    return sum(chosen.values()) + sum(
        c for i, j, c in instance.pairs if i in chosen and j in chosen
    )
