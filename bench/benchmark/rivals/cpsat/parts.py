"""Variables and graphs that several models share."""

from typing import Any, TypeAlias

import networkx as nx
from ortools.sat.python import cp_model

from benchmark.read.graph import Graph

Model: TypeAlias = cp_model.CpModel
Variable: TypeAlias = Any


def permutation(m: Model, n: int) -> list[Variable]:
    f = [m.new_int_var(0, n - 1, "") for _ in range(n)]
    m.add_all_different(f)
    return f


def grid(m: Model, rows: int, columns: int) -> list[list[Variable]]:
    return [[m.new_bool_var("") for _ in range(columns)] for _ in range(rows)]


def as_networkx(g: Graph) -> nx.Graph:
    graph = nx.empty_graph(g.n)
    graph.add_edges_from(g.edges)
    return graph
