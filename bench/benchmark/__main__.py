"""The entry point: runs suites, or reports on them."""

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmark import install, report
from benchmark.case import Case, Limits
from benchmark.options import for_report, for_run
from benchmark.results import Record, Results
from benchmark.runner import Runner
from benchmark.suites.catalogue import SUITES
from benchmark.suites.context import Context


def chosen(case: Case, options: argparse.Namespace) -> bool:
    named = (
        not options.problems or case.problem in options.problems or case.group in options.problems
    )
    return named and options.match in case.name


def verdict(records: list[Record]) -> int:
    sections = report.sections(records).values()
    faults = [line for rows in sections for line in report.fault_lines(rows)]
    install.say("\n".join([f"{len(records)} results, {len(faults)} faults", *faults]))
    return 1 if faults or not records else 0


def run(options: argparse.Namespace) -> int:
    if options.solvers != ["homap"]:
        install.enter(options.venv, create=not options.no_install)
    results = Results(options.results)
    runner = Runner(
        results,
        options.homap,
        tuple(options.options),
        options.solvers,
        options.again,
        not options.no_install,
    )
    records = []
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.suite:
            limits = Limits(options.seconds or SUITES[name].seconds, options.threads)
            context = Context(
                options.instances, Path(scratch), results, limits, options.full, options.portable
            )
            for case in SUITES[name].cases(context):
                if chosen(case, options):
                    records += [
                        runner.run(name, case, solver, limits)
                        for solver in filter(runner.wanted, case.solvers)
                    ]
    rows = {replace(record.key, solver="") for record in records}
    return verdict([r for key, r in results.records.items() if replace(key, solver="") in rows])


def show(options: argparse.Namespace) -> int:
    records = [
        r for key, r in Results(options.results).records.items() if key.suite in options.suite
    ]
    print(report.page(records, options.rows))
    return verdict(records)


def main(words: list[str]) -> int:
    try:
        return show(for_report(words[1:])) if words[:1] == ["report"] else run(for_run(words))
    except KeyboardInterrupt:
        return 130
    except (OSError, ValueError) as error:
        install.say(f"bench/run: {error}")
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
