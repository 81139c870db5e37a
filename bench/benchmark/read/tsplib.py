"""TSPLIB files."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from benchmark.read.graph import Graph, numbered, text

Point = tuple[float, float]


@dataclass
class Cities:
    n: int
    distance: Callable[[int, int], int]

    def matrix(self) -> list[list[int]]:
        return [[self.distance(i, j) for j in range(self.n)] for i in range(self.n)]


def geographic(p: Point, q: Point) -> int:
    a, b, c, d = (3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in (*p, *q))
    q1, q2, q3 = math.cos(b - d), math.cos(a - c), math.cos(a + c)
    return int(6378.388 * math.acos(min(1, ((1 + q1) * q2 - (1 - q1) * q3) / 2)) + 1)


METRICS: dict[str, Callable[[Point, Point], int]] = {
    "EUC_2D": lambda p, q: int(math.dist(p, q) + 0.5),
    "CEIL_2D": lambda p, q: math.ceil(math.dist(p, q)),
    "ATT": lambda p, q: math.ceil(math.sqrt(((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2) / 10)),
    "GEO": geographic,
}


def header(body: str) -> dict[str, str]:
    return dict(re.findall(r"^([A-Z_]+)\s*:\s*(\S+)", body, re.M))


def explicit(n: int, shape: str, words: list[str]) -> Cities:
    values = iter(words)
    matrix = [[0] * n for _ in range(n)]
    for i in range(n):
        columns = {
            "FULL_MATRIX": range(n),
            "UPPER_ROW": range(i + 1, n),
            "UPPER_DIAG_ROW": range(i, n),
            "LOWER_DIAG_ROW": range(i + 1),
        }
        for j in columns[shape]:
            matrix[i][j] = int(next(values))
            if shape != "FULL_MATRIX":
                matrix[j][i] = matrix[i][j]
    return Cities(n, lambda i, j: matrix[i][j])


def cities(path: str) -> Cities:
    body = text(path)
    head = header(body)
    n, kind = int(head["DIMENSION"]), head["EDGE_WEIGHT_TYPE"]
    if kind == "EXPLICIT":
        return explicit(n, head["EDGE_WEIGHT_FORMAT"], body.split("EDGE_WEIGHT_SECTION")[1].split())
    words = body.split("NODE_COORD_SECTION")[1].split()
    points = [(float(words[3 * i + 1]), float(words[3 * i + 2])) for i in range(n)]
    return Cities(n, lambda i, j: METRICS[kind](points[i], points[j]))


def hcp(path: str) -> Graph:
    body = text(path)
    words = body.split("EDGE_DATA_SECTION")[1].split()
    ends = list(map(int, words[: words.index("-1")]))
    return numbered(int(header(body)["DIMENSION"]), 1, zip(ends[::2], ends[1::2], strict=True))
