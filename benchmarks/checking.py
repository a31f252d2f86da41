"""The speed of `check` on a large estate, against the same rows with a law that needs no work."""

import random
from pathlib import Path

from measure import duration, header, row, run

MATRICES, STATES, STEPS = 139, 7, 50
UNITS, PARTS = 6_000, 250_000


def write_matrices(folder: Path, generator: random.Random) -> None:
    """Each state is left for the next with a chance of 2% to 20% a year."""
    folder.mkdir()
    labels = [str(state) for state in range(1, STATES + 1)]
    for number in range(MATRICES):
        lines = [",".join(["state", *labels])]
        for state, label in enumerate(labels):
            chances = [0.0] * STATES
            chances[state] = 1.0
            if state + 1 < STATES:
                chances[state + 1] = generator.uniform(0.02, 0.2)
                chances[state] -= chances[state + 1]
            lines.append(",".join([label, *(f"{chance:.4f}" for chance in chances)]))
        (folder / f"wear-{number}.csv").write_text("\n".join([*lines, ""]))


def estate(scratch: Path, units: int, parts: int, model: str) -> Path:
    """Writes a case whose parts all have their own costs, and one record each."""
    generator = random.Random("estate")
    case = scratch / f"estate-{parts}-{model}"
    case.mkdir()
    write_matrices(case / "matrices", generator)
    is_markov = model == "markov"
    law_columns = "matrix,failure_cost,inspect_cost" if is_markov else "life"
    components = [f"unit,component,model,replace_cost,{law_columns}"]
    history = ["unit,component,step,event,state"]
    for part in range(parts):
        name = f"unit-{part * units // parts},part-{part}"
        cost = generator.randint(1_000, 500_000)
        matrix = generator.randrange(MATRICES)
        step = -generator.randint(1, 6)
        state = generator.randint(1, STATES - 2)
        law = f"wear-{matrix},{5 * cost},{cost // 50}" if is_markov else "10"
        event = f"inspected,{state}" if is_markov else "replaced,"
        components.append(f"{name},{model},{cost},{law}")
        history.append(f"{name},{step},{event}")
    (case / "components.csv").write_text("\n".join([*components, ""]))
    (case / "history.csv").write_text("\n".join([*history, ""]))
    settings = f'horizon = {STEPS}\nstep = "year"\noccasion_cost = 20000\ndiscount_rate = 0.03\n'
    (case / "case.toml").write_text(settings)
    return case


def speed(scratch: Path) -> None:
    header("units", "parts", "time", "for each part", "memory", "baseline", "ratio")
    for share in (4, 2, 1):
        units, parts = UNITS // share, PARTS // share
        measured = run("check", estate(scratch, units, parts, "markov"))
        baseline = run("check", estate(scratch, units, parts, "fixed"))
        row(
            f"{units:,}",
            f"{parts:,}",
            duration(measured.seconds),
            f"{1e6 * measured.seconds / parts:.0f} µs",
            f"{measured.megabytes:.0f} MB",
            duration(baseline.seconds),
            f"{measured.seconds / baseline.seconds:.1f}",
        )
