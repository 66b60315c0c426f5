#!/usr/bin/env python3
"""Solve random problems that use every key of VROOM's with milkrun and with pyvroom, and let VROOM judge our routes.

    vroom_problems.py [--first 0] [--count 200] [--keep FOLDER]

Each program runs with two threads and its own default effort.
"""

import argparse
import json
import math
import random
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import vroom
from binary import MILKRUN

Json = dict[str, Any]
EPOCH = 1_700_031_600
PLACES = 45
TYPES = ["lift", "crane"]


def some(rng: random.Random, share: float, **keys: object) -> Json:
    return {key: value for key, value in keys.items() if rng.random() < share}


def draw_matrices(rng: random.Random) -> Json:
    points = [(rng.uniform(0, 2400), rng.uniform(0, 2400)) for _ in range(PLACES)]

    def matrix(factor: float) -> list[list[int]]:
        return [[round(factor * math.dist(a, b) * rng.uniform(1, 1.2)) for b in points] for a in points]

    return {profile: {"durations": matrix(pace), "distances": matrix(10), **some(rng, 0.2, costs=matrix(1.5))}
            for profile, pace in (("car", 1), ("truck", 1.3))}


def draw_task(rng: random.Random, number: int) -> Json:
    opens = sorted(rng.sample(range(EPOCH, EPOCH + 24000, 4000), rng.randint(0, 2)))
    windows = {"time_windows": [[start, start + 3000] for start in opens]} if opens else {}
    index = rng.randrange(2, PLACES)
    return {"id": number, "location_index": index, "service": rng.randrange(600), **windows,
            **some(rng, 0.2, description=f"task {number}", setup=rng.randrange(300), location=[index / 100, 50.0],
                   setup_per_type={rng.choice(TYPES): rng.randrange(300)},
                   service_per_type={rng.choice(TYPES): rng.randrange(600)})}


def draw_vehicle(rng: random.Random, number: int, matrices: Json) -> Json:
    def pause(number: int, opens: int) -> Json:
        windows = [[EPOCH + start, EPOCH + start + 3000] for start in [opens, opens + 4000][:rng.randint(1, 2)]]
        return {"id": number, "service": rng.randrange(300, 900), "time_windows": windows,
                **some(rng, 0.3, description="rest", max_load=[rng.randint(8, 20), 20])}

    profile = rng.choice(["car", "car", "truck"])
    by_the_leg = {} if "costs" in matrices[profile] else {"per_hour": rng.randrange(2000, 6000), "per_km": rng.randrange(100)}
    ends = rng.choice([["start_index", "end_index"]] * 3 + [["start_index"], ["end_index"]])
    return {"id": number, "profile": profile, "capacity": [rng.randint(15, 40), 30], "time_window": [EPOCH, EPOCH + 28000],
            **{end: rng.randrange(2) for end in ends},
            "costs": some(rng, 0.4, fixed=rng.randrange(2000), per_task_hour=rng.randrange(3600), **by_the_leg),
            **some(rng, 0.4, description=f"van {number}", type=rng.choice(TYPES), skills=[1], max_tasks=rng.randint(6, 15),
                   max_travel_time=rng.randint(6000, 12000), max_distance=rng.randint(50_000, 120_000),
                   speed_factor=rng.randint(70, 140) / 100, breaks=[pause(1, 8000), pause(2, 17000)][:rng.randint(1, 2)])}


def draw(seed: int) -> Json:
    rng = random.Random(seed)
    matrices, has_priorities = draw_matrices(rng), rng.random() < 0.5

    def needs() -> Json:
        return some(rng, 0.1, skills=[1]) | some(rng, 0.3 * has_priorities, priority=rng.randint(1, 100))

    def goods() -> Json:
        return {key: [rng.randint(1, 6), rng.randint(0, 4)]
                for key in rng.choice([["delivery"], ["pickup"], ["delivery", "pickup"], ["amount"]])}

    jobs = [draw_task(rng, number) | needs() | goods() for number in range(rng.randint(15, 35))]
    shipments = [{"amount": [rng.randint(1, 6), 1], "pickup": draw_task(rng, number), "delivery": draw_task(rng, number),
                  **needs()} for number in range(rng.randint(0, 5))]
    vehicles = [draw_vehicle(rng, number, matrices) for number in range(rng.randint(3, 6))]
    problem = {"vehicles": vehicles, "jobs": jobs, "shipments": shipments, "matrices": matrices}
    # One in ten begins from the routes that VROOM finds for half of its jobs, where they have no breaks.
    routes = by_vroom(problem | {"jobs": jobs[::2]})["routes"] if seed % 10 == 0 else []
    return with_steps(problem, {"routes": [route for route in routes if "breaks" not in vehicles[route["vehicle"]]]})


