"""Specialists that are programs on PATH. They get copies of the graphs in a format of theirs."""

import math
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmark import write
from benchmark.case import Case, Limits, Outcome
from benchmark.processes import Finished, measure
from benchmark.read.graph import Graph, Pair

GRACE_SECONDS = 30  # for a program that keeps to its own limit, but does not count its reading


def output_of(done: Finished) -> str:
    if done.code:
        raise ValueError(done.errors.strip()[:200] or f"exit code {done.code}")
    return done.output


def on_lad(command: list[str], graphs: Sequence[Graph], limits: Limits) -> str:
    with tempfile.TemporaryDirectory() as folder:
        paths = [write.lad(Path(folder, str(i)), g) for i, g in enumerate(graphs)]
        command = [*command, "--timeout", str(math.ceil(limits.seconds)), *paths]
        return output_of(measure(command, limits.seconds + GRACE_SECONDS))


def glasgow(case: Case, instance: Graph | Pair, limits: Limits) -> Outcome:
    command = [f"glasgow_{case.problem.replace('-', '_')}_solver", "--format", "lad"]
    if case.problem == "subgraph":
        command += ["--threads", str(limits.threads), "--restarts", "timed"]
        command += ["--triggered-restarts", "--delay-thread-creation"]
    output = on_lad(command, [instance] if isinstance(instance, Graph) else instance, limits)
    said = dict(re.findall(r"^(\w+) = (.*)$", output, re.M))
    value = {
        "subgraph": 0 if said["status"] == "true" else None,
        "clique": len(said.get("clique", "").split()),
        "common-subgraph": said.get("mapping", "").count("->") or None,
    }[case.problem]
    return Outcome(value, said["status"] != "aborted", int(said["runtime"]) / 1000)


def mcsplit(case: Case, pair: Pair, limits: Limits) -> Outcome:
    output = on_lad(["mcsp", "--quiet", "--lad", "min_max"], pair, limits)
    size = int(re.findall(r"Solution size (\d+)", output)[0])
    milliseconds = int(re.findall(r"time \(ms\):\s*(\d+)", output)[0])
    return Outcome(size, "TIMEOUT" not in output, milliseconds / 1000)


def bliss(case: Case, pair: Pair, limits: Limits) -> Outcome:
    """Compares canonical forms."""
    forms, spent = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        form = Path(folder, "form")
        for g in pair:
            command = ["bliss", "-v=0", f"-ocan={form}", write.dimacs(Path(folder, "graph"), g)]
            done = measure(command, limits.seconds - spent)
            spent += done.seconds
            if done.late:
                return Outcome(None, False, spent)
            output_of(done)
            forms.append(sorted(form.read_text().splitlines()))
    return Outcome(0 if forms[0] == forms[1] else None, True, spent)


def dreadnaut(mode: str, pair: Pair, limits: Limits) -> Outcome:
    def labelled(g: Graph) -> str:
        rows = (" ".join(str(v) for v in near if v >= u) for u, near in enumerate(g.neighbours()))
        return f"n={g.n} g " + ";\n".join(rows) + ".\nx\n"

    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "script")
        script.write_text(f"{mode} -a -m c\n{labelled(pair[0])}@\n{labelled(pair[1])}#\nq\n")
        done = measure(["dreadnaut"], limits.seconds, script)
    if done.late:
        return Outcome(None, False, done.seconds)
    verdict = re.findall(r"identical|different", output_of(done))[0]
    return Outcome(0 if verdict == "identical" else None, True, done.seconds)


def nauty(case: Case, pair: Pair, limits: Limits) -> Outcome:
    return dreadnaut("As", pair, limits)


def traces(case: Case, pair: Pair, limits: Limits) -> Outcome:
    return dreadnaut("At", pair, limits)
