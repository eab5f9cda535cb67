use prefixprob_grammar::{AnyGrammar, Plcg};
use prefixprob_plan::{
    Error, Log, LogOptions, Noise, Observed, OpenRuns, Options, Recognizer, Unexplained,
};
use prefixprob_text::{Limits, Lines};

use crate::{assert_close, joint, pcfg, recognizer, run};

const HOUSEWORK: &str = "S -> Pl : 0.1 | St : 0.4 | Cl : 0.3 | Mo : 0.2
    Pl -> play : 0.5 | play Pl : 0.3 | Cl : 0.1 | Mo : 0.1
    St -> study : 0.1 | study St : 0.3 | Pl St : 0.2 | Cl St : 0.4
    Cl -> clean : 0.4 | clean Cl : 0.5 | Pl Cl : 0.1
    Mo -> mow : 0.3 | mow Mo : 0.1 | Pl Mo : 0.4 | Cl Mo : 0.2";

/// A PCFG, and the PLCG with the same distribution over trees.
fn twins(text: &str) -> [AnyGrammar; 2] {
    let grammar = pcfg(text);
    [
        AnyGrammar::Plcg(Plcg::from_pcfg(grammar.cfg()).unwrap()),
        grammar,
    ]
}

#[test]
fn the_papers_example() {
    for grammar in twins(HOUSEWORK) {
        let recognizer = recognizer(&grammar, |_| {});
        let mut run = run(&recognizer, "play clean");
        let best = run.ranking().unwrap().plans[0];
        assert_eq!(recognizer.plans()[best.plan], "St");
        assert!((0.0272..0.0273).contains(&best.joint.to_f64()));
        let tree = run.tree(best.plan).unwrap().unwrap();
        assert_eq!(tree.to_string(), "(S (St (Pl play) (St (Cl clean Cl) St)))");
        assert_close(tree.prob().to_f64(), 0.4 * 0.2 * 0.5 * 0.4 * 0.5);
    }
}

#[test]
fn the_plan_of_a_recursive_start_symbol_is_the_topmost_rule() {
    for grammar in twins("s -> s s : 0.4 | a : 0.3 | b : 0.3") {
        let recognizer = recognizer(&grammar, |_| {});
        // Half of all sentences begin with a.
        assert_close(joint(&recognizer, "a", "s s"), 0.4 * 0.5);
        assert_close(joint(&recognizer, "a", "a"), 0.3);
        assert_eq!(joint(&recognizer, "a b", "a"), 0.0);
    }
}

#[test]
fn a_choice_after_a_loop_is_shared_out_even_if_consistency_is_assumed() {
    let grammar = pcfg("Day -> wait Day : 0.5 | S : 0.5\nS -> a : 0.25 | b T : 0.75\nT -> c : 0.5");
    for (assume, ending) in [(false, 0.5), (true, 1.0)] {
        let recognizer = recognizer(&grammar, |options| {
            options.plans_of = Some("S".to_owned());
            options.model.assume_consistent = assume;
        });
        assert_close(joint(&recognizer, "wait wait", "a"), 0.25 * 0.25);
        assert_close(joint(&recognizer, "wait wait", "b T"), 0.25 * 0.75 * ending);
        assert_close(joint(&recognizer, "", "b T"), 0.75 * ending);
    }
}

