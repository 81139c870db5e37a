"""Generated model files under each objective, with lists and side constraints."""

import json
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from random import Random
from typing import Any

from benchmark.case import Case, Homap
from benchmark.read.model import both_ways, model_file
from benchmark.score.general import general as score
from benchmark.suites.context import Context

OBJECTIVES = ("P1", "P2", "P3", "P4", "P5", "P6", "P7", "penalty")
SOURCES = [f"u{i}" for i in range(30)]
TARGETS = [f"a{i}" for i in range(8)]


def side_constraints(random: Random, f: dict[str, str]) -> list[dict[str, Any]]:
    pairs = random.sample(list(combinations(SOURCES, 2)), 200)
    terms = [(u, TARGETS[0], random.randint(1, 5)) for u in SOURCES]
    return [
        *[{"different": [u, v]} for u, v in pairs[:100] if f[u] != f[v]][:5],
        *[{"before": [u, v]} for u, v in pairs[100:] if f[u] < f[v]][:2],
        *[{"same": [u, v]} for u, v in pairs if f[u] == f[v]][:1],
        {"linear": terms, "max": sum(factor for u, a, factor in terms if f[u] == a)},
        {"capacity": max(Counter(f.values()).values()) + 1},
    ]


def planted_model(
    random: Random, objective: str, size: int
) -> tuple[dict[str, Any], dict[str, str]]:
    """A model with `size` source edges, and a map that obeys it."""
    f = {u: TARGETS[i % len(TARGETS)] for i, u in enumerate(random.sample(SOURCES, len(SOURCES)))}
    links: list[list[Any]] = [[a, a, random.randint(0, 2)] for a in TARGETS]
    links += [
        [a, b, random.randint(1, 9)] for a, b in random.sample(list(combinations(TARGETS, 2)), 24)
    ]
    weight = both_ways(links)
    legal = [(u, v) for u, v in combinations(SOURCES, 2) if (f[u], f[v]) in weight]
    edges = [(u, v, random.randint(1, 5)) for u, v in random.sample(legal, size)]
    forbidden = []
    for u, v, w in edges if objective == "penalty" else edges[: size // 5]:
        spared = None if objective == "penalty" else weight[f[u], f[v]]
        values = [
            w * x for x in random.sample(range(10), 6 if spared is None else 2) if x != spared
        ]
        penalties = [random.randint(1, 20) for _ in values]
        forbidden.append({"edge": [u, v], "values": values, "penalties": penalties})
    model = {
        "source": {"vertices": SOURCES, "edges": edges},
        "target": {"vertices": TARGETS, "edges": links},
        "objective": objective,
        "lists": {u: sorted({f[u], *random.sample(TARGETS, 5)}) for u in SOURCES},
        "vertex_costs": {u: {a: random.randint(0, 20) for a in TARGETS} for u in SOURCES},
        "forbidden": forbidden,
        "constraints": side_constraints(random, f),
    }
    return model, f


def general(context: Context) -> Iterator[Case]:
    for objective in OBJECTIVES:
        for size in (45, 60, 75, 90, 120) if context.full else (45, 90):
            name = f"{objective}, {size} edges"
            model, f = planted_model(Random(name), objective, size)
            path = context.scratch / f"{objective}-{size}.json"
            path.write_text(json.dumps(model))
            score(model_file(str(path)), {"mapping": f})  # raises unless the model is feasible
            yield Case("solve", name, (str(path),), solvers=(Homap(), "cpsat"))
