"""Turns the results file into a Markdown page."""

from collections.abc import Iterable, Iterator

from benchmark import tables
from benchmark.case import Limits
from benchmark.results import Record
from benchmark.standings import Row, beats, faults
from benchmark.suites.catalogue import SUITES


def sections(records: Iterable[Record]) -> dict[tuple[str, Limits], list[Row]]:
    """Rows by suite and limits: runs under different limits are never compared."""
    found: dict[tuple[str, Limits], dict[tuple[str, str], Row]] = {}
    for record in records:
        key = record.key
        rows = found.setdefault((key.suite, key.limits), {})
        rows.setdefault((key.problem, key.name), {})[key.solver] = record
    order = sorted(found, key=lambda section: list(SUITES).index(section[0]))
    return {section: list(found[section].values()) for section in order}


def label(record: Record) -> str:
    return f"{record.key.problem} {tables.short(record)}"


def fault_lines(rows: list[Row]) -> list[str]:
    found = (fault for row in rows for fault in faults(row))
    return [f"- {label(f.record)} ({f.record.key.solver}): {f.reason}" for f in found]


def losses(rows: list[Row], leader: str) -> Iterator[str]:
    for name in tables.solvers_of(rows):
        duels = (row for row in rows if leader in row and name in row)
        if lost := [label(row[name]) for row in duels if beats(row[name], row[leader])]:
            yield f"Rows where `{name}` beats `{leader}`: {'; '.join(lost)}."


def section(suite: str, limits: Limits, rows: list[Row], every_row: bool) -> Iterator[str]:
    records = [record for row in rows for record in row.values()]
    yield f"### {suite}"
    machines = "; ".join(sorted({record.machine for record in records}))
    threads = "" if suite in ("threads", "simd") else f" on {limits.threads} threads"
    yield f"Limit: {limits.seconds:g} s{threads}. Machine: {machines}."
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(tables.first(row).group, []).append(row)
    if suite == "scale":
        yield tables.growth(groups)
    else:
        leader = tables.solvers_of(rows)[0]
        together = {"all": rows} if len(groups) > 1 else {}
        yield tables.per_group(groups | together, leader)
        yield from losses(rows, leader)
        if every_row or not SUITES[suite].long:
            yield tables.per_row(rows)
    if failed := [
        f"{r.key.solver} on {label(r)}" for r in records if r.outcome.fault and not r.build
    ]:
        yield f"Rivals that failed, and count as having no map: {'; '.join(failed)}."
    lines = fault_lines(rows)
    yield "\n".join(["Faults:", "", *lines]) if lines else "No faults."


def page(records: Iterable[Record], every_row: bool) -> str:
    parts = sections(records).items()
    return "\n\n".join(text for key, rows in parts for text in section(*key, rows, every_row))
