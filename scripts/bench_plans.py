#!/usr/bin/env python3
"""What planrec costs: beside prefixprob, on a million events, and on one long case.

Times are CPU seconds on one thread, the least of alternating runs. The exit status is 1 if a
target is missed.
"""

import argparse
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

import measure

MOST_TIMES_PREFIXPROB = 3
MOST_MEGABYTES = 500
# "About ten times", with room for the caches that a small input fits in.
MOST_GROWTH = 14
CASE_LENGTH = 20
OPEN_AT_ONCE = 5000

LINEAR = {
    "right-linear": "A -> x A : 0.6 | y A : 0.3 | x : 0.1\nB -> x B : 0.2 | y B : 0.7 | y : 0.1",
    "left-linear": "A -> A x : 0.6 | A y : 0.3 | x : 0.1\nB -> B x : 0.2 | B y : 0.7 | y : 0.1",
}


@dataclass
class Bench:
    programs: Path
    scratch: Path
    rounds: int
    missed: list[str] = field(default_factory=list)

    def file(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text, encoding="utf-8")
        return self.scratch / name

    def command(self, name: str, grammar: Path, text: Path, flags: str) -> measure.Command:
        """Rows are written in full, to nowhere."""
        source = "--log" if name == "planrec" else "--prefixes"
        return [
            *("sh", "-c", 'exec "$@" >/dev/null', "sh"),
            measure.program(self.programs, name),
            *("--threads", "1"),
            *("--grammar", str(grammar), source, str(text), *flags.split()),
        ]

    def at_most(self, limit: float, value: float, what: str) -> str:
        if value > limit:
            self.missed.append(f"{what}: {value:.1f}, above {limit}")
        return f"{value:.1f}"


def chores(generator: random.Random) -> list[str]:
    """A beginning that the paper's grammar allows for all of its plans."""
    length = generator.randint(CASE_LENGTH - 5, CASE_LENGTH + 5)
    return generator.choices(["play", "clean", "mow"], k=length)


def recipe(generator: random.Random, plan: int) -> list[str]:
    """One of ten plans, each a walk over twelve of 48 actions."""
    place, actions = 0, []
    for _ in range(generator.randint(CASE_LENGTH - 5, CASE_LENGTH + 5)):
        place = (place + generator.choice([1, 1, 1, 2, 5])) % 12
        actions.append(f"step{4 * plan + place}")
    return actions


def induced_grammar(bench: Bench) -> Path:
    generator = random.Random(1)
    rows = [f"p{n % 10}\t{' '.join(recipe(generator, n % 10))}" for n in range(500)]
    log = bench.file("train.tsv", "\n".join(["plan\tactions", *rows]))
    gramtool = measure.program(bench.programs, "gramtool")
    return bench.file("induced.pcfg", measure.run([gramtool, "induce", "--log", log]).stdout)


def library(bench: Bench, plans: int) -> tuple[str, Path, Path]:
    """Plans that all draw on the same 30 tasks, and a sample of their runs."""
    generator = random.Random(4)

    def some(letter: str, among: int, fewest: int, most: int) -> str:
        count = generator.randint(fewest, most)
        return " ".join(f"{letter}{generator.randrange(among)}" for _ in range(count))

    rules = [f"S -> P{plan}" for plan in range(plans)]
    rules += [f"P{plan} -> {some('T', 30, 3, 6)}" for plan in range(plans) for _ in range(4)]
    for task in range(30):
        rules += [f"T{task} -> {some('a', 40, 2, 4)}" for _ in range(3)]
        rules.append(f"T{task} -> {some('a', 40, 1, 1)} {some('T', 30, 2, 2)}")
    grammar = bench.file(f"library{plans}.pcfg", "\n".join(rules))
    sample: measure.Command = [
        measure.program(bench.programs, "gramtool"),
        "sample",
        "--grammar",
        grammar,
    ]
    lines = measure.run([*sample, "--count", 10_000, "--seed", 1]).stdout
    return f"{plans} plans that share 30 tasks", grammar, bench.file(f"library{plans}.txt", lines)


