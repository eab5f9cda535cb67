#!/usr/bin/env python3
"""Times probquery on synchronous leader election for N = 5 and 6, and plots the time against K.

Exits with 1 unless a leader is elected with probability 1 each time.
"""

import argparse
import json
import sys
from pathlib import Path

import measure
import plotting

PROCESSORS = (5, 6)


def elect(probquery: Path, n: int, k: int, rounds: int) -> measure.Run:
    program = measure.ROOT / "grammars" / "leader.psm"
    goal = f"elected({n},{k})"
    run = measure.best_of([probquery, program, "--goal", goal, "--format", "json"], rounds)
    prob = json.loads(run.stdout)["prob"]
    if abs(prob - 1) > 1e-9:
        sys.exit(f"{goal} has probability {prob}, not 1")
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measure.add_bin_option(parser)
    parser.add_argument("--up-to", type=int, default=8, metavar="K")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--plot", type=Path, default=plotting.IMAGES / "leader.svg")
    args = parser.parse_args()
    probquery = measure.program(args.bin, "probquery")
    ks = range(2, args.up_to + 1)
    runs = {n: [elect(probquery, n, k, args.rounds) for k in ks] for n in PROCESSORS}

    rows = [[f"N = {n}, CPU s", *(f"{run.cpu:.2g}" for run in runs[n])] for n in runs]
    rows += [[f"N = {n}, MB", *(f"{run.peak_mb:.0f}" for run in runs[n])] for n in runs]
    print(measure.table(["K", *map(str, ks)], rows))
    print(measure.processor())
    series = {f"N = {n}": [(k, run.cpu) for k, run in zip(ks, runs[n], strict=True)] for n in runs}
    plotting.plot(
        args.plot,
        plotting.Panel("K", "CPU seconds", series),
        plotting.Panel("K", "CPU seconds, on a log scale", series, log_y=True),
    )


if __name__ == "__main__":
    main()
