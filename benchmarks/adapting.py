"""The speed of adaptive plans, and how close re-planning comes to the best possible policy."""

from pathlib import Path

import generate
from best_policy import best_cost_per_step
from fleets import fleet
from measure import CASES, ROOT, Run, duration, header, outcome, ratio, row, run, run_once

PROOF_SIZES = [(10, 60), (20, 60), (50, 60), (20, 120), (50, 120)]
SECONDS = 30
REPLANNING_STEPS = 400_000


def total(measured: Run) -> float:
    return float(measured.result["cost"]["total"])


def compared_row(name: str, measured: Run, baseline: Run) -> None:
    saving = total(measured) / total(baseline) - 1
    gap = f"{measured.result['gap']:.2%}"
    times = f"{measured.seconds / baseline.seconds:.1f}"
    memory = f"{measured.megabytes:.0f} MB"
    row(name, f"{total(measured):,.0f}", f"{saving:+.1%}", gap, duration(measured.seconds), memory, times)


def compared_header() -> None:
    header("case", "cost", "against no inspections", "gap", "time", "memory", "times the baseline's")


def speed(scratch: Path) -> None:
    """The baseline is the best plan without inspections."""
    examples = [ROOT / "data" / name for name in ("wind-turbine", "bridge", "offshore-turbine")]
    given = sorted((CASES / "proof").iterdir())
    generated = [generate.unit(scratch, parts, steps, 1, True) for parts, steps in PROOF_SIZES]
    compared_header()
    for case in [*examples, *given, *generated]:
        compared_row(f"`{case.name}`", run("plan", case), run("plan", case, "--no-inspections"))


def large(scratch: Path) -> None:
    """The baseline is the best plan without inspections, to a gap of 3%."""
    jobs: list[tuple[Path, list[object]]] = [
        (generate.unit(scratch, 200, 120, 1, True), ["--gap", 0.01]),
        (generate.unit(scratch, 1000, 360, 1, True), ["--time-limit", SECONDS]),
    ]
    compared_header()
    for case, flags in jobs:
        baseline = run_once("plan", case, "--no-inspections", "--gap", 0.03)
        compared_row(f"`{case.name} {' '.join(map(str, flags))}`", run_once("plan", case, *flags), baseline)
    units = fleet(scratch, 1000)
    baseline = run_once("plan", units, "--no-inspections", "--gap", 0.03)
    compared_row("1,000 units of 10 × 60", run_once("plan", units), baseline)


def life_limits(_scratch: Path) -> None:
    """The baseline is the same model as a MIP on HiGHS."""
    header("case", "cost", "to 0.5%", "the MIP on HiGHS", "ratio")
    flags = ("--gap", 0.005, "--time-limit")
    for case in (ROOT / "data" / "gas-turbine", CASES / "uneven-lives"):
        measured = run("plan", case, *flags, 5)
        on_highs = run_once("plan", case, "--adaptive", "--solver", "highs", *flags, SECONDS)
        times = ratio(on_highs, measured) if measured.result["status"] == "optimal" else ""
        row(f"`{case.name}`", f"{total(measured):,.0f}", outcome(measured), outcome(on_highs), times)
    inspected = run("plan", CASES / "inspected-turbine", *flags, 5)
    row("`inspected-turbine`", f"{total(inspected):,.0f}", outcome(inspected), "too large", "")


def against_highs(scratch: Path) -> None:
    header("case", "the sweep", "the MIP on HiGHS", "ratio")
    small = ROOT / "tests" / "cases" / "adaptive-small"
    for case in [small, generate.unit(scratch, 4, 20, 1, True), generate.unit(scratch, 5, 30, 1, True)]:
        swept = run("plan", case)
        on_highs = run("plan", case, "--adaptive", "--solver", "highs", "--time-limit", SECONDS)
        row(f"`{case.name}`", outcome(swept), outcome(on_highs), ratio(on_highs, swept))


def replanning(_scratch: Path) -> None:
    header("unit", "best possible", "`replan`", "above the best", "with `--keep-rules`", "never re-planning")
    excesses = []
    for case in sorted((CASES / "small-units").iterdir()):
        best = best_cost_per_step(case)
        command = ("simulate", case, "--steps")
        default = run_once(*command, REPLANNING_STEPS, "--react", "replan").result
        proven = run_once(*command, REPLANNING_STEPS // 4, "--react", "replan", "--keep-rules").result
        kept = run_once(*command, REPLANNING_STEPS // 20).result
        above = [each["cost_per_step"] / best - 1 for each in (default, proven, kept)]
        measured = f"{default['cost_per_step']:.2f} ± {default['standard_error']:.2f}"
        row(f"`{case.name}`", f"{best:.2f}", measured, *(f"{each:+.1%}" for each in above))
        excesses.append(above)
    row("mean", "", "", *(f"{sum(column) / len(column):+.1%}" for column in zip(*excesses, strict=True)))
