"""Writes graphs for homap and the rivals to read."""

from pathlib import Path

from benchmark.read.graph import Graph


def lad(path: Path, g: Graph) -> str:
    rows = (" ".join(map(str, [len(near), *sorted(near)])) for near in g.neighbours())
    path.write_text(f"{g.n}\n" + "".join(f"{row}\n" for row in rows))
    return str(path)


def pairs(g: Graph, prefix: str = "") -> str:
    return "".join(f"{prefix}{v + 1} {u + 1}\n" for u, v in g.edges)


def dimacs(path: Path, g: Graph) -> str:
    path.write_text(f"p edge {g.n} {len(g.edges)}\n{pairs(g, 'e ')}")
    return str(path)


def matrix_market(path: Path, g: Graph) -> str:
    banner = "%%MatrixMarket matrix coordinate pattern symmetric"
    path.write_text(f"{banner}\n{g.n} {g.n} {len(g.edges)}\n{pairs(g)}")
    return str(path)
