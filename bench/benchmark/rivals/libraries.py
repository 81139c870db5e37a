"""Specialists that are Python packages. Each is imported only when it runs."""

import math
import tempfile
from pathlib import Path
from time import perf_counter

from benchmark.case import Case, Limits, Outcome
from benchmark.read.graph import Graph, Pair
from benchmark.read.tables import Assignments, Factors, Matrix, dd_block
from benchmark.read.tsplib import Cities
from benchmark.score import assignment, edits, orders

FINISHED = 0.95  # a solver that does not say why it stopped has a proof if it left this much unused


def lkh(case: Case, cities: Cities, limits: Limits) -> Outcome:
    import elkai

    matrix = cities.matrix()
    start = perf_counter()
    tour = elkai.DistanceMatrix(matrix).solve_tsp(runs=1)
    spent = perf_counter() - start
    return Outcome(sum(map(cities.distance, tour, tour[1:])), False, spent)


def faq(case: Case, instance: tuple[Matrix, Matrix], limits: Limits) -> Outcome:
    import numpy as np
    from scipy.optimize import quadratic_assignment

    a, b = (np.array(matrix, dtype=float) for matrix in instance)
    options, best = {"P0": "randomized", "rng": np.random.default_rng(1)}, math.inf
    start = perf_counter()
    while perf_counter() - start < limits.seconds:
        best = min(best, quadratic_assignment(a, b, options=options).fun)
    return Outcome(round(best), False, perf_counter() - start)


def rcm(case: Case, g: Graph, limits: Limits) -> Outcome:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    tails, heads = [u for u, _ in g.edges], [v for _, v in g.edges]
    matrix = csr_array(([1] * 2 * len(tails), (tails + heads, heads + tails)), shape=(g.n, g.n))
    start = perf_counter()
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
    spent = perf_counter() - start
    mapping = {g.names[u]: i for i, u in enumerate(order)}
    return Outcome(orders.bandwidth(g, {"mapping": mapping}), False, spent)


def toulbar2(case: Case, instance: Factors, limits: Limits) -> Outcome:
    import pytoulbar2

    solver = pytoulbar2.CFN(resolution=7, vac=1)
    solver.Read(case.inputs[0])
    seconds = math.ceil(limits.seconds)
    start = perf_counter()
    answer = solver.Solve(timeLimit=seconds)
    spent = perf_counter() - start
    if not answer:
        return Outcome(None, False, spent)
    value = assignment.labeling(instance, {"mapping": {str(u): a for u, a in enumerate(answer[0])}})
    return Outcome(value, spent < FINISHED * seconds, spent)


def networkx(case: Case, pair: Pair, limits: Limits) -> Outcome:
    import networkx as nx

    graphs = [nx.Graph(list(g.edges)) for g in pair]
    for graph, g in zip(graphs, pair, strict=True):
        graph.add_nodes_from(enumerate(g.labels))
    costs = edits.MOLECULES
    start = perf_counter()
    value = nx.graph_edit_distance(
        *graphs,
        timeout=limits.seconds,
        node_subst_cost=costs.vertex_sub,
        node_del_cost=lambda _: costs.vertex_indel,
        node_ins_cost=lambda _: costs.vertex_indel,
        edge_del_cost=costs.edge_indel,
        edge_ins_cost=costs.edge_indel,
    )
    spent = perf_counter() - start
    return Outcome(
        None if value is None else float(value), spent < FINISHED * limits.seconds, spent
    )


def pylibmgm(case: Case, instance: Assignments, limits: Limits) -> Outcome:
    import pylibmgm as mgm

    rows = dd_block(case.inputs[0], "".join(case.inputs[1:]))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "block.dd")
        path.write_text("".join(" ".join(row) + "\n" for row in rows))
        model = mgm.io.parse_dd_file_gm(path)
    start = perf_counter()
    solution = mgm.solver.solve_gm(model)
    spent = perf_counter() - start
    mapping = {u: a for u, a in enumerate(solution.labeling()) if a >= 0}
    return Outcome(assignment.quadratic_matching(instance, {"mapping": mapping}), False, spent)
