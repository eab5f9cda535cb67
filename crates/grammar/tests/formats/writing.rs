//! What is written reads back as the same distribution, or is refused.

use std::collections::BTreeMap;

use prefixprob_grammar::{
    Diagnostic, Format, Grammar, ReadOptions, Symbol, Wide, write, write_with_lexicon,
};

use crate::{load, with_lexicon};

const FORMATS: [Format; 8] = [
    Format::Nltk,
    Format::Paper,
    Format::Genlm,
    Format::Earleyx,
    Format::Berkeley,
    Format::Johnson,
    Format::Eisner,
    Format::Bitpar,
];

const ODD_NAMES: &str = r#"ROOT ROOT_0 ROOT_1 A_0 A_1 A_01 @a a S 1 0.5 nan # #a a# : a: a:1 | a|b a|<b> [ ] [1] a[1] ' " '' 'a' a'" \ a\ \n _ _a -> --> => a-> -LRB- → % %start ‘a’ “ é } Grammar { values( ε"#;

/// The outer error is a refusal to write, and the grammar inside has been read back.
fn through(grammar: &Grammar, format: Format) -> Result<Grammar, Diagnostic> {
    let (text, options) = if format.has_lexicon() {
        write_with_lexicon(grammar, format).map(|(text, lexicon)| (text, with_lexicon(&lexicon)))?
    } else {
        (write(grammar, format)?, ReadOptions::default())
    };
    Ok(load(&text, &options)
        .unwrap_or_else(|error| panic!("{format}\n{text}\n{error}"))
        .0)
}

/// The sentences of a grammar without recursion, by expanding the leftmost nonterminal.
fn sentences(grammar: &Grammar) -> BTreeMap<Vec<String>, f64> {
    let mut sentences = BTreeMap::new();
    let mut forms = vec![(vec![Symbol::from(grammar.start())], 1.0)];
    while let Some((form, weight)) = forms.pop() {
        let Some(at) = form
            .iter()
            .position(|symbol| matches!(symbol, Symbol::Nonterminal(_)))
        else {
            let words = form.iter().map(|&word| grammar.name(word).to_owned());
            *sentences.entry(words.collect()).or_default() += weight;
            continue;
        };
        for rule in grammar
            .rules()
            .filter(|rule| form[at] == rule.lhs.into() && !rule.weight.is_zero())
        {
            forms.push((
                [&form[..at], rule.rhs, &form[at + 1..]].concat(),
                weight * rule.weight.to_f64(),
            ));
        }
    }
    sentences
}

/// Three nonterminals, each using only later ones, of which the last may have no rules.
fn random_grammar(random: &mut fastrand::Rng) -> Grammar {
    let odd: Vec<&str> = ODD_NAMES.split(' ').collect();
    let mut name = |plain: &str| match random.usize(..9) {
        pieces @ 1..=3 => (0..pieces)
            .map(|_| odd[random.usize(..odd.len())])
            .collect(),
        _ => plain.to_owned(),
    };
    let mut grammar = Grammar::new(&name("Top"));
    grammar.add_fresh_nonterminal(&name("Mid"));
    grammar.add_fresh_nonterminal(&name("Low"));
    let mut symbols: Vec<Symbol> = ["x", "y"]
        .map(|word| grammar.add_terminal(&name(word)).into())
        .into();
    for lhs in grammar.nonterminals().collect::<Vec<_>>().into_iter().rev() {
        let weights: &[f64] = match random.u8(..8) {
            0 if symbols.len() == 2 => &[],
            0..4 => &[1.0],
            _ => &[0.3, 0.7],
        };
        for &weight in weights {
            let rhs: Vec<Symbol> = (0..random.usize(..4))
                .map(|_| symbols[random.usize(..symbols.len())])
                .collect();
            grammar.add_rule(lhs, &rhs, Wide::new(weight));
        }
        symbols.push(lhs.into());
    }
    grammar
}

#[test]
fn odd_names_come_back_or_are_refused() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut written = [0; FORMATS.len()];
    for _ in 0..3_000 {
        let grammar = random_grammar(&mut random);
        let expected = sentences(&grammar);
        for (format, written) in FORMATS.into_iter().zip(&mut written) {
            let Ok(back) = through(&grammar, format) else {
                continue;
            };
            *written += 1;
            let found = sentences(&back);
            let agree = found.keys().eq(expected.keys())
                && found
                    .values()
                    .zip(expected.values())
                    .all(|(a, b)| (a - b).abs() < 1e-12);
            assert!(
                agree,
                "{format}\n{:?}\n{:?}",
                crate::listed(&grammar),
                crate::listed(&back)
            );
        }
    }
    assert!(written.iter().all(|&count| count > 1_500), "{written:?}");
}

#[test]
fn weights_come_back_bit_for_bit() {
    let grammar: Grammar =
        "ROOT -> a [1] | b [1e-5] | c [1.2345678901234567e-310] | d [1e-400] | e [1e-9000] | f [0]"
            .parse()
            .unwrap();
    for format in [Format::Nltk, Format::Paper, Format::Genlm, Format::Earleyx] {
        let back = through(&grammar, format).unwrap();
        assert!(
            back.rules()
                .map(|rule| rule.weight)
                .eq(grammar.rules().map(|rule| rule.weight)),
            "{format}"
        );
    }
}

#[test]
fn nltk_is_written_without_exponents_or_needless_escapes() {
    let grammar: Grammar = r#"S -> "it's" '1\/2' [1e-5] | [0.99999]"#.parse().unwrap();
    assert_eq!(
        write(&grammar, Format::Nltk).unwrap(),
        "%start S\nS -> \"it's\" '1\\/2' [0.00001]\nS -> [0.99999]\n"
    );
}

#[test]
fn a_refusal_names_what_the_format_cannot_hold() {
    for (text, format, cause) in [
        ("S -> 'ice cream'", Format::Genlm, "word `ice cream`"),
        ("S -> '#'", Format::Eisner, "word `#`"),
        ("S -> 'S'", Format::Johnson, "word `S`"),
        ("S -> 'a' | Lost", Format::Johnson, "nonterminal `Lost`"),
        ("_S -> 'a'", Format::Earleyx, "nonterminal `_S`"),
        ("S -> 'a' [0.9]", Format::Bitpar, "--weights normalize"),
    ] {
        let error = through(&text.parse().unwrap(), format).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn what_the_other_tool_would_not_take_is_named() {
    for (text, format, cause) in [
        (
            "S -> -LRB-\n-LRB- -> '('",
            Format::Nltk,
            "nonterminal `-LRB-`",
        ),
        (r"S -> '\\'", Format::Nltk, "no escapes"),
        ("S -> 'a' [0.5]", Format::Nltk, "sum to 0.5"),
        ("Top -> 'a'", Format::Genlm, "`start`"),
        ("S -> 'Kim'", Format::Genlm, "`is_terminal`"),
        ("S -> 'a' |", Format::Earleyx, "empty rule of `S`"),
        ("S -> 'a' S | 'a'", Format::Johnson, "among other symbols"),
        ("S -> -LRB-\n-LRB- -> '('", Format::Johnson, "for a number"),
    ] {
        let caveat = format.caveat(&text.parse().unwrap()).unwrap();
        assert!(caveat.message().contains(cause), "{caveat}");
    }
    let plain = "S -> S/N^<S> S | \"it's\"\nS/N^<S> -> 'a'".parse().unwrap();
    assert!(
        Format::ALL
            .iter()
            .all(|format| format.caveat(&plain).is_none())
    );
}
