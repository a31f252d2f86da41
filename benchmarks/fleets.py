"""The speed of `plan --dated` on a fleet, against one process for each unit."""

import random
from pathlib import Path

import generate
from measure import duration, header, row, run_once

PARTS, STEPS = 10, 60

# The baseline is timed on this many units, and scaled up.
SAMPLED_UNITS = 100


def fleet(scratch: Path, units: int) -> Path:
    """Writes a case whose units are all different. A smaller fleet is the start of a larger one."""
    generator = random.Random("fleet")
    components, history = [f"unit,{generate.COLUMNS}"], ["unit,component,step,event,state"]
    for unit in range(1, units + 1):
        for number, (cells, states) in enumerate(generate.part_rows(PARTS, generator, True), 1):
            components.append(f"unit-{unit},{cells}")
            step, state = -generator.randint(1, 6), generator.randint(1, states - 2)
            history.append(f"unit-{unit},part-{number},{step},inspected,{state}")
    case = scratch / f"fleet-{units}"
    case.mkdir()
    (case / "components.csv").write_text("\n".join([*components, ""]))
    (case / "history.csv").write_text("\n".join([*history, ""]))
    (case / "case.toml").write_text(f'horizon = {STEPS}\noccasion_cost = 174\nend = "stop"\n')
    return case


def speed(scratch: Path) -> None:
    sample, out = fleet(scratch, SAMPLED_UNITS), scratch / "out"
    alone = [
        run_once("plan", "--dated", sample, "--unit", f"unit-{unit}").seconds for unit in range(1, SAMPLED_UNITS + 1)
    ]
    header("units", "proven best", "time", "memory", "baseline", "ratio")
    for units in (1_000, 10_000):
        measured = run_once("plan", "--dated", fleet(scratch, units), "--out", out)
        proven = sum(unit["status"] == "optimal" for unit in measured.result["units"])
        baseline = units * sum(alone) / len(alone)
        figures = [duration(measured.seconds), f"{measured.megabytes:.0f} MB", duration(baseline)]
        row(f"{units:,}", f"{proven:,}", *figures, f"{baseline / measured.seconds:.1f}")
