#!/usr/bin/env python3
"""The plan recognition experiment of Sato and Meyer's section 5, and accuracy on Breakfast.

Prints a table for each, and draws plan-minlen.svg and plan-breakfast.svg.
"""

import argparse
import csv
import json
import math
import random
import re
import statistics
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import measure
from plotting import IMAGES, Panel, plot

GRAMMAR = measure.ROOT / "grammars" / "plans.pcfg"
MINIMUM_LENGTHS = range(1, 16)
RUNS, SAMPLES = 10, 100
# Enough that a thousand prefixes reach the greatest minimum length.
POOL = 200_000

# The plans of the grammar published with KARI.
DISHES = {
    "AS": "scrambledegg",
    "BS": "friedegg",
    "CS": "juice",
    "DS": "coffee",
    "FS": "milk",
    "GS": "salat",
    "HS": "tea",
    "IS": "cereals",
    "JS": "sandwich",
    "LS": "pancake",
}
ACTIONS_SEEN = range(1, 7)

Case = tuple[str, tuple[str, ...]]


@dataclass(frozen=True)
class Programs:
    folder: Path
    scratch: Path

    def gramtool(self, *arguments: str | Path | int) -> str:
        program = measure.program(self.folder, "gramtool")
        return measure.run([program, *arguments]).stdout

    def planrec(self, grammar: Path, log: Path, *flags: str | int) -> list[Any]:
        program = measure.program(self.folder, "planrec")
        command: measure.Command = [program, "--grammar", grammar, "--log", log, *flags]
        output = measure.run([*command, "--format", "json"]).stdout
        return [json.loads(line) for line in output.splitlines()]

    def file(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text, encoding="utf-8")
        return self.scratch / name


def sample_sentences(programs: Programs, seed: int) -> list[Case]:
    """Sentences with their plans, in proportion to the plans' priors."""
    priors = programs.planrec(GRAMMAR, programs.file("one.txt", "play"), "--first", 0)
    cases: list[Case] = []
    for number, row in enumerate(priors):
        text = programs.gramtool(
            *("sample", "--grammar", GRAMMAR, "--start", row["plan"]),
            *("--count", round(POOL * row["joint"]), "--seed", seed * 100 + number),
        )
        cases += [(row["plan"], tuple(line.split())) for line in text.splitlines()]
    return cases


def recognise(
    programs: Programs, cases: Sequence[Case], observed: str
) -> tuple[list[float], float]:
    """The accuracy of each run, and the mean number of plans that explain a case."""
    log = programs.file("cases.txt", "\n".join(" ".join(case[1]) for case in cases))
    rows = programs.planrec(GRAMMAR, log, "--observed", observed)
    best = [row["plan"] for row in rows if row["rank"] == 1]
    right = [plan == case[0] for plan, case in zip(best, cases, strict=True)]
    runs = [right[start : start + SAMPLES] for start in range(0, len(cases), SAMPLES)]
    return [statistics.mean(run) for run in runs], len(rows) / len(cases)


def minimum_length(programs: Programs, seed: int, plots: Path) -> None:
    generator = random.Random(seed)
    sentences = sample_sentences(programs, seed)
    prefixes = [(p, words[: generator.randint(1, len(words))]) for p, words in sentences]
    accuracy, ambiguity = defaultdict(list), defaultdict(list)
    rows = []
    for length in MINIMUM_LENGTHS:
        row = [str(length)]
        for observed, pool in ("complete", sentences), ("prefix", prefixes):
            long_enough = [case for case in pool if len(case[1]) >= length]
            cases = generator.sample(long_enough, RUNS * SAMPLES)
            runs, plans = recognise(programs, cases, observed)
            mean, error = statistics.mean(runs), statistics.stdev(runs) / RUNS**0.5
            accuracy[observed].append((length, mean))
            ambiguity[observed].append((length, plans))
            row += [f"{mean:.3f} ± {error:.3f}", f"{plans:.2f}"]
        rows.append(row)
    header = ["Minimum length", "Accuracy, complete", "Plans, complete"]
    print(measure.table([*header, "Accuracy, prefix", "Plans, prefix"], rows))
    plot(
        plots / "plan-minlen.svg",
        Panel("minimum length", "accuracy", accuracy),
        Panel("minimum length", "plans that explain a case", ambiguity),
    )


