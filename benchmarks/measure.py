"""Times the program as a whole process, and prints tables."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "benchmarks" / "cases"
PROGRAM = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "opportune"

# A command that is faster than this is run several times, since one timing would be mostly noise.
REPEAT_BELOW_SECONDS = 1.0
REPEATS = 5

# The exit code.
NO_PLAN = 3


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    result: dict[str, Any]


def run_once(*arguments: object, may_have_no_plan: bool = False) -> Run:
    command = [str(PROGRAM), *map(str, arguments), "--format", "json"]
    with tempfile.NamedTemporaryFile() as output:
        launcher = [sys.executable, "-S", "-I", str(Path(__file__).with_name("launch.py")), output.name]
        launched = subprocess.run([*launcher, *command], capture_output=True, text=True, check=False)
        if launched.returncode != 0 and not (may_have_no_plan and launched.returncode == NO_PLAN):
            raise SystemExit(f"{' '.join(command)} failed:\n{launched.stderr}")
        seconds, kilobytes = map(float, launched.stdout.split())
        return Run(seconds, kilobytes / 1024, json.load(output))


def run(*arguments: object) -> Run:
    """The run with the median time."""
    runs = [run_once(*arguments)]
    if runs[0].seconds < REPEAT_BELOW_SECONDS:
        runs += [run_once(*arguments) for _ in range(REPEATS - 1)]
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|" + "---|" * len(cells))


def outcome(measured: Run) -> str:
    if measured.result["status"] == "optimal":
        return duration(measured.seconds)
    return f"{measured.result['gap']:.2%} gap at {duration(measured.seconds)}"


def ratio(slow: Run, fast: Run) -> str:
    return f"{'' if slow.result['status'] == 'optimal' else 'over '}{slow.seconds / fast.seconds:,.0f}"
