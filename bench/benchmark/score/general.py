"""The general model: its rules, side constraints and objectives."""

from collections import Counter
from typing import Any

from benchmark.read.model import General
from benchmark.score.maps import Result, require


def holds(constraint: dict[str, Any], f: dict[str, Any], targets: list[str]) -> bool:
    match constraint:
        case {"pin": [u, a]}:
            return str(f[u]) == str(a)
        case {"same": [u, v]}:
            return bool(f[u] == f[v])
        case {"different": [u, v]}:
            return bool(f[u] != f[v])
        case {"before": [u, v]}:
            return targets.index(f[u]) < targets.index(f[v])
        case {"linear": terms, "max": int(most)}:
            return bool(sum(factor for u, a, factor in terms if f[u] == a) <= most)
        case {"capacity": int(most)}:
            return max(Counter(f.values()).values()) <= most
    raise ValueError(f"unknown constraint {constraint}")


def general(model: General, result: Result) -> float:
    f: dict[str, str] = {u: result["mapping"][u] for u in model.costs}
    require(all(f[u] in model.costs[u] for u in f), "an image is outside its list")
    require(all((f[u], f[v]) in model.links for u, v in model.edges), "an edge is lost")
    for constraint in model.constraints:
        require(holds(constraint, f, model.targets), f"{constraint} is broken")
    c = {u: model.costs[u][a] for u, a in f.items()}
    d = {(u, v): weight * model.links[f[u], f[v]] for (u, v), weight in model.edges.items()}
    penalties = [prices[d[e]] for e, prices in model.forbidden.items() if d[e] in prices]
    if model.objective == "penalty":
        return sum(penalties)
    require(not penalties, "an edge has a forbidden value")

    at = {u: [cost for e, cost in d.items() if u in e] for u in f}
    dearest = [c[u] + max(at[u]) for u in f if at[u]]
    load = {u: c[u] + sum(at[u]) for u in f}
    on = {a: [u for u in f if f[u] == a] for a in model.targets}
    place = {u: model.targets.index(a) for u, a in f.items()}

    def target_load(a: str) -> int:
        return sum(c[u] for u in on[a]) + sum(d[u, v] for u, v in d if a in (f[u], f[v]))

    def cut(i: int) -> int:
        return sum(c[u] + c[v] + d[u, v] for u, v in d if (place[u] <= i) != (place[v] <= i))

    return {
        "P1": max(dearest, default=0),
        "P2": sum(c.values()) + sum(d.values()),
        "P3": sum(dearest),
        "P4": max(map(target_load, on)),
        "P5": sum(max((load[u] for u in on[a]), default=0) for a in on),
        "P6": max(load.values()),
        "P7": max(map(cut, range(len(on)))),
    }[model.objective]
