#!/usr/bin/env python3
"""Measure what a rule costs the search on a day where it never binds.

    idle_rules.py [--steps 60000] [--runs 5] [--only WORDS]

Makes up a day of 400 customers with windows, adds one rule at a time, and prints the processor time of the same
steps as a multiple of the plain day's.
"""

import argparse
import csv
import random
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from effort import time_ratio

Row = dict[str, object]


@dataclass
class Rule:
    """The cells and settings that make a rule present."""

    vans: Row = field(default_factory=dict)
    first_customer: Row = field(default_factory=dict)
    customers: Row = field(default_factory=dict)
    settings: str = ""
    # What the day without the rule has too.
    plain: "Rule | None" = None


ALL_DAY: Row = {"windows": "08:00-20:00"}
ROOMY: Row = {"capacity": 5000}
RULES: dict[str, Rule] = {
    "a driving break never due": Rule(vans={"break": "45min every 20h"}),
    "a break outside the shift": Rule(vans={"break": "30min 22:00-23:00"}),
    "a distance never reached": Rule(vans={"max_distance": 5000}),
    "nights in a one-day plan": Rule(vans={"nights": 1}),
    "one row with a pickup": Rule(first_customer={"pickup": 1}),
    "one row with two windows": Rule(first_customer={"windows": "08:00-12:00; 13:00-17:00"}),
    "a work break never due": Rule(vans={"break": "30min after 12h work"}),
    "two breaks at night": Rule(vans={"break": "15min 02:00-03:00; 30min 22:00-23:00"}),
    "overtime too dear to use": Rule(vans={"max_overtime": 1, "overtime_cost": 100_000}),
    "traffic at night": Rule(settings='[[traffic]]\nhours = "01:00-03:00"\nspeed_factor = 0.5\n'),
    "a buffer of a second": Rule(settings='buffer = "1s"\n'),
    "a setup of a second": Rule(settings='setup_time = "1s"\n'),
    "one row that may be late": Rule(first_customer={"max_late": 10}),
    "lateness after the shift": Rule(customers=ALL_DAY | {"max_late": 30}, plain=Rule(customers=ALL_DAY)),
    "lateness too dear to use": Rule(customers={"max_late": "1s", "late_cost": 10_000}),
    "rides longer than the shift": Rule(customers={"max_ride": "20h"}),
    "rows too dear to skip": Rule(customers={"skip_cost": 100_000}),
    "one row that may be split": Rule(first_customer={"max_parts": 2}),
    "parts where all have room": Rule(vans=ROOMY, customers={"max_parts": 2}, plain=Rule(vans=ROOMY)),
    "rows that may all be split": Rule(customers={"max_parts": 2}),
    "a label on one row": Rule(first_customer={"same_vehicle": "keys"}),
    "one row after another": Rule(first_customer={"windows": "13:00-17:00", "visit_after": "c1"}),
    "rows that are all first": Rule(customers={"route_position": "first"}),
}


def write_day(folder: Path, rule: Rule) -> Path:
    chance = random.Random(1)
    customers: list[Row] = [
        {"id": f"c{number}", "x": chance.uniform(-15, 15), "y": chance.uniform(-15, 15), "demand": chance.randint(1, 12),
         "service": chance.randint(3, 10), "windows": f"{opens:02}:00-{opens + 4}:00"}
        for number, opens in enumerate(chance.choices(range(8, 14), k=400))]
    customers = [customer | rule.customers for customer in customers]
    customers[0] |= rule.first_customer
    vans: Row = {"id": "van", "count": 26, "capacity": 160, "depart": "07:00-10:00", "max_work": "8h", "fixed_cost": 40,
                 "cost_per_km": 0.5, "cost_per_hour": 24}
    depot: Row = {"id": "depot", "x": 0, "y": 0}
    folder.mkdir()
    # With nights away, the plan would otherwise run to two days.
    (folder / "milkrun.toml").write_text("days = 1\n" + rule.settings)
    for name, rows in {"customers": customers, "vehicles": [vans | rule.vans], "depots": [depot]}.items():
        with (folder / f"{name}.csv").open("w", newline="") as out:
            writer = csv.DictWriter(out, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return folder


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("--steps", type=int, default=60_000)
    cli.add_argument("--runs", type=int, default=5)
    cli.add_argument("--only", default="")
    args = cli.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [name for name in RULES if args.only in name]:
            day = write_day(Path(scratch) / name, RULES[name])
            plain = write_day(Path(scratch) / f"{name}, plain", RULES[name].plain or Rule())
            print(f"{name:28} time ×{time_ratio(day, plain, args.steps, args.runs):.2f}", flush=True)
