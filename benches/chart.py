#!/usr/bin/env python3
"""Race at several time limits, and draw the mean gap against time.

    chart.py OUT.svg FOLDER... [--limits 1,3,10]

HGS runs only on a folder called cvrp. A solver that leaves a file without a valid plan has no point there.
"""

import argparse
from pathlib import Path

import race
from matplotlib import rcParams
from matplotlib.figure import Figure

NAMES = {"milkrun": "milkrun", "pyvrp": "PyVRP", "hgs": "HGS"}


def draw(out: Path, folders: list[Path], limits: list[float]) -> None:
    rcParams["svg.fonttype"] = "none"
    figure = Figure(figsize=(4.5 * len(folders), 3.4), layout="constrained")
    for axes, folder in zip(figure.subplots(1, len(folders), squeeze=False)[0], folders):
        solvers = [solver for solver in NAMES if solver != "hgs" or folder.name == "cvrp"]
        options = [str(folder), "--solvers", ",".join(solvers), "--seconds"]
        means = [race.race(folder, race.parser().parse_args([*options, str(limit)])) for limit in limits]
        for solver, marker in zip(solvers, "os^"):
            axes.loglog(limits, [mean[solver] for mean in means], marker=marker, label=NAMES[solver])
        axes.minorticks_off()
        axes.set_xticks(limits, [f"{limit:g} s" for limit in limits])
        axes.set_yticks(ticks := [0.2, 0.5, 1, 2, 5, 10, 20], [f"{tick:g}%" for tick in ticks])
        axes.set(title=folder.name, xlabel="Time limit, one thread", ylabel="Mean gap to the best known")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(out, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    cli.add_argument("out", type=Path)
    cli.add_argument("folders", nargs="+", type=Path)
    cli.add_argument("--limits", default="1,3,10")
    args = cli.parse_args()
    draw(args.out, args.folders, [float(limit) for limit in args.limits.split(",")])
