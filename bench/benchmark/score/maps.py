"""Takes maps of each kind out of a result."""

from collections.abc import Iterable
from typing import Any

from benchmark.read.graph import Graph

Result = dict[str, Any]


def require(condition: object, reason: str) -> None:
    if not condition:
        raise ValueError(reason)


def numbers(names: Iterable[object], result: Result) -> list[int]:
    return [int(str(result["mapping"][str(name)])) for name in names]  # via str, to refuse 1.5


def permutation(values: list[int]) -> list[int]:
    require(sorted(values) == list(range(len(values))), "not a permutation")
    return values


def positions(names: Iterable[object], result: Result) -> list[int]:
    return permutation(numbers(names, result))


def injection(g: Graph, h: Graph, result: Result) -> dict[int, int]:
    source, target = ({name: u for u, name in enumerate(x.names)} for x in (g, h))
    f = {source[u]: target[str(a)] for u, a in result["mapping"].items() if a is not None}
    require(len(set(f.values())) == len(f), "an image is used twice")
    return f
