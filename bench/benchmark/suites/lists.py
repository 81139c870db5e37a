"""The cases that a folder of instances lists in its `league.csv` and `*/known.csv`."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmark.case import Case, Known
from benchmark.problems import PROBLEMS

ALIASES = {
    "max-clique": "clique",
    "clique-partitioning": "clique-partition",
    "chromatic-number": "coloring",
    "weighted-vertex-coloring": "weighted-coloring",
    "bandwidth-colouring": "bandwidth-coloring",
    "max-common-induced-subgraph": "common-subgraph",
    "max-common-edge-subgraph": "common-edges",
    "graph-edit-distance-muta": "edit-distance",
    "graph-edit-distance-grec": "edit-distance-drawings",
    "graph-edit-distance-cmu": "edit-distance-houses",
    "multi-layer-crossing": "crossing-layers",
    "single-row-layout": "row-layout",
    "single-row-layout-clearance-10": "row-layout-clearance",
    "min-order": "frequency-order",
    "min-interference": "frequency-interference",
    "subgraph-isomorphism": "subgraph",
    "induced-subgraph-isomorphism": "subgraph-induced",
    "atsp": "tsp",
    "bottleneck-atsp": "bottleneck-tsp",
    "graph-matching": "quadratic-matching",
    "mrf-map": "labeling",
    "mrf-map-energy-tables": "labeling-energies",
}
FILE_COUNTS = {"vertex-count": "vertices", "edge-count": "edges", "graph-count": "graphs"}
BLOCK = "graph-matching-block-"


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def listed(folder: Path, problem: str, files: str, value: str, status: str) -> Case:
    inputs = tuple(file if file.isdigit() else str(folder / file) for file in files.split())
    number = None if value in ("", "unsat") else 0 if value == "sat" else float(value)
    return Case(problem, files, inputs, Known(number, status == "optimal"))


def league(instances: Path) -> list[Case]:
    return [
        listed(instances, row["problem"], row["files"], row["known"], row["status"])
        for row in rows(instances / "league.csv")
    ]


def as_published(instances: Path) -> Iterator[Case]:
    """Every row of every `known.csv`, under that file's name for the problem."""
    for path in sorted(instances.glob("*/known.csv")):
        for row in rows(path):
            case = listed(path.parent, row["problem"], row["file"], row["value"], row["status"])
            yield replace(case, group=path.parent.name)


def as_command(case: Case) -> Case | None:
    """The case that asks homap for a published value, if one command can."""
    problem = ALIASES.get(case.problem, case.problem)
    if problem in PROBLEMS:
        return replace(case, problem=problem)
    if problem == "hamiltonian-cycle":
        return replace(case, problem="cycle", known=Known(0 if case.known.value else None, True))
    if problem.startswith(BLOCK):
        block = problem.removeprefix(BLOCK)
        inputs = (*case.inputs, block)
        return replace(
            case, problem="quadratic-matching", name=f"{case.name} {block}", inputs=inputs
        )
    counted = replace(case, name=f"{case.name} ({problem})", tally="count")
    if problem in FILE_COUNTS:
        return replace(counted, problem="info", tally=FILE_COUNTS[problem])
    if problem == "subgraph-isomorphism-count":
        return replace(counted, problem="subgraph")
    if problem == "automorphism-count":
        return replace(counted, problem="isomorphism", inputs=case.inputs * 2)
    return None


def known(instances: Path) -> list[Case]:
    return [case for case in map(as_command, as_published(instances)) if case]


def by_size(cases: list[Case], problem: str) -> list[Case]:
    """The cases of one problem that have a map, from the smallest files to the largest."""
    chosen = (case for case in cases if case.problem == problem and case.known.value is not None)
    return sorted(chosen, key=lambda case: sum(Path(file).stat().st_size for file in case.inputs))
