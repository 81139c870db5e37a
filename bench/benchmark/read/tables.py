"""Instances that are tables of numbers."""

import math
import re
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from benchmark.read.graph import Graph, dimacs, rows_of, text

Matrix = list[list[int]]
Factors = tuple[list[int], list[tuple[list[int], list[float]]]]


def qaplib(path: str) -> tuple[Matrix, Matrix]:
    n, *values = map(int, text(path).split())
    rows = [values[i * n : (i + 1) * n] for i in range(2 * n)]
    return rows[:n], rows[n:]


def pace(path: str) -> dict[str, list[int]]:
    """Each free vertex's fixed neighbours."""
    rows = [row for row in rows_of(path) if row[0] != "c"]
    fixed, free = int(rows[0][2]), int(rows[0][3])
    near: dict[str, list[int]] = {str(fixed + 1 + v): [] for v in range(free)}
    for row in rows[1:]:
        if len(row) == 2:
            near[row[1]].append(int(row[0]))
    return near


def uai(path: str, energies: bool = False) -> Factors:
    """Domain sizes and (scope, energies) factors; a zero potential is an infinite energy."""
    words = iter(text(path).split()[1:])
    sizes = [int(next(words)) for _ in range(int(next(words)))]
    scopes = [[int(next(words)) for _ in range(int(next(words)))] for _ in range(int(next(words)))]
    tables = [[float(next(words)) for _ in range(int(next(words)))] for _ in scopes]
    if not energies:
        tables = [[-math.log(p) if p else math.inf for p in table] for table in tables]
    return sizes, list(zip(scopes, tables, strict=True))


def row_layout(path: str) -> tuple[list[int], Matrix]:
    """Lengths and weights."""
    n, *values = map(int, text(path).replace(",", " ").split())
    lengths, *weights = (values[i * n : (i + 1) * n] for i in range(n + 1))
    return lengths, weights


def layers(path: str) -> tuple[dict[str, int], list[tuple[str, str]]]:
    """The layer of each vertex of an SGF file, and its edges."""
    rows = rows_of(path)
    layer = {row[1]: int(row[2]) for row in rows if row[0] == "n"}
    return layer, [(row[1], row[2]) for row in rows if row[0] == "e"]


@dataclass
class Assignments:
    """One matching problem of a dd file."""

    allowed: dict[tuple[int, int], tuple[int, float]]  # (left, right) -> (id, cost)
    pairs: list[tuple[int, int, float]]


def dd_block(path: str, block: str) -> list[list[str]]:
    """The rows under `gm X Y`, for the block `X-Y`; all of them if the file has no blocks."""
    current, rows = "", []
    for row in rows_of(path):
        if row[0] == "gm":
            current = "-".join(row[1:])
        elif current == block:
            rows.append(row)
    return rows


def dd(path: str, block: str = "") -> Assignments:
    rows = dd_block(path, block)
    return Assignments(
        {(int(r[2]), int(r[3])): (int(r[1]), float(r[4])) for r in rows if r[0] == "a"},
        [(int(r[1]), int(r[2]), float(r[3])) for r in rows if r[0] == "e"],
    )


@dataclass
class RadioLinks:
    """A CELAR folder."""

    links: list[list[str]]
    domains: dict[str, set[int]]
    constraints: list[list[str]]
    prices: dict[str, int]  # by name: a1 to a4 for constraints, b1 to b4 for presets


def celar(folder: str) -> RadioLinks:
    files = {path.stem.lower(): str(path) for path in Path(folder).iterdir()}
    prices = re.findall(r"\b([ab][1-4])\s*=\s*(\d+)", text(files["cst"]))
    return RadioLinks(
        rows_of(files["var"]),
        {row[0]: set(map(int, row[2:])) for row in rows_of(files["dom"])},
        rows_of(files["ctr"]),
        {name: int(price) for name, price in prices},
    )


def cplib(path: str) -> Graph:
    n, *weights = map(int, text(path).split())
    pairs = combinations(range(n), 2)
    return Graph([str(u + 1) for u in range(n)], dict(zip(pairs, weights, strict=True)))


def weighted(graph: str, weights: str) -> tuple[Graph, list[int]]:
    return dimacs(graph), list(map(int, text(weights).split()))
