#!/usr/bin/env python3
"""Compare the same steps of the search on a capacity benchmark and on that problem written as tables.

    tables.py BENCHMARKS/cvrp/*.vrp [--steps 300000] [--runs 3]

Prints the tables' processor time as a multiple of the file's, and their memory with twenty speed factors as a
multiple of that with one.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import vrplib
from effort import command, time_ratio

SPEEDS = 20


def write_tables(file: Path, folder: Path, speeds: int) -> Path:
    problem = vrplib.read_instance(file)
    legs = np.rint(problem["edge_weight"]).astype(int).tolist()
    ids = [f"n{node}" for node in range(len(legs))]
    # Kilometres on the plane, which place the sites but do not measure the legs.
    places = [f"{name},{x / 1000},{y / 1000}" for name, (x, y) in zip(ids, problem["node_coord"])]
    customers = [f"{place},{demand}" for place, demand in zip(places, problem["demand"])][1:]
    count = len(customers) // speeds
    vehicles = [f"v{row},{count},{problem['capacity']},{1 + row / 100}" for row in range(speeds)]
    folder.mkdir()
    (folder / "depots.csv").write_text(f"id,x,y\n{places[0]}")
    (folder / "customers.csv").write_text("\n".join(["id,x,y,demand", *customers]))
    (folder / "vehicles.csv").write_text("\n".join(["id,count,capacity,speed_factor", *vehicles]))
    matrix = {"ids": ids, "durations": legs, "distances": legs}
    (folder / "matrix.json").write_text(json.dumps(matrix, separators=(",", ":")))
    (folder / "milkrun.toml").write_text('matrix = "matrix.json"\n')
    return folder


def kilobytes(problem: Path) -> int:
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command(problem, 1000, 1)], capture_output=True, check=True)
    return int(done.stderr.split()[-1])


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("files", nargs="+", type=Path)
    cli.add_argument("--steps", type=int, default=300_000)
    cli.add_argument("--runs", type=int, default=3)
    args = cli.parse_args()
    for file in args.files:
        with tempfile.TemporaryDirectory() as scratch:
            one, many = (write_tables(file, Path(scratch) / str(speeds), speeds) for speeds in (1, SPEEDS))
            time = time_ratio(one, file, args.steps, args.runs)
            print(f"{file.name:18} time ×{time:.2f}; memory with {SPEEDS} speeds ×{kilobytes(many) / kilobytes(one):.2f}")
