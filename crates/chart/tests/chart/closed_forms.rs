//! The paper's values, and others that follow from a formula.

use prefixprob_chart::{Error, Grammar, Model, Options, Wide};

use crate::{assert_close, model, read};

#[test]
fn the_papers_grammar() {
    let model = model("s -> s s : 0.4 | a : 0.3 | b : 0.3");
    assert_close(read(&model, "a").prefix_prob().to_f64(), 0.5, 1e-14);
    assert_close(read(&model, "a").sentence_prob().to_f64(), 0.3, 1e-14);
    assert_close(
        read(&model, "a b").sentence_prob().to_f64(),
        0.4 * 0.3 * 0.3,
        1e-14,
    );
}

#[test]
fn a_critical_grammar_has_catalan_weights() {
    let model = model("s -> s s : 0.5 | a : 0.5");
    assert_eq!(model.total_mass(), Wide::ONE);
    assert_close(
        read(&model, "a a a a").sentence_prob().to_f64(),
        5.0 / 128.0,
        1e-14,
    );
    assert_close(
        read(&model, "a a a a").prefix_prob().to_f64(),
        1.0 - 0.5 - 0.125 - 0.0625,
        1e-14,
    );
}

#[test]
fn lost_mass_counts_only_when_consistency_is_assumed() {
    let grammar: Grammar = "s -> a d : 0.5 | a b : 0.25 | c : 0.25\nd -> b d : 1"
        .parse()
        .unwrap();
    let assumed =
        Model::compile_with(&grammar, &Options::default().assume_consistent(true)).unwrap();
    let exact = Model::compile(&grammar).unwrap();
    assert_close(read(&exact, "a b").prefix_prob().to_f64(), 0.25, 1e-14);
    assert_close(read(&assumed, "a b").prefix_prob().to_f64(), 0.75, 1e-14);
    assert!(read(&exact, "a b b").prefix_prob().is_zero());
    assert_close(read(&assumed, "a b b").prefix_prob().to_f64(), 0.5, 1e-14);
}

#[test]
fn a_stiff_unit_cycle_loses_no_digit() {
    let text = "s -> t : 0.999999999999999 | a : 1e-15\nt -> s : 0.999999999999997 | b : 3e-15";
    for assume in [false, true] {
        let model = Model::compile_with(
            &text.parse().unwrap(),
            &Options::default().assume_consistent(assume),
        )
        .unwrap();
        assert_close(read(&model, "a").prefix_prob().to_f64(), 0.25, 1e-12);
        assert_close(read(&model, "b").sentence_prob().to_f64(), 0.75, 1e-12);
    }
}

#[test]
fn a_symbol_that_is_nearly_always_empty_keeps_its_words() {
    let model = model("s -> e e b : 1\ne -> : 1 | a : 1e-30");
    assert_close(read(&model, "a").prefix_prob().to_f64(), 2e-30, 1e-13);
    assert_close(read(&model, "a a b").sentence_prob().to_f64(), 1e-60, 1e-13);
}

#[test]
fn sixty_optional_symbols_give_binomial_weights() {
    let model = model(&format!(
        "s -> {} : 1\ne -> a : 0.5 | : 0.5",
        "e ".repeat(60)
    ));
    assert_close(
        read(&model, "a a a").sentence_prob().to_f64(),
        34220.0 / 2f64.powi(60),
        1e-12,
    );
    assert_close(
        read(&model, "").sentence_prob().to_f64(),
        2f64.powi(-60),
        1e-12,
    );
}

#[test]
fn an_impossible_word_is_an_answer_and_can_be_popped() {
    let mut prefix = read(&model("s -> a b : 1"), "a");
    assert_eq!(prefix.push("a").unwrap(), f64::NEG_INFINITY);
    assert_eq!(prefix.push("b").unwrap(), f64::NEG_INFINITY);
    assert!(prefix.sentence_prob().is_zero() && prefix.next_words(3).is_empty());
    assert!(matches!(prefix.push("c"), Err(Error::UnknownWord(word)) if word == "c"));
    prefix.truncate(1);
    assert_eq!(prefix.push("b").unwrap(), 0.0);
    assert_eq!(prefix.next_words(3), [(None, 1.0)]);
}

#[test]
fn an_infinite_mass_is_refused_by_name_unless_nothing_uses_it() {
    let mut grammar: Grammar = "s -> a : 1 | wild : 0\nwild -> wild wild : 0.5 | a : 0.5"
        .parse()
        .unwrap();
    grammar.set_weight(2, Wide::new(4.0));
    assert_eq!(Model::compile(&grammar).unwrap().total_mass(), Wide::ONE);
    grammar.set_weight(1, Wide::new(0.1));
    assert!(
        Model::compile(&grammar)
            .unwrap_err()
            .to_string()
            .contains("`wild`")
    );
}

#[test]
fn a_grammar_without_sentences_gives_zero() {
    let model = model("s -> a s : 1");
    assert!(
        read(&model, "").prefix_prob().is_zero() && read(&model, "a").sentence_prob().is_zero()
    );
}
