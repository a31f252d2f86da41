"""The speed of `plan` on fleets that share limits, against the whole model on HiGHS. Every number is made up."""

import random
from pathlib import Path

import generate
from measure import ROOT, Run, duration, header, outcome, ratio, row, run_once

BASELINE_SECONDS = 30
# Limits are this share of the most that the best plan without them needs.
SHARE = 0.7
# A level budget is this share of the mean yearly spending.
LEVEL_SHARE = 0.9
NO_LIMIT = 1e14


def write(case: Path, settings: str, tables: dict[str, list[str]]) -> Path:
    case.mkdir()
    (case / "case.toml").write_text(settings)
    for name, lines in tables.items():
        (case / f"{name}.csv").write_text("\n".join([*lines, ""]))
    return case


def set_budgets(case: Path, steps: int, period: int, limit: float) -> None:
    rows = [f"{start},{start + period - 1},{limit:.0f},fleet\n" for start in range(0, steps, period)]
    (case / "budgets.csv").write_text("".join(["from,to,limit,scope\n", *rows]))


def limit_budgets(case: Path, steps: int, period: int, *arguments: object) -> Path:
    """Gives each period a budget that is a share of what the dearest would need."""
    set_budgets(case, steps, period, NO_LIMIT)
    limits = run_once("plan", case, "--gap", 0.005, *arguments).result["fleet"]["limits"]
    set_budgets(case, steps, period, SHARE * max(own["expected"] for own in limits if own["rule"] == "budget"))
    return case


def workshop(scratch: Path, seed: int) -> Path:
    """Five small units with one budget, two places and a campaign cost, like `shared-workshop`."""
    generator = random.Random(f"workshop-{seed}")
    parts = ["unit,component,model,life,replace_cost,age,shape,scale,failure_cost"]
    for unit in range(1, 6):
        life, cost, age = generator.randint(7, 10), generator.randint(18, 30), generator.randint(1, 3)
        parts.append(f"bogie-{unit},seal,fixed,{life},{cost},{age},,,")
        cost, age, scale = generator.randint(55, 75), generator.randint(3, 6), generator.randint(11, 13)
        parts.append(f"bogie-{unit},wheel,weibull,,{cost},{age},3,{scale},{generator.randint(430, 690)}")
    settings = 'horizon = 16\noccasion_cost = 44\ndiscount_rate = 0.01\ncampaign_cost = 35\nend = "stop"\n'
    case = write(scratch / f"workshop-seed-{seed}", f"{settings}fleet_stops = 2\n", {"components": parts})
    return limit_budgets(case, 16, 4, "--fleet-stops", 5)


def bogies(scratch: Path, seed: int, inspected: bool) -> Path:
    """Twelve units of four parts of their own, of which two can be stopped at a time."""
    generator = random.Random(f"bogies-{seed}")
    parts, history = [f"unit,{generate.COLUMNS}"], ["unit,component,step,event,state"]
    for unit in range(1, 13):
        for number, (cells, states) in enumerate(generate.part_rows(4, generator, inspected), 1):
            parts.append(f"bogie-{unit},{cells}")
            step, state = -generator.randint(1, 6), generator.randint(1, states - 2)
            history.append(f"bogie-{unit},part-{number},{step},inspected,{state}")
    name = f"bogies-{'inspected' if inspected else 'dated'}-seed-{seed}"
    settings = "horizon = 120\noccasion_cost = 110\nfleet_stops = 2\n"
    return write(scratch / name, settings, {"components": parts, "history": history})


def bridges(scratch: Path, units: int, types: int, sized: bool) -> Path:
    """Units of five parts with repairs. If they are `sized`, no two are alike."""
    generator = random.Random(f"bridges-{types}")
    tables = {
        "components": ["type,component,model,states,life,replace_cost,failure_cost,inspect_cost"],
        "repairs": ["type,component,repair,cost,from,to"],
        "fleet": ["unit,type,size"],
        "history": ["unit,component,step,event,state"],
    }
    for kind in range(types):
        for part in range(1, 6):
            life, cost = generator.randint(15, 50), generator.randint(40, 260)
            failure_cost, inspect_cost = round(cost * generator.uniform(3, 6)), round(cost * 0.03, 1)
            tables["components"].append(f"type-{kind},part-{part},stages,5,{life},{cost},{failure_cost},{inspect_cost}")
            if part <= 3:
                tables["repairs"].append(f"type-{kind},part-{part},patch,{round(0.4 * cost)},3 4,2")
    for unit in range(units):
        size = round(generator.uniform(0.6, 1.8), 2) if sized else 1
        tables["fleet"].append(f"bridge-{unit},type-{unit % types},{size}")
        for part in range(1, 6):
            step, state = -generator.randint(1, 5), generator.choices([1, 2, 3, 4], [4, 4, 2, 1])[0]
            tables["history"].append(f"bridge-{unit},part-{part},{step},inspected,{state}")
    case = write(scratch / f"bridges-{units}", "horizon = 30\noccasion_cost = 150\ndiscount_rate = 0.035\n", tables)
    return limit_budgets(case, 30, 1)


def measure(case: Path, gap: float, seconds: float, baseline_kind: str | None) -> Run:
    """Prints the case's row. There is no `baseline_kind` if the whole model is too large for HiGHS."""
    ours = run_once("plan", case, "--gap", gap, "--time-limit", seconds)
    on_highs, speed_up = "too large", ""
    if baseline_kind:
        solver = ["--solver", "cold-highs", "--time-limit", BASELINE_SECONDS]
        baseline = run_once("plan", case, baseline_kind, "--gap", gap, *solver, may_have_no_plan=True)
        on_highs = outcome(baseline) if "gap" in baseline.result else f"no plan in {duration(baseline.seconds)}"
        speed_up = ratio(baseline, ours) if ours.result["status"] == "optimal" else ""
    added = ours.result["fleet"]["cost_of_limits"]
    row(
        f"`{case.name}`",
        f"{ours.result['cost']['total']:,.0f}",
        f"{added / (ours.result['cost']['total'] - added):.1%}",
        f"{gap:.1%}",
        outcome(ours),
        f"{ours.megabytes:.0f} MB",
        on_highs,
        speed_up,
    )
    return ours


def speed(scratch: Path) -> None:
    header("case", "cost", "the limits add", "gap wanted", "time", "memory", "the whole model on HiGHS", "ratio")
    for case in [ROOT / "tests" / "cases" / "shared-workshop", *(workshop(scratch, seed) for seed in (1, 2, 3))]:
        measure(case, 0.01, BASELINE_SECONDS, "--dated")
    measure(bogies(scratch, 1, False), 0.02, BASELINE_SECONDS, "--dated")
    measure(bogies(scratch, 1, True), 0.02, BASELINE_SECONDS, None)
    measure(bridges(scratch, 40, 4, True), 0.01, BASELINE_SECONDS, "--adaptive")
    for units in (1_000, 10_000):
        case = bridges(scratch, units, 20, False)
        limits = measure(case, 0.005, 120, None).result["fleet"]["limits"]
        # That budget only spreads the backlog. This one binds in most years.
        level = case.rename(case.with_name(f"{case.name}-level"))
        set_budgets(level, 30, 1, LEVEL_SHARE * sum(own["expected"] for own in limits) / len(limits))
        measure(level, 0.005, 120, None)
