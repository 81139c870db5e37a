"""The part of the general model that the benchmark generates.

That is a function between undirected graphs that preserves edges, with no negative cost and no
loop in the source. Every edge is therefore active, and every maximum is at least 0.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from benchmark.read.graph import text


@dataclass
class General:
    objective: str
    targets: list[str]
    costs: dict[str, dict[str, int]]  # each source vertex's list, with the cost of each image
    edges: dict[tuple[str, str], int]
    links: dict[tuple[str, str], int]  # the target's edges, in both directions
    forbidden: dict[tuple[str, str], dict[int, int]] = field(default_factory=dict)  # -> penalty
    constraints: list[dict[str, Any]] = field(default_factory=list)


def both_ways(rows: list[list[Any]]) -> dict[tuple[str, str], int]:
    return {ends: weight for a, b, weight in rows for ends in ((a, b), (b, a))}


def model_file(path: str) -> General:
    form = json.loads(text(path))
    return General(
        form["objective"],
        form["target"]["vertices"],
        {u: {a: form["vertex_costs"][u][a] for a in images} for u, images in form["lists"].items()},
        {(u, v): weight for u, v, weight in form["source"]["edges"]},
        both_ways(form["target"]["edges"]),
        {
            (row["edge"][0], row["edge"][1]): dict(
                zip(row["values"], row["penalties"], strict=True)
            )
            for row in form["forbidden"]
        },
        form["constraints"],
    )


def tasks(path: str, objective: str) -> General:
    form = json.loads(text(path))
    return General(
        {"total": "P2", "load": "P4", "batch": "P5"}[objective],
        form["processors"],
        form["tasks"],
        {(u, v): amount for u, v, amount in form["communication"]},
        both_ways(form["links"] + [[a, a, 0] for a in form["processors"]]),
    )
