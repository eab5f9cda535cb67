use fastrand::Rng;
use prefixprob_grammar::{Grammar, Masses, Plcg, Terminal};

use super::*;
use crate::testing::{assert_close, chart_logs, random_grammar, random_lines};

const BOTH: [Observed; 2] = [Observed::Complete, Observed::Prefix];

fn options(observed: Observed) -> TrainOptions {
    TrainOptions {
        observed,
        ..TrainOptions::default()
    }
}

fn corpus(lines: &[Vec<Terminal>]) -> Corpus {
    let mut corpus = Corpus::new();
    for line in lines {
        corpus.add(line);
    }
    corpus
}

/// The log-likelihood of the lines that parse, by the chart.
fn likelihood(grammar: &Grammar, lines: &[Vec<Terminal>], observed: Observed) -> f64 {
    let logs = chart_logs(grammar, lines, observed);
    logs.iter().filter(|log| log.is_finite()).sum()
}

fn trainer(grammar: &str, lines: &[&str], options: TrainOptions) -> Trainer {
    let grammar: Grammar = grammar.parse().unwrap();
    let words = |line: &&str| {
        line.split_whitespace()
            .map(|w| grammar.terminal(w).unwrap())
            .collect()
    };
    let corpus = corpus(&lines.iter().map(words).collect::<Vec<_>>());
    Trainer::new(AnyGrammar::Pcfg(grammar), corpus, options).unwrap()
}

fn weights(trainer: &Trainer) -> Vec<f64> {
    let rules = trainer.estimate.weighted().rules();
    rules.map(|rule| rule.weight.to_f64()).collect()
}

#[track_caller]
fn assert_weights(trainer: &Trainer, expected: &[f64], tolerance: f64) {
    assert_eq!(weights(trainer).len(), expected.len());
    for (found, &expected) in weights(trainer).into_iter().zip(expected) {
        assert_close(found, expected, tolerance, "a weight");
    }
}

#[test]
fn expected_counts_are_the_derivatives_of_the_charts_likelihood() {
    const STEP: f64 = 1e-6;
    let mut checked = 0;
    for (seed, observed) in (0..200).zip(BOTH.into_iter().cycle()) {
        let random = &mut Rng::with_seed(seed);
        let grammar = random_grammar(random, true);
        let lines = random_lines(random, 24, 7);
        let distinct = corpus(&lines).into_lines();
        let go_on = &mut |_| ControlFlow::Continue(());
        let found = expect(&grammar, &distinct, &options(observed), go_on).unwrap();
        let what = format!("seed {seed}");
        let expected = likelihood(&grammar, &lines, observed);
        assert_close(found.log_likelihood(&distinct), expected, 1e-10, &what);
        // So near a critical point, a finite difference says little.
        if critical::stalls(&found) || found.seen.iter().sum::<f64>() > 1e4 {
            continue;
        }
        for (number, rule) in grammar.rules().enumerate() {
            let nudged = |step: f64| {
                let mut nudged = grammar.clone();
                nudged.set_weight(number, rule.weight * Wide::from_ln(step));
                likelihood(&nudged, &lines, observed)
            };
            let count = found.seen[number] + found.unseen.as_ref().unwrap()[number];
            let slope = (nudged(STEP) - nudged(-STEP)) / (2.0 * STEP);
            assert_close(count, slope, 1e-5, &format!("{what}, rule {number}"));
            checked += usize::from(count > 0.0);
        }
    }
    assert!(checked > 500, "only {checked} counts were above zero");
}

