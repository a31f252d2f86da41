"""The speed of `fit` on a million rows. No two rows share their times, which is the slowest case."""

import csv
import random
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path

from measure import duration, header, row, run

ROWS = 1_000_000
READINGS = 10
RATES = [0.3, 0.2, 0.15, 0.1, 0.1]

Lines = Callable[[random.Random], Iterator[str]]


def lifetimes(draw: random.Random) -> Iterator[str]:
    yield "time,event,entry"
    while True:
        life, entry = draw.weibullvariate(80, 3), draw.uniform(0, 40)
        end = entry + draw.uniform(10, 60)
        if life > entry:
            yield f"{min(life, end):.6f},{int(life <= end)},{entry:.6f}"


def measurements(draw: random.Random) -> Iterator[str]:
    yield "id,time,value"
    for asset in range(ROWS):
        age = wear = 0.0
        for _ in range(READINGS):
            yield f"a{asset},{age:.6f},{wear:.6f}"
            later = age + draw.uniform(0.5, 3)
            age, wear = later, wear + draw.gammavariate(2 * (later**1.3 - age**1.3), 0.1)


def ratings(draw: random.Random) -> Iterator[str]:
    yield "id,time,value"
    for asset in range(ROWS):
        age, stays = 0.0, [draw.expovariate(rate) for rate in RATES]
        changes = [sum(stays[: state + 1]) for state in range(len(stays))]
        for _ in range(READINGS):
            yield f"a{asset},{age:.6f},{1 + sum(change <= age for change in changes)}"
            age += draw.uniform(0.2, 6)


def work_orders(draw: random.Random) -> Iterator[str]:
    """Ten kinds of part on each unit over twenty years, replaced when they fail or at a set age."""
    yield "Equipment,Cost,Order,Part,Completed,Work type,Make"
    start, order = datetime(2006, 1, 1), 0
    for unit in range(ROWS):
        for part in range(10):
            day, kind, scale = draw.uniform(0, 300), "Installed", (400 + 60 * part) * (1 + unit % 3 / 5)
            while day < 7300:
                order += 1
                when, cost = start + timedelta(days=day), draw.uniform(100, 900)
                yield f"u{unit},{cost:.2f},{order},part {part},{when:%d/%m/%Y %H:%M},{kind},make {unit % 3}"
                life = draw.weibullvariate(scale, 2.5)
                day, kind = (day + life, "Breakdown") if life < 730 else (day + 730, "Preventive")


def reading_time(path: Path) -> float:
    """The baseline: Python only reads the table and parses two numbers of each row."""
    start = time.perf_counter()
    with path.open(newline="") as file:
        for cells in islice(csv.reader(file), 1, None):
            float(cells[1]), float(cells[2])
    return time.perf_counter() - start


def speed(scratch: Path) -> None:
    def table(name: str, lines: Lines) -> Path:
        path = scratch / f"{name}.csv"
        if not path.exists():
            path.write_text("\n".join(islice(lines(random.Random(1)), ROWS + 1)) + "\n")
        return path

    series = ["--id", "id", "--time", "time", "--value", "value"]
    wear = [*series, "--failure-level", 30]
    jobs: list[tuple[str, str, Lines, Sequence[object]]] = [
        ("`fit log --out`", "log", work_orders, ["--out", scratch / "case"]),
        ("`fit log --by --out`", "log", work_orders, ["--by", "make", "--out", scratch / "case"]),
        ("`fit lifetimes`", "lifetimes", lifetimes, []),
        ("`fit wear`", "wear", measurements, wear),
        ("`fit wear --power`", "wear", measurements, [*wear, "--power"]),
        ("`fit states`, 6 states", "states", ratings, series),
    ]
    header("job", "time", "memory", "baseline", "ratio")
    for job, kind, lines, flags in jobs:
        path = table(kind, lines)
        baseline, measured = min(reading_time(path) for _ in range(3)), run("fit", kind, path, *flags)
        ratio = f"{measured.seconds / baseline:.1f}"
        row(job, duration(measured.seconds), f"{measured.megabytes:.0f} MB", duration(baseline), ratio)
