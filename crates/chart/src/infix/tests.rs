//! The sweeps against closed forms, and against the direct method, which shares nothing with them
//! but the circuit. The compiler's tests compare them with the prover and with an enumeration.

use prefixprob_grammar::Symbol;

use super::*;

/// A grammar over two or three words, with empty rules, unit cycles and often lost mass.
fn random_grammar(rng: &mut fastrand::Rng) -> Grammar {
    let mut grammar = Grammar::new("n0");
    let nonterminals: Vec<_> = (0..rng.usize(1..5))
        .map(|k| grammar.add_nonterminal(&format!("n{k}")))
        .collect();
    let words: Vec<_> = (0..rng.usize(2..4))
        .map(|k| grammar.add_terminal(&format!("w{k}")))
        .collect();
    for &lhs in &nonterminals {
        let weights: Vec<f64> = (0..rng.usize(2..6)).map(|_| 0.02 + rng.f64()).collect();
        for weight in &weights {
            let rhs: Vec<Symbol> = (0..rng.usize(0..4))
                .map(|_| match rng.bool() {
                    true => words[rng.usize(..words.len())].into(),
                    false => nonterminals[rng.usize(..nonterminals.len())].into(),
                })
                .collect();
            grammar.add_rule(lhs, &rhs, Wide::new(weight / weights.iter().sum::<f64>()));
        }
    }
    grammar
}

#[test]
fn sweeps_settle_and_agree_with_the_direct_method() {
    let (mut cases, mut compared) = (0, 0);
    for seed in 0..300 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (grammar, assume) = (random_grammar(rng), seed % 3 == 0);
        let infixes =
            Infixes::compile(&grammar, &Options::default().assume_consistent(assume)).unwrap();
        for length in [1, 2, 3, 6] {
            let alphabet = rng.usize(1..=grammar.terminals().len());
            let words: Vec<_> = (0..length)
                .map(|_| Terminal::from_index(rng.usize(..alphabet)))
                .collect();
            let (matcher, tops) = (Matcher::new(&words), [infixes.roots[0].top]);
            let direct = direct::solve(&infixes.circuit, &matcher, &tops, usize::MAX);
            cases += 1;
            if let (Some(swept), Ok(direct)) = (infixes.sweep(&matcher, &tops).unwrap(), direct) {
                // Endless derivations make the direct method's last system nearly singular.
                let tolerance = if assume { 1e-8 } else { 1e-11 };
                let (swept, direct) = (swept[0].to_f64(), direct[0].to_f64());
                assert!(
                    (swept - direct).abs() <= tolerance * direct,
                    "seed {seed}, {words:?}: {swept} against {direct}"
                );
                compared += 1;
            }
        }
    }
    assert!(
        compared * 100 > cases * 99,
        "only {compared} of {cases} settled"
    );
}

fn prob(grammar: &str, text: &str, options: &Options) -> Result<Wide, InfixError> {
    let grammar: Grammar = grammar.parse().unwrap();
    let words: Vec<_> = text
        .split_whitespace()
        .map(|word| grammar.terminal(word).unwrap())
        .collect();
    Infixes::compile(&grammar, options)?.prob(&words)
}

#[track_caller]
fn assert_ln(grammar: &str, text: &str, ln: f64) {
    let found = prob(grammar, text, &Options::default()).unwrap().ln();
    assert!((found - ln).abs() < 1e-11, "{found} against {ln}");
}

#[test]
fn a_sentence_counts_once() {
    assert_ln("s -> a a a a : 0.25 | b : 0.75", "a a", 0.25f64.ln());
    // Avoiding `a` has the chance x = 0.4 x² + 0.3.
    let avoids = (1.0 - (1.0 - 4.0 * 0.4 * 0.3f64).sqrt()) / 0.8;
    assert_ln(
        "s -> s s : 0.4 | a : 0.3 | b : 0.3",
        "a",
        (1.0 - avoids).ln(),
    );
}

#[test]
fn a_long_infix_does_not_underflow() {
    assert_ln(
        "s -> a s : 0.01 | a : 0.99",
        &"a ".repeat(300),
        299.0 * 0.01f64.ln(),
    );
}

#[test]
fn a_periodic_infix_of_a_branching_grammar() {
    // A sentence of k words has the chance Catalan(k − 1) · 0.4^(k − 1) · 0.6^k.
    let (mut exactly, mut at_least_40) = (0.6, 0.0);
    for k in 1..3000 {
        at_least_40 += if k >= 40 { exactly } else { 0.0 };
        exactly *= 0.24 * f64::from(4 * k - 2) / f64::from(k + 1);
    }
    assert_ln(
        "s -> s s : 0.4 | a : 0.6",
        &"a ".repeat(40),
        at_least_40.ln(),
    );
}

#[test]
fn a_rare_word_of_a_critical_grammar() {
    // Containing `b` has the chance x = (2x − x²) / 2 + p.
    assert_ln(
        "s -> s s : 0.5 | a : 0.5 | b : 1e-60",
        "b",
        2e-60f64.sqrt().ln(),
    );
}

#[test]
fn a_slow_unit_cycle() {
    let grammar = "s -> t : 0.999999999999 | a : 1e-12\nt -> s : 0.999999999999 | b s : 1e-12";
    assert_ln(grammar, "b a", (0.999999999999f64 / 1.999999999999).ln());
}

#[test]
fn a_weight_below_the_range_of_floats() {
    assert_ln("s -> a : 1 | b b c : 1e-400", "b c", -400.0 * 10f64.ln());
}

#[test]
fn what_follows_counts_as_one_if_consistency_is_assumed() {
    let (grammar, assume) = (
        "s -> a d : 0.5 | d b : 0.25 | b : 0.25\nd -> c d : 1",
        Options::default().assume_consistent(true),
    );
    let probs = |options: &Options| {
        ["", "a c c", "c c", "b"].map(|text| prob(grammar, text, options).unwrap().to_f64())
    };
    assert_eq!(probs(&Options::default()), [0.25, 0.0, 0.0, 0.25]);
    assert_eq!(probs(&assume), [1.0, 0.5, 0.75, 0.25]);
}

#[test]
fn each_root_is_answered_as_a_start_symbol() {
    let grammar: Grammar =
        "s -> x : 0.75 | y : 0.25\nx -> a x : 0.5 | b : 0.5\ny -> a a : 0.1 | : 0.9"
            .parse()
            .unwrap();
    let roots = ["x", "y"].map(|name| grammar.nonterminal(name).unwrap());
    let infixes = Infixes::compile(&grammar, &Options::default().roots(roots.to_vec())).unwrap();
    let words = [grammar.terminal("a").unwrap(); 2];
    let mut found = infixes.probs_by_root(&words).unwrap();
    found.push(infixes.prob(&words).unwrap());
    for (found, expected) in found.iter().zip([0.25, 0.1, 0.2125]) {
        assert!(
            (found.to_f64() - expected).abs() < 1e-13,
            "{found} against {expected}"
        );
    }
}

#[test]
fn the_memory_limit_holds() {
    let options = Options::default().max_memory(100_000);
    assert!(prob("s -> a s : 0.5 | a : 0.5", "a a", &options).is_ok());
    assert!(
        prob("s -> a s : 0.5 | a : 0.5", &"a ".repeat(100), &options)
            .unwrap_err()
            .is_limit()
    );
}
