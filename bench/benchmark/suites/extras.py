"""Problems outside the league, against CP-SAT or pylibmgm."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from random import Random

from benchmark import write
from benchmark.case import Case, Homap, Known
from benchmark.suites import generate, lists
from benchmark.suites.context import Context


def task_file(random: Random, n: int) -> str:
    """Every task can run on the first processor, so there is a map."""
    processors, tasks = [f"p{i}" for i in range(5)], [f"t{i}" for i in range(n)]
    links = random.sample(list(combinations(processors, 2)), 8)
    talks = random.sample(list(combinations(tasks, 2)), 2 * n)
    times = {
        task: {a: random.randint(5, 40) for a in processors[:1] + random.sample(processors[1:], 3)}
        for task in tasks
    }
    return json.dumps(
        {
            "processors": processors,
            "tasks": times,
            "communication": [[u, v, random.randint(1, 5)] for u, v in talks],
            "links": [[a, b, random.randint(1, 3)] for a, b in links],
        }
    )


def against_cpsat(context: Context) -> Iterator[Case]:
    for case in lists.by_size(lists.league(context.instances), "cutwidth")[:3]:
        yield replace(case, problem="profile", known=Known())
    yield from lists.by_size(lists.known(context.instances), "common-edges")[:3]
    for n in (12, 18, 24):
        random = Random(n)
        paths = (context.scratch / f"contacts-{n}-{side}.lad" for side in "ab")
        inputs = tuple(write.lad(path, generate.contacts(random, n)) for path in paths)
        yield Case("contact-map", f"{n} vertices", inputs)
    path = context.scratch / "tasks.json"
    path.write_text(task_file(Random(0), 24))
    for objective in ("total", "load", "batch"):
        yield Case("task-assignment", f"24 tasks, {objective}", (str(path), objective))


def extras(context: Context) -> Iterator[Case]:
    for case in against_cpsat(context):
        yield replace(case, group=case.problem, solvers=(Homap(), "cpsat"))
    for case in lists.known(context.instances):
        if case.problem == "quadratic-matching":
            yield replace(case, group=case.problem, solvers=(Homap(), "pylibmgm"))
