//! A prefix that is pushed, popped and moved, against the closed form of a regular language.

use prefixprob_engine::{Engine, Model, Options, Source, Status};

/// A sentence of n a's and a b has the probability 3/4 · (1/4)^n.
const GRAMMAR: &str = "s -> a s : 1/4 | b : 3/4";

fn prefix_and_sentence(words: &[&str]) -> (f64, f64) {
    let run = words.iter().take_while(|&&word| word == "a").count();
    let prob = 0.25f64.powi(run as i32);
    match words[run..] {
        [] => (prob, 0.0),
        ["b"] => (0.75 * prob, 0.75 * prob),
        _ => (0.0, 0.0),
    }
}

#[test]
fn a_prefix_depends_on_its_words_and_not_on_the_way_there() {
    for engine in [Engine::Chart, Engine::Prover] {
        let mut options = Options::default();
        options.engine = engine;
        let model = Model::read(&Source::from_text("g", GRAMMAR), &options).unwrap();
        let (mut prefix, mut words) = (model.start(), Vec::new());
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            match random.u8(..4) {
                0 => assert_eq!(prefix.pop().is_some(), words.pop().is_some()),
                1 => {
                    words = vec!["a"; random.usize(..6)];
                    words.extend(&["b", "a", "b"][..random.usize(..4)]);
                    let status = prefix.seek(&model.words(words.clone()).unwrap()).unwrap();
                    let end = words.iter().position(|&word| word == "b").map(|b| b + 1);
                    let failed = end.filter(|&end| end < words.len());
                    assert_eq!(status, failed.map_or(Status::Ok, Status::Impossible));
                    words.truncate(failed.unwrap_or(usize::MAX));
                }
                _ => {
                    let word = ["a", "a", "b"][random.usize(..3)];
                    words.push(word);
                    prefix
                        .push(model.vocabulary().terminal(word).unwrap())
                        .unwrap();
                }
            }
            let (expected_prefix, expected_sentence) = prefix_and_sentence(&words);
            for (found, expected) in [
                (prefix.prefix_prob(), expected_prefix),
                (prefix.sentence_prob(), expected_sentence),
            ] {
                let error = (found.to_f64() - expected).abs();
                assert!(error <= 1e-12 * expected, "{engine}: {words:?}");
            }
        }
    }
}