#[test]
fn plans_of_needs_a_symbol_that_is_used_exactly_once() {
    let outcome = |grammar: &str, symbol: &str| {
        let mut options = Options::default();
        options.plans_of = Some(symbol.to_owned());
        Recognizer::new(&pcfg(grammar), &options).err()
    };
    for grammar in [
        "D -> S S\nS -> a | b",
        "D -> S\nS -> a S | b",
        "D -> S D | S\nS -> a",
    ] {
        assert!(matches!(
            outcome(grammar, "S"),
            Some(Error::UsedTwice { .. })
        ));
    }
    for grammar in [
        "D -> S | a\nS -> a | b",
        "D -> a\nS -> b",
        "D -> E\nE -> | S\nS -> a",
    ] {
        assert!(matches!(
            outcome(grammar, "S"),
            Some(Error::NotAlwaysUsed { .. })
        ));
    }
    assert!(
        outcome("D -> Task\nTask -> a", "task")
            .unwrap()
            .to_string()
            .contains("`Task`")
    );
    // Rules that no sentence uses do not count.
    let unused =
        "D -> N S : 1 | S S : 0\nN -> a : 0.5 | S X : 0.5\nX -> X : 1\nS -> b : 1\nU -> S S : 1";
    let recognizer = recognizer(&pcfg(unused), |options| {
        options.plans_of = Some("S".to_owned())
    });
    assert_close(joint(&recognizer, "a b", "b"), 0.5);
}

#[test]
fn an_unexplained_case_says_where_it_fails() {
    let grammar = pcfg("S -> a b c d | a a");
    for (observed, actions, failure) in [
        (Observed::Prefix, "a b a d", Unexplained::Impossible(2)),
        (Observed::Prefix, "b nap", Unexplained::Impossible(0)),
        (Observed::Prefix, "a nap d", Unexplained::Unknown(1)),
        (Observed::Complete, "a b", Unexplained::Unfinished),
        (Observed::Complete, "a a a", Unexplained::Impossible(2)),
        (Observed::Infix, "b c d a b", Unexplained::Impossible(3)),
    ] {
        for engine in ["chart", "prover"] {
            let recognizer = recognizer(&grammar, |options| {
                (options.observed, options.model.engine) = (observed, engine.parse().unwrap());
            });
            assert_eq!(
                run(&recognizer, actions).ranking().unwrap().failure,
                Some(failure)
            );
        }
    }
}

#[test]
fn a_plan_far_behind_keeps_its_probability_and_can_win() {
    let grammar =
        pcfg("S -> A : 0.5 | B : 0.5\nA -> x A : 0.9 | x : 0.1\nB -> x B : 0.01 | y : 0.99");
    let recognizer = recognizer(&grammar, |_| {});
    let mut run = run(&recognizer, &"x ".repeat(1000));
    let behind = 0.5f64.ln() + 1000.0 * 0.01f64.ln();
    assert_close(run.ranking().unwrap().plans[1].joint.ln(), behind);
    run.push("y");
    let winner = run.ranking().unwrap().plans[0];
    assert_close(winner.joint.ln(), behind + 0.99f64.ln());
    assert_close(winner.posterior.to_f64(), 1.0);
}

/// The limit on memory would stop a chart that is quadratic.
#[test]
fn noise_keeps_a_linear_grammar_linear() {
    let length = 4000;
    for loop_rule in ["x y A", "A x y"] {
        let grammar = pcfg(&format!(
            "S -> A : 0.5 | z : 0.5\nA -> {loop_rule} : 0.9 | x y : 0.1"
        ));
        let recognizer = recognizer(&grammar, |options| {
            options.noise = Noise::new(0.03).unwrap();
            options.model.limits.max_memory = 6000 * length as u64;
        });
        let ranking = run(&recognizer, &"x y ".repeat(length / 2))
            .ranking()
            .unwrap();
        let clean = 0.5f64.ln() + (length / 2 - 1) as f64 * 0.9f64.ln();
        let without_slips = clean + length as f64 * 0.97f64.ln();
        assert!((without_slips..clean).contains(&ranking.plans[0].joint.ln()));
    }
}

