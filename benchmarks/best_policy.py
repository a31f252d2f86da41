"""The least long-run cost per step of a small unit, by value iteration on all its parts together.

It shares no code with the planner. The unit has evident `markov` parts and no site rules. The
planner may inspect parts one at a time, and then replaces any of them in one stop, which is free
just after a failure.
"""

import csv
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]

# A part must be worked on once it has this chance of having failed since it was seen.
# Raising it to 0.7 changes no result in its first five digits.
LONGEST_WAIT = 0.4

# The iteration ends once its upper and lower bounds on the cost are within this share.
PRECISION = 1e-5

# Each iteration keeps this share of the old values, so that periodic policies converge too.
DAMPING = 0.2

BARRED = 1e9


@dataclass(frozen=True)
class Part:
    """A part's information states: (state last seen, steps since). The first is a new part."""

    replace_cost: float
    failure_cost: float
    inspect_cost: float
    failure_chance: Table
    # Where each state leads if the part doesn't fail.
    following: NDArray[np.intp]
    # BARRED where it may not wait.
    wait_penalty: Table
    # The states that an inspection leads to, and its chance of each from each state.
    just_seen: list[int]
    findings: Table


def read_part(case: Path, row: dict[str, str]) -> Part:
    with (case / "matrices" / f"{row['matrix']}.csv").open() as file:
        matrix = np.array([cells[1:] for cells in list(csv.reader(file))[1:]], dtype=np.float64)
    working = len(matrix) - 1
    beliefs: list[Table] = []
    just_seen: list[int] = []
    last: list[int] = []
    for state in range(working):
        just_seen.append(len(beliefs))
        chances = np.eye(working)[state]
        beliefs.append(chances)
        while chances.sum() > 1 - LONGEST_WAIT:
            chances = chances @ matrix[:working, :working]
            beliefs.append(chances / chances.sum())
        last.append(len(beliefs) - 1)
    findings = np.array(beliefs)
    following = np.arange(1, len(beliefs) + 1)
    following[last] = 0
    wait_penalty = np.zeros(len(beliefs))
    wait_penalty[last] = BARRED
    return Part(
        replace_cost=float(row["replace_cost"]),
        failure_cost=float(row["failure_cost"]),
        inspect_cost=float(row["inspect_cost"]),
        failure_chance=findings @ matrix[:working, working],
        following=following,
        wait_penalty=wait_penalty,
        just_seen=just_seen,
        findings=findings,
    )


def along(axis: int, values: Table, parts: int) -> Table:
    """One part's `values`, shaped to be added to a table of all parts."""
    return values.reshape([-1 if other == axis else 1 for other in range(parts)])


def waiting(parts: list[Part], running: Table, down: Table) -> Table:
    """W = failure costs + E[V_down] + P(no failure)·(V_running − V_down), all a step later."""
    expected, surplus = down, running - down
    for axis, part in enumerate(parts):
        fails = along(axis, part.failure_chance, len(parts))
        lasted = expected.take(part.following, axis)
        expected = (1 - fails) * lasted + fails * expected.take([0], axis)
        surplus = (1 - fails) * surplus.take(part.following, axis)
    total = expected + surplus
    for axis, part in enumerate(parts):
        own = part.failure_chance * part.failure_cost + part.wait_penalty
        total = total + along(axis, own, len(parts))
    return total


def replacing(parts: list[Part], values: Table) -> Table:
    """The least of `values` over every set of replacements."""
    for axis, part in enumerate(parts):
        values = np.minimum(values, part.replace_cost + values.take([0], axis))
    return values


def inspecting(parts: list[Part], values: Table) -> Table:
    """The least of `values` over every sequence of inspections. None is longer than the parts."""
    for _ in parts:
        for axis, part in enumerate(parts):
            found = np.tensordot(part.findings, values.take(part.just_seen, axis), (1, axis))
            values = np.minimum(values, part.inspect_cost + np.moveaxis(found, 0, axis))
    return values


def best_cost_per_step(case: Path) -> float:
    stop_cost = tomllib.loads((case / "case.toml").read_text())["occasion_cost"]
    with (case / "components.csv").open() as file:
        parts = [read_part(case, row) for row in csv.DictReader(file)]
    running = np.zeros([len(part.following) for part in parts])
    down = running
    while True:
        wait = waiting(parts, running, down)
        in_stop = replacing(parts, wait)
        gain_running = inspecting(parts, np.minimum(wait, stop_cost + in_stop)) - running
        gain_down = inspecting(parts, in_stop) - down
        # Odoni's bounds: the cost per step lies between the least and the greatest gain.
        least = float(min(gain_running.min(), gain_down.min()))
        greatest = float(max(gain_running.max(), gain_down.max()))
        if greatest - least <= PRECISION * greatest:
            return (least + greatest) / 2
        running = running + (1 - DAMPING) * gain_running
        down = down + (1 - DAMPING) * gain_down
