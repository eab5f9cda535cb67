"""Scores a corpus with a peer from PyPI, and prints a logarithm a line as soon as it has one.

    peers.py genlm|nltk GRAMMAR CORPUS

genlm-grammar gives prefix probabilities, and NLTK sentence probabilities. The grammar has one
rule a line, the start symbol's first, as the baseline reads it.
"""

import math
import sys
from collections.abc import Callable
from pathlib import Path

Rule = tuple[str, list[str], float]
Scorer = Callable[[list[str]], float]


def is_word(symbol: str) -> bool:
    return symbol[0] in "'\""


def genlm(rules: list[Rule]) -> Scorer:
    from genlm.grammar import CFG, Earley, Float

    def name(symbol: str) -> str:
        return symbol[1:-1] if is_word(symbol) else f"nonterminal {symbol}"

    words = {name(symbol) for _, rhs, _ in rules for symbol in rhs if is_word(symbol)}
    grammar = CFG(R=Float, S=name(rules[0][0]), V=words)
    for lhs, rhs, weight in rules:
        grammar.add(weight, name(lhs), *map(name, rhs))
    parser = Earley(grammar.prefix_grammar)
    return lambda line: float(parser(tuple(line)))


def nltk(rules: list[Rule]) -> Scorer:
    from nltk import PCFG, InsideChartParser, Nonterminal, ProbabilisticProduction

    def symbols(rhs: list[str]) -> list[object]:
        return [symbol[1:-1] if is_word(symbol) else Nonterminal(symbol) for symbol in rhs]

    productions = [
        ProbabilisticProduction(Nonterminal(lhs), symbols(rhs), prob=weight)
        for lhs, rhs, weight in rules
    ]
    parser = InsideChartParser(PCFG(Nonterminal(rules[0][0]), productions))
    return lambda line: math.fsum(tree.prob() for tree in parser.parse(line))


def main() -> None:
    peer, grammar, corpus = sys.argv[1:]
    fields = (line.split() for line in Path(grammar).read_text(encoding="utf-8").splitlines())
    rules = [(lhs, rhs, float(weight[1:-1])) for lhs, _, *rhs, weight in fields]
    score = {"genlm": genlm, "nltk": nltk}[peer](rules)
    for line in Path(corpus).read_text(encoding="utf-8").splitlines():
        prob = score(line.split())
        print(math.log(prob) if prob > 0 else -math.inf, flush=True)


if __name__ == "__main__":
    main()
