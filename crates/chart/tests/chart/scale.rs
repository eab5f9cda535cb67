//! Long lines, tiny weights and the memory limit.

use prefixprob_chart::{Error, Model, Options};

use crate::{assert_close, model, read};

#[test]
fn a_long_ambiguous_line_does_not_underflow() {
    let n = 500;
    let catalan: f64 = (2..n).map(|k| ((n - 1 + k) as f64 / k as f64).ln()).sum();
    let expected = catalan + (n - 1) as f64 * 0.4f64.ln() + n as f64 * 0.003f64.ln();
    let model = model("s -> s s : 0.4 | a : 0.003 | b : 0.597");
    assert_close(
        read(&model, &"a ".repeat(n)).sentence_prob().ln(),
        expected,
        1e-13,
    );
}

const RIGHT_LINEAR: &str =
    "s -> p : 0.5 | q : 0.5\np -> x p : 0.9 | y : 0.1\nq -> x q : 0.001 | z : 0.999";
const LEFT_LINEAR: &str =
    "s -> p y : 0.5 | q z : 0.5\np -> p x : 0.9 | : 0.1\nq -> q x : 0.001 | : 0.999";

#[test]
fn a_reading_that_has_fallen_far_behind_can_still_win() {
    for text in [RIGHT_LINEAR, LEFT_LINEAR] {
        let prefix = read(&model(text), &("x ".repeat(2000) + "z"));
        assert_close(
            prefix.sentence_prob().ln(),
            (0.5f64 * 0.999).ln() + 2000.0 * 0.001f64.ln(),
            1e-13,
        );
    }
}

#[test]
fn linear_grammars_take_linear_memory() {
    for text in [RIGHT_LINEAR, LEFT_LINEAR] {
        let memory = |words: usize| read(&model(text), &"x ".repeat(words)).memory();
        assert!(memory(20_000) < 11 * memory(2000));
    }
}

#[test]
fn results_do_not_depend_on_what_was_popped() {
    let model = model(RIGHT_LINEAR);
    let mut prefix = read(&model, &"x ".repeat(500));
    for len in [300, 49, 48, 47, 5] {
        prefix.truncate(len);
        let fresh = read(&model, &"x ".repeat(len));
        assert_eq!(
            prefix.next_distribution().top(9),
            fresh.next_distribution().top(9)
        );
        assert_eq!(prefix.memory(), fresh.memory());
    }
}

#[test]
fn the_memory_limit_leaves_the_prefix_as_it_was() {
    let grammar = "s -> s s : 0.4 | a : 0.6".parse().unwrap();
    let mut prefix = Model::compile_with(&grammar, &Options::default().max_memory(100_000))
        .unwrap()
        .start();
    let error = (0..10_000).find_map(|_| prefix.push("a").err());
    assert!(matches!(
        error,
        Some(Error::MemoryLimit { limit: 100_000, .. })
    ));
    let unlimited = read(
        &Model::compile(&grammar).unwrap(),
        &"a ".repeat(prefix.len()),
    );
    assert_eq!(prefix.sentence_prob(), unlimited.sentence_prob());
}
