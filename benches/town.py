#!/usr/bin/env python3
"""Write a made-up problem folder on a real map, for measuring.

    town.py MAP.osm.pbf FOLDER [--kind day|week|overbooked] [--customers 1000] [--seed 1]

day: two or three windows each, vans and lorries, a limit on working time.
week: five days, visit days, reloads, breaks, vans and lorries.
overbooked: a day whose fleet can take about four customers in five.
"""

import argparse
import csv
import random
from pathlib import Path

from roads import street_points

Row = dict[str, object]


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def windows(rng: random.Random) -> str:
    opens = sorted(rng.sample(range(7 * 60, 17 * 60, 120), rng.randint(2, 3)))
    starts = [minute + rng.randrange(0, 45, 15) for minute in opens]
    return "; ".join(f"{clock(start)}-{clock(start + rng.choice([30, 45, 60]))}" for start in starts)


def fleet(kind: str, customers: int) -> list[Row]:
    shares = {"day": (28, 70), "overbooked": (58, 150), "week": (100, 150)}[kind]
    rows: list[Row] = [
        {"id": "van", "count": max(1, customers // shares[0]), "profile": "van", "capacity": 140,
         "depart": "06:30-12:00", "max_work": "6h", "fixed_cost": 40, "cost_per_km": 0.5, "cost_per_hour": 24},
        {"id": "lorry", "count": max(1, customers // shares[1]), "profile": "truck", "capacity": 300,
         "depart": "06:30-10:00", "max_work": "8h", "fixed_cost": 90, "cost_per_km": 0.9, "cost_per_hour": 30},
    ]
    if kind == "week":
        rows[0] |= {"capacity": 80, "max_work": "8h", "trips": 3, "reload": 15, "break": "30min 11:30-13:30"}
        rows[1] |= {"capacity": 160, "trips": 2, "reload": 25, "break": "45min every 2h"}
    return rows


def write(map_file: Path, folder: Path, kind: str, count: int, seed: int) -> None:
    def table(name: str, rows: list[Row]) -> None:
        with (folder / name).open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)

    rng, points = random.Random(seed), street_points(map_file, count + 1, seed)
    centre = [sorted(axis)[len(points) // 2] for axis in zip(*points)]
    points.sort(key=lambda point: abs(point[0] - centre[0]) + abs(point[1] - centre[1]) > 0.02)
    places: list[Row] = [{"lat": round(lat, 7), "lon": round(lon, 7)} for lon, lat in points]
    customers = [{"id": f"c{number}", **place, "demand": rng.randint(1, 12), "service": rng.randint(3, 9),
                  "windows": windows(rng)} for number, place in enumerate(places[1:], 1)]
    for customer in customers if kind == "week" else []:
        customer["visits"], customer["days"] = rng.choice([(1, ""), (1, ""), (2, "Mon+Thu; Tue+Fri"), (3, "Mon+Wed+Fri")])
    folder.mkdir(parents=True, exist_ok=True)
    table("depots.csv", [{"id": "depot", **places[0]}])
    table("customers.csv", customers)
    table("vehicles.csv", fleet(kind, count))
    (folder / "milkrun.toml").write_text(f"map = '{map_file.resolve()}'\ndays = {5 if kind == 'week' else 1}\n")


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("map", type=Path)
    cli.add_argument("folder", type=Path)
    cli.add_argument("--kind", choices=["day", "week", "overbooked"], default="day")
    cli.add_argument("--customers", type=int, default=1000)
    cli.add_argument("--seed", type=int, default=1)
    args = cli.parse_args()
    write(args.map, args.folder, args.kind, args.customers, args.seed)
