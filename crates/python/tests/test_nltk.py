"""Against NLTK's own parser, which lists every parse."""

import nltk
import pytest
from nltk import Nonterminal, ProbabilisticProduction
from prefixprob import Model
from pytest import approx

ATTACHMENT = nltk.PCFG.fromstring("""
    S -> NP VP [0.9] | S 'and' S [0.1]
    NP -> 'kim' [0.3] | Det N [0.5] | NP PP [0.2]
    VP -> 'left' [0.2] | V NP [0.5] | VP PP [0.3]
    PP -> 'with' NP [0.6] | 'near' NP [0.4]
    Det -> 'a' [0.4] | 'the' [0.6]
    N -> 'dog' [0.7] | 'lens' [0.3]
    V -> 'saw' [1.0]
""")


@pytest.mark.parametrize("engine", ["chart", "prover"])
@pytest.mark.parametrize(
    "sentence, parses",
    [
        ("kim left", 1),
        ("kim saw a dog with a lens", 2),
        ("kim saw a dog with a lens near the dog", 5),
        ("kim left and the dog left and kim saw kim near a lens", 4),
        ("kim saw", 0),
    ],
)
def test_a_sentence_has_the_sum_of_its_parses(sentence, parses, engine):
    trees = list(nltk.InsideChartParser(ATTACHMENT).parse(sentence.split()))
    assert len(trees) == parses
    expected = approx(sum(tree.prob() for tree in trees), rel=1e-12, abs=0)
    assert Model.from_nltk(ATTACHMENT, engine=engine).sentence_prob(sentence) == expected


def test_a_cfg_is_uniform():
    grammar = nltk.CFG.fromstring("S -> 'a' S | 'b' | 'c' |")
    assert Model.from_nltk(grammar).sentence_prob("a") == approx(1 / 16)


def test_any_symbol_and_any_weight_carries_over():
    names = ["''", "#", "PRP$", "VP|<NP-,>", "a b", "->", "[0.5]", "%start", "", "x", "-"]
    words = ["it's", '"', "\\", "|", "#", "x", "'\"", "[1]", "->", "“", "’"]
    top = Nonterminal("TOP")
    rules = [
        ProbabilisticProduction(Nonterminal(name), [word], prob=1.0)
        for name, word in zip(names, words, strict=True)
    ]
    probs = [1e-30] + [0.1] * 10
    rules += [
        ProbabilisticProduction(top, [Nonterminal(name)], prob=prob)
        for name, prob in zip(names, probs, strict=True)
    ]
    grammar = nltk.PCFG(top, rules)
    model = Model.from_nltk(grammar)
    assert [model.sentence_prob([word]) for word in words] == approx(probs, rel=1e-12, abs=0)
    assert Model.from_nltk(grammar, start="#").sentence_prob(['"']) == 1
