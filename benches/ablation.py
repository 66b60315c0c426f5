#!/usr/bin/env python3
"""Measure what each part of the search is worth, by switching it off.

    ablation.py BENCHMARKS [--seeds 3] [--only WORDS]

Needs a build with `--features tuning`. Each part is tried on the sets where it has work to do, on one thread, and the runs
with and without it go side by side. Each pair's gaps go to standard error.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, stdev

from binary import MILKRUN

NEVER = "1000000000"


@dataclass(frozen=True)
class Part:
    name: str
    off: dict[str, str]
    files: list[str]
    seconds: float


PARTS = [
    Part("Swapping the ends of routes", {"cross_rate": "0"}, ["cvrp/*", "real-roads/*"], 2),
    Part("Any excess, for a penalty", {"infeasible_share": "0"}, ["cvrp/*", "days/*"], 2),
    Part("Lateness, for a penalty", {"warp_ratio": "0"}, ["real-roads/*", "days/*"], 2),
    Part("Lateness, with more time", {"warp_ratio": "0"}, ["real-roads/*", "vrptw/*"], 10),
    Part("Pegged windows and lunches", {"pegs": "false"}, ["days/mixed", "days/breaks"], 2),
    Part("Vector instructions", {"uses_vectors": "false"}, ["vrptw/*", "days/*"], 2),
    Part("Cutting routes anew", {"resplit_rate": "0"}, ["mixed-fleet/*"], 2),
    Part("Patches", {"steps_per_customer": NEVER, "pool_steps": NEVER}, ["cvrp/X-n[2-4]??-*"], 5),
    Part("The pool of plans", {"pool_steps": NEVER}, ["cvrp/X-n[12]??-*", "real-roads/ORTEC-n2*"], 30),
]


def gap(file: Path, row: dict[str, str], seconds: float, seed: int, settings: dict[str, str]) -> float:
    """Infinite unless everyone is served."""
    rounding = ["--rounding", row["rounding"]] if "rounding" in row else []
    command = [MILKRUN, "solve", str(file), *rounding, "--time-limit", f"{seconds:g}s", "--threads", "1",
               "--seed", str(seed), "--format", "json"]
    variables = os.environ | {f"MILKRUN_{name.upper()}": value for name, value in settings.items()}
    done = subprocess.run(command, capture_output=True, env=variables, check=False)
    cost = json.loads(done.stdout)["summary"]["cost"] if done.returncode == 0 else math.inf
    return 100 * (cost / float(row["cost"]) - 1)


def problems(home: Path, patterns: list[str]) -> list[tuple[Path, dict[str, str]]]:
    found = []
    for pattern in patterns:
        folder = home / Path(pattern).parent
        rows = csv.DictReader((folder / "best-known.tsv").read_text().splitlines(), delimiter="\t")
        found += [(folder / row["file"], row) for row in rows if (folder / row["file"]).match(pattern)]
    return found


def measure(home: Path, part: Part, seeds: int) -> str:
    runs = [(file, row, part.seconds, seed, settings)
            for file, row in problems(home, part.files) for seed in range(1, seeds + 1) for settings in ({}, part.off)]
    with ThreadPoolExecutor(2) as pool:
        gaps = list(pool.map(lambda run: gap(*run), runs))
    on, off = gaps[::2], gaps[1::2]
    for (file, _, _, seed, _), with_it, without in zip(runs[::2], on, off):
        print(f"{file.name:<24}seed {seed}{with_it:>8.2f}{without:>8.2f}", file=sys.stderr)
    losses = [without - with_it for with_it, without in zip(on, off)]
    error = stdev(losses) / math.sqrt(len(losses)) if all(map(math.isfinite, losses)) else math.nan
    return f"| {part.name} | {part.seconds:g} s | {mean(on):.2f}% | {mean(off):.2f}% | {mean(losses):+.2f} ± {error:.2f} |"


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("home", type=Path)
    cli.add_argument("--seeds", type=int, default=3)
    cli.add_argument("--only", default="")
    args = cli.parse_args()
    probe = problems(args.home, ["cvrp/*"])[0]
    if math.isfinite(gap(*probe, 0.1, 1, {"cross_rate": "no number"})):
        raise SystemExit(f"{MILKRUN} takes no parameters from the environment: build it with --features tuning")
    for chosen in [part for part in PARTS if args.only.lower() in part.name.lower()]:
        print(measure(args.home, chosen, args.seeds), flush=True)
