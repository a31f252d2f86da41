"""IMP-MARL (Leroy and others, NeurIPS 2023): k of n parts with fatigue cracks, uncorrelated.

The program plans each case from ordinary files. Its rules are then followed in a simulator of the
benchmark's own rules, which shares no code with it. The planner draws no random numbers.
"""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from measure import duration, header, row, run_once

Table = NDArray[np.float64]

STEPS = 30
DISCOUNT = 0.95
FAILURE_COST = 10_000
REPAIR_COST = 20
CAMPAIGN_COST = 5
# Small cases get more runs, since their costs vary more.
PART_RUNS = 1_000_000
FEWEST_RUNS = 20_000
SEED = 20_231

RESULTS = ("clear", "crack")


@dataclass(frozen=True)
class Case:
    needs: int
    parts: int
    has_campaigns: bool
    # As published. The second is read from a plot.
    heuristic: float
    best_learnt: float

    @property
    def inspect_cost(self) -> float:
        return 0.2 if self.has_campaigns else 1


CASES = [
    Case(2, 3, False, 12.55, 9.7),
    Case(4, 5, False, 25.17, 20.4),
    Case(9, 10, False, 63.70, 50.9),
    Case(48, 50, False, 268.07, 212.5),
    Case(95, 100, False, 262.44, 220.6),
    Case(2, 3, True, 15.10, 13.5),
    Case(4, 5, True, 28.57, 26.6),
    Case(9, 10, True, 64.55, 58.9),
    Case(48, 50, True, 232.67, 160.5),
    Case(95, 100, True, 231.52, 144.6),
]


@dataclass(frozen=True)
class Cracks:
    # By age, from and to. The last size is a failure.
    transitions: Table
    new: Table
    detection: Table


def read_cracks(folder: Path) -> Cracks:
    new = np.loadtxt(folder / "new_part.csv")
    entries = np.loadtxt(folder / "transitions.csv", delimiter=",", skiprows=1)
    age, start, end = entries[:, :3].astype(int).T
    transitions = np.zeros((age.max() + 1, len(new), len(new)))
    transitions[age, start, end] = entries[:, 3]
    return Cracks(transitions, new, np.loadtxt(folder / "pod.csv"))


