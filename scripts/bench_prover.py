#!/usr/bin/env python3
"""Times the prover beside the chart on the lines of a file, and checks that they agree.

    scripts/bench_prover.py grammars/atr-sized.pcfg corpora/atr-sized.txt
    scripts/bench_prover.py grammars/atr-sized.pcfg corpora/atr-sized.txt --words 3 --infix

Each run is a whole process on one thread, loading counted.
"""

import argparse
import json
import math
import sys
import tempfile
from pathlib import Path

import measure

TOLERANCE = 1e-10


def logprobs(run: measure.Run) -> list[float]:
    """Every log-probability that a run printed, in order."""
    rows = map(json.loads, run.stdout.splitlines())
    values = (value for row in rows for field, value in row.items() if field.endswith("logprob"))
    return [-math.inf if value is None else value for value in values]


def largest_difference(chart: measure.Run, prover: measure.Run) -> float:
    pairs = zip(logprobs(chart), logprobs(prover), strict=True)
    return max((abs(a - b) for a, b in pairs if a != b), default=0.0)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("grammar", type=Path)
    parser.add_argument("corpus", type=Path, help="a sentence on each line")
    parser.add_argument("--words", type=int, help="take only the first line this long, cut there")
    parser.add_argument("--infix", action="store_true", help="find infix probabilities too")
    parser.add_argument("--baseline", type=Path, help="a program to time on GRAMMAR LINES as well")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one run")
    measure.add_bin_option(parser)
    args = parser.parse_args()

    lines = [line.split() for line in args.corpus.read_text().splitlines()]
    if args.words:
        lines = [words[: args.words] for words in lines if len(words) >= args.words][:1]
    if not lines:
        sys.exit(f"{args.corpus} has no line that is long enough")
    with tempfile.TemporaryDirectory() as folder:
        texts = Path(folder, "lines.txt")
        texts.write_text("".join(" ".join(words) + "\n" for words in lines))
        common: list[str | Path] = [measure.program(args.bin, "prefixprob"), "--threads", "1"]
        common += ["--grammar", args.grammar, "--prefixes", texts, "--format", "json"]
        common += ["--infix"] if args.infix else []
        commands = {engine: [*common, "--engine", engine] for engine in ("chart", "prover")}
        if args.baseline:
            commands["baseline"] = [args.baseline.resolve(), args.grammar, texts]
        runs = measure.compare(commands, timeout=args.timeout)

    rows = [
        (name, f"over {args.timeout:g}", "")
        if run.timed_out
        else (name, f"{run.cpu:.3f}", f"{run.peak_mb:.0f}")
        for name, run in runs.items()
    ]
    print(f"{len(lines)} lines on {measure.processor()}")
    print(measure.table(["", "CPU seconds", "Peak MB"], rows))
    if not (runs["chart"].timed_out or runs["prover"].timed_out):
        difference = largest_difference(runs["chart"], runs["prover"])
        print(f"The engines' logarithms differ by at most {difference:.1e}.")
        sys.exit(difference > TOLERANCE)


if __name__ == "__main__":
    main()
