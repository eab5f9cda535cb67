#!/usr/bin/env python3
"""Writes grammars/atr-sized.pcfg and corpora/atr-sized.txt, which are synthetic.

The ATR grammar of Sato and Meyer's experiments is not public. This one has its 861 rules,
168 nonterminals and 446 terminals, and nothing else of it: it describes no language. Phrases
stand in layers, and a few rules are left-recursive or lead back up, so that the left-corner
relation has cycles and sentences are ambiguous. The corpus is drawn from the grammar.

Only `random.random` is used, whose sequence Python keeps the same from release to release.
"""

import argparse
import random
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RULES, TERMINALS, CLASSES = 861, 446, 60
LAYERS = [1, 11, 20, 32, 44]
SENTENCES, SHORTEST, LONGEST = 2000, 2, 22
SCALE = 10_000
HEADER = """\
# SYNTHETIC: made by scripts/make_atr_sized.py (seed {seed}). It describes no language.
# It has the size of the ATR grammar in Sato and Meyer's experiments, which is not public:
# 861 rules, 168 nonterminals and 446 terminals. corpora/atr-sized.txt is drawn from it.
"""

# For each nonterminal, the weight of each right-hand side.
Grammar = dict[str, dict[tuple[str, ...], float]]


def pick(symbols: Sequence[str]) -> str:
    return symbols[int(random.random() * len(symbols))]


def add_words(grammar: Grammar, classes: list[str]) -> None:
    """Every class gets a word, and every word one class. Later words are rarer."""
    for number in range(TERMINALS):
        words = grammar[classes[number] if number < CLASSES else pick(classes)]
        words[(f"t{number:03}",)] = 1 / (1 + len(words))


def add_phrases(grammar: Grammar, layers: list[list[str]]) -> None:
    """Rules that lead down only, by which every symbol is reached and derives a sentence."""
    for depth, (layer, below) in enumerate(zip(layers, layers[1:], strict=False)):
        lower = [symbol for later in layers[depth + 1 :] for symbol in later]
        for place, child in enumerate(below):
            sisters = (pick(lower),) if random.random() < 0.9 else ()
            grammar[layer[place % len(layer)]][(child, *sisters)] = 0.5 + random.random()


def add_other_rule(grammar: Grammar, layers: list[list[str]]) -> None:
    """A rule that is left-recursive, leads back up, or begins with a word class."""
    phrases = [symbol for layer in layers[1:-1] for symbol in layer]
    lhs = pick(phrases)
    depth = next(depth for depth, layer in enumerate(layers) if lhs in layer)
    lower = [symbol for later in layers[depth + 1 :] for symbol in later]
    kind, weight = random.random(), 0.5 + random.random()
    if kind < 0.25:
        grammar[lhs][(lhs, pick(lower))] = 0.7 * weight
    elif kind < 0.45:
        grammar[lhs][(pick(phrases), pick(layers[-1]))] = 0.5 * weight
    elif kind < 0.6:
        grammar[lhs][(pick(layers[-1]), pick(lower), pick(phrases))] = 0.4 * weight
    else:
        grammar[lhs][(pick(lower),)] = weight


def make_grammar() -> Grammar:
    layers = [["S"]]
    for letter, size in zip("PQRTC", [*LAYERS[1:], CLASSES], strict=True):
        layers.append([f"{letter}{number}" for number in range(size)])
    grammar: Grammar = {symbol: {} for layer in layers for symbol in layer}
    add_words(grammar, layers[-1])
    add_phrases(grammar, layers)
    while sum(map(len, grammar.values())) < RULES:
        add_other_rule(grammar, layers)
    return {lhs: in_parts(rules) for lhs, rules in grammar.items()}


def in_parts(rules: dict[tuple[str, ...], float]) -> dict[tuple[str, ...], float]:
    """Whole numbers that sum to SCALE, so that the written probabilities sum to exactly 1."""
    total = sum(rules.values())
    parts = {rhs: float(round(SCALE * weight / total)) for rhs, weight in rules.items()}
    parts[next(iter(parts))] += SCALE - sum(parts.values())
    return parts


def draw(grammar: Grammar) -> list[str]:
    """A sentence, or no words if it grows too long."""
    words: list[str] = []
    pending = ["S"]
    while pending:
        if len(words) + len(pending) > LONGEST:
            return []
        symbol = pending.pop()
        if symbol not in grammar:
            words.append(symbol)
            continue
        point = random.random() * SCALE
        for rhs, weight in grammar[symbol].items():
            point -= weight
            if point < 0:
                pending.extend(reversed(rhs))
                break
    return words


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--root", type=Path, default=ROOT, help="where the two folders are")
    args = parser.parse_args()
    random.seed(args.seed)
    grammar = make_grammar()
    rules = HEADER.format(seed=args.seed)
    for lhs, alternatives in grammar.items():
        for rhs, weight in alternatives.items():
            symbols = " ".join(s if s in grammar else f"'{s}'" for s in rhs)
            rules += f"{lhs} -> {symbols} [{weight / SCALE}]\n"
    sentences: list[str] = []
    while len(sentences) < SENTENCES:
        if len(words := draw(grammar)) >= SHORTEST:
            sentences.append(" ".join(words) + "\n")
    files = {"grammars/atr-sized.pcfg": rules, "corpora/atr-sized.txt": "".join(sentences)}
    for name, text in files.items():
        (args.root / name).parent.mkdir(parents=True, exist_ok=True)
        (args.root / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
