#!/usr/bin/env python3
"""Measure what a rule costs the search on a day where it never binds.

    idle_rules.py [--steps 60000] [--runs 5]

Makes up a day of 400 customers with windows, adds one rule at a time, and prints the processor time of the same
steps as a multiple of the plain day's.
"""

import argparse
import csv
import random
import tempfile
from pathlib import Path

from effort import time_ratio

Row = dict[str, object]
# The cells that each rule sets: on the vans, and on the first customer.
RULES: dict[str, tuple[Row, Row]] = {
    "a driving break never due": ({"break": "45min every 20h"}, {}),
    "a break outside the shift": ({"break": "30min 22:00-23:00"}, {}),
    "a distance never reached": ({"max_distance": 5000}, {}),
    "nights in a one-day plan": ({"nights": 1}, {}),
    "one row with a pickup": ({}, {"pickup": 1}),
    "one row with two windows": ({}, {"windows": "08:00-12:00; 13:00-17:00"}),
}


def write_day(folder: Path, of_vans: Row, of_first_customer: Row) -> Path:
    chance = random.Random(1)
    customers: list[Row] = [
        {"id": f"c{number}", "x": chance.uniform(-15, 15), "y": chance.uniform(-15, 15), "demand": chance.randint(1, 12),
         "service": chance.randint(3, 10), "windows": f"{opens:02}:00-{opens + 4}:00"}
        for number, opens in enumerate(chance.choices(range(8, 14), k=400))]
    customers[0] |= of_first_customer
    vans: Row = {"id": "van", "count": 26, "capacity": 160, "depart": "07:00-10:00", "max_work": "8h", "fixed_cost": 40,
                 "cost_per_km": 0.5, "cost_per_hour": 24}
    depot: Row = {"id": "depot", "x": 0, "y": 0}
    folder.mkdir()
    # With nights away, the plan would otherwise run to two days.
    (folder / "milkrun.toml").write_text("days = 1\n")
    for name, rows in {"customers": customers, "vehicles": [vans | of_vans], "depots": [depot]}.items():
        with (folder / f"{name}.csv").open("w", newline="") as out:
            writer = csv.DictWriter(out, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return folder


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("--steps", type=int, default=60_000)
    cli.add_argument("--runs", type=int, default=5)
    args = cli.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        plain = write_day(Path(scratch) / "plain", {}, {})
        for name, cells in RULES.items():
            day = write_day(Path(scratch) / name, *cells)
            print(f"{name:28} time ×{time_ratio(day, plain, args.steps, args.runs):.2f}")
