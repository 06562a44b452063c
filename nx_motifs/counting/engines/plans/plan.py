"""The plan for all patterns of one size, and its file.

Deriving one takes minutes, so those that we use are stored with the package. `derive` writes them.
"""

import threading
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from nx_motifs.counting.engines.plans.equations import Equations
from nx_motifs.counting.engines.plans.program import Pass, Program
from nx_motifs.counting.findings import By
from nx_motifs.runtime.locks import wait_before_forks

PLANNED_SIZES = {By.GRAPH: (6,), By.NODE: (6,), By.EDGE: (6,)}
_FILES = {By.GRAPH: "totals", By.NODE: "orbits", By.EDGE: "edges"}
# numpy parses each array's header with `ast`, which in Python 3.11 fails if two threads do so.
_LOADING = wait_before_forks(threading.Lock())


class Plan(NamedTuple):
    """A program, and the equations that turn its results into counts."""

    program: Program
    equations: Equations


def plan_path(k: int, by: By) -> Path:
    """Return where a plan is stored."""
    return Path(__file__).with_name(f"{_FILES[by]}{k}.npz")


def save_plan(plan: Plan, path: Path) -> None:
    """Write a plan as arrays."""
    arrays = {**plan.equations._asdict(), **plan.program._asdict()}
    for i, one_pass in enumerate(arrays.pop("passes")):
        arrays |= {f"{name}{i}": value for name, value in one_pass._asdict().items()}
    np.savez_compressed(path, passes=len(plan.program.passes), **arrays)


@cache
def load_plan(path: Path) -> Plan:
    """Read what `save_plan` wrote."""
    with _LOADING, np.load(path) as stored:
        numbers = range(stored["passes"])
        passes = [Pass(*(stored[f"{name}{i}"] for name in Pass._fields)) for i in numbers]
        program = Program(passes, stored["sizes"], int(stored["lists"]), stored["results"])
        return Plan(program, Equations(*(stored[name] for name in Equations._fields)))
