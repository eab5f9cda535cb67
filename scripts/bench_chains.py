#!/usr/bin/env python3
"""Times reachprob beside Storm (`pip install stormpy`), on the same files, loading counted.

Exits with 1 unless reachprob is at least as fast as both of Storm's solvers, within 1e-9, and
under 1 GB. With --large it runs reachprob alone, on chains ten times the size.
"""

import argparse
import importlib.util
import json
import re
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import leader_chain
import measure

OURS = "reachprob"

Transition = tuple[int, int, float]


@dataclass(frozen=True)
class Case:
    """`write` makes STEM.tra and STEM.lab, in which `target` is reached with `answer`."""

    name: str
    write: Callable[[Path], object]
    target: str
    answer: float
    raced: bool = True


class Figures(NamedTuple):
    cpu: float
    megabytes: float
    error: float | None
    """Relative; `None` if the time ran out."""


def write_chain(stem: Path, rows: Iterable[Transition], start: int, goal: int) -> None:
    with open(f"{stem}.tra", "w") as chain:
        chain.write("dtmc\n")
        chain.writelines(f"{source} {to} {prob}\n" for source, to, prob in rows)
    labels = sorted([(start, "init"), (goal, "goal")])
    lines = "".join(f"{state} {label}\n" for state, label in labels)
    Path(f"{stem}.lab").write_text(f"#DECLARATION\ninit goal\n#END\n{lines}")


