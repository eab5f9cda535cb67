use prefixprob_grammar::{AnyGrammar, Format, Masses};
use prefixprob_plan::{Inducer, Observed, Smoothing, Summary};

use crate::{assert_close, joint, recognizer};

type Cases = Vec<(&'static str, Vec<&'static str>)>;

const ACTIONS: [&str; 3] = ["a", "b c", "Plan"];
/// The actions, an unknown one, and the end.
const OUTCOMES: f64 = 5.0;

/// Plan `p` mostly goes round the actions, and `q` draws them at random.
fn cases(seed: u64) -> Cases {
    let mut random = fastrand::Rng::with_seed(seed);
    let case = |number: usize| {
        let label = ["p", "p", "q r"][number % 3];
        let length = random.usize(1..7);
        let action = |step: usize| match label == "p" && random.u8(..8) > 0 {
            true => ACTIONS[step % 3],
            false => ACTIONS[random.usize(..3)],
        };
        (label, (0..length).map(action).collect())
    };
    (0..24).map(case).collect()
}

fn inducer(cases: &Cases) -> Inducer {
    let mut inducer = Inducer::default();
    for (label, actions) in cases {
        assert!(inducer.add(label, actions));
    }
    inducer
}

fn bigrams<'a>(actions: &[&'a str]) -> Vec<(&'a str, &'a str)> {
    let padded = [&[""], actions, &[""]].concat();
    padded.windows(2).map(|pair| (pair[0], pair[1])).collect()
}

/// The probability of a whole case by the textbook formula, counted afresh.
fn bigram_prob(cases: &Cases, label: &str, actions: &[&str], [alpha, beta]: [f64; 2]) -> f64 {
    let own = cases.iter().filter(|case| case.0 == label);
    let seen: Vec<_> = own.flat_map(|case| bigrams(&case.1)).collect();
    let count = |wanted: &dyn Fn(&&(&str, &str)) -> bool| seen.iter().filter(wanted).count() as f64;
    let prob = |(before, next): (&str, &str)| {
        let anywhere =
            (count(&|pair| pair.1 == next) + beta / OUTCOMES) / (seen.len() as f64 + beta);
        (count(&|&&pair| pair == (before, next)) + alpha * anywhere)
            / (count(&|pair| pair.0 == before) + alpha)
    };
    bigrams(actions).into_iter().map(prob).product()
}

#[test]
fn the_grammar_is_the_bigram_model_of_cases_that_are_not_empty() {
    let cases = cases(1);
    let inducer = inducer(&cases);
    let smoothing @ Smoothing {
        bigram, unigram, ..
    } = inducer.smoothing();
    let grammar = inducer.grammar(smoothing, Format::Nltk);
    assert_close(
        Masses::of(&grammar)
            .unwrap()
            .total(grammar.start())
            .to_f64(),
        1.0,
    );
    let recognizer = recognizer(&AnyGrammar::Pcfg(grammar), |options| {
        options.observed = Observed::Complete
    });
    for (label, plan, prior) in [("p", "p", 2.0 / 3.0), ("q r", "q_r", 1.0 / 3.0)] {
        let prob = |actions: &[&str]| bigram_prob(&cases, label, actions, [bigram, unigram]);
        for text in ["a", "Plan a a Plan", "a nap Plan", "nap nap"] {
            let actions: Vec<&str> = text.split(' ').collect();
            assert_close(
                joint(&recognizer, text, plan),
                prior * prob(&actions) / (1.0 - prob(&[])),
            );
        }
    }
}

#[test]
fn the_smoothing_is_the_best_when_each_case_is_left_out_in_turn() {
    for seed in 1..4 {
        let cases = cases(seed);
        let score = |smoothing: [f64; 2]| -> f64 {
            let left_out = |index: usize| {
                let mut others = cases.clone();
                let (label, actions) = others.remove(index);
                bigram_prob(&others, label, &actions, smoothing).ln()
            };
            (0..cases.len()).map(left_out).sum()
        };
        let grid = || (-6..=10).map(|exponent| 2f64.powi(exponent));
        let all = grid().flat_map(|alpha| grid().map(move |beta| [alpha, beta]));
        let chosen = inducer(&cases).smoothing();
        assert_close(
            score([chosen.bigram, chosen.unigram]),
            all.map(score).fold(f64::MIN, f64::max),
        );
    }
}

#[test]
fn labels_match_the_plans_named_after_them() {
    let labels = ["Plan", "make tea", "make_tea", "it's #1", "a_any", "a"];
    let mut inducer = Inducer::default();
    for (label, action) in labels.iter().zip(["a", "b", "c", "d", "e", "f"]) {
        inducer.add(label, &[action]);
    }
    for format in [Format::Nltk, Format::Paper, Format::Johnson] {
        let grammar = inducer.grammar(inducer.smoothing(), format);
        let recognizer = recognizer(&AnyGrammar::Pcfg(grammar), |_| {});
        let mut summary = Summary::new(&recognizer);
        for (label, action) in labels.iter().zip(["a", "b", "c", "d", "e", "f"]) {
            let best = crate::run(&recognizer, action).ranking().unwrap().plans[0];
            summary.add(label.to_string(), Some(best.plan));
        }
        summary.add("stranger".to_owned(), None);
        let rows = summary.by_label();
        let wrong: Vec<&str> = rows
            .iter()
            .filter(|row| row.correct() == 0)
            .map(|row| row.label)
            .collect();
        assert_eq!(wrong, ["stranger"]);
    }
}
