"""Graphs, and the formats that hold them."""

import lzma
import re
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

Edge = tuple[int, int]
Attributes = dict[str, str]


def ordered(u: int, v: int) -> Edge:
    return (u, v) if u <= v else (v, u)


@dataclass
class Graph:
    """Undirected, on 0..n-1. The file calls vertex u `names[u]`."""

    names: list[str]
    edges: dict[Edge, int]  # (u, v) with u <= v -> weight
    labels: list[Attributes] = field(default_factory=list)
    edge_labels: dict[Edge, Attributes] = field(default_factory=dict)

    @property
    def n(self) -> int:
        return len(self.names)

    def has(self, u: int, v: int) -> bool:
        return ordered(u, v) in self.edges

    def neighbours(self) -> list[set[int]]:
        near: list[set[int]] = [set() for _ in self.names]
        for u, v in self.edges:
            near[u].add(v)
            near[v].add(u)
        return near

    def loopless(self) -> "Graph":
        return Graph(self.names, {(u, v): w for (u, v), w in self.edges.items() if u != v})


Pair = tuple[Graph, Graph]


def text(path: str) -> str:
    raw = Path(path).read_bytes()
    return (lzma.decompress(raw) if path.endswith(".xz") else raw).decode("latin-1")


def rows_of(path: str) -> list[list[str]]:
    """The words of each line that has any."""
    return [row for line in text(path).replace("\0", "").splitlines() if (row := line.split())]


def numbered(n: int, first: int, rows: Iterable[Sequence[int]]) -> Graph:
    """From rows of two ends, counted from `first`, and perhaps a weight."""
    edges = {ordered(r[0] - first, r[1] - first): r[2] if len(r) > 2 else 1 for r in rows}
    return Graph([str(u + first) for u in range(n)], edges)


def dimacs(path: str) -> Graph:
    """Text or binary; loops are dropped."""
    if path.endswith(".b"):
        return binary_dimacs(path)
    rows = rows_of(path)
    n = next(int(row[2]) for row in rows if row[0] == "p")
    return numbered(n, 1, (list(map(int, row[1:])) for row in rows if row[0] == "e")).loopless()


def binary_dimacs(path: str) -> Graph:
    length, body = Path(path).read_bytes().split(b"\n", 1)
    at = int(length)
    n = next(int(line.split()[2]) for line in body[:at].splitlines() if line.startswith(b"p"))
    edges = []
    for u in range(n):
        edges += [(u + 1, v + 1) for v in range(u) if body[at + v // 8] & (128 >> v % 8)]
        at += u // 8 + 1
    return numbered(n, 1, edges)


def layout(path: str) -> Graph:
    """Matrix Market, CMPLIB (pairs or an adjacency matrix), or bare pairs from 0."""
    rows = [row for row in rows_of(path) if row[0].isdigit()]
    if len(rows[0]) > 3:
        cells = combinations(range(len(rows)), 2)
        return numbered(len(rows), 1, ((u + 1, v + 1) for u, v in cells if rows[u][v] != "0"))
    pairs = [(int(row[0]), int(row[1])) for row in rows]
    if len(rows[0]) == 3:
        return numbered(pairs[0][0], 1, pairs[1:]).loopless()
    return numbered(max(max(pair) for pair in pairs) + 1, 0, pairs).loopless()


def lad(path: str) -> Graph:
    words = map(int, text(path).split())
    n = next(words)
    return numbered(n, 0, [(u, next(words)) for u in range(n) for _ in range(next(words))])


def arg(path: str, labelled: bool) -> Graph:
    """Labels and directions are dropped."""
    words = (word for (word,) in struct.iter_unpack("<H", Path(path).read_bytes()))
    n = next(words)
    for _ in range(n * labelled):
        next(words)
    arcs = [
        (u, next(words), labelled and next(words)) for u in range(n) for _ in range(next(words))
    ]
    return numbered(n, 0, (arc[:2] for arc in arcs))


def format_of(path: str, labelled: bool) -> str:
    """homap's name for the format of a graph to compare. No ARG file says if it has labels."""
    with Path(path).open("rb") as file:
        start = file.read(256)
    if b"\0" in start:
        return "arg-labeled" if labelled else "arg"
    return "dimacs" if re.match(rb"\s*[cp]\s", start) else "lad"


def comparable(path: str, labelled: bool) -> Graph:
    kind = format_of(path, labelled)
    return dimacs(path) if kind == "dimacs" else lad(path) if kind == "lad" else arg(path, labelled)


def gxl(path: str) -> Graph:
    def attributes(element: ElementTree.Element) -> Attributes:
        return {item.attrib["name"]: (item[0].text or "").strip() for item in element.iter("attr")}

    root = ElementTree.parse(path).getroot()
    nodes = list(root.iter("node"))
    names = [node.attrib["id"] for node in nodes]
    edges = {
        ordered(names.index(edge.attrib["from"]), names.index(edge.attrib["to"])): attributes(edge)
        for edge in root.iter("edge")
    }
    return Graph(names, dict.fromkeys(edges, 1), list(map(attributes, nodes)), edges)


def graph6(line: bytes) -> Graph:
    digits = [byte - 63 for byte in line.removeprefix(b">>graph6<<").strip(b"\0\r\n")]
    n, body = digits[0], digits[1:]
    if n == 63:
        n, body = body[0] << 12 | body[1] << 6 | body[2], body[3:]
    cells = enumerate((u, v) for v in range(n) for u in range(v))
    return numbered(n, 0, (cell for i, cell in cells if body[i // 6] & (32 >> i % 6)))


def graph6_strings(path: str) -> list[bytes]:
    """The lines of a graph6 file, or the fixed-width fields of a NumPy array of such lines."""
    raw = Path(path).read_bytes()
    if not path.endswith(".npy"):
        return raw.split()
    header, body = raw[10:].split(b"\n", 1)
    width = int(re.findall(rb"\|S(\d+)", header)[0])
    return [body[at : at + width] for at in range(0, len(body), width)]
