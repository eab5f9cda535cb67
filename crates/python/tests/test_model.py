"""One line at a time, against closed forms."""

import math
import tomllib

import pytest
from conftest import ROOT
from prefixprob import END, Error, GrammarWarning, LimitError, Model
from pytest import approx

CASES = tomllib.loads((ROOT / "tests/probabilities.toml").read_text())["case"]


@pytest.mark.filterwarnings("ignore::prefixprob.GrammarWarning")
@pytest.mark.parametrize("engine", ["chart", "prover"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_known_values(case, engine):
    model = Model.from_string(
        case["grammar"],
        engine=engine,
        grammar_format=case.get("format"),
        weights=case.get("weights"),
        assume_consistent=case.get("assume_consistent", False),
    )
    answers = {
        "prefix": model.prefix_prob,
        "sentence": model.sentence_prob,
        "infix": model.infix_prob,
        "ln_prefix": model.prefix_logprob,
        "ln_sentence": model.sentence_logprob,
        "next": lambda text: dict(model.next_words(text, top=0)),
    }
    for line in case["lines"]:
        for field in answers.keys() & line.keys():
            expected = approx(line[field], rel=case.get("tolerance", 1e-11), abs=0)
            assert answers[field](line["text"]) == expected, (line["text"], field)


def test_words_come_as_a_text_or_a_sequence(g0):
    for words in " a\tb ", ["a", "b"], ("a", "b"):
        assert g0.prefix_prob(words) == approx(0.1)
    with pytest.raises(TypeError):
        g0.prefix_prob([1, 2])
    with pytest.warns(GrammarWarning, match="holds a space"):
        spaced = Model.from_string("S -> 'New York' 'café' [1]")
    assert spaced.sentence_prob(["New York", "cafe\u0301"]) == 1


def test_surprisal(g0):
    assert g0.surprisal("a b") == approx([1, math.log2(5), -math.log2(0.36)])
    assert g0.surprisal("a", end=False) == approx([1])
    assert g0.surprisal("a c a") == approx([1, math.inf, math.nan, math.nan], nan_ok=True)


def test_next_words_are_ranked_and_cut(g0):
    assert g0.next_words("a", top=1) == [(END, approx(0.6))]
    assert g0.next_words("c") == []


def test_a_long_line_is_parsed_in_stages_to_the_same_answers():
    model = Model.from_string("s -> a s : 0.75 | b : 0.25")
    assert model.next_words("a " * 300) == [("a", approx(0.75)), ("b", approx(0.25))]
    assert model.sentence_logprob("a " * 300 + "b") == approx(math.log(0.75**300 * 0.25))
    impossible = "a " * 100 + "b " + "a " * 100
    assert (model.next_words(impossible), model.prefix_prob(impossible)) == ([], 0)


def test_tree(g0):
    assert g0.tree("a b") == ("(s (s a) (s b))", approx(math.log(0.036)))
    assert g0.tree("c") is None


def test_errors_carry_the_command_lines_message(tmp_path):
    path = tmp_path / "bad.pcfg"
    with pytest.raises(FileNotFoundError, match="bad.pcfg"):
        Model.load(path)
    path.write_text("S -> A [1]\nA -> 'a' [0.x]\n")
    with pytest.raises(Error, match="bad.pcfg:2"):
        Model.load(path)
    with pytest.raises(LimitError, match="--max-file-size"):
        Model.load(path, max_file_size=5)
    with pytest.raises(LimitError, match="--max-words"):
        Model.from_string("s -> a s | a", max_words=2).prefix_prob("a a a")
    with pytest.raises(LimitError, match="--max-memory"):
        Model.from_string("s -> s s | a", max_memory="200K").prefix_prob("a " * 1000)
    with pytest.raises(TypeError, match="did you mean lowercase"):
        Model.from_string("s -> a", lowercas=True)
    with pytest.raises(Error, match="engine"):
        Model.from_string("s -> a", engine="steam")


def test_warnings_point_at_the_caller():
    with pytest.warns(GrammarWarning, match="0.333333") as caught:
        Model.from_string("s -> s s : 0.75 | a : 0.25")
    model = Model.from_string("S -> '<unk>' [1]")
    with pytest.warns(GrammarWarning, match="<unk>") as once:
        assert model.sentence_prob("x") == model.sentence_prob("y") == 1
    assert [warning.filename for warning in (*caught, *once)] == [__file__] * 2
