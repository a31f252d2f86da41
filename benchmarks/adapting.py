"""The speed of adaptive plans, and how close re-planning comes to the best possible policy."""

import json
from pathlib import Path

import generate
from measure import CASES, ROOT, Run, duration, header, row, run, run_once

STEPS = 200_000

# Each re-plan of an ordinary plan is a solve, so these get fewer steps.
ORDINARY_STEPS = 20_000


def speed(scratch: Path) -> None:
    header("case", "adaptive", "against no inspections", "time", "times an ordinary plan's")
    examples = [ROOT / "data" / name for name in ("wind-turbine", "bridge")]
    for case in [CASES / "20x60", generate.unit(scratch, 20, 60, 1, True), *examples]:
        adaptive, ordinary = run("plan", case, "--adaptive"), run("plan", case, "--no-inspections")
        cost = adaptive.result["cost"]["total"]
        saving = cost / ordinary.result["cost"]["total"] - 1
        row(f"`{case.name}`", f"{cost:,.0f}", f"{saving:+.0%}", duration(adaptive.seconds), f"{adaptive.seconds / ordinary.seconds:.0f}")


def per_step(measured: Run) -> str:
    return f"{measured.result['cost_per_step']:.2f} ± {measured.result['standard_error']:.2f}"


def replanning(_scratch: Path) -> None:
    header("unit", "best possible", "adaptive", "above the best", "time", "ordinary plans", "adaptive against those")
    for case in [*sorted((CASES / "small-units").iterdir()), CASES / "ten-inspected"]:
        command = ("simulate", case, "--react", "replan", "--steps")
        adaptive, ordinary = run_once(*command, STEPS, "--adaptive"), run_once(*command, ORDINARY_STEPS)
        cost, known = adaptive.result["cost_per_step"], case / "expected.json"
        best = json.loads(known.read_text())["best_cost_per_step"] if known.exists() else None
        above = "" if best is None else f"{cost / best - 1:+.1%}"
        against = f"{cost / ordinary.result['cost_per_step'] - 1:+.0%}"
        row(f"`{case.name}`", best or "", per_step(adaptive), above, duration(adaptive.seconds), per_step(ordinary), against)
