//! A search without end stops, and names what was growing.

use prefixprob_prover::{Limit, Options, Program, Prover};
use prefixprob_text::{Limits, Source};

use crate::{COIN, assert_prob};

/// Each is on line 3, and takes more and more memory.
const GROWING: [&str; 7] = [
    "up(N) :- msw(coin, heads), M is N + 1, up(M).",
    "up(0). up(s(N)) :- msw(coin, heads), up(_), up(N).",
    "up(N) :- up(N), true, N = 0.",
    "up(N) :- up([N|N]).",
    "up(N) :- msw(coin, _), up(N). :- p_not_table up/1.",
    "up(_) :- findall(N, between(1, inf, N), _).",
    "up(_) :- between(1, inf, N), assertz(seen(N)), fail.",
];

fn prover(rules: &str, options: &Options) -> Prover {
    let source = Source::from_text("p.psm", format!("{COIN}top :- up(0).\n{rules}"));
    Prover::new(&Program::load_with(&source, options).unwrap())
}

#[track_caller]
fn assert_stops(rules: &str, options: &Options, limit: Limit, stated: &str) {
    let mut prover = prover(rules, options);
    let goal = if rules.starts_with("up(0)") {
        "up(_)"
    } else {
        "top"
    };
    let error = prover.prove(goal).map(drop).expect_err(rules);
    let message = error.diagnostic().message();
    assert!(
        message.contains(stated) && message.contains("up/1"),
        "{rules}: {error}"
    );
    assert_eq!(
        (error.limit(), error.diagnostic().line()),
        (Some(limit), Some(3)),
        "{rules}"
    );
    assert_prob(&mut prover, "msw(coin, heads)", 0.5);
}

#[test]
fn at_the_limit_on_steps() {
    for rules in GROWING
        .into_iter()
        .chain(["up(N) :- up(N).", "up(_) :- repeat, fail."])
    {
        assert_stops(
            rules,
            &Options::default().max_steps(200_000),
            Limit::Steps,
            "200000 steps",
        );
    }
}

#[test]
fn at_the_limit_on_memory() {
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    for rules in GROWING {
        assert_stops(
            rules,
            &Options::default().limits(&limits),
            Limit::Memory,
            "1M of memory",
        );
    }
}

#[test]
fn one_step_cannot_take_all_memory() {
    let mut prover = prover("up(_) :- functor(_, f, 100000000000).", &Options::default());
    assert_eq!(
        prover.prove("top").unwrap_err().limit(),
        Some(Limit::Memory)
    );
}

#[test]
fn a_directive_without_end_stops_too() {
    let source = Source::from_text("p.psm", "spin :- spin.\n:- spin.");
    let error = Program::load_with(&source, &Options::default().max_steps(10_000)).unwrap_err();
    assert!(
        error.limit() == Some(Limit::Steps) && error.to_string().contains("spin/0"),
        "{error}"
    );
}

#[test]
fn each_goal_has_the_whole_limit() {
    let mut prover = prover(
        "up(1000) :- !. up(N) :- M is N + 1, up(M).",
        &Options::default().max_steps(10_000),
    );
    (0..50).for_each(|_| assert_prob(&mut prover, "top", 1.0));
}

#[test]
fn a_program_that_is_too_large_is_refused_as_it_is_read() {
    let mut limits = Limits::default();
    limits.max_memory = 1 << 20;
    let facts: String = (0..20_000)
        .map(|number| format!("f({number}).\n"))
        .collect();
    for text in [
        facts,
        "f(".repeat(100_000),
        format!("f([{}", "a,".repeat(100_000)),
    ] {
        let source = Source::from_text("p.psm", text);
        let error = Program::load_with(&source, &Options::default().limits(&limits)).unwrap_err();
        assert!(
            error.limit() == Some(Limit::Memory) && error.to_string().contains("1M"),
            "{error}"
        );
    }
}
