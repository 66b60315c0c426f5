#!/usr/bin/env python3
"""Race milkrun, PyVRP and VROOM on a made-up delivery day on a real map, with one matrix and one thread.

    town_race.py MAP.osm.pbf [--customers 500] [--seconds 10] [--seeds 1]

Each customer has two or three windows, and the fleet is vans and lorries. With `limits`, a driver may leave
within a period, has a limit on working time and is paid by the hour. VROOM has none of those, so with `shifts`
the hours are fixed and unpaid. This script times and costs every solver's routes itself.
"""

import argparse
import csv
import json
import subprocess
import tempfile
import time
import warnings
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import pyvrp
import town
import vroom
from binary import MILKRUN
from pyvrp.stop import MaxRuntime

HOUR = 3600
# The peers count in whole numbers. PyVRP's penalties have a ceiling, so its loads grow with its costs.
PYVRP_COST, PYVRP_LOAD, VROOM_COST = 180_000, 10_000, 1000
# At this size VROOM does best at its lowest level: deeper ones share the time among more starts.
VROOM_LEVEL = 0
Period = tuple[int, int]


@dataclass(frozen=True)
class Kind:
    id: str
    count: int
    capacity: int
    depart: Period
    max_work: int
    fixed_cost: float
    cost_per_km: float
    cost_per_hour: float


@dataclass(frozen=True)
class Customer:
    id: str
    demand: int
    service: int
    windows: list[Period]


@dataclass(frozen=True)
class Day:
    """In the matrices the depot is 0, and the customers follow."""

    folder: Path
    kinds: list[Kind]
    customers: list[Customer]
    durations: np.ndarray
    distances: np.ndarray


Route = tuple[Kind, list[int]]


def period(text: str) -> Period:
    start, end = (int(clock[:2]) * HOUR + int(clock[3:]) * 60 for clock in text.strip().split("-"))
    return start, end


def prepare(map_file: Path, folder: Path, count: int, seed: int) -> Day:
    def table(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((folder / name).read_text().splitlines()))

    town.write(map_file, folder, "day", count, seed)
    places = "".join(f"{row['id']},{row['lat']},{row['lon']}\n" for row in table("depots.csv") + table("customers.csv"))
    (folder / "places.txt").write_text("id,lat,lon\n" + places)
    subprocess.run([MILKRUN, "matrix", folder / "places.txt", "--map", map_file, "-o", folder / "matrix.json"],
                   check=True, capture_output=True)
    (folder / "milkrun.toml").write_text("matrix = 'matrix.json'\n")
    matrix = json.loads((folder / "matrix.json").read_text())
    kinds = [Kind(row["id"], int(row["count"]), int(row["capacity"]), period(row["depart"]),
                  int(row["max_work"].removesuffix("h")) * HOUR, float(row["fixed_cost"]),
                  float(row["cost_per_km"]), float(row["cost_per_hour"])) for row in table("vehicles.csv")]
    customers = [Customer(row["id"], int(row["demand"]), 60 * int(row["service"]),
                          [period(window) for window in row["windows"].split(";")]) for row in table("customers.csv")]
    return Day(folder, kinds, customers, np.array(matrix["durations"], int), np.array(matrix["distances"], int))


