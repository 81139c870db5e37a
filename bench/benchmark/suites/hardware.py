"""What a second thread and vector instructions gain, on rows that homap proved in the league."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from benchmark.case import Case, Homap
from benchmark.install import say
from benchmark.suites import lists
from benchmark.suites.context import Context

SAMPLE = 8
BITSET_PROBLEMS = ("subgraph", "common-subgraph", "clique", "coloring")


def proved_within(context: Context, cases: list[Case], least: float, most: float) -> list[Case]:
    """Rows whose proof took that many seconds; a sample takes each problem in turn."""
    seconds = {
        (key.problem, key.name): record.outcome.seconds
        for key, record in context.results.records.items()
        if key.suite == "league" and key.solver == "homap" and record.outcome.proved
    }
    cases = [case for case in cases if least <= seconds.get((case.problem, case.name), 0) <= most]
    if not cases:
        say(f"no league row has a proof of {least} to {most} s on record; run the league first")
    seen: Counter[str] = Counter()
    turn = {}
    for case in cases:
        turn[case.problem, case.name] = seen[case.problem]
        seen[case.problem] += 1
    cases.sort(key=lambda case: turn[case.problem, case.name])
    return cases if context.full else cases[:SAMPLE]


def threads(context: Context) -> Iterator[Case]:
    """Half a second to five on two threads stands for 1 to 10 s on one."""
    solvers = (Homap("2 threads", threads=2), Homap("1 thread", threads=1))
    for case in proved_within(context, lists.league(context.instances), 0.5, 5):
        yield replace(case, solvers=solvers)


def simd(context: Context) -> Iterator[Case]:
    if not context.portable:
        say("simd is left out: it needs --portable")
        return
    solvers = (Homap("simd", threads=1), Homap("portable", threads=1, binary=context.portable))
    cases = [case for case in lists.league(context.instances) if case.problem in BITSET_PROBLEMS]
    for case in proved_within(context, cases, 0.05, 1.5):
        yield replace(case, solvers=solvers)
