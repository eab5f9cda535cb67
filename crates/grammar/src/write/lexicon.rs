//! The formats that keep their words in a second file, where each word is a rule by itself.

use std::fmt::Write;

use super::spelling::Number;
use super::{Mark, Rhs, collect, fit, start_first};
use crate::{Format, Grammar, Nonterminal, Rule, Symbol, Terminal, Wide};

/// A lexicon's entry: a word, its tag, and the weight of that rule.
type Entry = (Terminal, Nonterminal, Wide);

/// The rules without words, and the lexicon by word. Where `stays` holds of a rule that is one
/// word, or a word stands among other symbols, that word gets a tag of its own, named by `fresh`.
fn separate(
    grammar: &Grammar,
    stays: impl Fn(&Rule<'_>) -> bool,
    fresh: fn(&mut Grammar, &str) -> Nonterminal,
) -> (Grammar, Vec<Entry>) {
    let mut phrases = grammar.without_rules();
    let mut entries = Vec::new();
    let mut own_tags = vec![None; grammar.terminals().len()];
    let mut rhs = Vec::new();
    for rule in grammar.rules() {
        if let [Symbol::Terminal(word)] = *rule.rhs
            && !stays(&rule)
        {
            entries.push((word, rule.lhs, rule.weight));
            continue;
        }
        rhs.clear();
        for &symbol in rule.rhs {
            let Symbol::Terminal(word) = symbol else {
                rhs.push(symbol);
                continue;
            };
            let tag = *own_tags[word.index()].get_or_insert_with(|| {
                let tag = fresh(&mut phrases, &format!("@{}", grammar.name(word)));
                entries.push((word, tag, Wide::ONE));
                tag
            });
            rhs.push(tag.into());
        }
        phrases.add_rule(rule.lhs, &rhs, rule.weight);
    }
    entries.sort_by_key(|&(word, ..)| word);
    (phrases, entries)
}

pub(super) fn bitpar(grammar: &Grammar) -> (String, String) {
    // The start symbol is the first rule's, so it needs a rule outside the lexicon.
    let is_start = |rule: &Rule<'_>| rule.lhs == grammar.start();
    let (phrases, entries) = separate(grammar, is_start, Grammar::add_fresh_nonterminal);
    let rules = collect(|text| {
        start_first(&phrases).try_for_each(|rule| {
            let rhs = Rhs(&phrases, rule.rhs, Mark::None, " ");
            writeln!(
                text,
                "{} {}{rhs}",
                Number(rule.weight),
                phrases.name(rule.lhs)
            )
        })
    });
    let lexicon = collect(|text| {
        entries.chunk_by(|a, b| a.0 == b.0).try_for_each(|entries| {
            text.push_str(phrases.name(entries[0].0));
            for &(_, tag, weight) in entries {
                write!(text, "\t{} {}", phrases.name(tag), Number(weight))?;
            }
            writeln!(text)
        })
    });
    (rules, lexicon)
}

/// Each nonterminal becomes the only subsymbol of its name, unless all are already of that form.
pub(super) fn berkeley(grammar: &Grammar) -> (String, String) {
    let is_split = grammar
        .nonterminals()
        .all(|symbol| subsymbol(grammar.name(symbol)).is_some());
    let split = grammar.renamed(|name| {
        if is_split {
            name.to_owned()
        } else {
            format!("{name}_0")
        }
    });
    let split = fit::rooted(&split, Format::Berkeley);
    // A file without rules is refused, as what a failed export leaves.
    let is_start = |rule: &Rule<'_>| rule.lhs == split.start();
    let (phrases, mut entries) = separate(&split, is_start, fresh_subsymbol);
    let phrases = binarized(&phrases);
    let rules = collect(|text| {
        start_first(&phrases).try_for_each(|rule| {
            let rhs = Rhs(&phrases, rule.rhs, Mark::None, " ");
            writeln!(
                text,
                "{} ->{rhs} {}",
                phrases.name(rule.lhs),
                Number(rule.weight)
            )
        })
    });
    let tag_of = |&(word, tag, _): &Entry| {
        (
            subsymbol(phrases.name(tag)).expect("every name was split"),
            word,
        )
    };
    entries.sort_by_cached_key(|entry| {
        let ((tag, index), word) = tag_of(entry);
        (tag, word, index)
    });
    let is_one_line = |a: &Entry, b: &Entry| a.0 == b.0 && tag_of(a).0.0 == tag_of(b).0.0;
    let lexicon = collect(|text| {
        entries.chunk_by(is_one_line).try_for_each(|entries| {
            let ((tag, last), word) = tag_of(&entries[entries.len() - 1]);
            let mut weights = vec![Wide::ZERO; last + 1];
            entries
                .iter()
                .for_each(|entry| weights[tag_of(entry).0.1] += entry.2);
            let weights: Vec<String> = weights
                .into_iter()
                .map(|weight| Number(weight).to_string())
                .collect();
            writeln!(
                text,
                "{tag} {} [{}]",
                phrases.name(word),
                weights.join(", ")
            )
        })
    });
    (rules, lexicon)
}

/// `NP_3` as `NP` and 3.
fn subsymbol(name: &str) -> Option<(&str, usize)> {
    let (symbol, digits) = name
        .rsplit_once('_')
        .filter(|(symbol, _)| !symbol.is_empty())?;
    let index: u8 = digits.parse().ok()?;
    (index.to_string() == digits).then_some((symbol, index.into()))
}

fn fresh_subsymbol(grammar: &mut Grammar, stem: &str) -> Nonterminal {
    let numbered = (grammar.nonterminals().len()..).map(|number| format!("{stem}{number}_0"));
    let mut names = [format!("{stem}_0")].into_iter().chain(numbered);
    let name = names.find(|name| grammar.nonterminal(name).is_none());
    grammar.add_nonterminal(&name.expect("a grammar has finitely many names"))
}

/// With no rule longer than two symbols, and none that the reader would take for the closure's.
fn binarized(grammar: &Grammar) -> Grammar {
    let mut binary = grammar.without_rules();
    for rule in grammar.rules() {
        let (mut lhs, mut rhs, mut weight) = (rule.lhs, rule.rhs, rule.weight);
        let mut is_loop = rhs == [lhs.into()] && weight == Wide::ONE;
        while rhs.len() > 2 || is_loop {
            let stem = subsymbol(grammar.name(rule.lhs)).map_or("", |(symbol, _)| symbol);
            let rest = fresh_subsymbol(&mut binary, &format!("@{stem}"));
            let (first, others) = rhs.split_at(usize::from(!is_loop));
            binary.add_rule(lhs, &[first, &[rest.into()]].concat(), weight);
            (lhs, rhs, weight, is_loop) = (rest, others, Wide::ONE, false);
        }
        binary.add_rule(lhs, rhs, weight);
    }
    binary
}