#[test]
fn next_actions_are_over_all_plans() {
    let grammar = pcfg("S -> a b : 0.2 | a c : 0.4 | a : 0.1 | c a b : 0.3");
    for engine in ["chart", "prover"] {
        for (observed, expected) in [
            (
                Observed::Prefix,
                [(Some("c"), 4.0 / 7.0), (Some("b"), 2.0 / 7.0)],
            ),
            (Observed::Infix, [(Some("b"), 0.5), (Some("c"), 0.4)]),
        ] {
            let recognizer = recognizer(&grammar, |options| {
                (options.observed, options.model.engine) = (observed, engine.parse().unwrap());
            });
            let next = run(&recognizer, "a").next_actions(2).unwrap();
            assert_eq!(next.len(), 2);
            for ((action, prob), (expected_action, expected_prob)) in next.into_iter().zip(expected)
            {
                assert_eq!(action, expected_action);
                assert_close(prob.to_f64(), expected_prob);
            }
        }
    }
}

#[test]
fn open_runs_agree_with_fresh_ones_whatever_is_dropped_or_late() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut text = "case,action,time\n".to_owned();
    for time in 0..600 {
        let action = ["play", "clean", "mow", "study"][random.usize(..10) / 3];
        text += &format!(
            "{},{action},{}\n",
            random.usize(..60),
            time + random.usize(..100)
        );
    }
    for max_memory in [1 << 20, 1 << 32] {
        let recognizer = recognizer(&pcfg(HOUSEWORK), |options| {
            options.model.limits.max_memory = max_memory
        });
        let lines = Lines::from_reader("-", std::io::Cursor::new(text.clone()), &Limits::default());
        let mut log = Log::new(lines, &LogOptions::default()).unwrap();
        let (events, mut runs, mut count) = (log.events().unwrap(), OpenRuns::new(&recognizer), 0);
        while let Some(event) = events.next_event().unwrap() {
            let fresh = run(&recognizer, &event.actions().collect::<Vec<_>>().join(" ")).ranking();
            assert_eq!(runs.advance(event).ranking().unwrap(), fresh.unwrap());
            count += 1;
        }
        assert_eq!(count, 600);
        assert_eq!(runs.reread() > 0, max_memory == 1 << 20);
    }
}

#[test]
fn infixes_of_looping_linear_grammars_agree_with_the_prover() {
    let mut random = fastrand::Rng::with_seed(5);
    for loops in [
        "A -> x A : 0.5 | y x B : 0.3 | : 0.1\nB -> y B : 0.4 | A : 0.3 | W W A : 0.2 | y : 0.1",
        "A -> A x : 0.5 | B y x : 0.3 | : 0.1\nB -> B y : 0.4 | A : 0.3 | A W W : 0.2 | y : 0.1",
    ] {
        let grammar = pcfg(&format!(
            "S -> A : 0.4 | B : 0.6\n{loops}\nW -> x : 0.3 | y : 0.7"
        ));
        let [chart, prover] = ["chart", "prover"].map(|engine| {
            recognizer(&grammar, |options| {
                options.observed = Observed::Infix;
                options.model.engine = engine.parse().unwrap();
            })
        });
        for length in (0..8).chain(0..8) {
            let text: String = (0..length)
                .map(|_| ["x ", "y "][random.usize(..2)])
                .collect();
            for plan in ["A", "B"] {
                assert_close(joint(&chart, &text, plan), joint(&prover, &text, plan));
            }
        }
    }
}

#[test]
fn a_long_infix_of_a_linear_grammar_takes_linear_memory() {
    // A run of n x's begins at the start, or after any of the 3 y's that a case has on average.
    // Two such runs in one case are too rare to count.
    let length = 4000;
    for rules in ["x A : 0.6 | y A : 0.3", "A x : 0.6 | A y : 0.3"] {
        let grammar = pcfg(&format!("S -> A : 1\nA -> {rules} | z : 0.1"));
        let recognizer = recognizer(&grammar, |options| {
            options.observed = Observed::Infix;
            options.model.limits.max_memory = 6000 * length as u64;
        });
        let ranking = run(&recognizer, &"x ".repeat(length)).ranking().unwrap();
        let expected = 4f64.ln() + length as f64 * 0.6f64.ln();
        assert!((ranking.plans[0].joint.ln() - expected).abs() < 1e-9);
    }
}
