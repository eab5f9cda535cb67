"""Users keep pickles, so every later release must open those in `pickles/`. Never rewrite them."""

import copy
import gzip
import pickle
from pathlib import Path

import pytest
from prefixprob import Error, LimitError, Model
from pytest import approx

STORED = Path(__file__).with_name("pickles")


def test_version_1_opens():
    plain, with_lexicon, left_corner = pickle.loads((STORED / "version-1.pickle").read_bytes())
    # s -> s s : 0.4 | a : 0.3 | b : 0.3, with max_words=2
    assert plain.prefix_prob("a b") == approx(0.1)
    with pytest.raises(LimitError):
        plain.prefix_prob("a b a")
    # The files and options of the next test.
    assert with_lexicon.sentence_prob("Café runs") == approx(0.75)
    # s -> s a | b as a PLCG with uniform switches, on the prover
    assert left_corner.sentence_prob("b a a") == approx(1 / 8)


def test_a_pickle_holds_the_files_and_the_options(tmp_path):
    rules, lexicon = tmp_path / "g.rules.gz", tmp_path / "g.lex"
    rules.write_bytes(gzip.compress(b"1 Top S S\n1 S N V\n"))
    lexicon.write_bytes("café\tN 3\nkim\tN 1\nruns\tV 1\n".encode("utf-16"))
    stored = pickle.dumps(Model.load(rules, lexicon=lexicon, start="S", lowercase=True))
    rules.unlink()
    lexicon.unlink()
    assert pickle.loads(stored).sentence_prob("Café runs") == approx(0.75)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_copy_gives_the_same_bits(english, sentences, protocol):
    twice = copy.deepcopy(pickle.loads(pickle.dumps(english, protocol)))
    assert twice.score(sentences) == english.score(sentences)


def test_a_later_version_is_refused(english):
    state = english.__getstate__() | {"version": 99}
    with pytest.raises(Error, match="upgrade"):
        Model.__new__(Model).__setstate__(state)


def test_errors_pickle_as_they_must_between_processes():
    error = pickle.loads(pickle.dumps(LimitError("too long")))
    assert (type(error), str(error)) == (LimitError, "too long")