def write_table(path: Path, rows: list[list[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def write_case(folder: Path, case: Case, cracks: Cracks) -> None:
    """The benchmark's inspection sees the end of its step, so it is ours of the next, paid a step earlier.

    Its repair takes a whole step, so a new part has a first step with no wear, and all begin at age 1.
    """
    sizes = [f"size {number}" for number in range(1, len(cracks.new) + 1)]
    growth: list[list[object]] = [["age", "state", *sizes], ["", "new", *cracks.new]]
    for age, matrix in enumerate([np.eye(len(sizes)), *cracks.transitions[:STEPS]]):
        growth += [[age, size, *chances] for size, chances in zip(sizes, matrix, strict=True)]
    write_table(folder / "matrices" / "growth.csv", growth)
    detection = [[size, 1 - chance, chance] for size, chance in zip(sizes, cracks.detection, strict=True)]
    write_table(folder / "matrices" / "detection.csv", [["state", *RESULTS], *detection])
    part: dict[str, object] = {
        "component": "weld",
        "copies": case.parts,
        "model": "markov",
        "matrix": "growth",
        "age": 1,
        "failure": "hidden",
        "replace_cost": REPAIR_COST,
        "failure_cost": 0,
        "inspect_cost": case.inspect_cost / DISCOUNT,
        "accuracy": "detection",
    }
    if case.has_campaigns:
        part |= {"group": "repairs", "inspect_at": "survey"}
        setups: list[list[object]] = [["repairs", CAMPAIGN_COST], ["survey", CAMPAIGN_COST / DISCOUNT]]
        write_table(folder / "groups.csv", [["group", "setup_cost"], *setups])
    write_table(folder / "components.csv", [list(part), list(part.values())])
    system: list[object] = ["system", "weld", case.needs, FAILURE_COST / DISCOUNT]
    write_table(folder / "redundancy.csv", [["set", "members", "needs", "failure_cost"], system])
    settings = f'horizon = {STEPS}\noccasion_cost = 0\ndiscount_rate = {1 / DISCOUNT - 1}\nend = "stop"\n'
    (folder / "case.toml").write_text(settings)


@dataclass(frozen=True)
class Work:
    """A part's next work, at a step as the benchmark counts it."""

    step: int
    is_repair: bool
    branch: str = ""


# The next work after some work and its result, or after a repair with none.
Rules = Callable[[Work, str], Work | None]


@dataclass(frozen=True)
class Policy:
    first: Work | None
    then: Rules


@dataclass(frozen=True)
class Knowledge:
    belief: Table
    age: int
    next: Work | None


def work_of(action: str, step: str, branch: str) -> Work | None:
    if not action:
        return None
    return Work(int(step), True) if action == "replace" else Work(int(step) - 1, False, branch)


def read_policies(folder: Path, parts: int) -> list[Policy]:
    """From the program's files. A part's first inspection is the only branch of its step."""
    firsts: dict[str, Work | None] = {}
    with (folder / "plan.csv").open() as file:
        for cells in csv.DictReader(file):
            if cells["action"] in ("replace", "inspect"):
                firsts.setdefault(cells["component"], work_of(cells["action"], cells["step"], "1"))
    tables: dict[str, dict[tuple[int, str, str], Work | None]] = {}
    with (folder / "all-rules.csv").open() as file:
        for cells in csv.DictReader(file):
            key = (int(cells["step"]), cells["branch"], cells["state"])
            following = work_of(cells["next_action"], cells["next_step"], cells["next_branch"])
            tables.setdefault(cells["component"], {})[key] = following

    def policy(name: str) -> Policy:
        def then(done: Work, result: str) -> Work | None:
            return tables[name][(done.step + (not done.is_repair), done.branch, result)]

        return Policy(firsts.get(name), then)

    return [policy(f"weld {number}") for number in range(1, parts + 1)]


@dataclass
class History:
    """One part in every run, by step and run."""

    failed_before: Table
    failed_after: Table
    inspected: NDArray[np.bool_]
    repaired: NDArray[np.bool_]


def outcomes(known: Knowledge, step: int, policy: Policy, cracks: Cracks) -> list[tuple[float, Knowledge]]:
    """What may be known after a step, with its chance."""
    if known.next is not None and known.next.step < step:
        raise SystemExit("the rules ask for two pieces of work on a part in one of the benchmark's steps")
    work = known.next if known.next is not None and known.next.step == step else None
    if work is not None and work.is_repair:
        return [(1.0, Knowledge(cracks.new, 0, policy.then(work, "")))]
    worn = replace(known, belief=known.belief @ cracks.transitions[known.age], age=known.age + 1)
    if work is None:
        return [(1.0, worn)]
    masses = [worn.belief * (1 - cracks.detection), worn.belief * cracks.detection]
    return [
        (mass.sum(), Knowledge(mass / mass.sum(), worn.age, policy.then(work, result)))
        for mass, result in zip(masses, RESULTS, strict=True)
    ]


def follow(policy: Policy, cracks: Cracks, count: int, draw: np.random.Generator) -> History:
    """Runs that have had the same results share what is known."""
    shape = (STEPS, count)
    history = History(np.zeros(shape), np.zeros(shape), np.zeros(shape, bool), np.zeros(shape, bool))
    groups = [(Knowledge(cracks.new, 0, policy.first), np.arange(count))]
    for step in range(STEPS):
        later = []
        for known, runs in groups:
            possible = outcomes(known, step, policy, cracks)
            history.failed_before[step, runs] = known.belief[-1]
            history.failed_after[step, runs] = sum(chance * own.belief[-1] for chance, own in possible)
            if known.next is not None and known.next.step == step:
                (history.repaired if known.next.is_repair else history.inspected)[step, runs] = True
            drawn = (draw.random(len(runs)) >= possible[0][0]) & (len(possible) > 1)
            later += [(own, runs[drawn == position]) for position, (_, own) in enumerate(possible)]
        groups = [(known, runs) for known, runs in later if len(runs)]
    return history


def add_part(by_failures: Table, failed: Table) -> None:
    """To the chances that no part has failed, that one has, and so on up to the spares."""
    by_failures[1:] = by_failures[1:] * (1 - failed) + by_failures[:-1] * failed
    by_failures[0] *= 1 - failed


def simulate(case: Case, policies: list[Policy], cracks: Cracks, discount: float = DISCOUNT) -> Table:
    """The cost of each run."""
    draw = np.random.default_rng(SEED)
    runs = max(PART_RUNS // case.parts, FEWEST_RUNS)
    before, after = np.zeros((2, case.parts - case.needs + 1, STEPS, runs))
    before[0] = after[0] = 1
    costs = np.zeros((STEPS, runs))
    has_work = np.zeros((STEPS, runs), bool)
    for policy in policies:
        history = follow(policy, cracks, runs, draw)
        add_part(before, history.failed_before)
        add_part(after, history.failed_after)
        costs += case.inspect_cost * history.inspected + REPAIR_COST * history.repaired
        has_work |= history.inspected | history.repaired
    down_before, down_after = 1 - before.sum(axis=0), 1 - after.sum(axis=0)
    # Rounding alone must not look like a fall.
    has_fallen = down_after < down_before - 1e-14
    costs += FAILURE_COST * np.where(has_fallen, down_after, down_after - down_before)
    costs += CAMPAIGN_COST * case.has_campaigns * has_work
    totals: Table = discount ** np.arange(STEPS) @ costs
    return totals


def check_simulator(cracks: Cracks) -> None:
    """Against two figures of the benchmark's own."""
    idle = Policy(None, lambda _work, _result: None)
    cost = simulate(Case(1, 2, False, 0, 0), [idle] * 2, cracks, discount=1).mean()
    print(f"Doing nothing to 1 of 2 costs {cost:.8f}; the benchmark gives 40.24126096.")

    def every_ten_steps(done: Work, result: str) -> Work | None:
        if result == "crack":
            return Work(done.step + 1, True)
        return Work(20, False) if done.step < 20 else None

    totals = simulate(CASES[1], [Policy(Work(10, False), every_ten_steps)] * 5, cracks)
    print(f"Their heuristic for 4 of 5 costs {with_error(totals)}; the benchmark gives 25.17.\n")


def with_error(totals: Table) -> str:
    return f"{totals.mean():.2f} ± {totals.std(ddof=1) / math.sqrt(len(totals)):.2f}"


def score(arrays: Path, scratch: Path) -> None:
    cracks = read_cracks(arrays)
    check_simulator(cracks)
    header("k of n", "campaigns", "cost", "their heuristic", "against it", "best learnt", "against it", "time")
    ratios = []
    for case in CASES:
        folder = scratch / f"{case.parts}-{case.has_campaigns}"
        write_case(folder, case, cracks)
        planned = run_once("plan", folder, "--out", folder / "out")
        totals = simulate(case, read_policies(folder / "out", case.parts), cracks)
        ratios.append([totals.mean() / case.heuristic, totals.mean() / case.best_learnt])
        row(
            f"{case.needs} of {case.parts}",
            "yes" if case.has_campaigns else "no",
            with_error(totals),
            f"{case.heuristic:.2f}",
            f"{ratios[-1][0] - 1:+.1%}",
            case.best_learnt,
            f"{ratios[-1][1] - 1:+.1%}",
            duration(planned.seconds),
        )
    means = np.exp(np.log(ratios).mean(axis=0)) - 1
    row("geometric mean", "", "", "", f"{means[0]:+.1%}", "", f"{means[1]:+.1%}", "")
