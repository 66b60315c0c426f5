#!/usr/bin/env python3
"""Measure how far a short search is from a long one, on a day whose rules read the clock.

    clocked_day.py FOLDER [--seconds 5,60] [--seeds 3] [--only WORDS] [-- OPTION...]

Adds one rule at a time to a problem folder, and prints the short runs' costs as gaps to the one long run's.
"""

import argparse
import csv
import json
import shutil
import subprocess
import tempfile
from pathlib import Path

from binary import MILKRUN

RUSH_HOURS = "".join(f'[[traffic]]\nhours = "{hours}"\nspeed_factor = 0.6\n' for hours in ("07:30-09:30", "16:00-18:00"))
SOFT_WINDOWS = 'max_late = "30min"\n'
# The settings that each adds, and the vehicles' breaks.
DAYS: dict[str, tuple[str, str]] = {
    "two rush hours": (RUSH_HOURS, ""),
    "soft windows": (SOFT_WINDOWS, ""),
    "both, and lunch": (SOFT_WINDOWS + RUSH_HOURS, "30min 11:30-13:30"),
    "a break after 4h work": ("", "30min after 4h work"),
}


def write_day(folder: Path, scratch: Path, settings: str, breaks: str) -> Path:
    """Copies the folder with its neighbours, since its matrix may lie beside it."""
    day = shutil.copytree(folder.resolve().parent, scratch, copy_function=shutil.copyfile) / folder.name
    with (day / "milkrun.toml").open("a") as out:
        out.write(settings)
    rows = [row | {"break": breaks} for row in csv.DictReader((day / "vehicles.csv").read_text().splitlines())]
    with (day / "vehicles.csv").open("w", newline="") as out:
        writer = csv.DictWriter(out, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return day


def cost(day: Path, seconds: str, seed: int, options: list[str]) -> float:
    command = [MILKRUN, "solve", str(day), "--time-limit", f"{seconds}s", "--seed", str(seed), "--format", "json", *options]
    return float(json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["summary"]["cost"])


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("folder", type=Path)
    cli.add_argument("options", nargs="*")
    cli.add_argument("--seconds", default="5,60")
    cli.add_argument("--seeds", type=int, default=3)
    cli.add_argument("--only", default="")
    args = cli.parse_intermixed_args()
    short, long = args.seconds.split(",")
    for name in [name for name in DAYS if args.only in name]:
        with tempfile.TemporaryDirectory() as scratch:
            day = write_day(args.folder, Path(scratch) / "days", *DAYS[name])
            best = cost(day, long, 1, args.options)
            gaps = [100 * (cost(day, short, seed, args.options) / best - 1) for seed in range(1, args.seeds + 1)]
            print(f"{name:24} {best:8.1f} {' '.join(f'{gap:+.2f}%' for gap in gaps)}", flush=True)
