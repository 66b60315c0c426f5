#!/usr/bin/env python3
"""Run methods on each file of a benchmark folder, and print costs, gaps, bounds and times.

    methods.py FOLDER --methods savings,sweep [--seconds 60] [--only E-n13,P-n16] [--exact-fleet] [-- OPTION...]

Takes every format that milkrun reads, and trusts milkrun's own checker. --exact-fleet passes each file's
number of vehicles as --use-vehicles. A star marks a proof.
"""

import argparse
import csv
import json
import subprocess
import time
from pathlib import Path
from statistics import mean

from binary import MILKRUN


def measure(args: argparse.Namespace, method: str, row: dict[str, str]) -> tuple[float, float] | None:
    command = [MILKRUN, "solve", str(args.folder / row["file"]), "--method", method, "--rounding", row["rounding"],
               "--time-limit", f"{args.seconds}s", "--format", "json", *args.options]
    began = time.monotonic()
    ran = subprocess.run(command + ["--use-vehicles", row["vehicles"]] if args.exact_fleet
                         else command, capture_output=True, text=True, check=False)
    seconds = time.monotonic() - began
    if ran.returncode != 0:
        print(f"  {row['file']:16} status {ran.returncode} after {seconds:.2f} s {ran.stderr.strip()[-150:]}")
        return None
    summary, best = json.loads(ran.stdout)["summary"], float(row["cost"])
    gap = 100 * (summary["cost"] / best - 1)
    bound = "" if summary["lower_bound"] is None else f" bound {100 * (summary['lower_bound'] / best - 1):.2f}%"
    print(f"  {row['file']:16} {summary['cost']:11.2f}{'*' if summary['proven_optimal'] else ' '} {gap:6.2f}% "
          f"{summary['vehicles']}/{row.get('vehicles', '-')} vehicles {seconds:6.2f} s{bound}", flush=True)
    return gap, seconds


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("folder", type=Path)
    cli.add_argument("options", nargs="*")
    cli.add_argument("--methods", default="search")
    cli.add_argument("--seconds", type=float, default=60)
    cli.add_argument("--only", default="")
    cli.add_argument("--exact-fleet", action="store_true")
    args = cli.parse_intermixed_args()
    with (args.folder / "best-known.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["file"].startswith(tuple(args.only.split(",")))]
    for method in args.methods.split(","):
        if results := [result for row in rows if (result := measure(args, method, row))]:
            gaps, times = zip(*results)
            print(f"{method}: {len(results)} of {len(rows)}, mean gap {mean(gaps):.2f}%, slowest {max(times):.2f} s", flush=True)