def on_shifts(day: Day) -> Day:
    """Half of each kind starts as early as it may, and half as late."""
    kinds = [replace(kind, id=f"{kind.id}{start}", count=(kind.count + 1) // 2, depart=(start, start), cost_per_hour=0)
             for kind in day.kinds for start in kind.depart]
    return replace(day, kinds=kinds)


def route_cost(day: Day, kind: Kind, stops: list[int]) -> float:
    """Tries every second of departure. Infinite if the route breaks a rule."""
    leaves = np.arange(kind.depart[0], kind.depart[1] + 1, dtype=float)
    now = leaves
    for here, stop in zip([0, *stops], stops):
        customer, now = day.customers[stop - 1], now + day.durations[here, stop]
        starts = [np.where(now <= close, np.maximum(now, opens), np.inf) for opens, close in customer.windows]
        now = np.min(starts, axis=0) + customer.service
    work = float(np.min(now + day.durations[stops[-1], 0] - leaves))
    if work > kind.max_work or sum(day.customers[stop - 1].demand for stop in stops) > kind.capacity:
        return np.inf
    metres = int(day.distances[[0, *stops], [*stops, 0]].sum())
    return kind.fixed_cost + kind.cost_per_km * metres / 1000 + kind.cost_per_hour * work / HOUR


def with_milkrun(day: Day, seconds: float, seed: int) -> list[Route]:
    rows = [f"{kind.id},{kind.count},{kind.capacity},{'-'.join(town.clock(at // 60) for at in kind.depart)},"
            f"{kind.max_work}s,{kind.fixed_cost},{kind.cost_per_km},{kind.cost_per_hour}" for kind in day.kinds]
    header = "id,count,capacity,depart,max_work,fixed_cost,cost_per_km,cost_per_hour"
    (day.folder / "vehicles.csv").write_text("\n".join([header, *rows]))
    ran = subprocess.run([MILKRUN, "solve", day.folder, "--time-limit", f"{seconds}s", "--threads", "1",
                          "--seed", str(seed), "--format", "json"], capture_output=True, text=True, check=False)
    assert ran.returncode in (0, 3), ran.stderr
    kinds = {kind.id: kind for kind in day.kinds}
    numbers = {customer.id: number for number, customer in enumerate(day.customers, 1)}
    return [(kinds[route["vehicle"].split("-")[0]], [numbers[stop["id"]] for stop in route["stops"][1:-1]])
            for route in json.loads(ran.stdout)["routes"]]


def with_pyvrp(day: Day, seconds: float, seed: int) -> list[Route]:
    """Each window is a client, and exactly one client of each customer is visited."""
    clients: list[pyvrp.Client] = []
    groups = []
    for number, customer in enumerate(day.customers):
        groups.append(pyvrp.ClientGroup(range(len(clients), len(clients) + len(customer.windows))))
        clients += [pyvrp.Client(number + 1, [customer.demand * PYVRP_LOAD], [], customer.service, *window,
                                 required=False, group=number) for window in customer.windows]
    types = [pyvrp.VehicleType(
        kind.count, [kind.capacity * PYVRP_LOAD], tw_early=kind.depart[0], start_late=kind.depart[1],
        shift_duration=kind.max_work, fixed_cost=round(kind.fixed_cost * PYVRP_COST),
        unit_distance_cost=round(kind.cost_per_km * PYVRP_COST / 1000),
        unit_duration_cost=round(kind.cost_per_hour * PYVRP_COST / HOUR)) for kind in day.kinds]
    locations = [pyvrp.Location(0, 0) for _ in day.durations]
    data = pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0)], types, [day.distances], [day.durations], groups)
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return [(day.kinds[route.vehicle_type()], [clients[step.idx].location for step in route if step.is_client()])
            for route in best.routes()]


def with_vroom(day: Day, seconds: float, _seed: int) -> list[Route]:
    fleet = [kind for kind in day.kinds for _ in range(kind.count)]
    vehicles = [{"id": number, "start_index": 0, "end_index": 0, "capacity": [kind.capacity],
                 "time_window": [kind.depart[0], kind.depart[0] + kind.max_work],
                 "costs": {"fixed": round(kind.fixed_cost * VROOM_COST), "per_hour": 0,
                           "per_km": round(kind.cost_per_km * VROOM_COST)}} for number, kind in enumerate(fleet)]
    jobs = [{"id": number, "location_index": number, "delivery": [customer.demand], "service": customer.service,
             "time_windows": customer.windows} for number, customer in enumerate(day.customers, 1)]
    matrices = {"car": {"durations": day.durations.tolist(), "distances": day.distances.tolist()}}
    (day.folder / "vroom.json").write_text(json.dumps({"vehicles": vehicles, "jobs": jobs, "matrices": matrices}))
    steps = vroom.Input.from_json(day.folder / "vroom.json").solve(VROOM_LEVEL, 1, timedelta(seconds=seconds)).routes
    return [(fleet[number], list(visits["id"])) for number, visits in steps[steps["type"] == "job"].groupby("vehicle_id")]


def race(label: str, day: Day, seconds: float, seed: int) -> None:
    solvers = {"milkrun": with_milkrun, "PyVRP": with_pyvrp} | ({"VROOM": with_vroom} if label == "shifts" else {})
    for name, solver in solvers.items():
        began = time.monotonic()
        routes = solver(day, seconds, seed)
        taken, served = time.monotonic() - began, [stop for _, stops in routes for stop in stops]
        assert len(set(served)) == len(served)
        assert all(sum(used == kind for used, _ in routes) <= kind.count for kind in day.kinds)
        cost = sum(route_cost(day, kind, stops) for kind, stops in routes)
        print(f"{label:8}seed {seed}  {name:8}{len(served):5} served{len(routes):4} routes{cost:10.2f}{taken:6.1f} s",
              flush=True)


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("map", type=Path)
    cli.add_argument("--customers", type=int, default=500)
    cli.add_argument("--seconds", type=float, default=10)
    cli.add_argument("--seeds", type=int, default=1)
    args = cli.parse_args()
    warnings.simplefilter("ignore")
    for draw in range(1, args.seeds + 1):
        with tempfile.TemporaryDirectory() as scratch:
            drawn = prepare(args.map, Path(scratch), args.customers, draw)
            race("limits", drawn, args.seconds, draw)
            race("shifts", on_shifts(drawn), args.seconds, draw)
