//! PRISM's declarations and settings.

use crate::{COIN, assert_all_hold, assert_prob, load, try_load};

#[test]
fn the_ways_to_set_a_switch() {
    for setting in [
        "values(s, [a,b]). :- set_sw(s, [0.25, 0.75]).",
        ":- set_sw(s, [1/4, 3/4]). values(s, [a,b]).",
        "values(s, [a,b]). :- set_sw(s, uniform), set_sw(s, 0.25+0.75).",
        "values(s, [a,b]). ?- set_sw(s, 1:3).",
        "values(s, [a,b]). :- set_sw(s, f_geometric(3, asc)).",
        "values(s, [a,b], [0.25, 0.75]).",
        "values(s, [a,b], (a@0.5, set@[0.25, 0.75])).",
        "values_x(s, [a,b], fix@[0.25, 0.75]).",
        "values(s, [a,b,c,d]).",
        "values(s, [b,a,b,b]).",
        "values(s, [a,1-3]).",
        "values(s, [a,0-10@5]).",
        "values(s, Vs) :- findall(V, v(V), Vs). v(a). v(b). v(c). v(d).",
        "values(s, [a,b]). :- set_prism_flag(default_sw, f_geometric(3, asc)).",
        "values(s, [a,b]). :- initialization(go). go :- P is 1/4, Q is 1-P, set_sw(s, [P,Q]).",
        "values(_, [a,b]). :- forall(member(S, [r,s]), set_sw(S, [0.25, 0.75])).",
        "values(s, [a,b]). :- set_sw(s, uniform), set_sw_all(_, [0.25, 0.75]).",
        "values(s, [a,b]). :- fix_sw(s, [0.5, 0.5]), unfix_sw(s), set_sw(s, [0.25, 0.75]).",
        "values(s, [a,b]). :- set_prism_flag(error_on_invalid_distribution, off), set_sw(s, [0.25, 7]).",
    ] {
        assert!(
            try_load(setting).unwrap().warnings().is_empty(),
            "{setting}"
        );
        assert_prob(&mut load(setting), "msw(s, a)", 0.25);
    }
}

#[test]
fn a_pattern_declares_a_family_and_the_first_match_holds() {
    let mut prover = load(
        "values(out(end), [stop]). values(out(_), [a,b]). values(go(X), [X, home]). :- set_sw(out(1), [0.1, 0.9]).",
    );
    for (goal, expected) in [
        ("msw(out(end), stop)", 1.0),
        ("msw(out(end), a)", 0.0),
        ("msw(out(1), a)", 0.1),
        ("msw(out(f(2)), a)", 0.5),
        ("msw(go(sea), sea)", 0.5),
    ] {
        assert_prob(&mut prover, goal, expected);
    }
}

#[test]
fn declarations_can_be_asked_about() {
    assert_all_hold(
        "values(a, [1-3]). values(f(_), [x], [1.0]). :- set_sw(a, 1:1:2), set_prism_flag(epsilon, 0.1).",
        r"values(a, [1,2,3]), get_values(f(9), [x]), \+ values(b, _), \+ get_values(b, _)
          findall(S, values(S, _), [a, f(_)])
          get_sw(a, [unfixed, [1,2,3], [0.25,0.25,0.5]])
          get_prism_flag(epsilon, 0.1), get_prism_flag(error_on_cycle, off)",
    );
}

#[test]
fn a_value_may_be_partly_bound() {
    let mut prover = load("values(r, [rule(s,[a]), rule(s,[b]), rule(t,[a]), none]).");
    assert_prob(&mut prover, "msw(r, rule(s, _))", 0.5);
    assert_prob(&mut prover, "X = a, msw(r, rule(t, [X]))", 0.25);
}

#[test]
fn a_fixed_switch_keeps_its_probabilities() {
    let program = format!("{COIN}:- fix_sw(coin, [0.1, 0.9]).\n:- set_sw(coin, uniform).");
    assert_eq!(try_load(&program).unwrap().warnings()[0].line(), Some(3));
    assert_prob(&mut load(&program), "msw(coin, heads)", 0.1);
}

#[test]
fn a_goal_changes_nothing_for_the_next() {
    let mut prover = load(&format!("{COIN}:- dynamic seen/0."));
    assert_prob(
        &mut prover,
        "set_sw(coin, 1:9), assertz(seen), msw(coin, heads)",
        0.1,
    );
    assert_prob(&mut prover, r"\+ seen, msw(coin, heads)", 0.5);
}

#[test]
fn settings_that_nobody_has_called_get_a_warning() {
    let mut prover = load(&format!(
        "{COIN}values(die(_), [1-4]). values(other, [x]).
         bias :- set_sw(coin, [0.1, 0.9]).
         load(N) :- set_sw(die(N), 1:1:1:7)."
    ));
    for (goal, setter) in [
        ("msw(coin, heads)", "bias/0"),
        ("msw(coin, heads)", "bias/0"),
        ("load(1), msw(die(2), 4)", "load/1"),
    ] {
        let proof = prover.prove(goal).unwrap();
        assert!(proof.warnings()[0].message().contains(setter), "{goal}");
    }
    assert_prob(
        &mut prover,
        "bias, load(2), msw(coin, heads), msw(die(2), 4), msw(other, x)",
        0.07,
    );
}