def with_steps(problem: Json, answer: Json) -> Json:
    steps = {route["vehicle"]: [{key: step[key] for key in ("type", "id") if key in step} for step in route["steps"]]
             for route in answer["routes"]}
    return problem | {"vehicles": [vehicle | {"steps": steps.get(vehicle["id"], [])} for vehicle in problem["vehicles"]]}


def read_by_vroom(problem: Json) -> vroom.Input:
    with tempfile.NamedTemporaryFile("w") as file:
        json.dump(problem, file)
        file.flush()
        return vroom.Input.from_json(file.name)


def by_vroom(problem: Json) -> Json:
    answer: Json = read_by_vroom(problem).solve(exploration_level=5, nb_threads=2).to_dict()
    return answer


def timed_by_vroom(problem: Json, answer: Json) -> Json:
    """An answer's routes in VROOM's plan mode, with its own times, costs and violations."""
    timed: Json = read_by_vroom(with_steps(problem, answer)).check().to_dict()
    assert tasks(timed) == tasks(answer)
    return timed


def by_milkrun(problem: Json) -> Json:
    ran = subprocess.run([MILKRUN, "vroom", "-t", "2"], input=json.dumps(problem), capture_output=True, text=True, check=False)
    assert ran.returncode == 0 and not ran.stderr, ran.stderr
    answer: Json = json.loads(ran.stdout)
    return answer


def tasks(answer: Json) -> list[tuple[int, str, int]]:
    return [(route["vehicle"], step["type"], step["id"]) for route in answer["routes"] for step in route["steps"]
            if step["type"] in ("job", "pickup", "delivery")]


@dataclass
class Result:
    priority: int
    served: int
    cost: int
    seconds: float

    @staticmethod
    def of(answer: Json, seconds: float) -> "Result":
        return Result(answer["summary"]["priority"], len(tasks(answer)), answer["summary"]["cost"], seconds)


def main(seeds: range, keep: Path | None) -> None:
    results: dict[int, tuple[Result, Result]] = {}
    refused, routes, misstated = [], 0, 0.0
    for seed in seeds:
        problem, began = draw(seed), time.monotonic()
        ours, between = by_milkrun(problem), time.monotonic()
        theirs, ended = by_vroom(problem), time.monotonic()
        assert not ours["summary"]["violations"], seed
        if keep:
            (keep / f"{seed}.json").write_text(json.dumps(problem))
        timed = timed_by_vroom(problem, ours)
        refused += [seed] if timed["summary"]["violations"] else []
        routes += len(timed["routes"])
        misstated = max(misstated, abs(ours["summary"]["cost"] / timed["summary"]["cost"] - 1))
        results[seed] = Result.of(timed, between - began), Result.of(theirs, ended - between)
    same = {seed: (a, b) for seed, (a, b) in results.items() if (a.priority, a.served) == (b.priority, b.served)}
    print(f"{len(results)} problems, {routes} routes. VROOM finds a violation on {refused}; our costs are within {misstated:.2%} of its")
    print("we serve more on", sum((a.priority, a.served) > (b.priority, b.served) for a, b in results.values()))
    print("less priority on", [seed for seed, (a, b) in results.items() if a.priority < b.priority])
    print("as much priority but fewer tasks on", [seed for seed, (a, b) in results.items() if a.priority == b.priority and a.served < b.served])
    print(f"the same on {len(same)}, at {sum(a.cost for a, _ in same.values()) / sum(b.cost for _, b in same.values()) - 1:+.2%} in cost;",
          "over 0.5% dearer on", [seed for seed, (a, b) in same.items() if a.cost > 1.005 * b.cost])
    print("seconds a problem: ours {:.2f}, VROOM's {:.2f}".format(
        *(sum(pair[side].seconds for pair in results.values()) / len(results) for side in (0, 1))))


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("--first", type=int, default=0)
    cli.add_argument("--count", type=int, default=200)
    cli.add_argument("--keep", type=Path, help="a folder to write the problems to")
    args = cli.parse_args()
    main(range(args.first, args.first + args.count), args.keep)
