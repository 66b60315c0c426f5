"""The processor time of the same steps of the search on several problems."""

import os
import subprocess
from pathlib import Path
from statistics import median

from binary import MILKRUN


def command(problem: Path, steps: int, seed: int) -> list[str]:
    return [MILKRUN, "solve", str(problem), "--iterations", str(steps), "--threads", "1", "--seed", str(seed)]


def time_ratio(problem: Path, base: Path, steps: int, seeds: int) -> float:
    """The median over the seeds. The two run at once on one core, so that a noisy machine slows both alike."""

    def ratio(seed: int) -> float:
        quiet = subprocess.DEVNULL
        runs = [subprocess.Popen(["taskset", "-c", "0", *command(each, steps, seed)], stdout=quiet, stderr=quiet)
                for each in (problem, base)]
        ends = [os.wait4(run.pid, 0) for run in runs]
        assert all(status == 0 for _, status, _ in ends), "someone was left out"
        seconds, base_seconds = (usage.ru_utime + usage.ru_stime for _, _, usage in ends)
        return seconds / base_seconds

    return median(map(ratio, range(seeds)))
