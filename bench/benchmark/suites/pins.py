"""League rows with side constraints that homap's own unconstrained answer obeys."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from benchmark.case import Case, Homap, Known
from benchmark.results import Key
from benchmark.suites import lists
from benchmark.suites.context import Context

PINS = 5
ONE_TO_ONE = ("qap", "tsp", "bandwidth", "linear-arrangement", "subgraph", "edit-distance")
MANY_TO_ONE = ("coloring", "clique-partition", "labeling")


def pins(context: Context) -> Iterator[Case]:
    league = lists.league(context.instances)
    for problem in ONE_TO_ONE + MANY_TO_ONE:
        cases = lists.by_size(league, problem)
        for case in cases if context.full else cases[1:2]:
            yield replace(case, solvers=(Homap("free"),), keep_mapping=True)
            free = context.results.records.get(
                Key("pins", context.limits, problem, case.name, "free")
            )
            if not free or not free.outcome.mapping:
                continue
            mapped = [[u, a] for u, a in free.outcome.mapping.items() if a is not None]
            chosen = Random(0).sample(mapped, min(PINS, len(mapped)))
            solvers = [Homap("pinned", constraints=tuple({"pin": pin} for pin in chosen))]
            if problem in MANY_TO_ONE:
                fullest = max(Counter(a for _, a in mapped).values())
                solvers.append(Homap("capacity", constraints=({"capacity": fullest},)))
            # The published value may be out of reach now, but that of the free answer is not.
            reachable = Known(free.outcome.value, free.outcome.proved)
            yield replace(case, known=reachable, solvers=tuple(solvers))
