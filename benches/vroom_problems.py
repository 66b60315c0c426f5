#!/usr/bin/env python3
"""Solve random VROOM problems with milkrun and with pyvroom, and check milkrun's answers by VROOM's rules.

    vroom_problems.py [--count 50] [--seconds 0.5]
"""

import argparse
import json
import math
import random
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import vroom
from binary import MILKRUN

Json = dict[str, Any]
EPOCH = 1_700_031_600


def draw(seed: int) -> Json:
    rng = random.Random(seed)
    points = [(rng.uniform(0, 2400), rng.uniform(0, 2400)) for _ in range(45)]
    durations = [[round(math.dist(a, b) * rng.uniform(1, 1.2)) for b in points] for a in points]

    def task(number: int) -> Json:
        opens = sorted(rng.sample(range(EPOCH, EPOCH + 24000, 4000), rng.randint(0, 2)))
        windows = {"time_windows": [[time, time + 3000] for time in opens]} if opens else {}
        return {"id": number, "location_index": rng.randrange(2, 45), "service": rng.randrange(0, 600), **windows}

    def vehicle(number: int) -> Json:
        extras: Json = {"max_tasks": rng.randint(6, 15), "max_travel_time": rng.randint(6000, 12000),
                        "costs": {"fixed": rng.randrange(2000)}, "skills": [1],
                        "breaks": [{"id": 1, "service": 900, "time_windows": [[EPOCH + 10000, EPOCH + 14000]]}]}
        ends = rng.choice([["start_index", "end_index"]] * 3 + [["start_index"], ["end_index"]])
        return {"id": number, "capacity": [rng.randint(15, 40), 30], "time_window": [EPOCH, EPOCH + 28000],
                **{end: rng.randrange(2) for end in ends},
                **{key: value for key, value in extras.items() if rng.random() < 0.4}}

    jobs = [task(number) | {rng.choice(["delivery", "pickup"]): [rng.randint(1, 6), rng.randint(0, 4)],
                            "skills": [1] * (rng.random() < 0.1)} for number in range(rng.randint(15, 35))]
    shipments = [{"amount": [rng.randint(1, 6), 1], "pickup": task(100 + number), "delivery": task(200 + number)}
                 for number in range(rng.randint(0, 5))]
    return {"vehicles": [vehicle(number) for number in range(rng.randint(2, 5))], "jobs": jobs,
            "shipments": shipments, "matrices": {"car": {"durations": durations}}}


def route_cost(problem: Json, route: Json) -> int:
    """Fails if the route breaks a rule. Trusts only the order of the steps, and when each begins."""
    vehicle, matrix = problem["vehicles"][route["vehicle"]], problem["matrices"]["car"]["durations"]
    tasks = {("job", job["id"]): job for job in problem["jobs"]}
    for shipment in problem["shipments"]:
        for kind, change in (("pickup", "pickup"), ("delivery", "delivery")):
            tasks[kind, shipment[kind]["id"]] = shipment[kind] | {change: shipment["amount"]}
    tasks |= {("break", pause["id"]): pause for pause in vehicle.get("breaks", [])}
    steps = [step for step in route["steps"] if step["type"] not in ("start", "end")]
    keys = [(step["type"], step["id"]) for step in steps]
    assert all(key in keys for key in tasks if key[0] == "break"), "a break is missing"
    assert sum(kind != "break" for kind, _ in keys) <= vehicle.get("max_tasks", len(keys))
    load = [sum(tasks[key].get("delivery", [0, 0])[m] for key in keys if key[0] == "job") for m in range(2)]
    left, here, driven = vehicle["time_window"][0], vehicle.get("start_index"), 0
    free = left
    for index, (step, key) in enumerate(zip(steps, keys)):
        assert all(carried <= most for carried, most in zip(load, vehicle["capacity"]))
        task, begins = tasks[key], step["arrival"] + step["waiting_time"]
        assert any(a <= begins <= b for a, b in task.get("time_windows", [[0, math.inf]])) and begins >= free
        assert set(task.get("skills", [])) <= set(vehicle.get("skills", []))
        assert key[0] != "pickup" or ("delivery", key[1] + 100) in keys[index:]
        assert key[0] != "delivery" or ("pickup", key[1] - 100) in keys[:index]
        free = begins + task["service"]
        if key[0] == "break":
            left += task["service"]
            continue
        leg = 0 if here is None else matrix[here][task["location_index"]]
        assert begins >= left + leg
        left, here, driven = free, task["location_index"], driven + leg
        load = [load[m] + task.get("pickup", [0, 0])[m] - task.get("delivery", [0, 0])[m] for m in range(2)]
    assert all(carried <= most for carried, most in zip(load, vehicle["capacity"]))
    leg = matrix[here][vehicle["end_index"]] if "end_index" in vehicle else 0
    assert max(free, left + leg) <= vehicle["time_window"][1]
    assert driven + leg <= vehicle.get("max_travel_time", math.inf)
    return int(driven + leg + vehicle.get("costs", {}).get("fixed", 0))


def main(count: int, seconds: float) -> None:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "problem.json"
        for seed in range(count):
            problem = draw(seed)
            file.write_text(json.dumps(problem))
            command = [MILKRUN, "solve", str(file), "--format", "vroom", "--time-limit", f"{seconds}s"]
            ran = subprocess.run(command, capture_output=True, text=True, check=False)
            assert ran.returncode in (0, 3), f"seed {seed}: {ran.stderr}"
            ours = json.loads(ran.stdout)
            cost = sum(route_cost(problem, route) for route in ours["routes"])
            assert cost == ours["summary"]["cost"], f"seed {seed}: the cost is really {cost}"
            theirs = vroom.Input.from_json(file).solve(exploration_level=5, nb_threads=2).summary
            results.append((len(ours["unassigned"]), cost, theirs.unassigned, theirs.cost))
    for label, rows in (("all", results), ("as many served", [row for row in results if row[0] == row[2]])):
        print("{} ({}): milkrun leaves {} and costs {}; VROOM leaves {} and costs {}".format(
            label, len(rows), *map(sum, zip(*rows))))
    print("problems where VROOM does better:", [seed for seed, row in enumerate(results) if row[2:] < row[:2]])


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("--count", type=int, default=50)
    cli.add_argument("--seconds", type=float, default=0.5)
    args = cli.parse_args()
    main(args.count, args.seconds)
