//! Grammar files: what is read from them, what is said about them, and what is written.

mod foreign;
mod messages;
mod rules;
mod writing;

use prefixprob_grammar::{Diagnostic, Grammar, ReadOptions, Source, Symbol, read};

fn load(text: &str, options: &ReadOptions) -> Result<(Grammar, Vec<Diagnostic>), Diagnostic> {
    let (grammar, warnings) = read(&Source::from_text("g", text), options)?;
    Ok((grammar.cfg().clone(), warnings))
}

fn with_lexicon(lexicon: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.lexicon = Some(Source::from_text("lexicon", lexicon));
    options
}

/// The rules in their order, as `S>A,«a»=0.5`, with no help from the writers.
fn listed(grammar: &Grammar) -> Vec<String> {
    let spell = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(_) => grammar.name(symbol).to_owned(),
        Symbol::Terminal(_) => format!("«{}»", grammar.name(symbol)),
    };
    let rules = grammar.rules().map(|rule| {
        let rhs: Vec<String> = rule.rhs.iter().map(spell).collect();
        format!(
            "{}>{}={}",
            grammar.name(rule.lhs),
            rhs.join(","),
            rule.weight
        )
    });
    rules.collect()
}

/// The rules of a file that is read without a warning.
#[track_caller]
fn rules_of(text: &str) -> String {
    let (grammar, warnings) =
        load(text, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(warnings, [], "{text}");
    listed(&grammar).join(" ")
}
