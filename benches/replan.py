#!/usr/bin/env python3
"""Time the whole command that re-plans one event, on a made-up day on a real map.

    replan.py MAP.osm.pbf [--customers 1000] [--runs 5] [--seed 1]
"""

import argparse
import csv
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import town
from binary import MILKRUN

NOW = 10 * 3600
DELAY = 40 * 60

Row = dict[str, str]


def solve(folder: Path, rows: list[Row], output: str, *options: str) -> tuple[float, dict]:
    with (folder / "customers.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, [*rows[0], "pickup"])
        writer.writeheader()
        writer.writerows(rows)
    began = time.perf_counter()
    done = subprocess.run([MILKRUN, "solve", folder, "-o", folder / output, *options], capture_output=True, text=True)
    seconds = time.perf_counter() - began
    assert done.returncode in (0, 3), done.stderr
    return seconds, json.loads((folder / output).read_text())


def visits(route: dict) -> list[dict]:
    return [stop for stop in route["stops"] if stop["kind"] == "customer"]


def write_ticks(file: Path, plan: dict, late: dict) -> None:
    """Everyone is on time, but for one driver."""
    lines = ["id,time"]
    for route in plan["routes"]:
        left = [(stop["id"], stop["departure"] + DELAY * (route is late)) for stop in visits(route)]
        lines += [f"{name},{town.clock(seconds // 60)}:{seconds % 60:02}" for name, seconds in left if seconds <= NOW]
    file.write_text("\n".join(lines))


def main(map_file: Path, customers: int, runs: int, seed: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        town.write(map_file, folder, "day", customers + 1, seed)
        with (folder / "customers.csv").open() as file:
            *rows, new = csv.DictReader(file)
        _, morning = solve(folder, rows, "morning.json")
        out = [route for route in morning["routes"] if route["stops"][0]["departure"] < NOW]
        busiest = max(out, key=lambda route: sum(stop["start"] > NOW for stop in visits(route)))
        write_ticks(folder / "done.csv", morning, busiest)
        new["windows"], now = "12:00-16:00", ("--now", town.clock(NOW // 60))
        events = {
            "an order, before the day": ([*rows, new], ()),
            "a delivery": ([*rows, new], now),
            "a collection": ([*rows, {**new, "demand": "", "pickup": new["demand"]}], now),
            "an order that cannot be met": ([*rows, {**new, "windows": "08:00-09:00"}], now),
            "a cancellation": ([row for row in rows if row["id"] != visits(busiest)[-1]["id"]], now),
            "a delay": (rows, (*now, "--done", str(folder / "done.csv"))),
            "a breakdown": (rows, (*now, "--without", busiest["vehicle"])),
        }
        print(f"{len(morning['routes'])} routes, cost {morning['summary']['cost']:.0f}\n")
        print("| Event | Median, s | Slowest, s | Moved | Retimed | Sheets | Unserved | Broken rules |\n|---|" + "--:|" * 7)
        for event, (table, options) in events.items():
            start = ("--start-from", str(folder / "morning.json"))
            results = [solve(folder, table, "plan.json", *start, *options) for _ in range(runs)]
            seconds, plan = [seconds for seconds, _ in results], results[-1][1]
            kept = [change["from"] == change["to"] for change in plan["changes"] if change["from"] and change["to"]]
            counts = [kept.count(False), kept.count(True), len(plan["summary"]["send_again"])]
            counts += [len(plan["unserved"]), len(plan["violations"])]
            print(f"| {event} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |", *(f"{n} |" for n in counts))


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("map", type=Path)
    cli.add_argument("--customers", type=int, default=1000)
    cli.add_argument("--runs", type=int, default=5)
    cli.add_argument("--seed", type=int, default=1)
    args = cli.parse_args()
    main(args.map, args.customers, args.runs, args.seed)
