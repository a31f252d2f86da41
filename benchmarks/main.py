"""Runs benchmark suites on the built program, and prints each as a Markdown table."""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import adapting
import checking
import fitting
import fleets
import imp_marl
import limits
import redundancy
import sharing
import simulating
import solving
import studying

SUITES: dict[str, Callable[[Path], None]] = {
    "adaptive": adapting.speed,
    "adaptive-large": adapting.large,
    "life-limits": adapting.life_limits,
    "adaptive-mip": adapting.against_highs,
    "replanning": adapting.replanning,
    "noisy": redundancy.noisy,
    "sets": redundancy.sets,
    "plan": solving.against_highs,
    "large": solving.large_units,
    "scaling": solving.scaling,
    "pruned": solving.tree_against_pruned,
    "site": solving.site_rules,
    "fleet": fleets.speed,
    "types": fleets.types,
    "sharing": sharing.speed,
    "check": checking.speed,
    "limits": limits.overrun,
    "simulate": simulating.speed,
    "estimate": simulating.estimate_error,
    "studies": studying.speed,
    "fit": fitting.speed,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    choices = f"of {', '.join(SUITES)} (default: all); or imp-marl and the folder of its arrays"
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=choices)
    names: list[str] = parser.parse_args().suites or list(SUITES)
    if names[0] == "imp-marl":
        if len(names) != 2 or not Path(names[1], "transitions.csv").is_file():
            parser.error("imp-marl needs a folder with transitions.csv, new_part.csv and pod.csv")
        with tempfile.TemporaryDirectory() as scratch:
            imp_marl.score(Path(names[1]), Path(scratch))
        return
    if unknown := [name for name in names if name not in SUITES]:
        parser.error(f"no suite called {', '.join(unknown)}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            SUITES[name](Path(scratch))


if __name__ == "__main__":
    main()
