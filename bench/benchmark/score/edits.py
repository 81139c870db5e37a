"""Edit distance, under the costs of the three GDR4GED collections."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from benchmark.read.graph import Attributes, Pair, ordered
from benchmark.score.maps import Result, injection


@dataclass(frozen=True)
class EditCosts:
    vertex_indel: float
    vertex_sub: Callable[[Attributes, Attributes], float]
    edge_indel: Callable[[Attributes], float]
    edge_sub: Callable[[Attributes, Attributes], float]

    def score(self, pair: Pair, result: Result) -> float:
        g, h = pair
        f = injection(g, h, result)
        total = self.vertex_indel * (g.n + h.n - 2 * len(f))
        total += sum(self.vertex_sub(g.labels[u], h.labels[a]) for u, a in f.items())
        total += sum(self.edge_indel(edge) for x in pair for edge in x.edge_labels.values())
        for (u, v), edge in g.edge_labels.items():
            if u in f and v in f and h.has(f[u], f[v]):
                image = h.edge_labels[ordered(f[u], f[v])]
                saved = self.edge_indel(edge) + self.edge_indel(image) - self.edge_sub(edge, image)
                total -= max(saved, 0)
        return total


def moved_point(p: Attributes, q: Attributes) -> float:
    apart = math.hypot(*(float(p[axis]) - float(q[axis]) for axis in "xy"))
    return apart / 2 if p["type"] == q["type"] else 90


def unmatched_strokes(p: Attributes, q: Attributes) -> float:
    here, there = (Counter(x[key] for key in ("type0", "type1") if key in x) for x in (p, q))
    return 7.5 * ((here - there) + (there - here)).total()


MOLECULES = EditCosts(
    5.5, lambda p, q: 5.5 * (p["chem"] != q["chem"]), lambda _: 0.825, lambda *_: 0
)
DRAWINGS = EditCosts(45, moved_point, lambda edge: 7.5 * int(edge["frequency"]), unmatched_strokes)
HOUSES = EditCosts(
    50000,
    lambda *_: 0,
    lambda edge: float(edge["dist"]) / 2,
    lambda p, q: abs(float(p["dist"]) - float(q["dist"])) / 2,
)
