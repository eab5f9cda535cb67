"""Plan recognition, against the paper and closed forms."""

import math

import pytest
from prefixprob import Error, GrammarWarning, LimitError, Model
from pytest import approx

DRINKS = """
    drink  -> tea : 0.4 | coffee : 0.6
    tea    -> boil steep : 1
    coffee -> boil brew : 0.25 | grind coffee : 0.75
"""


@pytest.fixture(params=["chart", "prover"])
def engine(request):
    return request.param


@pytest.fixture
def drinks(engine):
    return Model.from_string(DRINKS, engine=engine)


def joints(plans):
    return {plan.plan: plan.joint for plan in plans}


def test_the_papers_plan(root, engine):
    model = Model.load(root / "grammars/plans.pcfg", engine=engine)
    plans = model.plans("play clean")
    assert (plans[0].plan, plans[0].joint) == ("St", approx(0.0272, abs=1e-4))
    assert sum(plan.joint for plan in plans) == approx(model.prefix_prob("play clean"))


def test_plans_come_likeliest_first(drinks):
    tea, coffee = drinks.plans(["boil"])
    assert tea == ("tea", approx(0.4), approx(math.log(0.4)), approx(0.4 / 0.55))
    assert coffee == ("coffee", approx(0.15), approx(math.log(0.15)), approx(0.15 / 0.55))
    assert [plan.plan for plan in drinks.plans("")] == ["coffee", "tea"]


def test_what_part_is_observed(drinks):
    assert drinks.plans("boil", observed="complete") == []
    assert joints(drinks.plans("grind boil brew", observed="complete")) == approx(
        {"coffee": 0.6 * 0.75 * 0.25}
    )
    assert joints(drinks.plans("boil", observed="infix")) == approx({"tea": 0.4, "coffee": 0.6})
    assert joints(drinks.plans("grind grind", observed="infix")) == approx(
        {"coffee": 0.6 * 0.75**2}
    )


def test_an_unknown_action_is_explained_only_by_noise(drinks):
    # With a third of the noise each, `go` is replaced, or preceded by a random action, which is
    # the unknown one half of the time.
    noisy = Model.from_string("plan -> go : 1").plans("dance", noise=0.3)
    assert joints(noisy) == approx({"go": 0.2 / 2})
    assert drinks.plans("dance") == []


def test_an_action_that_is_read_as_unk_gets_a_warning():
    with pytest.warns(GrammarWarning, match="<unk>"):
        assert joints(Model.from_string("Plan -> '<unk>' [1]").plans("dance")) == {"<unk>": 1}


def test_the_plans_of_another_symbol(engine):
    model = Model.from_string("day -> wake drink : 1" + DRINKS, engine=engine)
    assert joints(model.plans("wake boil")) == approx({"wake drink": 0.55})
    assert joints(model.plans("wake boil", plans_of="drink")) == approx(
        {"tea": 0.4, "coffee": 0.15}
    )


def test_a_long_case_keeps_its_logarithm():
    (plan,) = Model.from_string(DRINKS).plans(["grind"] * 4000)
    assert (plan.joint, plan.posterior) == (0, 1)
    assert plan.joint_logprob == approx(math.log(0.6) + 4000 * math.log(0.75), abs=1e-9)


def test_bad_questions(drinks):
    with pytest.raises(Error, match="did you mean `drink`"):
        drinks.plans("boil", plans_of="drnk")
    with pytest.raises(Error, match="observed"):
        drinks.plans("boil", observed="suffix")
    for noise in -0.1, 2, math.nan:
        with pytest.raises(Error):
            drinks.plans("boil", noise=noise)
    with pytest.raises(LimitError, match="--max-words"):
        Model.from_string(DRINKS, max_words=1).plans("boil brew", noise=0.1)
