"""The speed of `plan` on a fleet, against planning its units one by one."""

import random
from pathlib import Path

import generate
from measure import duration, header, row, run_once

PARTS, STEPS = 10, 60

# The baseline is timed on this many units, and scaled up.
SAMPLED_UNITS = 100

TYPES = 20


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


def fleet_of_types(scratch: Path, units: int, parts: int, steps: int) -> Path:
    """Writes a case in which each unit has the next type in turn, and a history of its own."""
    generator = random.Random("types")
    rows_by_type = [generate.part_rows(parts, generator, True) for _ in range(TYPES)]
    tables = {
        "components": [f"type,{generate.COLUMNS}"],
        "fleet": ["unit,type"],
        "history": ["unit,component,step,event,state"],
    }
    for kind, rows in enumerate(rows_by_type):
        tables["components"] += [f"type-{kind},{cells}" for cells, _ in rows]
    for unit in range(units):
        tables["fleet"].append(f"unit-{unit},type-{unit % TYPES}")
        for number, (_, states) in enumerate(rows_by_type[unit % TYPES], 1):
            step, state = -generator.randint(1, 12), generator.randint(1, states - 2)
            tables["history"].append(f"unit-{unit},part-{number},{step},inspected,{state}")
    case = scratch / f"types-{units}-{parts}x{steps}"
    case.mkdir()
    for name, lines in tables.items():
        (case / f"{name}.csv").write_text("\n".join([*lines, ""]))
    (case / "case.toml").write_text(f"horizon = {steps}\noccasion_cost = 174\n")
    return case


def types(scratch: Path) -> None:
    """The baseline is the first units, which are too few of each type to share a search. Times are medians."""
    units = 10_000
    header("each unit", "proven best", "time", "memory", "baseline", "ratio")
    for parts, steps in ((5, 30), (PARTS, STEPS)):
        case = fleet_of_types(scratch, units, parts, steps)
        measured = sorted((run_once("plan", case) for _ in range(3)), key=lambda each: each.seconds)[1]
        sample = run_once("plan", fleet_of_types(scratch, SAMPLED_UNITS, parts, steps))
        baseline = sample.seconds * units / SAMPLED_UNITS
        proven = sum(unit["status"] == "optimal" for unit in measured.result["units"])
        figures = [duration(measured.seconds), f"{measured.megabytes:.0f} MB", duration(baseline)]
        row(f"{parts} × {steps}", f"{proven:,}", *figures, f"{baseline / measured.seconds:.0f}")
