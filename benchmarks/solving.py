"""The speed of `plan --dated`, against the `interval` model on HiGHS with no plan to start from."""

import math
from pathlib import Path

import generate
from measure import CASES, ROOT, Run, duration, header, outcome, ratio, row, run, run_once

DATED = ("plan", "--dated")
BASELINE_SECONDS = 30
TEN_PARTS = [ROOT / "tests" / "cases" / name for name in ("ten-parts-100", "ten-parts-125")]


def against_highs(scratch: Path) -> None:
    sizes = [(10, 60, True), (20, 60, True), (50, 60, True), (50, 120, True), (20, 120, False)]
    generated = [generate.unit(scratch, parts, steps, 1, inspected) for parts, steps, inspected in sizes]
    header("case", "cost", "bound", "`auto`", "memory", "baseline", "its memory", "ratio")
    ratios: dict[str, list[float]] = {"given": [], "generated": []}
    for case in [*(CASES / f"{parts}x{steps}" for parts, steps, _ in sizes), *TEN_PARTS, *generated]:
        auto = run(*DATED, case)
        baseline = run(*DATED, case, "--solver", "cold-highs", "--time-limit", BASELINE_SECONDS)
        cost, bound = auto.result["cost"]["total"], auto.result["bound"]
        memory = [f"{each.megabytes:.0f} MB" for each in (auto, baseline)]
        row(
            f"`{case.name}`",
            f"{cost:,.2f}",
            f"{bound:,.2f}",
            outcome(auto),
            memory[0],
            outcome(baseline),
            memory[1],
            ratio(baseline, auto),
        )
        if "x60" in case.name:
            ratios["generated" if case in generated else "given"].append(baseline.seconds / auto.seconds)
    means = [f"{math.prod(each) ** (1 / len(each)):.0f} ({kind})" for kind, each in ratios.items()]
    print(f"\nGeometric mean of the ratios on 60 steps: {', '.join(means)}.")


def large_units(scratch: Path) -> None:
    header("case", "time limit", "cost", "bound", "result", "memory")
    cases = [
        (CASES / "200x120", 0.9),
        (generate.unit(scratch, 200, 120, 1, False), 0.9),
        (generate.unit(scratch, 1000, 360, 1, False), 4),
        (generate.unit(scratch, 1000, 360, 2, True), 4),
    ]
    for case, short in cases:
        for limit in (short, 29):
            measured = run_once(*DATED, case, "--time-limit", limit)
            cost, bound = measured.result["cost"]["total"], measured.result["bound"]
            row(
                f"`{case.name}`",
                f"{limit} s",
                f"{cost:,.2f}",
                f"{bound:,.2f}",
                outcome(measured),
                f"{measured.megabytes:.0f} MB",
            )


def scaling(scratch: Path) -> None:
    header("parts × steps", "time to the first bound", "memory", "times the row above")
    before: Run | None = None
    for parts in (50, 500, 5000):
        measured = run(*DATED, generate.unit(scratch, parts, 120, 1, False), "--solver", "first-bound")
        growth = (
            ""
            if before is None
            else f"{measured.seconds / before.seconds:.1f} and {measured.megabytes / before.megabytes:.1f}"
        )
        row(f"{parts:,} × 120", duration(measured.seconds), f"{measured.megabytes:.0f} MB", growth)
        before = measured


def tree_against_pruned(_scratch: Path) -> None:
    header("case", "the tree", "HiGHS on what the first bound leaves", "ratio")
    for case in [CASES / "10x60", CASES / "50x120", CASES / "20x120", *TEN_PARTS]:
        tree, pruned = (
            run(*DATED, case),
            run(*DATED, case, "--solver", "pruned-highs", "--time-limit", BASELINE_SECONDS),
        )
        row(f"`{case.name}`", outcome(tree), outcome(pruned), ratio(pruned, tree))


def site_rules(scratch: Path) -> None:
    header("case", "inspections", "limits", "the rules add", "to a 1% gap", "baseline", "ratio")
    for seed, (inspected, share) in enumerate([(False, 0.8), (True, 0.8), (False, 0.6), (True, 0.6)], 1):
        case = generate.unit(scratch, 20, 60, seed, inspected)
        free = run_once(*DATED, case).result
        generate.add_site_rules(case, free["actions"], 60, share)
        auto = run_once(*DATED, case, "--gap", 0.01, "--time-limit", BASELINE_SECONDS)
        # Long enough to show a ratio of ten.
        seconds = max(BASELINE_SECONDS, round(11 * auto.seconds))
        baseline = run_once(*DATED, case, "--gap", 0.01, "--solver", "cold-highs", "--time-limit", seconds)
        added = auto.result["cost"]["total"] / free["cost"]["total"] - 1
        cells = ["yes" if inspected else "no", f"{share:.0%}", f"{added:.1%}"]
        row(
            f"`{case.name}`",
            *cells,
            outcome(auto),
            outcome(baseline),
            ratio(baseline, auto) if auto.result["status"] == "optimal" else "",
        )
