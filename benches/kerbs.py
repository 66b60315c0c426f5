#!/usr/bin/env python3
"""Count where a planned route turns round, and on which side it leaves its doors, from the map and the drawn lines.

    kerbs.py MAP.osm.pbf... [--stops 200] [--profile truck] [--seeds 1 2] [--against OTHER_MILKRUN]

The doors are the map's own addresses and shops. Each plan is also timed with every door allowed on either side, and by
another build if one is given. Its legs are measured again from the lines, and `milkrun check` is held against it.
"""

import argparse
import itertools
import json
import math
import random
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import osmium
from binary import MILKRUN

METRES_A_DEGREE = 111_195.08
MAIN = {"trunk", "primary", "secondary", "tertiary"}
DRIVABLE = MAIN | {"motorway", "unclassified", "residential", "living_street", "road", "service", "track"}
SQUARE = 50
Json = dict[str, Any]
Node = tuple[int, int]


@dataclass
class Piece:
    a: complex
    b: complex
    is_main: bool
    is_two_way: bool

    def gap(self, point: complex) -> float:
        share = min(1.0, max(0.0, ((point - self.a) / (self.b - self.a)).real))
        return abs(self.a + share * (self.b - self.a) - point)


@dataclass
class Town:
    """Points are metres east and north, as complex numbers."""

    squeeze: float = 0.0
    doors: list[tuple[float, float]] = field(default_factory=list)
    pieces: dict[tuple[int, int], list[Piece]] = field(default_factory=lambda: defaultdict(list))
    # For each node, the pieces of road that meet there, and whether any sign or barrier stands at it or on them.
    arms: dict[Node, int] = field(default_factory=lambda: defaultdict(int))
    signed: set[Node] = field(default_factory=set)

    def flat(self, lon: float, lat: float) -> complex:
        self.squeeze = self.squeeze or math.cos(math.radians(lat))
        return complex(lon * self.squeeze, lat) * METRES_A_DEGREE

    def near(self, point: complex) -> Iterator[Piece]:
        for east, north in itertools.product((-1, 0, 1), repeat=2):
            yield from self.pieces.get((int(point.real // SQUARE) + east, int(point.imag // SQUARE) + north), [])

    def add_road(self, way: osmium.osm.Way) -> None:
        kind, tags = way.tags["highway"].removesuffix("_link"), dict(way.tags)
        is_two_way = tags.get("oneway", "no") == "no" and "junction" not in tags and kind != "motorway"
        is_signed = not is_two_way or is_restricted(tags) or kind == "track"
        for ends in itertools.pairwise(node.location for node in way.nodes if node.location.valid()):
            a, b = (self.flat(end.lon, end.lat) for end in ends)
            for end in ends:
                self.arms[end.x, end.y] += 1
                self.signed.update([(end.x, end.y)] * is_signed)
            steps = int(abs(b - a) // SQUARE) + 1
            points = (a + (b - a) * step / steps for step in range(steps + 1) if a != b)
            for square in {(int(point.real // SQUARE), int(point.imag // SQUARE)) for point in points}:
                self.pieces[square].append(Piece(a, b, kind in MAIN, is_two_way))


def is_restricted(tags: dict[str, str]) -> bool:
    keys = ("access", "vehicle", "motor", "hgv", "goods", "maxweight", "maxheight", "maxwidth", "maxlength", "maxaxle",
            "barrier", "service", "oneway:", "smoothness")
    return any(key.startswith(keys) for key in tags)


def read(map_file: Path) -> Town:
    town = Town()
    for item in osmium.FileProcessor(map_file).with_locations().with_filter(osmium.filter.EmptyTagFilter()):
        is_door = "addr:housenumber" in item.tags or "shop" in item.tags
        if isinstance(item, osmium.osm.Node):
            town.doors += [(item.lon, item.lat)] * is_door
            town.signed.update([(item.location.x, item.location.y)] * is_restricted(dict(item.tags)))
        elif isinstance(item, osmium.osm.Way):
            corners = [(node.lon, node.lat) for node in item.nodes if node.location.valid()]
            if item.tags.get("highway", "").removesuffix("_link") in DRIVABLE and "area" not in item.tags:
                town.add_road(item)
            elif is_door and corners:
                lons, lats = zip(*corners)
                town.doors.append(((min(lons) + max(lons)) / 2, (min(lats) + max(lats)) / 2))
    return town


def decode(path: str) -> list[Node]:
    """An encoded polyline, as longitudes and latitudes in ten-millionths of a degree."""
    numbers, value, shift = [], 0, 0
    for code in (ord(letter) - 63 for letter in path):
        value, shift = value | (code & 31) << shift, shift + 5
        if code < 32:
            numbers.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    return list(zip(itertools.accumulate(numbers[1::2]), itertools.accumulate(numbers[::2])))


def count(town: Town, plan: Json, doors: dict[str, complex], keeps_left: bool) -> dict[str, float]:
    found: dict[str, float] = defaultdict(float)
    for route in plan["routes"]:
        line: list[tuple[Node, complex]] = []
        for stop in route["stops"]:
            for node in decode(stop.get("path", "")):
                point = town.flat(node[0] / 1e7, node[1] / 1e7)
                line += [(node, point)] * (not line or abs(point - line[-1][1]) > 0.3)
            if stop["kind"] == "customer" and len(line) > 1:
                (_, before), (_, here) = line[-2:]
                street = min(town.near(here), key=lambda piece: piece.gap(here), default=None)
                if street and street.gap(here) < 0.5 and street.is_main and street.is_two_way:
                    found["on main roads"] += 1
                    found["at the kerb"] += (((doors[stop["id"]] - here) / (here - before)).imag > 0) == keeps_left
        for (_, a), (node, b), (_, c) in zip(line, line[1:], line[2:]):
            if (turn := (c - b) / (b - a)).real < -0.99 * abs(turn):
                is_through = town.arms.get(node, 2) == 2
                found["elsewhere" if not is_through else "at a sign" if node in town.signed else "mid-street"] += 1
        drawn = sum(abs(b - a) for (_, a), (_, b) in itertools.pairwise(line))
        found["line error"] = max(found["line error"], abs(drawn / route["distance"] - 1))
        found["minutes"] += (route["stops"][-1]["arrival"] - route["stops"][0]["departure"]) / 60
        found["on foot"] += sum(stop.get("walk", 0) for stop in route["stops"]) / 60
    return found


def run(binary: str, *args: object) -> Json:
    done = subprocess.run([binary, *map(str, args), "--format", "json"], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 3):
        raise SystemExit(done.stderr)
    plan: Json = json.loads(done.stdout)
    return plan


def write(folder: Path, map_file: Path, places: list[tuple[float, float]], profile: str, side: str) -> None:
    depot, *customers = (f"{lat:.7f},{lon:.7f}" for lon, lat in places)
    title, cell = (",stop_side", f",{side}") if side else ("", "")
    rows = "".join(f"c{number},{place}{cell}\n" for number, place in enumerate(customers))
    (folder / "customers.csv").write_text(f"id,lat,lon{title}\n{rows}")
    (folder / "depots.csv").write_text(f"id,lat,lon\nyard,{depot}\n")
    (folder / "vehicles.csv").write_text(f"id,profile,length,depart\nv,{profile},{10 if profile == 'truck' else ''},06:00\n")
    (folder / "milkrun.toml").write_text(f"map = '{map_file.resolve()}'\n")


def measure(map_file: Path, town: Town, seed: int, options: argparse.Namespace, folder: Path) -> str:
    places = random.Random(seed).sample(town.doors, options.stops + 1)
    doors = {f"c{number}": town.flat(*place) for number, place in enumerate(places[1:])}
    report = subprocess.run([MILKRUN, "import", map_file], capture_output=True, text=True, check=True).stdout

    def plan_with(binary: str, side: str = "") -> tuple[Json, dict[str, float]]:
        write(folder, map_file, places, options.profile, side)
        plan = run(binary, "solve", folder, "--seed", seed)
        return plan, count(town, plan, doors, "keeps left" in report)

    def describe(found: dict[str, float]) -> str:
        return (f"{found['minutes']:.0f} min, {found['on foot']:.0f} on foot; turns round {found['mid-street']:.0f} mid-street, "
                f"{found['at a sign']:.0f} at a sign, {found['elsewhere']:.0f} at an end or a junction; "
                f"{found['at the kerb']:.0f} of {found['on main roads']:.0f} at the kerb")

    plan, found = plan_with(MILKRUN)
    order = [f"v,{stop['id']}\n" for route in plan["routes"] for stop in route["stops"] if stop["kind"] == "customer"]
    (folder / "order.txt").write_text("vehicle,id\n" + "".join(order))
    agrees = run(MILKRUN, "check", folder, folder / "order.txt")["routes"] == plan["routes"]
    lines = [f"{map_file.name}, seed {seed}: {plan['summary']['served']} served, {len(plan['violations'])} broken rules, "
             f"check {'agrees' if agrees else 'DIFFERS'}, the line within {found['line error']:.2%} of the distance",
             f"  as planned   {describe(found)}", f"  either side  {describe(plan_with(MILKRUN, 'any')[1])}"]
    if options.against:
        lines.append(f"  other build  {describe(plan_with(options.against)[1])}")
    return "\n".join(lines)


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("maps", type=Path, nargs="+")
    cli.add_argument("--stops", type=int, default=200)
    cli.add_argument("--profile", default="truck")
    cli.add_argument("--seeds", type=int, nargs="+", default=[1])
    cli.add_argument("--against")
    args = cli.parse_args()
    for file in args.maps:
        mapped = read(file)
        for number in args.seeds:
            with tempfile.TemporaryDirectory() as scratch:
                print(measure(file, mapped, number, args, Path(scratch)), flush=True)
