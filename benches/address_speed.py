#!/usr/bin/env python3
"""Time the look-up of 10,000 typed addresses, of all the kinds in typed_addresses.py.

    address_speed.py MAP.osm.pbf... [--runs 3]

The depot is an address that is on no map, so milkrun stops once it has read the table and has looked up and snapped
every row, before it makes a matrix. The map is prepared beforehand.
"""

import argparse
import csv
import itertools
import subprocess
import tempfile
import time
from pathlib import Path

from binary import MILKRUN
from typed_addresses import draw

COUNT = 10_000


def seconds(map_file: Path, runs: int) -> float:
    texts = [text for rows in draw(map_file, 2 * COUNT, 1).values() for text, _ in rows]
    spread = itertools.islice(itertools.cycle(texts[::2] + texts[1::2]), COUNT)
    with tempfile.NamedTemporaryFile("w", suffix=".csv", encoding="utf-8", newline="") as table:
        csv.writer(table).writerows([("address",), *((text,) for text in spread)])
        table.flush()
        times = []
        for _ in range(1 + runs):
            began = time.perf_counter()
            command = [MILKRUN, "solve", table.name, f"--map={map_file}", "--depot=1 Zzyzxq Qq", "--threads=1"]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            times.append(time.perf_counter() - began)
            assert "error: depot" in done.stderr, done.stderr
    return min(times[1:])


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("maps", nargs="+", type=Path)
    cli.add_argument("--runs", type=int, default=3)
    args = cli.parse_args()
    for path in args.maps:
        print(f"{path.name}: {seconds(path, args.runs):.2f} s")
