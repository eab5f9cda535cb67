"""The incremental state."""

import copy
import math

import numpy as np
import pytest
from constrained_sampling import sample
from prefixprob import END, Model
from pytest import approx


def test_push_and_pop(g0):
    prefix = g0.start()
    assert [prefix.push("a"), prefix.push("b")] == approx([math.log(0.5), math.log(0.2)])
    assert (prefix.prefix_prob, prefix.sentence_prob) == approx((0.1, 0.036))
    assert (prefix.pop(), prefix.words) == ("b", ("a",))
    assert prefix.sentence_logprob == approx(math.log(0.3))
    prefix.pop()
    with pytest.raises(IndexError):
        prefix.pop()


def test_an_unknown_word_is_an_answer_that_can_be_popped(g0):
    prefix = g0.start()
    assert prefix.push("zebra") == prefix.push("a") == prefix.prefix_logprob == -math.inf
    assert prefix.next_words() == [] and not prefix.next_probs().any()
    assert math.isnan(prefix.entropy())
    prefix.pop()
    prefix.pop()
    assert prefix.push("a") == approx(math.log(0.5))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_copies_go_their_own_ways(g0, duplicate):
    prefix = g0.start()
    prefix.push("a")
    other = duplicate(prefix)
    other.push("b")
    prefix.pop()
    assert (len(prefix), len(other)) == (0, 2)
    assert (prefix.prefix_prob, other.prefix_prob) == approx((1, 0.1))


def test_the_distribution_is_an_array_in_the_vocabularys_order(g0):
    prefix = g0.start()
    assert prefix.next_logprobs().tolist() == approx([-math.log(2)] * 2 + [-math.inf])
    assert prefix.entropy() == approx(1)
    prefix.push("a")
    probs = prefix.next_probs()
    assert isinstance(probs, np.ndarray) and probs.flags.writeable
    assert g0.vocabulary == ("a", "b", END)
    assert probs.tolist() == approx([0.2, 0.2, 0.6])


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_the_example_samples_expressions_that_python_can_parse(root):
    model = Model.load(root / "grammars/arithmetic.pcfg")
    random = np.random.default_rng(7)
    for _ in range(50):
        words = sample(model, lambda _: random.normal(size=len(model.vocabulary)), random)
        # Python forbids leading zeros.
        compile("".join(words).replace("0", "1"), "<sample>", "eval")
