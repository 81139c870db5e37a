"""Pairs that refinement alone cannot tell apart, and shuffled copies of their graphs."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmark import write
from benchmark.case import Case, Homap, Known
from benchmark.read.graph import Graph, comparable, graph6, graph6_strings
from benchmark.suites import generate, lists
from benchmark.suites.context import Context

SAMPLE = 10  # pairs from one file
DIFFERENT, ISOMORPHIC = Known(None, True), Known(0, True)


def pairs(context: Context, row: Case) -> Iterator[tuple[str, Graph, Graph, Known]]:
    if row.problem == "isomorphism":
        g, h = (comparable(path, labelled=False) for path in row.inputs)
        yield row.name, g, h, row.known
    elif row.problem in ("isomorphism-classes", "isomorphic-pair-count"):
        lines = graph6_strings(row.inputs[0])
        distinct = row.known.value == (len(lines) if row.problem == "isomorphism-classes" else 0)
        firsts = range(0, len(lines) - 1, 2)
        for i in firsts if context.full else firsts[:: max(len(firsts) // SAMPLE, 1)]:
            name = f"{row.name} {i} {i + 1}"
            yield name, graph6(lines[i]), graph6(lines[i + 1]), DIFFERENT if distinct else Known()


def isomorphism(context: Context) -> Iterator[Case]:
    def case(name: str, group: str, g: Graph, h: Graph, known: Known) -> Case:
        inputs = (
            write.dimacs(context.scratch / "a.col", g),
            write.dimacs(context.scratch / "b.col", h),
        )
        return Case(
            "isomorphism", name, inputs, known, group, (Homap(), "bliss", "nauty", "traces")
        )

    for row in lists.as_published(context.instances):
        for name, g, h, known in pairs(context, row):
            file = Path(row.inputs[0])
            group = f"{file.parent.name}/*{file.suffix}"
            copy = generate.shuffled(Random(0), g)
            yield case(name, group, g, h, known)
            yield case(f"{name}, shuffled", group, copy, generate.shuffled(Random(1), h), known)
            yield case(f"{name}, first against a shuffled copy", group, g, copy, ISOMORPHIC)