def grid(half: int, swirl: float, stem: Path) -> None:
    """A walk from the middle of a square. A quarter turn maps it to itself, so it leaves by each
    side with 1/4. With a swirl it is not reversible."""
    side = 2 * half + 1
    east, west, north, south = range(side * side, side * side + 4)

    def rows() -> Iterator[Transition]:
        for state in range(side * side):
            x, y = state // side - half, state % side - half
            across, up = swirl * ((y > 0) - (y < 0)), swirl * ((x > 0) - (x < 0))
            yield from sorted(
                [
                    (state, state + side if x < half else east, 0.25 + across),
                    (state, state - side if x > -half else west, 0.25 - across),
                    (state, state + 1 if y < half else north, 0.25 - up),
                    (state, state - 1 if y > -half else south, 0.25 + up),
                ]
            )
        yield from ((edge, edge, 1) for edge in (east, west, north, south))

    write_chain(stem, rows(), side * side // 2, west)


def game(goal: int, stem: Path) -> None:
    """A fair game from 0.123456 of the goal, which is then the chance of winning."""

    def rows() -> Iterator[Transition]:
        yield 0, 0, 1
        for state in range(1, goal):
            yield state, state - 1, 0.5
            yield state, state + 1, 0.5
        yield goal, goal, 1

    write_chain(stem, rows(), goal * 123456 // 10**6, goal)


def stiff(arm: int, stem: Path) -> None:
    """Two arms, entered with 0.7 and 0.3. Each step along one may fall back to the middle."""

    def rows() -> Iterator[Transition]:
        for state in range(2 * arm + 1):
            if state in (0, 2 * arm):
                yield state, state, 1
            elif state == arm:
                yield from [(arm, arm - 1, 0.7), (arm, arm + 1, 0.3)]
            else:
                outward = state + (1 if state > arm else -1)
                yield from sorted([(state, outward, 0.5), (state, arm, 0.5)])

    write_chain(stem, rows(), arm, 0)


def link(source: Path, stem: Path) -> None:
    for suffix in (".tra", ".lab"):
        stem.with_suffix(suffix).symlink_to(source.resolve().with_suffix(suffix))


def usual_cases(crowds: Path | None) -> list[Case]:
    cases = [
        Case("leader election (6,8)", partial(leader_chain.write, 6, 8), "elected", 1),
        Case("reversible grid, 301²", partial(grid, 150, 0), "goal", 0.25),
        Case("swirling grid, 201²", partial(grid, 100, 0.125), "goal", 0.25),
        Case("fair game, 10⁶", partial(game, 10**6), "goal", 0.123456),
        # Starting a process takes longer than solving this one.
        Case("stiff, 201", partial(stiff, 100), "goal", 0.7, raced=False),
    ]
    if crowds is None:
        print("crowds is left out: pass --crowds", file=sys.stderr)
        return cases
    answer = CROWDS_ANSWER
    return [Case("crowds", partial(link, crowds), "observe0Greater1", answer), *cases]


# From a separate solver with 60 digits.
CROWDS_ANSWER = 0.332879741467142

LARGE_CASES = [
    Case("reversible grid, 951²", partial(grid, 475, 0), "goal", 0.25),
    Case("swirling grid, 635²", partial(grid, 317, 0.125), "goal", 0.25),
    Case("fair game, 10⁷", partial(game, 10**7), "goal", 0.123456),
]


def figures(run: measure.Run, answer: float) -> Figures:
    """Storm reports its own time, which leaves out Python's start."""
    if run.timed_out:
        return Figures(run.cpu, run.peak_mb, None)
    row = json.loads(run.stdout.splitlines()[-1])
    return Figures(row.get("cpu", run.cpu), run.peak_mb, abs(row["prob"] - answer) / answer)


def bench(case: Case, args: argparse.Namespace) -> dict[str, Figures]:
    with tempfile.TemporaryDirectory() as scratch:
        stem = Path(args.keep or scratch, re.sub(r"\W+", "-", case.name))
        chain, labels = f"{stem}.tra", f"{stem}.lab"
        # The labels are written last.
        if not Path(labels).exists():
            stem.parent.mkdir(parents=True, exist_ok=True)
            case.write(stem)
        reachprob = measure.program(args.bin, "reachprob")
        flags = ["--chain", chain, "--labels", labels, "--to", case.target, "--format", "json"]
        commands: dict[str, measure.Command] = {OURS: [reachprob, *flags]}
        storm = [sys.executable, str(Path(__file__).with_name("storm_reach.py"))]
        if not args.large:
            commands["Storm"] = [*storm, chain, labels, case.target, "default"]
            commands["Storm, LU"] = [*storm, chain, labels, case.target, "lu"]
        runs = measure.compare(commands, args.rounds, timeout=args.timeout)
    return {solver: figures(run, case.answer) for solver, run in runs.items()}


def table_rows(case: Case, results: dict[str, Figures]) -> Iterator[list[str]]:
    for solver, (cpu, megabytes, error) in results.items():
        over = "over " if error is None else ""
        yield [
            case.name if solver == OURS else "",
            solver,
            f"{over}{cpu:.3g}",
            "" if solver == OURS else f"{over}{float(f'{cpu / results[OURS].cpu:.2g}'):g}",
            f"{megabytes:.0f}",
            "no answer" if error is None else f"{error:.0e}" if error else "0",
        ]


def meets_targets(case: Case, results: dict[str, Figures], large: bool) -> bool:
    ours = results[OURS]
    fastest = not case.raced or all(ours.cpu <= other.cpu for other in results.values())
    accurate = ours.error is not None and ours.error <= 1e-9
    return accurate and fastest and (large or ours.megabytes < 1000)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    measure.add_bin_option(parser)
    parser.add_argument(
        "--crowds",
        type=Path,
        metavar="FILE",
        help="crowds5_5.tra from Storm's repository, with crowds5_5.lab beside it",
    )
    parser.add_argument("--large", action="store_true", help="ten times the size")
    parser.add_argument("--only", nargs="+", default=[""], help="words in the chains' names")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the chains for next time")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=30, metavar="SECONDS")
    args = parser.parse_args()
    if not args.large and importlib.util.find_spec("stormpy") is None:
        sys.exit("stormpy is missing: run `pip install stormpy`")
    cases = LARGE_CASES if args.large else usual_cases(args.crowds)
    results = {case: bench(case, args) for case in cases if any(w in case.name for w in args.only)}
    header = ["Chain", "Solver", "CPU s", "Times ours", "MB", "Error"]
    print(
        measure.table(header, [row for case in results for row in table_rows(case, results[case])])
    )
    print(measure.processor())
    missed = [case.name for case in results if not meets_targets(case, results[case], args.large)]
    if missed:
        sys.exit(f"targets missed on: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
