"""Seeded units like those in `cases/`. Every number is made up."""

import csv
import math
import random
import tomllib
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any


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
    (case / "case.toml").write_text(
        f'horizon = {steps}\noccasion_cost = {round(55 * math.sqrt(parts))}\nend = "stop"\n'
    )
    return case


def add_site_rules(case: Path, plan: list[dict[str, Any]], steps: int, share: float) -> None:
    """Gives each part hours, and limits each stop's hours and each 12 steps' spending to a share of
    the most that the actions of `plan` need."""
    generator = random.Random(case.name)
    header, *rows = (case / "components.csv").read_text().splitlines()
    parts = {row["component"]: row for row in csv.DictReader([header, *rows])}
    hours = {name: generator.randint(4, 12) for name in parts}
    settings = (case / "case.toml").read_text()
    worked: Counter[int] = Counter()
    spent: defaultdict[int, float] = defaultdict(float)
    for action in plan:
        spent[action["step"] // 12] += float(parts[action["component"]][f"{action['action']}_cost"])
        if action["action"] == "replace":
            worked[action["step"]] += hours[action["component"]]
    for step in worked:
        spent[step // 12] += tomllib.loads(settings)["occasion_cost"]

    cells = ["hours", *hours.values()]
    (case / "components.csv").write_text(
        "".join(f"{row},{cell}\n" for row, cell in zip([header, *rows], cells, strict=True))
    )
    (case / "case.toml").write_text(f"{settings}hours = {share * max(worked.values()):.0f}\n")
    budgets = "".join(f"{start},{start + 11},{share * max(spent.values()):.0f}\n" for start in range(0, steps, 12))
    (case / "budgets.csv").write_text(f"from,to,limit\n{budgets}")
