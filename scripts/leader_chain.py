#!/usr/bin/env python3
"""Writes synchronous leader election (Itai and Rodeh) as an explicit Markov chain.

N processors stand in a ring. In each round every one draws a number below K, and the numbers go
once round the ring. If some number is unique there is a leader, and otherwise a new round.

    scripts/leader_chain.py 4 8 leader
    reachprob --chain leader.tra --labels leader.lab --to elected

The label `retry` marks the end of a failed round.
"""

import argparse
from collections.abc import Iterator
from enum import IntEnum
from itertools import product
from pathlib import Path
from typing import NamedTuple


class Phase(IntEnum):
    DRAW = 0
    PASS = 1
    DECIDE = 2
    ELECTED = 3


class State(NamedTuple):
    """The ring. Numbers that are no longer needed are zeroed just where the case study of the
    PRISM model checker zeroes them, so that the chains have its published sizes."""

    phase: Phase
    passes: int = 0
    unique: tuple[bool, ...] = ()
    own: tuple[int, ...] = ()
    held: tuple[int, ...] = ()


def successors(state: State, n: int, k: int) -> list[State]:
    """The next states, which are equally likely."""
    if state.phase == Phase.DRAW:
        draws = product(range(k), repeat=n)
        return [State(Phase.PASS, 0, (True,) * n, draw, draw) for draw in draws]
    if state.phase == Phase.PASS:
        return [pass_on(state, n)]
    if state.phase == Phase.DECIDE and not any(state.unique):
        return [State(Phase.DRAW)]
    return [State(Phase.ELECTED)]


def pass_on(state: State, n: int) -> State:
    """Each processor takes its neighbour's number, and compares it with its own."""
    held = state.held[1:] + state.held[:1]
    unique = tuple(u and a != b for u, a, b in zip(state.unique, state.own, held, strict=True))
    if state.passes + 1 == n - 1:
        own = tuple(0 if u else a for u, a in zip(state.unique, state.own, strict=True))
        return State(Phase.DECIDE, unique=unique, own=own)
    own = tuple(a if u else 0 for u, a in zip(state.unique, state.own, strict=True))
    return State(Phase.PASS, state.passes + 1, unique, own, held)


def explore(n: int, k: int) -> Iterator[tuple[State, list[int]]]:
    """Each state with the numbers of its successors, breadth first from state 0."""
    states = [State(Phase.DRAW)]
    numbers = {states[0]: 0}
    for state in states:
        targets = []
        for successor in successors(state, n, k):
            number = numbers.setdefault(successor, len(states))
            if number == len(states):
                states.append(successor)
            targets.append(number)
        yield state, targets


def write(n: int, k: int, stem: Path) -> tuple[int, int]:
    """Writes `stem`.tra and .lab in Storm's format; gives the states and transitions."""
    labels = ["#DECLARATION", "init elected retry", "#END", "0 init"]
    states = transitions = 0
    with open(f"{stem}.tra", "w") as chain:
        chain.write("dtmc\n")
        for number, (state, targets) in enumerate(explore(n, k)):
            prob = repr(1 / len(targets)).removesuffix(".0")
            chain.writelines(f"{number} {target} {prob}\n" for target in targets)
            states, transitions = states + 1, transitions + len(targets)
            if state.phase == Phase.ELECTED:
                labels.append(f"{number} elected")
            elif state.phase == Phase.DECIDE and not any(state.unique):
                labels.append(f"{number} retry")
    Path(f"{stem}.lab").write_text("\n".join(labels) + "\n")
    return states, transitions


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("n", metavar="N", type=int, help="the processors, at least 2")
    parser.add_argument("k", metavar="K", type=int, help="the numbers to draw from")
    parser.add_argument("stem", type=Path, help="the files' name, without .tra or .lab")
    args = parser.parse_args()
    if args.n < 2 or args.k < 1:
        parser.error("N must be at least 2, and K at least 1")
    try:
        states, transitions = write(args.n, args.k, args.stem)
    except OSError as error:
        parser.exit(1, f"error: {error}\n")
    print(f"{states} states, {transitions} transitions")


if __name__ == "__main__":
    main()