#[test]
fn no_round_lowers_the_likelihood() {
    let mut gains = 0;
    for seed in 0..240 {
        let random = &mut Rng::with_seed(seed);
        let (observed, left_corner) = (BOTH[seed as usize % 2], seed % 4 < 2);
        let grammar = random_grammar(random, !left_corner);
        let lines = random_lines(random, 12, 5);
        let grammar = match left_corner {
            true => AnyGrammar::Plcg(Plcg::uniform(&grammar).unwrap()),
            false => AnyGrammar::Pcfg(grammar),
        };
        let mut trainer = Trainer::new(grammar, corpus(&lines), options(observed)).unwrap();
        let mut before = likelihood(trainer.estimate.weighted(), &lines, observed);
        for round in 0..8 {
            let what = format!("seed {seed}, round {round}");
            match trainer.round() {
                Err(TrainError::NothingParses { .. }) if before == 0.0 && round == 0 => break,
                round => assert_close(round.unwrap().log_likelihood, before, 1e-8, &what),
            }
            let after = likelihood(trainer.estimate.weighted(), &lines, observed);
            assert!(after >= before - 1e-9, "{what}: from {before} to {after}");
            gains += usize::from(after > before + 1e-6);
            before = after;
        }
    }
    assert!(gains > 600, "only {gains} rounds gained anything");
}

#[test]
fn with_a_pseudo_count_no_round_lowers_the_posterior() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let grammar = random_grammar(random, false);
        let grammar = match seed % 4 < 2 {
            true => AnyGrammar::Plcg(Plcg::uniform(&grammar).unwrap()),
            false => AnyGrammar::Pcfg(grammar),
        };
        let mut options = options(BOTH[seed as usize % 2]);
        options.pseudo_count = Wide::new(0.5);
        let corpus = corpus(&random_lines(random, 12, 5));
        let mut trainer = Trainer::new(grammar, corpus, options).unwrap();
        let mut before = f64::NEG_INFINITY;
        while trainer.rounds < 6 && trainer.round().is_ok() {
            assert!(trainer.last_objective >= before - 1e-9, "seed {seed}");
            before = trainer.last_objective;
        }
    }
}

#[test]
fn threads_change_no_bit() {
    let grammar: Grammar = "s -> s s | s | x s y | x | y | ".parse().unwrap();
    let lines = random_lines(&mut Rng::with_seed(1), 400, 14);
    let trained = |threads| {
        let options = TrainOptions {
            threads,
            ..TrainOptions::default()
        };
        let grammar = AnyGrammar::Pcfg(grammar.clone());
        let mut trainer = Trainer::new(grammar, corpus(&lines), options).unwrap();
        let logs = [(); 2].map(|()| trainer.round().unwrap().log_likelihood);
        (logs, weights(&trainer))
    };
    assert_eq!(trained(1), trained(5));
}

#[test]
fn long_lines_do_not_underflow() {
    // Every parse of n words uses s -> s s exactly n − 1 times, and there are Catalan(n − 1).
    let line = "a ".repeat(120);
    let grammar = "s -> s s : 0.001 | a : 0.001 | b : 0.998";
    let mut ambiguous = trainer(grammar, &[&line, "b"], TrainOptions::default());
    let catalan: f64 = (2..=119)
        .map(|k| (f64::from(119 + k) / f64::from(k)).ln())
        .sum();
    let expected = catalan + 239.0 * 0.001f64.ln() + 0.998f64.ln();
    assert_close(
        ambiguous.round().unwrap().log_likelihood,
        expected,
        1e-12,
        "ln L",
    );
    assert_weights(&ambiguous, &[119.0 / 240.0, 0.5, 1.0 / 240.0], 1e-12);

    // These would not finish if they took quadratic time or more.
    let line = "a b ".repeat(50_000);
    for (grammar, last) in [("s -> a s | b s | b", 2), ("s -> s b | s a | a", 2)] {
        let mut linear = trainer(grammar, &[&line], TrainOptions::default());
        let found = linear.round().unwrap().log_likelihood;
        assert_close(found, -1e5 * 3f64.ln(), 1e-12, grammar);
        assert_close(weights(&linear)[last], 1e-5, 1e-14, grammar);
    }
}

#[test]
fn long_rules_of_optional_symbols_take_no_exponential_time() {
    // One x in any of 60 places.
    let grammar = format!("s -> {}\no -> x | ", "o ".repeat(60));
    let mut trainer = trainer(&grammar, &["x"], TrainOptions::default());
    let found = trainer.round().unwrap().log_likelihood;
    assert_close(found, (60.0 * 0.5f64.powi(60)).ln(), 1e-12, "ln L");
    assert_weights(&trainer, &[1.0, 1.0 / 60.0, 59.0 / 60.0], 1e-12);
}

