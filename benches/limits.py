#!/usr/bin/env python3
"""Measure how well the time limit holds on each file of a folder, with the gap and the peak memory.

    limits.py FOLDER [--seconds 60] [--threads 2]

The first plan's time is that of a whole run with no search, from reading the file to writing the plan.
Routes are costed and checked as in race.py.
"""

import argparse
import csv
import tempfile
from pathlib import Path
from statistics import mean

import race
from binary import MILKRUN

from roads import timed


def measure(run: race.Run) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch) / "out.sol"
        solve = [MILKRUN, "solve", run.file, "--rounding", run.rounding, "--threads", run.threads, "-o", out]
        first, _ = timed(*solve, "--iterations", 1)
        seconds, megabytes = timed(*solve, "--time-limit", f"{run.seconds:g}s")
        gap = 100 * (race.check(run, out) / run.best - 1)
    print(f"{run.file.name:18} first plan {first:5.2f} s; ends after {seconds:6.2f} s, {megabytes:4.0f} MB, {gap:5.2f}%")
    return gap


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("folder", type=Path)
    cli.add_argument("--seconds", type=float, default=60)
    cli.add_argument("--threads", type=int, default=2)
    args = cli.parse_args()
    rows = csv.DictReader((args.folder / "best-known.tsv").read_text().splitlines(), delimiter="\t")
    runs = [race.Run("milkrun", args.folder / row["file"], row["rounding"], float(row["cost"]), args.seconds, 1,
                     args.threads) for row in rows]
    print(f"mean gap {mean(map(measure, runs)):.2f}%")