def read_cases(path: Path) -> list[Case]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return [(row["plan"], tuple(row["actions"].split())) for row in rows]


def ngram_baseline(train: Sequence[Case], order: int) -> Callable[[Sequence[str]], str]:
    """An add-0.1 unigram or bigram model per plan, as a classifier."""

    def events(actions: Sequence[str]) -> list[tuple[str, str]]:
        return [(a if order == 2 else "", b) for a, b in pairwise(["", *actions])]

    priors = Counter(plan for plan, _ in train)
    pairs = Counter((p, *e) for p, actions in train for e in events([*actions, ""]))
    contexts = Counter(key[:2] for key in pairs.elements())
    outcomes = len({key[2] for key in pairs})

    def score(plan: str, actions: Sequence[str]) -> float:
        return math.log(priors[plan]) + sum(
            math.log((pairs[plan, a, b] + 0.1) / (contexts[plan, a] + 0.1 * outcomes))
            for a, b in events(actions)
        )

    return lambda actions: max(sorted(priors), key=lambda plan: score(plan, actions))


def best_possible(cases: Sequence[Case]) -> int:
    """Cases that look the same get the same answer, at best their commonest plan."""
    plans: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    for plan, actions in cases:
        plans[actions][plan] += 1
    return sum(max(counts.values()) for counts in plans.values())


def breakfast(programs: Programs, folder: Path, plots: Path) -> None:
    train, test = read_cases(folder / "train.tsv"), read_cases(folder / "test.tsv")
    induced = programs.gramtool("induce", "--log", folder / "train.tsv")
    published = (folder / "all.pcfg").read_text(encoding="utf-8")
    published = re.sub(r"\b[A-L]S\b", lambda name: DISHES[name[0]], published)
    grammars = {
        "gramtool induce --log": (programs.file("induced.pcfg", induced), "0"),
        "published grammar": (programs.file("published.pcfg", published), "0"),
        "published, --noise 0.03": (programs.scratch / "published.pcfg", "0.03"),
    }
    baselines = {
        "add-0.1 bigrams": ngram_baseline(train, 2),
        "add-0.1 unigrams": ngram_baseline(train, 1),
    }
    right: dict[str, list[int]] = defaultdict(list)
    # Every case begins with a silence, which is not counted as an action.
    for seen in [*ACTIONS_SEEN, None]:
        cut = ["--observed", "complete"] if seen is None else ["--first", str(seen + 1)]
        for name, (grammar, noise) in grammars.items():
            flags = ["--summary", "--noise", noise, *cut]
            [summary] = programs.planrec(grammar, folder / "test.tsv", *flags)
            right[name].append(summary["correct"])
        cases = [(p, (*a, "") if seen is None else a[: seen + 1]) for p, a in test]
        for name, classify in baselines.items():
            right[name].append(sum(classify(a) == plan for plan, a in cases))
        right["best possible"].append(best_possible(cases))
    header = [f"Right, of {len(test)}, after", *map(str, ACTIONS_SEEN), "all"]
    print(measure.table(header, [[name, *counts] for name, counts in right.items()]))
    series = {name: list(zip(ACTIONS_SEEN, n[:-1], strict=True)) for name, n in right.items()}
    panel = Panel("actions seen", f"cases right, of {len(test)}", series)
    plot(plots / "plan-breakfast.svg", panel)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measure.add_bin_option(parser)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--plots", type=Path, default=IMAGES, metavar="FOLDER", help="default: docs/img"
    )
    parser.add_argument(
        "--breakfast",
        type=Path,
        metavar="FOLDER",
        help="holds train.tsv, test.tsv and all.pcfg; see docs/plan-experiments.md",
    )
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        programs = Programs(args.bin, Path(scratch))
        minimum_length(programs, args.seed, args.plots)
        if args.breakfast:
            print()
            breakfast(programs, args.breakfast, args.plots)


if __name__ == "__main__":
    main()
