"""The speed of `policy` and of the carbonation study."""

import random
from pathlib import Path

from measure import ROOT, Run, duration, header, row, run

PARTS = 10_000


def write_weibull_parts(path: Path, count: int) -> None:
    draw = random.Random(1)
    lines = ["component,model,shape,scale,replace_cost,failure_cost"]
    for number in range(count):
        shape, scale = draw.uniform(0.5, 10), 0.5 * 2e6 ** draw.random()
        cost = draw.uniform(10, 1000)
        lines.append(f"p{number},weibull,{shape:.4f},{scale:.6g},{cost:.2f},{cost * 1.2 * 80 ** draw.random():.2f}")
    path.write_text("\n".join(lines) + "\n")


def speed(scratch: Path) -> None:
    one, many = scratch / "one.csv", scratch / "many.csv"
    write_weibull_parts(one, 1)
    write_weibull_parts(many, PARTS)
    # Little more than starting the program, so the ratios hold across machines better than the times.
    baseline = run("policy", one)

    def report(job: str, measured: Run) -> None:
        row(job, duration(measured.seconds), f"{measured.seconds / baseline.seconds:.1f}")

    header("job", "time", "ratio to the baseline")
    report("baseline: `policy` on one Weibull part", baseline)
    report(f"`policy` on {PARTS:,} Weibull parts", run("policy", many))
    report("the same, discounted at 5% a step", run("policy", many, "--discount-rate", 0.05))
    report("the carbonation study", run("study", ROOT / "tests" / "cases" / "studies" / "carbonation.toml"))