def cases(kind: str, events: int) -> list[list[str]]:
    generator = random.Random(2)
    return [
        chores(generator) if kind == "paper" else recipe(generator, number % 10)
        for number in range(events // CASE_LENGTH)
    ]


def event_rows(all_cases: Sequence[Sequence[str]]) -> Iterator[str]:
    """An event log in which the open cases take turns."""
    yield "case,activity,timestamp"
    time = datetime(2024, 1, 1, tzinfo=UTC)
    for first in range(0, len(all_cases), OPEN_AT_ONCE):
        group = all_cases[first : first + OPEN_AT_ONCE]
        for step in range(max(map(len, group))):
            for number, actions in enumerate(group, first):
                if step < len(actions):
                    time += timedelta(seconds=1)
                    yield f"case{number},{actions[step]},{time.isoformat()}"


def beside_prefixprob(bench: Bench, jobs: Sequence[tuple[str, Path, Path]]) -> None:
    rows = []
    for name, grammar, lines in jobs:
        commands = {
            program: bench.command(program, grammar, lines, flags)
            for program, flags in (("prefixprob", ""), ("planrec", "--log-format lines"))
        }
        one, plans = measure.compare(commands, bench.rounds).values()
        ratio = bench.at_most(MOST_TIMES_PREFIXPROB, plans.cpu / one.cpu, name)
        rows.append([name, f"{one.cpu:.2f}", f"{plans.cpu:.2f}", ratio])
    print(measure.table(["Grammar", "prefixprob, s", "planrec, s", "Ratio"], rows), "\n")


def tenfold(bench: Bench, name: str, small: measure.Command, large: measure.Command) -> list[str]:
    one, ten = measure.compare({"1": small, "10": large}, bench.rounds).values()
    growth = bench.at_most(MOST_GROWTH, ten.cpu / one.cpu, f"{name}, growth")
    memory = bench.at_most(MOST_MEGABYTES, ten.peak_mb, f"{name}, MB")
    return [name, f"{one.cpu:.2f}", f"{ten.cpu:.2f}", growth, memory]


def million_events(bench: Bench, grammars: dict[str, Path]) -> None:
    rows = []
    for kind, grammar in grammars.items():
        logs = [
            bench.file(f"{events}.csv", "\n".join(event_rows(cases(kind, events))))
            for events in (100_000, 1_000_000)
        ]
        for flags in "", "--online --top 1":
            commands = [bench.command("planrec", grammar, log, flags) for log in logs]
            rows.append(tenfold(bench, f"{kind} {flags}".strip(), *commands))
    header = ["Grammar, flags", "100,000 events, s", "1,000,000, s", "Ratio", "Peak MB"]
    print(measure.table(header, rows), "\n")


def one_long_case(bench: Bench) -> None:
    generator = random.Random(3)
    lines = [
        bench.file(f"{length}.txt", " ".join(generator.choices("xy", k=length)))
        for length in (10_000, 100_000)
    ]
    rows = []
    for shape, rules in LINEAR.items():
        grammar = bench.file("linear.pcfg", f"S -> A : 0.5 | B : 0.5\n{rules}")
        for program, flags in (
            ("prefixprob", ""),
            ("planrec", "--online"),
            ("planrec", "--noise 0.03 --tree"),
            ("planrec", "--observed infix"),
        ):
            limit = f"{flags} --max-words 100000"
            commands = [bench.command(program, grammar, line, limit) for line in lines]
            rows.append(tenfold(bench, f"{shape}, {program} {flags}".strip(), *commands))
    header = ["Grammar, command", "10,000 actions, s", "100,000, s", "Ratio", "Peak MB"]
    print(measure.table(header, rows), "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measure.add_bin_option(parser)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=["ratio", "events", "long"])
    parser.add_argument(
        "--also",
        nargs=2,
        type=Path,
        action="append",
        default=[],
        metavar=("GRAMMAR", "LINES"),
        help="compare with prefixprob on these too",
    )
    args = parser.parse_args()
    print(measure.processor(), "\n")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.bin, Path(scratch), args.rounds)
        grammars = {
            "paper": measure.ROOT / "grammars" / "plans.pcfg",
            "induced": induced_grammar(bench),
        }
        if args.only in (None, "ratio"):
            jobs = []
            for kind, grammar in grammars.items():
                text = "\n".join(map(" ".join, cases(kind, 200_000)))
                jobs.append((kind, grammar, bench.file(f"{kind}.txt", text)))
            jobs += [library(bench, plans) for plans in (10, 100)]
            beside_prefixprob(bench, jobs + [(g.name, g, t) for g, t in args.also])
        if args.only in (None, "events"):
            million_events(bench, grammars)
        if args.only in (None, "long"):
            one_long_case(bench)
    if bench.missed:
        sys.exit("\n".join(["Missed:", *bench.missed]))


if __name__ == "__main__":
    main()
