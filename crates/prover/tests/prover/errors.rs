//! A fault is named with its line, and a doubtful result gets a warning.

use crate::{COIN, assert_prob, error, load, try_load};

#[test]
fn a_fault_is_named_with_its_line() {
    for (fourth_line, cause) in [
        ("bad :- helper(1).", "helper/1 is not defined"),
        ("bad :- maplist(helper, [1]).", "helper/1 is not defined"),
        ("bad :- top(1).", "did you mean top/0?"),
        ("bad :- learn([top]).", "commands for learning"),
        ("bad :- prob(top).", "top level"),
        ("bad :- msw(die, 1).", "switch die is not declared"),
        ("bad :- msw(_, heads).", "name of the switch is unbound"),
        (
            "bad :- msw(out(_), a). values(out(_), [a]).",
            "out(A) has an unbound variable",
        ),
        ("bad :- msw(s, a). values(s, a).", "must be a list"),
        (":- set_sw(die, [1.0]).", "switch die is not declared"),
        (":- set_sw(coin, [0.5, 0.6]).", "sum to 1.1"),
        (":- set_sw(coin, [0.5, 0.4999]).", "sum to 0.9999"),
        (
            ":- set_sw(coin, [1.5, -0.5]).",
            "cannot have the distribution",
        ),
        (":- set_sw(coin, [1.0]).", "2 values, but is given 1"),
        ("values(unused, [a,b], [0.5, 0.2]).", "sum to 0.7"),
        (":- msw(coin, _).", "random sample"),
        (":- helper.", "helper/0 is not defined"),
        (":- learn([top]).", "learn/1 is not defined"),
        ("bad :- prob(top, _).", "prob/2 is not defined"),
        (":- set_prolog_flag(double_quotes, atom).", "always codes"),
        (":- p_table top.", "name/arity"),
        ("msw(coin, edge).", "cannot be redefined"),
        ("bad, worse.", "mistyped as a comma"),
        ("7 :- top.", "cannot be the head"),
        ("bad :- top, 7.", "7 is not a goal"),
        ("bad :- call(_).", "found an unbound variable"),
        ("bad :- _ is _ + 1.", "expected a number"),
        ("bad :- _ is a + 1.", "a/0 is not an arithmetic function"),
        ("bad :- _ is 1 / 0.", "divides by zero"),
        ("bad :- _ is 1 mod 0.", "divides by zero"),
        ("bad :- _ is 2 ** 63.", "64-bit"),
        ("bad :- _ is 1.5 mod 2.", "needs integers"),
        ("bad :- length(a, _).", "expected a list"),
        ("bad :- X = f(X), copy_term(X, _).", "cyclic"),
        ("bad :- assertz(append(a, b, c)).", "built in"),
        ("bad :- throw(oops).", "throws oops"),
        (
            r":- table bad/0, worse/0. bad :- \+ worse. worse :- bad.",
            "in turn depends on it",
        ),
    ] {
        let error = error(
            &format!("{COIN}top :- msw(coin, heads),\n  bad.\n{fourth_line}"),
            "top",
        );
        let text = error.to_string();
        assert!(
            text.starts_with("p.psm:4: ") && text.contains(cause),
            "{fourth_line}: {text}"
        );
        assert_eq!(error.limit(), None);
    }
}

#[test]
fn the_prover_is_as_good_as_new_after_an_error() {
    let mut prover = load(&format!(
        "{COIN}values(f(_), [a], [0.5]). loop(G) :- msw(coin, X), ( X = heads -> loop(G) ; G )."
    ));
    for goal in [
        "loop(",
        "loop(findall(_, nope, _))",
        "loop(msw(f(1), a))",
        "loop(msw(f(1), a))",
    ] {
        assert!(prover.prove(goal).is_err(), "{goal}");
        assert_prob(&mut prover, "loop(msw(coin, tails))", 0.5);
    }
}

#[test]
fn a_cycle_is_an_error_only_with_the_flag_on() {
    let program = |value| {
        format!(
            "{COIN}:- set_prism_flag(error_on_cycle, {value}). loop :- msw(coin, X), ( X = heads -> loop ; true )."
        )
    };
    assert_prob(&mut load(&program("off")), "loop", 1.0);
    assert_prob(&mut load(&program("on")), "msw(coin, heads)", 0.5);
    assert!(
        error(&program("on"), "loop")
            .to_string()
            .contains("cycle through loop")
    );
}

#[test]
fn an_infinite_sum_names_its_goals() {
    for rules in [
        "top :- top. top :- msw(coin, heads).",
        "top :- top, top. top :- msw(coin, heads).",
    ] {
        let error = error(&format!("{COIN}{rules}"), "top");
        assert!(
            error.is_unsolved() && error.to_string().contains("of top: the sum is infinite"),
            "{error}"
        );
    }
}

#[test]
fn a_doubtful_result_gets_a_warning() {
    let mut prover = load(&format!(
        r"{COIN}either :- msw(coin, _). either :- msw(coin, heads), msw(coin, heads).
          hidden :- msw(coin, heads), either.
          cut :- msw(coin, _), !.
          negated :- \+ msw(coin, heads).
          asked :- ( msw(coin, heads) -> true ; true ).
          found :- findall(X, msw(coin, X), _)."
    ));
    for (goal, cause) in [
        (
            "either",
            "either comes to 1.25, which is above 1: the program breaks the exclusiveness condition",
        ),
        ("hidden", "either comes to 1.25"),
        ("cut", "p.psm:4: a cut"),
        ("negated", "p.psm:5: a cut"),
        ("asked", "p.psm:6: a cut"),
        ("found", "p.psm:7: a cut"),
    ] {
        let warning = prover.prove(goal).unwrap().warnings()[0].to_string();
        assert!(warning.contains(cause), "{goal}: {warning}");
    }
}

#[test]
fn a_likely_slip_gets_a_warning_at_loading() {
    for (second_line, cause) in [
        (":- member(a, []).", "directive failed"),
        (":- p_table tpo/0.", "no clause"),
        (":- prob(top).", "only prints"),
        (
            ":- ( prob(top, P) ; P = 0 ), nope(P).",
            "prob/2 is not built in",
        ),
    ] {
        let program = try_load(&format!("top.\n{second_line}")).unwrap();
        let warning = &program.warnings()[0];
        assert!(
            warning.line() == Some(2) && warning.message().contains(cause),
            "{warning}"
        );
    }
}
