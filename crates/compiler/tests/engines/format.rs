//! The `prism` grammar format.

use std::collections::BTreeMap;

use prefixprob_compiler::{Options, compile, read_grammar, write_grammar};
use prefixprob_grammar::{
    AnyGrammar, Diagnostic, Grammar, Masses, ReadOptions, Source, Symbol, Wide,
};

use crate::programs::awkward_grammar;
use crate::{is_near, random, raw_weights, read, scorer};

/// The start symbol and each rule's weight, by name.
fn content(grammar: &Grammar) -> (String, BTreeMap<String, Wide>) {
    let mut rules = BTreeMap::new();
    for rule in grammar.rules() {
        let rhs: Vec<_> = rule
            .rhs
            .iter()
            .map(|&symbol| (matches!(symbol, Symbol::Terminal(_)), grammar.name(symbol)))
            .collect();
        *rules
            .entry(format!("{} -> {rhs:?}", grammar.name(rule.lhs)))
            .or_default() += rule.weight;
    }
    (grammar.name(grammar.start()).to_owned(), rules)
}

fn read_back(program: &str) -> AnyGrammar {
    read_grammar(&Source::from_text("g.psm", program), &raw_weights())
        .unwrap()
        .0
}

fn checked(program: &str) -> Result<(AnyGrammar, Vec<Diagnostic>), Diagnostic> {
    read_grammar(
        &Source::from_text("g.psm", program),
        &ReadOptions::default(),
    )
}

#[test]
fn a_pcfg_comes_back_as_it_was() {
    let tiny = read("g", "t -> b : 1\ns -> t : 3e-400 | s a : 0.5\n%start s")
        .cfg()
        .clone();
    let random = (0..100).map(|seed| random::raw(&mut fastrand::Rng::with_seed(seed)));
    for grammar in random.chain([awkward_grammar(), tiny]) {
        let program = compile(&AnyGrammar::Pcfg(grammar.clone()), &Options::default()).unwrap();
        for text in [program, write_grammar(&grammar)] {
            assert_eq!(content(read_back(&text).cfg()), content(&grammar), "{text}");
        }
    }
}

#[test]
fn a_plcg_comes_back_with_its_distribution() {
    for seed in 0..60 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let plcg = random::plcg(rng);
        let weighted = plcg.to_weighted().unwrap().into_grammar();
        if Masses::of(&weighted)
            .unwrap()
            .total(weighted.start())
            .is_zero()
        {
            continue;
        }
        let grammar = AnyGrammar::Plcg(plcg);
        let copy = read_back(&compile(&grammar, &Options::default()).unwrap());
        let (mut before, mut after) = (scorer(&grammar, false), scorer(&copy, false));
        for length in 0..4 {
            let words = random::words(rng, copy.cfg(), length);
            let original: Vec<_> = words
                .iter()
                .map(|&word| grammar.cfg().terminal(copy.cfg().name(word)).unwrap())
                .collect();
            assert!(
                is_near(
                    before.prefix_prob(&original).unwrap(),
                    after.prefix_prob(&words).unwrap(),
                    1e-12
                ),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_ways_to_set_a_switch() {
    let expected = content(&"s -> s s : 0.25 | a : 0.75".parse().unwrap());
    for setting in [
        "values(s, [[s,s],[a]]). :- set_sw(s, [0.25, 0.75]).",
        ":- set_sw(s, [1/4, 3/4]). values(s, [[s,s],[a]]). values(coin, [h, t]). values(out(_), [x]).",
        "values(s, [[s,s],[a]]). :- set_sw(s, uniform), set_sw(s, 0.25+0.75).",
        "values(s, [[s,s],[a]]). :- fix_sw(s, 1:3).",
        "values(s, [[s,s],[a]], [0.25, 0.75]).",
        "values(s, [[s,s],[a]], (a@0.5, set@[0.25, 0.75])).",
        "values(s, [[s,s],[a]]). main :- params. params :- set_sw(s, [0.25, 0.75]). other :- set_sw(s, [1, 0]). :- main.",
    ] {
        let (grammar, warnings) = checked(setting).unwrap();
        assert_eq!(
            (content(grammar.cfg()), warnings.len()),
            (expected.clone(), 0),
            "{setting}"
        );
    }
    let (grammar, warnings) =
        checked("values(s, [[s,s],[a]]). params :- set_sw(s, [0.25, 0.75]).").unwrap();
    assert_eq!(content(grammar.cfg()), expected);
    assert!(warnings[0].message().contains("params/0"));
}

#[test]
fn a_switch_that_is_not_set_is_uniform() {
    let (grammar, _) = checked(
        "values(t, [[0],[1]]). values(s, [[t,t],[]]). :- set_sw(s, [0.9, 0.1]). start_symbol(s).",
    )
    .unwrap();
    let expected = "s -> t t [0.9] | [0.1]\nt -> '0' [0.5] | '1' [0.5]"
        .parse()
        .unwrap();
    assert_eq!(content(grammar.cfg()), content(&expected));
}

#[test]
fn what_cannot_be_read_is_named_with_its_line() {
    for (second_line, cause) in [
        (":- set_sw(s, [1.0]).", "2 values, but 1 probabilities"),
        (":- set_sw(s, [-0.5, 1.5]).", "not a list of probabilities"),
        (
            ":- P = [0.1, 0.9], set_sw(s, P).",
            "not a list of probabilities",
        ),
        (":- member(S, [s]), set_sw(S, [0.1, 0.9]).", "which switch"),
        (":- set_sw(s, [4, 3]).", "sum to 7"),
        (":- set_sw(z, [0.1, 0.9]).", "not declared"),
        ("values(t, [[a], b]).", "some are not"),
        ("values(t(X), [[X]]).", "variables"),
        ("values(t, L) :- L = [[a]].", "only running"),
        (":- include('no such file').", "no such file"),
    ] {
        let error = checked(&format!("values(s, [[s,s],[a]]).\n{second_line}")).unwrap_err();
        assert!(
            error.message().contains(cause) && error.line() == Some(2),
            "{second_line}: {error}"
        );
    }
    assert!(
        checked("values(coin, [h, t]).")
            .unwrap_err()
            .message()
            .contains("no grammar rules")
    );
}
