"""The suites that run listed instances as they are."""

from collections.abc import Iterator
from dataclasses import replace

from benchmark.case import Case, Homap
from benchmark.rivals.roster import SPECIALISTS
from benchmark.suites import lists
from benchmark.suites.context import Context

COSTS = (
    "qap",
    "tsp",
    "linear-arrangement",
    "clique-partition",
    "crossing",
    "edit-distance",
    "labeling",
)


def league(context: Context) -> Iterator[Case]:
    for case in lists.league(context.instances):
        solvers: tuple[Homap | str, ...] = (Homap(), "cpsat", *SPECIALISTS.get(case.problem, ()))
        yield replace(case, group="costs" if case.problem in COSTS else "rules", solvers=solvers)


def known(context: Context) -> Iterator[Case]:
    yield from lists.known(context.instances)


def formulations(context: Context) -> Iterator[Case]:
    programs = (
        Homap(name, ("--engine", "ip", "--formulation", name)) for name in ("natural", "strong")
    )
    solvers = (Homap("portfolio"), *programs)
    cases = lists.league(context.instances)
    for problem in (
        "qap",
        "tsp",
        "coloring",
        "bandwidth",
        "clique-partition",
        "edit-distance",
        "labeling",
    ):
        for case in lists.by_size(cases, problem)[:1]:
            yield replace(case, solvers=solvers)
