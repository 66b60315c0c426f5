#!/usr/bin/env python3
"""Take a true picture of the dashboard: run it in tmux, press some keys, and draw what the terminal holds.

    picture.py OUT.png [--size 160x48] [--wait 2] [--keys "Down Enter"] [--light] -- COMMAND...

Needs tmux, the DejaVu fonts, and the Python packages pillow and pyte.
"""

import argparse
import os
import shlex
import subprocess
import tempfile
import time

import pyte
from PIL import Image, ImageDraw, ImageFont

CELL_WIDTH, CELL_HEIGHT, FONT_SIZE = 9, 18, 15
BRAILLE_BITS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
BASIC = {"black": "#000000", "red": "#cd3131", "green": "#0dbc79", "brown": "#c4a000", "blue": "#2472c8",
         "magenta": "#bc3fbc", "cyan": "#11a8cd", "white": "#c0c0c0", "brightblack": "#767676",
         "brightblue": "#3b8eea"}


def capture(command: list[str], columns: int, rows: int, wait: float, keys: list[str]) -> pyte.Screen:
    def tmux(*words: str) -> str:
        own_server = ["tmux", "-u", "-L", f"milkrun-picture-{os.getpid()}"]
        return subprocess.run([*own_server, *words], check=True, capture_output=True, text=True).stdout

    # Closing tmux hangs up, and the next dashboard with the same cache would offer to recover the plan.
    cache = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    start = shlex.join(["env", "TERM=xterm-256color", f"MILKRUN_CACHE={cache.name}", *command])
    tmux("new-session", "-d", "-x", str(columns), "-y", str(rows), start)
    try:
        time.sleep(wait)
        for key in keys:
            if key.startswith("wait:"):
                time.sleep(float(key.removeprefix("wait:")))
            else:
                tmux("send-keys", key)
                time.sleep(0.08)
        time.sleep(0.2)
        screen = pyte.Screen(columns, rows)
        pyte.Stream(screen).feed(tmux("capture-pane", "-p", "-e", "-N").rstrip("\n").replace("\n", "\r\n"))
        return screen
    finally:
        tmux("kill-server")


def draw(screen: pyte.Screen, paper: str, ink: str) -> Image.Image:
    def colour(name: str, default: str) -> str:
        return default if name == "default" else BASIC.get(name, f"#{name}")

    fonts = {bold: ImageFont.truetype(f"DejaVuSansMono{'-Bold' * bold}.ttf", FONT_SIZE) for bold in (False, True)}
    image = Image.new("RGB", (screen.columns * CELL_WIDTH, screen.lines * CELL_HEIGHT), paper)
    pen = ImageDraw.Draw(image)
    for row in range(screen.lines):
        for column in range(screen.columns):
            cell, x, y = screen.buffer[row][column], column * CELL_WIDTH, row * CELL_HEIGHT
            front, back = colour(cell.fg, ink), colour(cell.bg, paper)
            if cell.reverse:
                front, back = back, front
            pen.rectangle((x, y, x + CELL_WIDTH - 1, y + CELL_HEIGHT - 1), fill=back)
            if "\u2800" <= cell.data <= "\u28ff":
                for bit, (across, down) in enumerate(BRAILLE_BITS):
                    if ord(cell.data) >> bit & 1:
                        left, top = x + 1 + across * CELL_WIDTH // 2, y + 1 + down * CELL_HEIGHT // 4
                        pen.rectangle((left, top, left + 1 + cell.bold, top + 1 + cell.bold), fill=front)
            else:
                pen.text((x, y), cell.data, font=fonts[cell.bold], fill=front)
    return image


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("out")
    cli.add_argument("command", nargs="+")
    cli.add_argument("--size", default="160x48")
    cli.add_argument("--wait", type=float, default=2)
    cli.add_argument("--keys", default="", help="tmux key names, and wait:SECONDS")
    cli.add_argument("--light", action="store_true")
    args = cli.parse_args()
    width, height = map(int, args.size.split("x"))
    shown = capture(args.command, width, height, args.wait, args.keys.split())
    picture = draw(shown, *(("#ffffff", "#1c1c1c") if args.light else ("#14161a", "#dcdcdc")))
    picture.quantize(128, dither=Image.Dither.NONE).save(args.out, optimize=True)
