"""Who the rivals are, and what each needs."""

import importlib.util
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from benchmark.case import Case, Limits, Outcome
from benchmark.problems import PROBLEMS
from benchmark.rivals import libraries, programs


@dataclass(frozen=True)
class Rival:
    solve: Callable[[Case, Any, Limits], Outcome]
    module: str = ""
    program: str = ""
    pip: tuple[str, ...] = ()
    apt: str = ""
    heuristic: bool = False  # it stops by itself, and proves nothing

    def present(self) -> bool:
        return bool(
            importlib.util.find_spec(self.module) if self.module else shutil.which(self.program)
        )

    def run(self, case: Case, limits: Limits) -> Outcome:
        return self.solve(case, PROBLEMS[case.problem].read(*case.inputs), limits)


def cpsat(case: Case, instance: object, limits: Limits) -> Outcome:
    from benchmark.rivals.cpsat import solve

    return solve.cpsat(case, instance, limits)


RIVALS = {
    "cpsat": Rival(cpsat, module="ortools", pip=("ortools", "networkx")),
    "lkh": Rival(libraries.lkh, module="elkai", pip=("elkai",), heuristic=True),
    "faq": Rival(libraries.faq, module="scipy", pip=("scipy",)),
    "rcm": Rival(libraries.rcm, module="scipy", pip=("scipy",)),
    "toulbar2": Rival(libraries.toulbar2, module="pytoulbar2", pip=("pytoulbar2",)),
    "networkx": Rival(libraries.networkx, module="networkx", pip=("networkx", "scipy")),
    "pylibmgm": Rival(libraries.pylibmgm, module="pylibmgm", pip=("pylibmgm",), heuristic=True),
    "glasgow": Rival(programs.glasgow, program="glasgow_subgraph_solver"),
    "mcsplit": Rival(programs.mcsplit, program="mcsp"),
    "bliss": Rival(programs.bliss, program="bliss", apt="bliss"),
    "nauty": Rival(programs.nauty, program="dreadnaut", apt="nauty"),
    "traces": Rival(programs.traces, program="dreadnaut", apt="nauty"),
}

SPECIALISTS = {
    "tsp": ("lkh",),
    "qap": ("faq",),
    "labeling": ("toulbar2",),
    "edit-distance": ("networkx",),
    "subgraph": ("glasgow",),
    "clique": ("glasgow",),
    "common-subgraph": ("glasgow", "mcsplit"),
}
