#!/usr/bin/env python3
"""What a PLCG costs beside its PCFG, and a round of EM beside a scoring pass.

Every figure is a whole command, loading included, in CPU time on one thread: the least of
alternating runs. The exit status is 1 if a target is missed.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import measure

MOST_TIMES_PCFG = 20
MOST_TIMES_SCORING = 5
MOST_MEGABYTES = 200

# What is measured, what it is compared with, and the greatest ratio allowed.
ROWS = [
    ("scoring, PCFG", None, None),
    ("scoring, PLCG", "scoring, PCFG", MOST_TIMES_PCFG),
    ("scoring, uniform PLCG", "scoring, PCFG", MOST_TIMES_PCFG),
    ("EM round, PCFG", "scoring, PCFG", MOST_TIMES_SCORING),
    ("EM round on prefixes, PCFG", "scoring, PCFG", MOST_TIMES_SCORING),
    ("EM round, PLCG", "scoring, PLCG", MOST_TIMES_SCORING),
    ("EM round on prefixes, PLCG", "scoring, PLCG", MOST_TIMES_SCORING),
]


def commands(args: argparse.Namespace, scratch: Path) -> dict[str, measure.Command]:
    gramtool, prefixprob = (measure.program(args.bin, n) for n in ("gramtool", "prefixprob"))
    plcg, uniform = scratch / "same.plcg", scratch / "uniform.plcg"
    measure.run([gramtool, "convert", "--grammar", args.grammar, "--output", plcg])
    rules = plcg.read_text(encoding="utf-8").partition("\n\n")[0]
    uniform.write_text(rules, encoding="utf-8")
    score: measure.Command = [prefixprob, "--threads", "1", "--prefixes", args.corpus, "--grammar"]
    train: measure.Command = [gramtool, "train", "--threads", 1, "--corpus", args.corpus]
    found: dict[str, measure.Command] = {"scoring, uniform PLCG": [*score, uniform]}
    for kind, grammar in ("PCFG", args.grammar), ("PLCG", plcg):
        one_round: measure.Command = [*train, "--iterations", 1, "--grammar", grammar]
        found[f"scoring, {kind}"] = [*score, grammar]
        found[f"EM round, {kind}"] = one_round
        found[f"EM round on prefixes, {kind}"] = [*one_round, "--observed", "prefix"]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--grammar",
        type=Path,
        default=measure.ROOT / "grammars" / "atr-sized.pcfg",
        help="a PCFG without empty rules (default: the synthetic atr-sized)",
    )
    parser.add_argument("--corpus", type=Path, default=measure.ROOT / "corpora" / "atr-sized.txt")
    parser.add_argument("--rounds", type=int, default=5)
    measure.add_bin_option(parser)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        runs = measure.compare(commands(args, Path(scratch)), args.rounds)
    rows, missed = [], []
    for name, base, most in ROWS:
        run, beside = runs[name], ""
        if base and most:
            ratio = run.cpu / runs[base].cpu
            beside = f"{ratio:.1f} × {base}"
            if ratio > most:
                missed.append(f"{name}: {beside}, above {most}")
        if run.peak_mb > MOST_MEGABYTES:
            missed.append(f"{name}: {run.peak_mb:.0f} MB, above {MOST_MEGABYTES}")
        rows.append([name, f"{1000 * run.cpu:.0f}", beside, f"{run.peak_mb:.0f}"])
    print(measure.processor(), "\n")
    print(measure.table(["Command", "ms", "Ratio", "Peak MB"], rows))
    if missed:
        sys.exit("\n".join(["Missed:", *missed]))


if __name__ == "__main__":
    main()
