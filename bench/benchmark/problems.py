"""For each problem: how to ask homap, how to read the input, and how to score the answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from benchmark.read import graph, model, tables, tsplib
from benchmark.score import assignment, colouring, edits, general, matching, orders
from benchmark.score.maps import Result

COSTS = Path(__file__).resolve().parent.parent / "costs"


def as_given(*inputs: str) -> list[str]:
    return list(inputs)


@dataclass(frozen=True)
class Problem:
    command: str  # with its options, separated by spaces
    read: Callable[..., Any]  # takes the inputs of a case
    score: Callable[[Any, Result], float]
    arguments: Callable[..., list[str]] = as_given  # turns those inputs into homap's
    maximise: bool = False
    yes_or_no: bool = False  # a map is the proof, and is worth 0


def comparison(command: str, score: Callable[[graph.Pair, Result], float]) -> Problem:
    """Collections for common parts keep labels in their ARG files; those for embeddings do not."""
    embedding = command.split()[0] in ("subgraph", "isomorphism")
    return Problem(
        f"{command} --undirected",
        lambda *paths: tuple(graph.comparable(path, not embedding) for path in paths),
        score,
        lambda *paths: [*paths, "--format", graph.format_of(paths[0], not embedding)],
        maximise=not embedding,
        yes_or_no=embedding,
    )


def edit_distance(costs: edits.EditCosts, *options: str) -> Problem:
    return Problem(
        "edit-distance",
        lambda *paths: tuple(map(graph.gxl, paths)),
        costs.score,
        lambda *paths: [*paths, *options],
    )


MOLECULE_COSTS = (
    "--vertex-label chem --vertex-indel 5.5 --vertex-sub 5.5 --edge-indel 0.825 --edge-sub 0"
)

PROBLEMS = {
    "tsp": Problem("tsp", tsplib.cities, orders.tsp),
    "bottleneck-tsp": Problem("bottleneck-tsp", tsplib.cities, orders.bottleneck_tsp),
    "cycle": Problem("cycle", tsplib.hcp, orders.cycle, yes_or_no=True),
    "bandwidth": Problem("bandwidth", graph.layout, orders.bandwidth),
    "linear-arrangement": Problem("linear-arrangement", graph.layout, orders.linear_arrangement),
    "cutwidth": Problem("cutwidth", graph.layout, orders.cutwidth),
    "profile": Problem("profile", graph.layout, orders.profile),
    "row-layout": Problem("row-layout", tables.row_layout, partial(orders.row_layout, clearance=0)),
    "row-layout-clearance": Problem(
        "row-layout --clearance 10", tables.row_layout, partial(orders.row_layout, clearance=10)
    ),
    "crossing": Problem("crossing", tables.pace, orders.crossing),
    "crossing-layers": Problem("crossing", tables.layers, orders.layered_crossing),
    "golomb": Problem("golomb", int, orders.golomb),
    "coloring": Problem("coloring --ignore-loops", graph.dimacs, colouring.coloring),
    "sum-coloring": Problem("sum-coloring --ignore-loops", graph.dimacs, colouring.sum_coloring),
    "weighted-coloring": Problem(
        "weighted-coloring",
        tables.weighted,
        colouring.weighted_coloring,
        lambda path, weights: [path, "--vertex-weights", weights],
    ),
    "bandwidth-coloring": Problem(
        "bandwidth-coloring --ignore-loops", graph.dimacs, colouring.coloring
    ),
    "frequency-order": Problem(
        "frequency --objective order", tables.celar, colouring.frequency_order
    ),
    "frequency-interference": Problem(
        "frequency --objective interference", tables.celar, colouring.interference
    ),
    "clique": Problem("clique", graph.dimacs, colouring.clique, maximise=True),
    "clique-partition": Problem(
        "clique-partition --format cplib", tables.cplib, colouring.clique_partition, maximise=True
    ),
    "subgraph": comparison("subgraph", matching.subgraph),
    "subgraph-induced": comparison("subgraph --induced", matching.induced_subgraph),
    "isomorphism": comparison("isomorphism", matching.isomorphism),
    "common-subgraph": comparison("common-subgraph", matching.common_subgraph),
    "common-edges": comparison("common-edges", matching.common_edges),
    "contact-map": comparison("contact-map", matching.contact_map),
    "edit-distance": edit_distance(edits.MOLECULES, *MOLECULE_COSTS.split()),
    "edit-distance-drawings": edit_distance(edits.DRAWINGS, "--costs", f"{COSTS}/drawings.json"),
    "edit-distance-houses": edit_distance(edits.HOUSES, "--costs", f"{COSTS}/houses.json"),
    "qap": Problem("qap", tables.qaplib, assignment.qap),
    "labeling": Problem("labeling", tables.uai, assignment.labeling),
    "labeling-energies": Problem(
        "labeling --energies", partial(tables.uai, energies=True), assignment.labeling
    ),
    "quadratic-matching": Problem(
        "quadratic-matching",
        tables.dd,
        assignment.quadratic_matching,
        lambda path, block="": [path, "--block", block] if block else [path],
    ),
    "task-assignment": Problem(
        "task-assignment",
        model.tasks,
        general.general,
        lambda path, objective: [path, "--objective", objective],
    ),
    "solve": Problem("solve", model.model_file, general.general),
}
