#!/usr/bin/env python3
"""Times scoring from Python beside the command line, and checks that the values are the same.

    cargo build --release && pip install .
    python scripts/bench_python.py GRAMMAR CORPUS

Both sides load the grammar and score every line on one thread. It fails if Python, its own
start aside, takes over 1.2 times the command line or over 100 MB.
"""

import argparse
import json
import sys
from pathlib import Path

import measure

MOST_TIME = 1.2
MOST_MB = 100
SCORE = """
import sys
from prefixprob import Model
with open(sys.argv[2], encoding="utf-8") as file:
    lines = [line for line in file if line.strip()]
rows = Model.load(sys.argv[1]).score(lines, threads=1)
print(*rows["prefix_logprob"])
"""


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("grammar", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--rounds", type=int, default=15)
    measure.add_bin_option(parser)
    args = parser.parse_args()
    program = measure.program(args.bin, "prefixprob")
    flags = ["--threads", "1", "--format", "json"]
    runs = measure.compare(
        {
            "command line": [program, "-g", args.grammar, "-p", args.corpus, *flags],
            "Python": [sys.executable, "-c", SCORE, args.grammar, args.corpus],
            "idle Python": [sys.executable, "-c", "pass"],
        },
        args.rounds,
    )
    command_line, python, idle = runs.values()
    rows = map(json.loads, command_line.stdout.splitlines())
    expected = [row["prefix_logprob"] for row in rows]
    found = [None if text in ("-inf", "nan") else float(text) for text in python.stdout.split()]
    if found != expected:
        sys.exit("Python's values differ from the command line's")

    figures = [(name, f"{run.cpu:.3f}", f"{run.peak_mb:.0f}") for name, run in runs.items()]
    print(measure.table(["", "CPU seconds", "peak MB"], figures))
    ratio, memory = (python.cpu - idle.cpu) / command_line.cpu, python.peak_mb - idle.peak_mb
    print(
        f"\nPython takes {ratio:.2f} times the command line ({python.cpu / command_line.cpu:.2f} "
        f"with the interpreter's start), and {memory:.0f} MB beyond the interpreter's own, "
        f"on {measure.processor()}"
    )
    sys.exit(ratio > MOST_TIME or memory > MOST_MB)


if __name__ == "__main__":
    main()
