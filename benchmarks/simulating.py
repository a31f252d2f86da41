"""The speed of simulation, and how far a dated plan's estimate is from it."""

from pathlib import Path

from measure import CASES, ROOT, duration, header, row, run, run_once


def speed(scratch: Path) -> None:
    case = CASES / "10x60"
    run_once("plan", "--dated", case, "--out", scratch)
    command = ("simulate", "--dated", case, scratch / "plan.csv", "--runs", 100_000)
    baseline, measured = run(*command, "--threads", 1), run(*command)
    header("job", "time", "on one thread", "ratio")
    ratio = f"{baseline.seconds / measured.seconds:.1f}"
    row(
        "100,000 runs of 10 parts × 60 steps under `rules`",
        duration(measured.seconds),
        duration(baseline.seconds),
        ratio,
    )


def against(estimate: float, cost: float, error: float = 0) -> str:
    margin = f" ± {error / estimate:.0%}" if error >= 0.005 * estimate else ""
    return f"{cost / estimate - 1:+.0%}{margin}"


def estimate_error(_scratch: Path) -> None:
    header("example", "estimate", "`rules`", "of the gap, stops", "best without inspections")
    for name in ("four-states", "wind-turbine", "bridge"):
        case = ROOT / "data" / name
        rules = run_once("simulate", "--dated", case, "--runs", 100_000).result
        plain = run_once("plan", case, "--no-inspections").result["cost"]["total"]
        estimate = rules["estimate"]
        stops = (rules["cost"]["occasion"] - estimate["occasion"]) / (rules["mean"] - estimate["total"])
        row(
            f"`{name}`",
            f"{estimate['total']:,.0f}",
            against(estimate["total"], rules["mean"], rules["standard_error"]),
            f"{stops:.0%}",
            against(estimate["total"], plain),
        )
