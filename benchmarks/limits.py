"""How far large jobs run past `--time-limit`, reading and writing included."""

from pathlib import Path

import fleets
import generate
from measure import duration, header, row, run_once

LIMIT = 3


def overrun(scratch: Path) -> None:
    wide = generate.unit(scratch, 5_000, 60, 1, True)
    jobs: list[tuple[str, Path, list[str]]] = [
        ("5,000 × 60", wide, ["plan"]),
        ("5,000 × 60", wide, ["plan", "--adaptive"]),
        ("5,000 × 60", wide, ["plan", "--dated"]),
        ("5,000 × 60", wide, ["compare"]),
        ("1,000 × 360", generate.unit(scratch, 1_000, 360, 1, True), ["plan"]),
        ("20 × 2,000", generate.unit(scratch, 20, 2_000, 1, True), ["plan"]),
        ("200 × 2,000", generate.unit(scratch, 200, 2_000, 1, True), ["plan"]),
        ("5,000 × 2,000", generate.unit(scratch, 5_000, 2_000, 1, True), ["plan"]),
        ("1,000 units", fleets.fleet(scratch, 1_000), ["plan"]),
        ("25,000 units", fleets.fleet(scratch, 25_000), ["plan"]),
    ]
    header("case", "command", "result", "time", "ratio to the limit")
    for name, case, command in jobs:
        measured = run_once(*command, case, "--time-limit", LIMIT, may_have_no_plan=True)
        result = measured.result
        if "seconds_needed" in result:
            outcome = f"needs {result['seconds_needed']} s"
        else:
            outcome = result.get("model", "compared")
        row(name, f"`{' '.join(command)}`", outcome, duration(measured.seconds), f"{measured.seconds / LIMIT:.2f}")
