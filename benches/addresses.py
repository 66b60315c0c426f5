#!/usr/bin/env python3
"""Draw addresses from a map, retype them as people would, and see where milkrun puts them.

    addresses.py MAP.osm.pbf... [--count 500] [--seed 1] [--show]

Each address gets random letter case, accents, abbreviations, word order and number spacing. One in
ten gets a typo in the street's name, and half keep their postcode or town.
Needs the packages in requirements.txt; $MILKRUN names the binary.
"""

import argparse
import csv
import json
import math
import random
import re
import subprocess
import tempfile
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import osmium
from binary import MILKRUN

NEAR_METRES = 50
SHORT_FORMS = {"straße": "str.", "Straße": "Str.", "Street": "St", "Road": "Rd", "Avenue": "Ave", "Drive": "Dr",
               "Lane": "Ln", "Place": "Pl", "Court": "Ct", "Close": "Cl", "Crescent": "Cres", "Boulevard": "Blvd",
               "North ": "N ", "South ": "S ", "East ": "E ", "West ": "W ", "Saint ": "St ", "улица": "ул."}


@dataclass(frozen=True)
class House:
    tags: dict[str, str]
    lat: float
    lon: float


def houses(map_file: Path) -> list[House]:
    found = []
    for item in osmium.FileProcessor(map_file).with_locations().with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        nodes = [item] if item.is_node() else list(item.nodes)[1:] if item.is_way() else []
        points = [(node.lat, node.lon) for node in nodes if node.location.valid()]
        if points and "addr:street" in item.tags:
            found.append(House(dict(item.tags), *(sum(axis) / len(points) for axis in zip(*points))))
    return found


def with_typo(street: str, rng: random.Random) -> str:
    word = max(street.split(), key=len)
    if len(word) < 6 or not word.isalpha():
        return street
    at = rng.randrange(1, len(word) - 2)
    slips = [word[:at] + word[at + 1:], word[:at] + word[at] + word[at:],
             word[:at] + word[at + 1] + word[at] + word[at + 2:]]
    return street.replace(word, rng.choice(slips))


def retyped(house: House, rng: random.Random) -> str:
    street, number = house.tags["addr:street"], house.tags["addr:housenumber"]
    if rng.random() < 0.5:
        for long, short in SHORT_FORMS.items():
            street = street.replace(long, short)
    if rng.random() < 0.1:
        street = with_typo(street, rng)
    if rng.random() < 0.5:
        number = re.sub(r"(\d)([a-z])$", lambda found: f"{found[1]} {found[2].upper()}", number)
    text = rng.choice([f"{street} {number}", f"{number} {street}"])
    if rng.random() < 0.5:
        postcode, town = house.tags.get("addr:postcode", ""), house.tags.get("addr:city", "")
        text += rng.choice([", ", " "]) + rng.choice([f"{postcode} {town}", f"{town} {postcode}", town, postcode])
    if rng.random() < 0.2:
        text = text.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"}))
    elif rng.random() < 0.2:
        text = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c)).replace("'", "")
    return rng.choice([text.lower(), text.upper(), text, text]).strip(", ")


def measure(map_file: Path, count: int, seed: int, show: bool) -> None:
    rng = random.Random(seed)
    drawn = rng.sample(houses(map_file), count)
    texts = [retyped(house, rng) for house in drawn]
    with tempfile.NamedTemporaryFile("w", suffix=".csv", encoding="utf-8", newline="") as table:
        csv.writer(table).writerows([("id", "address"), *((f"a{index}", text) for index, text in enumerate(texts))])
        table.flush()
        done = subprocess.run([MILKRUN, "matrix", table.name,
                               "--map", map_file], capture_output=True, text=True, check=True)
    warned = set(re.findall(r"warning: point a(\d+)", done.stderr))
    tally = dict.fromkeys(["within 50 m", "further, with a warning", "not located", "further, unwarned"], 0)
    for index, (house, place) in enumerate(zip(drawn, json.loads(done.stdout)["places"])):
        lat, lon = place["lat_lon"] or (math.inf, 0)
        metres = 111_195 * math.hypot(lat - house.lat, (lon - house.lon) * math.cos(math.radians(house.lat)))
        outcome = ("within 50 m" if metres <= NEAR_METRES else "not located" if metres == math.inf
                   else "further, with a warning" if str(index) in warned else "further, unwarned")
        tally[outcome] += 1
        if show and metres > NEAR_METRES:
            print(f"  {outcome}, {metres:.0f} m: {texts[index]!r} {place['not_located'] or ''}")
    print(f"{map_file.name}: " + "; ".join(f"{name} {100 * n / count:.1f}%" for name, n in tally.items()))


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("maps", nargs="+", type=Path)
    cli.add_argument("--count", type=int, default=500)
    cli.add_argument("--seed", type=int, default=1)
    cli.add_argument("--show", action="store_true", help="list the misses")
    args = cli.parse_args()
    for path in args.maps:
        measure(path, args.count, args.seed, args.show)
