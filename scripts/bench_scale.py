"""Runs each program on an input of its usual size and on ten times that.

Time and memory should grow no faster than the job, so a ratio well above 10 is a fault. All
inputs are generated, with a fixed seed.
"""

import argparse
import random
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import measure

GRAMMARS = measure.ROOT / "grammars"
Lines = Callable[[int, random.Random], Iterator[str]]


def rules(count: int, rng: random.Random) -> Iterator[str]:
    """Ten rules for each nonterminal: one recursive component, over a growing vocabulary."""
    symbols = count // 10
    for lhs in range(symbols):
        yield f"N{lhs} -> N{(lhs + 1) % symbols} N{rng.randrange(symbols)} [0.1]"
        for word in rng.sample(range(symbols), 9):
            yield f"N{lhs} -> 'w{word}' [0.1]"


def slips(count: int, _: random.Random) -> Iterator[str]:
    """A grammar in which every rule earns a warning or two."""
    for lhs in range(count):
        yield f"N{lhs} -> 'a' N{max(lhs - 1, 0)} Missing{lhs} [0.5]"


def sentences(count: int, rng: random.Random) -> Iterator[str]:
    for _ in range(count):
        yield " ".join(rng.choices("ab", k=rng.randint(5, 35)))


def events(count: int, rng: random.Random) -> Iterator[str]:
    yield "case,activity,time,plan"
    for time in range(count):
        case = rng.randrange(count // 10)
        yield f"{case},{rng.choice(['play', 'clean', 'mow'])},{time},plan{case % 4}"


def chain(count: int, _: random.Random) -> Iterator[str]:
    yield "from,to,prob"
    for state in range(1, count):
        yield f"{state},{state + 1},0.5\n{state},{state - 1},0.5"


def walk(count: int, _: random.Random) -> Iterator[str]:
    yield "values(step, [up, down], [0.5, 0.5])."
    yield "wins(S) :- msw(step, D), move(S, D, T), ( T = top -> true ; wins(T) )."
    for state in range(1, count):
        yield f"move({state}, up, {state + 1}). move({state}, down, {state - 1})."
    yield f"move({count}, up, top)."


def trees(count: int, rng: random.Random) -> Iterator[str]:
    def tree(words: int) -> str:
        if words == 1:
            return f"(T{rng.randrange(40)} w{int(rng.paretovariate(0.3))})"
        left = rng.randrange(1, words)
        return f"(P{rng.randrange(20)} {tree(left)} {tree(words - left)})"

    for _ in range(count):
        yield f"( {tree(rng.randint(5, 35))} )"


@dataclass(frozen=True)
class Job:
    """A command, in which `IN` is the generated file and `COUNT` its size."""

    name: str
    count: int
    unit: str
    lines: Lines | None
    command: str


JOBS = [
    Job("loading and compiling", 100_000, "rules", rules, "prefixprob --grammar IN w1"),
    Job(
        "`gramtool convert`",
        100_000,
        "rules",
        rules,
        "gramtool convert --grammar IN --to nltk",
    ),
    Job(
        "`gramtool check`, a slip in each rule",
        100_000,
        "rules",
        slips,
        "gramtool check --grammar IN",
    ),
    Job(
        "`prefixprob`",
        10_000,
        "lines",
        sentences,
        "prefixprob --grammar g0.pcfg --prefixes IN",
    ),
    Job(
        "`nextword`",
        10_000,
        "lines",
        sentences,
        "nextword --grammar g0.pcfg --prefixes IN",
    ),
    Job("`planrec`", 100_000, "events", events, "planrec --grammar plans.pcfg --log IN"),
    Job("`reachprob`", 100_000, "states", chain, "reachprob --chain IN --to 0"),
    Job("`probquery`", 10_000, "states", walk, "probquery IN --goal wins(1)"),
    Job("`gramtool compile`", 10_000, "rules", rules, "gramtool compile --grammar IN"),
    Job("`gramtool induce --trees`", 4_000, "trees", trees, "gramtool induce --trees IN"),
    Job("`gramtool induce --log`", 100_000, "events", events, "gramtool induce --log IN"),
    Job(
        "`gramtool train`",
        1_000,
        "lines",
        sentences,
        "gramtool train --grammar g0.pcfg --corpus IN --iterations 2",
    ),
    Job(
        "`gramtool sample`",
        100_000,
        "lines",
        None,
        "gramtool sample --grammar g0.pcfg --count COUNT --seed 1",
    ),
]


def run(job: Job, count: int, programs: Path, rounds: int) -> measure.Run:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "input")
        if job.lines:
            with file.open("w") as out:
                out.writelines(f"{line}\n" for line in job.lines(count, random.Random(1)))
        program, *words = job.command.split()
        given = {"IN": str(file), "COUNT": str(count)}
        given |= {path.name: str(path) for path in GRAMMARS.iterdir()}
        command: measure.Command = [
            measure.program(programs, program),
            *(given.get(w, w) for w in words),
        ]
        return measure.best_of(command, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measure.add_bin_option(parser)
    parser.add_argument("--only", default="", help="the jobs whose name holds this")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    rows = []
    for job in (job for job in JOBS if args.only in job.name):
        usual, large = (run(job, job.count * times, args.bin, args.rounds) for times in (1, 10))
        rows.append(
            [
                job.name,
                f"{job.count:,} {job.unit}",
                f"{usual.cpu:.3f} s, {usual.peak_mb:.0f} MB",
                f"{large.cpu:.2f} s, {large.peak_mb:.0f} MB",
                f"{large.cpu / usual.cpu:.1f}",
            ]
        )
    print(
        measure.table(
            [
                "Job",
                "Usual input",
                "CPU time, peak memory",
                "At ten times",
                "Time ratio",
            ],
            rows,
        )
    )
    print(f"\n{measure.processor()}")


if __name__ == "__main__":
    main()
