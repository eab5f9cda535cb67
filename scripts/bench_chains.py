#!/usr/bin/env python3
"""Times reachprob beside Storm (`pip install stormpy`), on the same files, loading counted.

Exits with 1 unless reachprob is at least as fast on each chain, within 1e-9, and under 1 GB.
With --large it runs reachprob alone, on chains ten times the size.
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

import leader_chain
import measure

Transition = tuple[int, int, float]


@dataclass(frozen=True)
class Case:
    """`write` makes STEM.tra and STEM.lab, in which `target` is reached with `answer`."""

    name: str
    write: Callable[[Path], object]
    target: str
    answer: float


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
        Case("stiff, 201", partial(stiff, 100), "goal", 0.7),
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


def figures(run: measure.Run, answer: float) -> tuple[float, float, float]:
    """CPU seconds, megabytes and relative error. Storm reports its own time."""
    if run.timed_out:
        return run.cpu, run.peak_mb, float("nan")
    row = json.loads(run.stdout.splitlines()[-1])
    return row.get("cpu", run.cpu), run.peak_mb, abs(row["prob"] - answer) / answer


def bench(case: Case, args: argparse.Namespace) -> tuple[list[str], bool]:
    """The case's row of the table, and whether the targets are met."""
    with tempfile.TemporaryDirectory() as scratch:
        stem = Path(args.keep or scratch, re.sub(r"\W+", "-", case.name))
        chain, labels = f"{stem}.tra", f"{stem}.lab"
        # The labels are written last.
        if not Path(labels).exists():
            stem.parent.mkdir(parents=True, exist_ok=True)
            case.write(stem)
        reachprob = measure.program(args.bin, "reachprob")
        flags = ["--chain", chain, "--labels", labels, "--to", case.target]
        commands: dict[str, measure.Command] = {"ours": [reachprob, "--format", "json", *flags]}
        if not args.large:
            script = Path(__file__).with_name("storm_reach.py")
            commands["storm"] = [sys.executable, script, chain, labels, case.target]
        runs = measure.compare(commands, args.rounds, timeout=args.timeout)
    row = [case.name]
    for run in runs.values():
        time, memory, error = figures(run, case.answer)
        cells = [f"{time:.3g}", f"{memory:.0f}", f"{error:.0e}" if error else "0"]
        row += [f"over {time:.0f}", cells[1], "no answer"] if run.timed_out else cells
    time, memory, error = figures(runs["ours"], case.answer)
    if args.large:
        return row, error <= 1e-9
    ratio = figures(runs["storm"], case.answer)[0] / time
    row.append("over " * runs["storm"].timed_out + f"{float(f'{ratio:.2g}'):g}")
    return row, ratio >= 1 and error <= 1e-9 and memory < 1000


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
    parser.add_argument("--only", default="", help="the chains with this in their name")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the chains for next time")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=300, metavar="SECONDS")
    args = parser.parse_args()
    if not args.large and importlib.util.find_spec("stormpy") is None:
        sys.exit("stormpy is missing: run `pip install stormpy`")
    cases = LARGE_CASES if args.large else usual_cases(args.crowds)
    results = [bench(case, args) for case in cases if args.only in case.name]
    header = ["Chain", "CPU s", "MB", "Error"]
    if not args.large:
        header += ["Storm CPU s", "Storm MB", "Storm error", "Speed-up"]
    print(measure.table(header, [row for row, _ in results]))
    print(measure.processor())
    missed = [row[0] for row, met in results if not met]
    if missed:
        sys.exit(f"targets missed on: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
