#!/usr/bin/env python3
"""Plan made-up tables of many rows, and print the time, the peak memory and the cost.

    large.py [--map MAP.osm.pbf] [--rows 1000 10000] [--kind plain|windows|overbooked] [--seconds 30] [--keep FOLDER]

plain: vans with a capacity and a working day. windows: the day of town.py, with vans, lorries and several windows each.
overbooked: plain, with vans for three orders in four. With no map, the rows have x and y. A map is prepared beforehand.
"""

import argparse
import json
import random
import subprocess
import tempfile
from pathlib import Path

import town
from binary import MILKRUN

from roads import street_points


def write(folder: Path, map_file: Path | None, kind: str, rows: int) -> None:
    if map_file and kind == "windows":
        return town.write(map_file, folder, "day", rows, 1)
    rng = random.Random(1)
    points = street_points(map_file, rows, 1) if map_file else [(rng.uniform(0, 40), rng.uniform(0, 40)) for _ in range(rows)]
    centre = [sorted(axis)[rows // 2] for axis in zip(*points)]
    depot = min(points, key=lambda point: abs(point[0] - centre[0]) + abs(point[1] - centre[1]))
    titles, vans = "lon,lat" if map_file else "x,y", rows // (62 if kind == "overbooked" else 25)
    folder.mkdir(parents=True)
    (folder / "depots.csv").write_text(f"{titles}\n{depot[0]:.6f},{depot[1]:.6f}\n")
    (folder / "customers.csv").write_text(
        f"{titles},demand,service\n" + "".join(f"{x:.6f},{y:.6f},{rng.randint(1, 12)},3\n" for x, y in points))
    (folder / "vehicles.csv").write_text(f"id,count,capacity,max_work\nvan,{vans},300,11h\n")
    (folder / "milkrun.toml").write_text(f"map = '{map_file.resolve()}'\n" if map_file else "")


def measure(folder: Path, seconds: float) -> str:
    plan = folder / "plan.json"
    command = [MILKRUN, "solve", str(folder), "--time-limit", f"{seconds:g}s", "--threads", "2", "-o", str(plan)]
    ran = subprocess.run(["/usr/bin/time", "-f", "%e %M", *command], capture_output=True, text=True, check=False)
    assert ran.returncode in (0, 3), ran.stderr
    took, kilobytes = ran.stderr.split()[-2:]
    written = json.loads(plan.read_text())
    assert not written["violations"]
    summary = written["summary"]
    return f"{took:>6} s {int(kilobytes) / 1000:6.0f} MB  cost {summary['cost']:.0f}, {summary['unserved']} unserved"


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("--map", type=Path)
    cli.add_argument("--rows", type=int, nargs="+", default=[1000, 10_000])
    cli.add_argument("--kind", choices=["plain", "windows", "overbooked"], default="plain")
    cli.add_argument("--seconds", type=float, default=30)
    cli.add_argument("--keep", type=Path, help="where the problem folders stay, to be used again")
    args = cli.parse_args()
    for profile in ("van", "truck") if args.map else ():
        subprocess.run([MILKRUN, "import", args.map, "--profile", profile], capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        for count in args.rows:
            name = f"{args.map.name.split('.')[0] if args.map else 'plane'}-{args.kind}-{count}"
            if not (problem := (args.keep or Path(scratch)) / name).exists():
                write(problem, args.map, args.kind, count)
            print(f"{name:28}", measure(problem, args.seconds), flush=True)
