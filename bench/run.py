#!/usr/bin/env python3
"""Runs benchmarks on the release build, checks their answers, and prints Markdown tables."""

import argparse
import os
import subprocess
from collections.abc import Callable

import all_inputs
import building
import competition
import defaults
import deploying
import frontier
import mutants
import reactivity
import repairs
import reviewing
import scaling
import suites
import typed
from measure import ROOT

LOCAL: dict[str, Callable[[], None]] = {"small-jobs": defaults.small_jobs} | {
    suite.__name__: suite
    for suite in (
        suites.paper, suites.environments, suites.known, defaults.defaults, suites.optimizers, suites.hard,
        suites.checker, suites.sweep, suites.growth, suites.reading, all_inputs.requirements,
        scaling.waveforms, scaling.scaling, typed.past, reactivity.timers, deploying.sizes,
    )
}
ALL = {
    **LOCAL,
    "build": building.build,
    "repair": repairs.repair,
    "mutants": mutants.mutants,
    "spectra-repairs": mutants.unrealizable,
    "review": reviewing.review,
    "spectra": reactivity.spectra,
    "spectra-machines": reactivity.spectra_machines,
    "spectra-conflicts": reactivity.spectra_conflicts,
    "frontier": frontier.verdicts,
    "frontier-approx": frontier.approximations,
    **{suite.__name__: suite for suite in (competition.unbounded, competition.library, competition.witnesses, competition.ablation)},
    **{suite.__name__: suite for suite in (all_inputs.machines, all_inputs.conflicts, defaults.real, deploying.deploy, typed.fret)},
}


def main() -> None:
    listing = "\n".join(f"  {name:19}{suite.__doc__}" for name, suite in ALL.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"suites:\n{listing}", formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="default: those that need nothing outside the repository")
    chosen: list[str] = parser.parse_args().suites or list(LOCAL)
    for name in set(chosen) - set(ALL):
        parser.error(f"there is no suite {name}")
    if "RIATA" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    for name in chosen:
        print(f"## {name}\n", flush=True)
        ALL[name]()


if __name__ == "__main__":
    main()
