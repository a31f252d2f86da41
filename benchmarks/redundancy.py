"""Noisy inspections and redundant sets: how fast they are planned, and how near the best possible."""

import itertools
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from measure import duration, header, row, run, run_once

Table = NDArray[np.float64]

HORIZON = 16
DISCOUNT_RATE = 0.02
REPLANNING_RUNS = 40_000


def noisy(scratch: Path) -> None:
    """The baseline is the same unit with inspections that are never wrong."""
    header("parts", "time", "gap", "never wrong", "ratio", "cost of being wrong")
    for parts in (1, 10):
        runs = []
        for accuracy in (0.75, 1):
            lines = [
                "component,model,states,life,failure,replace_cost,failure_cost,downtime_cost,inspect_cost,accuracy"
            ]
            for part in range(parts):
                failure = ("evident", "hidden")[part % 2]
                costs = f"{60 + 7 * part},{700 + 90 * part},{150 * (part % 2)},{2 + part % 3}"
                lines.append(f"part {part},stages,6,{40 + 5 * part},{failure},{costs},{accuracy}")
            table = scratch / f"{parts}-{accuracy}.csv"
            table.write_text("\n".join(lines) + "\n")
            runs.append(run("plan", table, "--horizon", 120, "--occasion-cost", 80, "--discount-rate", 0.004))
        wrong, right = runs
        excess = wrong.result["cost"]["total"] / right.result["cost"]["total"] - 1
        times = duration(wrong.seconds), f"{wrong.result['gap']:.1%}", duration(right.seconds)
        row(parts, *times, f"{wrong.seconds / right.seconds:.0f}", f"{excess:+.1%}")


@dataclass(frozen=True)
class Set:
    """Like parts of four states that fail unseen, with a chance of moving on a state in each step."""

    needs: int
    parts: int
    pace: float
    stop_cost: float
    failure_cost: float
    downtime_cost: float
    replace_cost: float = 40
    inspect_cost: float = 3

    def matrix(self) -> Table:
        matrix = np.diag([1 - self.pace] * 3 + [1]) + np.diag([self.pace] * 3, 1)
        return np.asarray(matrix, dtype=np.float64)

    def write(self, folder: Path) -> None:
        (folder / "matrices").mkdir(parents=True)
        rows = [",".join(map(str, [state, *chances])) for state, chances in enumerate(self.matrix(), 1)]
        (folder / "matrices" / "wear.csv").write_text("\n".join(["state,1,2,3,4", *rows]))
        (folder / "components.csv").write_text(
            "component,copies,model,matrix,failure,replace_cost,failure_cost,inspect_cost\n"
            f"pump,{self.parts},markov,wear,hidden,{self.replace_cost},0,{self.inspect_cost}\n"
        )
        (folder / "redundancy.csv").write_text(
            f"set,members,needs,failure_cost,downtime_cost\npumps,pump,{self.needs},{self.failure_cost},{self.downtime_cost}\n"
        )
        (folder / "case.toml").write_text(
            f'horizon = {HORIZON}\noccasion_cost = {self.stop_cost}\ndiscount_rate = {DISCOUNT_RATE}\nend = "stop"\n'
        )


SETS = [
    Set(1, 2, 0.25, 0, 1000, 300),
    Set(1, 2, 0.25, 30, 1000, 300),
    Set(1, 2, 0.4, 30, 3000, 1000),
    Set(2, 3, 0.2, 0, 1000, 300),
    Set(2, 3, 0.2, 30, 1000, 300),
    Set(1, 3, 0.35, 30, 3000, 1000),
]


def joint_optimum(case: Set) -> float:
    """By dynamic programming on what is known of all parts together: each one's last state, and the steps since.

    In a step, the planner inspects parts one at a time, and then replaces any in one stop. A part that
    is found failed must be replaced. This shares no code with the program.
    """
    depths = HORIZON + 1
    powers = [np.linalg.matrix_power(case.matrix(), depth) for depth in range(depths + 1)]
    # Knowledge (state, depth) is at position state·depths + depth, and a failure that is found is last.
    beliefs = np.array([powers[depth][state] for state in range(3) for depth in range(depths)] + [[0, 0, 0, 1]])
    later = np.minimum(np.arange(len(beliefs)) + 1, len(beliefs) - 1)
    just_seen = [0, depths, 2 * depths, 3 * depths]
    discount = 1 / (1 + DISCOUNT_RATE)

    def along(axis: int, values: Table) -> Table:
        return values.reshape([-1 if own == axis else 1 for own in range(case.parts)])

    def down(failed: Table) -> Table:
        total = np.zeros([len(failed)] * case.parts)
        for outs in itertools.product((False, True), repeat=case.parts):
            if case.parts - sum(outs) < case.needs:
                total += math.prod(along(axis, failed if out else 1 - failed) for axis, out in enumerate(outs))
        return total

    standing, by_end = down(beliefs[:, 3]), down((beliefs @ case.matrix())[:, 3])
    step_cost = case.downtime_cost * standing + discount * case.failure_cost * (by_end - standing)
    is_found_failed = np.arange(len(beliefs)) == len(beliefs) - 1
    step_cost += sum(along(axis, 1e9 * is_found_failed) for axis in range(case.parts))
    values = np.zeros_like(step_cost)
    for _ in range(HORIZON):
        waiting = step_cost + discount * values[np.ix_(*[later] * case.parts)]
        in_stop = waiting
        for axis in range(case.parts):
            in_stop = np.minimum(in_stop, case.replace_cost + in_stop.take([0], axis))
        values = np.minimum(waiting, case.stop_cost + in_stop)
        for _, axis in itertools.product(range(case.parts), repeat=2):
            inspected = np.moveaxis(np.tensordot(beliefs, values.take(just_seen, axis), (1, axis)), 0, axis)
            values = np.minimum(values, case.inspect_cost + inspected)
    return float(values.flat[0])


def sets(scratch: Path) -> None:
    header("set", "stop", "best possible", "the plan", "above it", "re-planning", "above it")
    excesses = []
    for number, case in enumerate(SETS):
        folder = scratch / str(number)
        case.write(folder)
        best = joint_optimum(case)
        planned = run_once("plan", folder).result["cost"]["total"]
        replanned = run_once("simulate", folder, "--react", "replan", "--runs", REPLANNING_RUNS).result
        excesses.append([planned / best - 1, replanned["mean"] / best - 1])
        row(
            f"{case.needs} of {case.parts}",
            case.stop_cost,
            f"{best:.1f}",
            f"{planned:.1f}",
            f"{excesses[-1][0]:+.1%}",
            f"{replanned['mean']:.1f} ± {replanned['standard_error']:.1f}",
            f"{excesses[-1][1]:+.1%}",
        )
    means = np.mean(excesses, axis=0)
    row("mean", "", "", "", f"{means[0]:+.1%}", "", f"{means[1]:+.1%}")
