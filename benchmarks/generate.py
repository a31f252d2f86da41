"""Seeded units like those in `cases/`. Every number is made up."""

import math
import random
from pathlib import Path


def part_rows(parts: int, generator: random.Random, inspected: bool) -> list[tuple[str, int]]:
    """Each part's row of the components table, and its number of states."""
    rows = []
    for number in range(1, parts + 1):
        states, life, cost = generator.randint(5, 8), generator.randint(24, 120), generator.randint(10, 100)
        failure_cost = round(cost * generator.uniform(4, 12))
        inspect_cost = round(cost * generator.uniform(0.03, 0.22), 1) if inspected else ""
        rows.append((f"part-{number},stages,{states},{life},{cost},{failure_cost},{inspect_cost}", states))
    return rows


COLUMNS = "component,model,states,life,replace_cost,failure_cost,inspect_cost"


def unit(folder: Path, parts: int, steps: int, seed: int, inspected: bool) -> Path:
    """Writes a case in a new folder inside `folder`."""
    generator = random.Random(f"{parts}x{steps}-{seed}")
    case = folder / f"{parts}x{steps}-seed-{seed}"
    case.mkdir()
    rows = part_rows(parts, generator, inspected)
    history = [
        f"part-{number},{-generator.randint(1, 6)},inspected,{generator.randint(1, states - 2)}"
        for number, (_, states) in enumerate(rows, 1)
    ]
    (case / "components.csv").write_text("\n".join([COLUMNS, *(row for row, _ in rows), ""]))
    (case / "history.csv").write_text("\n".join(["component,step,event,state", *history, ""]))
    (case / "case.toml").write_text(f'horizon = {steps}\noccasion_cost = {round(55 * math.sqrt(parts))}\nend = "stop"\n')
    return case