#[test]
fn a_stiff_unit_cycle_is_counted_exactly() {
    let grammar = "s -> t : 0.99999999999999 | a : 1e-14\nt -> s : 1";
    let mut trainer = trainer(grammar, &["a"], TrainOptions::default());
    assert_close(trainer.round().unwrap().log_likelihood, 0.0, 1e-12, "ln L");
    assert_close(weights(&trainer)[1] * 1e14, 1.0, 1e-9, "the exit");
}

#[test]
fn unused_nonterminals_keep_their_weights() {
    let grammar = "s -> a : 0.5 | u : 0.5\nu -> b : 0.3 | c : 0.7";
    let mut trainer = trainer(grammar, &["a"], TrainOptions::default());
    trainer.round().unwrap();
    assert_eq!(weights(&trainer), [1.0, 0.0, 0.3, 0.7]);
}

#[test]
fn a_pseudo_count_is_added_to_every_rule() {
    let options = TrainOptions {
        pseudo_count: Wide::ONE,
        ..TrainOptions::default()
    };
    let mut trainer = trainer("s -> a | b | c", &["a", "a", "b"], options);
    trainer.round().unwrap();
    assert_weights(&trainer, &[3.0 / 6.0, 2.0 / 6.0, 1.0 / 6.0], 1e-15);
}

#[test]
fn a_critically_empty_symbol_keeps_its_weights() {
    let mut trainer = trainer(
        "s -> e a | e b\ne -> e e | ",
        &["a", "a", "b"],
        TrainOptions::default(),
    );
    trainer.round().unwrap();
    assert_weights(&trainer, &[2.0 / 3.0, 1.0 / 3.0, 0.5, 0.5], 1e-12);
}

#[test]
fn prefixes_train_a_grammar_that_starts_critical() {
    // Longer prefixes are likeliest at the critical point itself; the words' shares are free.
    let lines = ["a a b", "a a", "a b a"];
    let mut trainer = trainer(
        "s -> s s | w\nw -> a | b",
        &lines,
        options(Observed::Prefix),
    );
    while !trainer.round().unwrap().converged {}
    assert_weights(&trainer, &[0.5, 0.5, 0.75, 0.25], 1e-4);
}

#[test]
fn one_round_gives_back_the_mass_that_was_lost() {
    for observed in BOTH {
        let mut trainer = trainer("s -> s s : 0.9 | a : 0.1", &["a", "a a"], options(observed));
        trainer.round().unwrap();
        let grammar = trainer.estimate.weighted();
        let mass = Masses::of(grammar).unwrap().total(grammar.start());
        assert_close(mass.to_f64(), 1.0, 1e-12, "the mass");
    }
}

#[test]
fn lines_that_do_not_parse_are_reported_once() {
    let options = TrainOptions {
        max_memory: 1 << 16,
        ..TrainOptions::default()
    };
    let long = "a ".repeat(200);
    let mut trainer = trainer("s -> s s | a | b c", &["a", "c", &long, "b c"], options);
    let expected = [(1, Unparsed::Impossible), (2, Unparsed::TooLarge)];
    assert_eq!(trainer.round().unwrap().unparsed, expected);
    assert_eq!(trainer.round().unwrap().unparsed, []);
    assert_weights(&trainer, &[0.0, 0.5, 0.5], 1e-15);
}

#[test]
fn a_corpus_of_which_nothing_parses_is_an_error() {
    for lines in [&["b a"][..], &[]] {
        let outcome = trainer("s -> a b", lines, TrainOptions::default()).round();
        assert!(matches!(outcome, Err(TrainError::NothingParses { .. })));
    }
}

#[test]
fn an_interrupted_round_changes_nothing() {
    let mut trainer = trainer("s -> a s | a", &["a a a"], TrainOptions::default());
    let outcome = trainer.round_watched(|_| ControlFlow::Break(()));
    assert!(matches!(outcome, Err(TrainError::Interrupted)));
    assert_eq!(weights(&trainer), [0.5, 0.5]);
}
