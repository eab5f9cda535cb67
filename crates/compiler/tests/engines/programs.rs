//! Compiled programs against closed forms.

use prefixprob_compiler::{Error, Model, Options};
use prefixprob_grammar::{AnyGrammar, Grammar, Plcg, Source, Symbol, Wide};
use prefixprob_prover::{Program, Prover};

use crate::{is_near, read, scorer, terminals};

/// The prefix, sentence and infix probability of `text`.
#[track_caller]
fn assert_probs(grammar: &AnyGrammar, assume_consistent: bool, text: &str, expected: [&str; 3]) {
    let (mut scorer, words) = (
        scorer(grammar, assume_consistent),
        terminals(grammar.cfg(), text),
    );
    let found = [
        scorer.prefix_prob(&words),
        scorer.sentence_prob(&words),
        scorer.infix_prob(&words),
    ];
    for (found, expected) in found.into_iter().zip(expected) {
        let found = found.unwrap();
        assert!(
            is_near(found, expected.parse().unwrap(), 1e-12),
            "{found} against {expected}"
        );
    }
}

#[test]
fn the_papers_values() {
    // The infix is 1 − x for the least x = 0.4 x² + 0.3.
    let pcfg = read("g0", "s -> s s : 0.4 | a : 0.3 | b : 0.3");
    assert_probs(&pcfg, false, "a", ["0.5", "0.3", "0.6513878188659973"]);
    let plcg = read("g0.plcg", "s -> s s | a | b");
    let prefix = scorer(&plcg, false)
        .prefix_prob(&terminals(plcg.cfg(), "a b"))
        .unwrap();
    assert!(is_near(prefix, Wide::new(0.125), 1e-12));
}

#[test]
fn lost_mass_counts_only_if_consistency_is_assumed() {
    let grammar = read("g", "s -> a d : 0.5 | a : 0.25\nd -> b d : 1");
    assert_probs(&grammar, false, "a", ["0.25", "0.25", "0.25"]);
    assert_probs(&grammar, true, "a", ["0.75", "0.25", "0.75"]);
}

#[test]
fn weights_above_one_are_used_as_they_are() {
    let grammar = read("g", "s -> a t : 3 | b : 2\nt -> b t : 0.5 | : 4");
    assert_probs(&grammar, false, "a b", ["12", "6", "12"]);
}

#[test]
fn weights_beyond_floats_keep_their_digits() {
    let grammar = read(
        "g",
        "s -> a t : 3e-400 | b : 1\nt -> b : 7e-1000 | c : 1e-1000",
    );
    assert_probs(&grammar, false, "a", ["2.4e-1399", "0", "2.4e-1399"]);
    assert_probs(
        &grammar,
        false,
        "a b",
        ["2.1e-1399", "2.1e-1399", "2.1e-1399"],
    );
}

/// One rule of words that Prolog would take for something else.
pub fn awkward_grammar() -> Grammar {
    let mut grammar = Grammar::new("[]");
    let words = [
        "[]",
        "it's",
        "X",
        "_",
        "a.",
        "%",
        "\\",
        "42",
        "-1",
        "1-3",
        "é",
        "{}",
        ",",
        "|",
        "!",
        ":-",
        "->",
        "mod",
        "/*",
        "a b",
        "\n",
        "\0",
        "",
        "end",
        "any",
        "none",
        "no_rule",
        "word(a)",
        "msw(",
        "end_of_file",
    ];
    let rhs: Vec<Symbol> = words
        .iter()
        .map(|word| grammar.add_terminal(word).into())
        .collect();
    grammar.add_rule(grammar.start(), &rhs, Wide::ONE);
    grammar
}

#[test]
fn any_word_stays_an_atom() {
    let grammar = awkward_grammar();
    let words: Vec<_> = grammar.terminals().collect();
    for grammar in [
        AnyGrammar::Plcg(Plcg::uniform(&grammar).unwrap()),
        AnyGrammar::Pcfg(grammar),
    ] {
        let mut scorer = scorer(&grammar, false);
        assert_eq!(
            scorer.prefix_probs(&words).unwrap(),
            (vec![Wide::ONE; words.len() + 1], Wide::ONE)
        );
        for (place, &word) in words.iter().enumerate() {
            assert_eq!(
                scorer.next_words(&words[..place]).unwrap().0,
                [(word, Wide::ONE)]
            );
            assert_eq!(scorer.infix_prob(&[word]).unwrap(), Wide::ONE);
        }
    }
}

#[test]
fn a_grammar_whose_first_sets_are_too_large_does_without() {
    let rules: Vec<_> = (0..700)
        .map(|k| format!("n{k} -> n{} : 0.5 | w{k} : 0.5", k + 1))
        .collect();
    let grammar = read("g", &(rules.join("\n") + "\nn700 -> : 1"));
    let program = prefixprob_compiler::compile(&grammar, &Options::default()).unwrap();
    assert!(program.contains("class(_, any)."));
    assert_probs(&grammar, false, "w2", ["0.125"; 3]);
}

#[test]
fn a_proof_stops_at_the_memory_limit() {
    let grammar = read("g", "s -> s s : 0.4 | a : 0.6");
    let mut scorer = Model::compile(&grammar, &Options::default().max_memory(4 << 20))
        .unwrap()
        .scorer();
    assert!(
        scorer
            .prefix_prob(&terminals(grammar.cfg(), &"a ".repeat(400)))
            .unwrap_err()
            .is_limit()
    );
    assert!(is_near(
        scorer.prefix_prob(&terminals(grammar.cfg(), "a")).unwrap(),
        Wide::ONE,
        1e-12
    ));
}

#[test]
fn right_and_left_recursion_take_linear_memory() {
    for rules in ["s -> a s : 0.5 | a : 0.5", "s -> s a : 0.5 | a : 0.5"] {
        let grammar = read("g", rules);
        let model = Model::compile(&grammar, &Options::default().max_memory(16 << 20)).unwrap();
        let words = terminals(grammar.cfg(), &"a ".repeat(5000));
        let (prefix, sentence) = model.scorer().prefix_and_sentence(&words).unwrap();
        assert!(is_near(prefix, Wide::new(0.5).powi(4999), 1e-10), "{rules}");
        assert!(
            is_near(sentence, Wide::new(0.5).powi(5000), 1e-10),
            "{rules}"
        );
    }
}

#[test]
fn an_infix_whose_equations_lose_their_digits_is_refused() {
    for rare in ["a : 0.499999999 | b : 1e-9", "a : 0.5 | b : 1e-60"] {
        let grammar = read("g", &format!("s -> s s : 0.5 | {rare}"));
        let outcome = scorer(&grammar, false).infix_prob(&terminals(grammar.cfg(), "b b"));
        assert!(
            matches!(outcome, Err(Error::Inaccurate)),
            "{rare}: {outcome:?}"
        );
    }
}

#[test]
fn a_compiled_program_runs_without_warnings() {
    for name in ["g0", "g0.plcg"] {
        let rules = read(name, "s -> s s | a | b");
        let text = prefixprob_compiler::compile(&rules, &Options::default()).unwrap();
        let program = Program::load(&Source::from_text(name, text)).unwrap();
        let mut prover = Prover::new(&program);
        assert!(program.warnings().is_empty());
        for goal in ["prefix([a,b])", "sentence([a,b])", "next([a], _)"] {
            assert!(
                prover.prove(goal).unwrap().warnings().is_empty(),
                "{name}: {goal}"
            );
        }
    }
}
