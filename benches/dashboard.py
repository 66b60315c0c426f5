#!/usr/bin/env python3
"""Measure the dashboard from outside, through a 200x60 pseudo-terminal. Linux only.

    dashboard.py PROBLEM

A key's time runs from its press to the last byte of the frame that answers it. A frame's time is the processor
time that the program spends on one key at rest.
"""

import fcntl
import os
import pty
import select
import struct
import sys
import termios
import time
from pathlib import Path
from statistics import median

from binary import MILKRUN


def listen(terminal: int, seconds: float) -> bytes:
    heard, end = b"", time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        if select.select([terminal], [], [], left)[0]:
            heard += os.read(terminal, 1 << 20)
    return heard


def answer_times(terminal: int, keys: bytes) -> str:
    times = []
    for key in keys:
        listen(terminal, 0.15)
        pressed = answered = time.monotonic()
        os.write(terminal, bytes([key]))
        while select.select([terminal], [], [], 1 if answered == pressed else 0.02)[0]:
            os.read(terminal, 1 << 20)
            answered = time.monotonic()
        times.append(1000 * (answered - pressed))
    return f"median {median(times):.1f} ms, worst {max(times):.1f} ms"


def processor_ticks(process: int) -> int:
    return sum(map(int, Path(f"/proc/{process}/stat").read_text().split()[13:15]))


def processor_milliseconds(process: int) -> float:
    return sum(int(task.read_text().split()[0]) for task in Path(f"/proc/{process}/task").glob("*/schedstat")) / 1e6


def frame_times(terminal: int, process: int, keys: bytes) -> str:
    times = []
    for key in keys:
        before = processor_milliseconds(process)
        os.write(terminal, bytes([key]))
        listen(terminal, 0.2)
        times.append(processor_milliseconds(process) - before)
    return f"median {median(times):.1f} ms, worst {max(times):.1f} ms"


def main(problem: str) -> None:
    process, terminal = pty.fork()
    if process == 0:
        fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 60, 200, 0, 0))
        os.execve(MILKRUN, [MILKRUN, "open", problem, "--time-limit", "60s"], os.environ | {"TERM": "xterm-256color"})
    listen(terminal, 4)
    print(f"solving: {len(listen(terminal, 6)) / 6000:.1f} KB a second")
    print("solving, a key:", answer_times(terminal, b"jjjj+-21" * 3))
    os.write(terminal, b" ")
    listen(terminal, 3)
    print("at rest, a key:", answer_times(terminal, b"jjjj+-21" * 3))
    print("at rest, a frame:", frame_times(terminal, process, b"jj+L+K--02341" * 2))
    print("at rest, a key in the stops and the orders:", answer_times(terminal, b"\rjjjwwww5jjfffff/c17\r1"))
    print("at rest, ranking a move:", answer_times(terminal, b"mqjmqjmq"))
    print("at rest, an edit, saved:", answer_times(terminal, b"xuxuxu"))
    listen(terminal, 1)
    before = processor_ticks(process)
    print(f"idle for 3 s: {len(listen(terminal, 3))} bytes, {processor_ticks(process) - before} processor ticks")
    os.kill(process, 9)


if __name__ == "__main__":
    main(sys.argv[1])
