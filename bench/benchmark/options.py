"""The command line."""

import argparse
import math
import shlex
from pathlib import Path

from benchmark.problems import PROBLEMS
from benchmark.rivals.roster import RIVALS
from benchmark.suites.catalogue import SUITES

TARGET = Path(__file__).resolve().parents[2] / "target"
FURTHER = [name for name in SUITES if name != "league"]
GROUPS = ("rules", "costs")


def epilogue() -> str:
    lines = ["suites, with the default limit of a run and the expected time on two quiet cores:"]
    for name, suite in SUITES.items():
        lines.append(f"  {name:13}{suite.seconds:4g} s {suite.minutes:4g} min  {suite.about}")
    total = sum(SUITES[name].minutes for name in FURTHER)
    lines.append(f"  {'further':20}{total:4g} min  all but the league")
    lines.append("\n`bench/run report` turns the results file into Markdown; see its --help.")
    lines.append(
        "Exit codes: 0 no fault, 1 a fault or nothing to run, 2 bad usage, 130 interrupted."
    )
    return "\n".join(lines)


def names(text: str) -> list[str]:
    return text.split(",")


def shared(parser: argparse.ArgumentParser, suites: list[str]) -> None:
    parser.add_argument(
        "--suite", type=names, default=suites, metavar="A,B", help=f"default: {','.join(suites)}"
    )
    parser.add_argument(
        "--results",
        type=Path,
        default=TARGET / "bench/results.jsonl",
        metavar="FILE",
        help="default: target/bench/results.jsonl",
    )


def check(parser: argparse.ArgumentParser, kind: str, given: list[str], legal: list[str]) -> None:
    for name in given:
        if name not in legal:
            parser.error(f"unknown {kind} {name!r}; choose from {', '.join(legal)}")


def expand_suites(parser: argparse.ArgumentParser, given: list[str]) -> list[str]:
    check(parser, "suite", given, [*SUITES, "further"])
    return [name for word in given for name in (FURTHER if word == "further" else [word])]


def for_report(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser("bench/run report", description="Prints results as Markdown.")
    shared(parser, ["league", "further"])
    parser.add_argument("--rows", action="store_true", help="list the rows of the long suites too")
    options = parser.parse_args(words)
    options.suite = expand_suites(parser, options.suite)
    return options


def for_run(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "bench/run",
        description="Runs homap and its rivals, checks homap's answers and records each result.\n"
        "What is on record is not run again, unless homap's binary or options have changed.",
        epilog=epilogue(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("instances", type=Path, help="a folder of instances with a league.csv")
    add(
        "problems", nargs="*", help="problems, or the league's groups rules and costs; default: all"
    )
    shared(parser, ["league"])
    add(
        "--solvers",
        type=names,
        default=[],
        metavar="A,B",
        help=f"of homap, rivals, {', '.join(RIVALS)}; default: all",
    )
    add("--match", default="", metavar="TEXT", help="only rows whose name holds this text")
    add("--seconds", type=float, help="the limit of each run; default: the suite's")
    add("--threads", type=int, default=2, help="default: 2")
    add("--full", action="store_true", help="every case where the default is a sample")
    add("--again", action="store_true", help="also run what is on record")
    add(
        "--homap",
        default=str(TARGET / "release/homap"),
        metavar="FILE",
        help="default: target/release/homap",
    )
    add("--portable", metavar="FILE", help="homap built with --features homap-engines/portable")
    add("--options", type=shlex.split, default=[], help="for homap, as --options='--engine ip'")
    add(
        "--venv",
        type=Path,
        default=TARGET / "bench/venv",
        metavar="FOLDER",
        help="default: target/bench/venv",
    )
    add("--no-install", action="store_true", help="use only the rivals that are there")
    options = parser.parse_intermixed_args(words)
    options.suite = expand_suites(parser, options.suite)
    check(parser, "solver", options.solvers, ["homap", "rivals", *RIVALS])
    check(parser, "problem", options.problems, [*GROUPS, *PROBLEMS, "info"])
    if options.threads < 1 or not (options.seconds is None or 0 < options.seconds < math.inf):
        parser.error("--seconds and --threads must be positive")
    if not (options.instances / "league.csv").is_file():
        parser.error(f"{options.instances} has no league.csv")
    if not options.solvers or "homap" in options.solvers:
        for binary in filter(None, (options.homap, options.portable)):
            if not Path(binary).is_file():
                parser.error(f"there is no {binary}; `make build` builds homap")
    options.homap, options.portable = (
        path and str(Path(path).absolute()) for path in (options.homap, options.portable)
    )
    return options
