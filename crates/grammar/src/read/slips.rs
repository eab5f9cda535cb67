//! Warnings of what is allowed and is seldom meant.
//!
//! Each check is a fixed number of passes over the grammar, however many slips it holds.

use prefixprob_text::{Diagnostic, excerpt};

use super::draft::Draft;
use super::syntax::{is_decimal, looks_numeric};
use crate::analysis::Successors;
use crate::{Grammar, Symbol, Terminal};

/// How many slips of one kind get a message of their own, or are named in one.
const MOST_NAMED: usize = 5;

/// Symbols that are syntax elsewhere, and what to write here.
const LOOKALIKES: [(&[&str], &str); 4] = [
    (
        &["ε", "ϵ", "<eps>", "<epsilon>", "%empty"],
        "for the empty string, leave the alternative empty",
    ),
    (&["∣", "｜", "¦", "│"], "a plain `|` separates alternatives"),
    (&["//"], "a comment begins with `#`"),
    (
        &[r#"",""#, r#""""""#],
        "if a spreadsheet has added the quotes, take them off",
    ),
];

fn lookalike_help(name: &str) -> Option<&'static str> {
    let known = LOOKALIKES.iter().find(|(names, _)| names.contains(&name));
    known.map(|&(_, help)| help)
}

/// `names` for a message: the first few, and how many more.
pub(super) fn list(names: &[&str]) -> String {
    let named: Vec<String> = names
        .iter()
        .take(MOST_NAMED)
        .map(|name| excerpt(name))
        .collect();
    match names.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

fn at_first_use(draft: &Draft<'_>, symbol: Symbol, message: String) -> Diagnostic {
    match draft
        .grammar
        .rules()
        .position(|rule| rule.rhs.contains(&symbol))
    {
        Some(rule) => draft.diagnostic_at_rule(rule, Some(symbol), message),
        None => draft.source.diagnostic(message),
    }
}

/// Nonterminals without rules, and words that no input can hold.
pub(super) fn check_symbols(draft: &mut Draft<'_>) -> Result<(), Diagnostic> {
    let grammar = &draft.grammar;
    let has_rules = grammar.has_rules();
    let ruleless: Vec<Symbol> = grammar
        .nonterminals()
        .filter(|symbol| !has_rules[symbol.index()])
        .map(Symbol::from)
        .collect();
    if let Some(&symbol) = ruleless
        .iter()
        .find(|&&symbol| draft.format.has_quotes() && is_broken_weight(grammar.name(symbol)))
    {
        let message = format!(
            "{} is neither a weight nor a symbol with rules",
            excerpt(grammar.name(symbol))
        );
        let help = "a weight is written `[0.5]` or `: 0.5`, and a word goes in quotes";
        return Err(at_first_use(draft, symbol, message).with_help(help));
    }
    let (named, others) = ruleless.split_at(ruleless.len().min(MOST_NAMED));
    let mut warnings: Vec<_> = named
        .iter()
        .map(|&symbol| no_rules(draft, symbol, &has_rules))
        .collect();
    if !others.is_empty() {
        let names: Vec<&str> = others.iter().map(|&symbol| grammar.name(symbol)).collect();
        warnings.push(
            draft
                .source
                .diagnostic(format!("nor are there rules for {}", list(&names))),
        );
    }
    if !draft.options.spaces_in_words {
        warnings.extend(word_with_space(draft));
    }
    draft.warnings.append(&mut warnings);
    Ok(())
}

/// Whether a nonterminal without rules is more likely what is left of a weight.
pub(crate) fn is_broken_weight(name: &str) -> bool {
    let inside = name.trim_matches(['[', ']', '(', ')', '{', '}', '<', '>', ':']);
    matches!(name, "[" | "]" | "[]" | ":")
        || is_decimal(inside)
        || looks_numeric(inside) && name.contains(['[', ']'])
}

fn no_rules(draft: &Draft<'_>, symbol: Symbol, has_rules: &[bool]) -> Diagnostic {
    let name = draft.grammar.name(symbol);
    let message = format!(
        "the nonterminal {} has no rules, so it derives nothing",
        excerpt(name)
    );
    let warning = at_first_use(draft, symbol, message);
    if let Some(help) = lookalike_help(name) {
        return warning.with_help(help);
    }
    match draft.nearest_with_rules(name, has_rules) {
        Some(near) => warning.with_help(format!("did you mean {}?", excerpt(near))),
        None if draft.format.has_quotes() => warning.with_help("if it is a word, put it in quotes"),
        None => warning,
    }
}

fn word_with_space(draft: &Draft<'_>) -> Option<Diagnostic> {
    let grammar = &draft.grammar;
    let has_space = |name: &str| name.bytes().any(|byte| byte.is_ascii_whitespace());
    let word = grammar
        .terminals()
        .find(|&word| has_space(grammar.name(word)))?;
    let message = format!(
        "the word {} holds a space, at which lines of input are split",
        excerpt(grammar.name(word))
    );
    Some(at_first_use(draft, word.into(), message).with_help("write each word in its own quotes"))
}

/// Where words are the symbols without rules: those that were probably not meant as words.
pub(super) fn doubtful_words(draft: &Draft<'_>) -> Vec<Diagnostic> {
    let checks = [
        word_like_syntax,
        nonterminal_with_punctuation,
        misspelt_nonterminal,
    ];
    checks.iter().filter_map(|check| check(draft)).collect()
}

fn read_as_word(draft: &Draft<'_>, word: Terminal) -> Diagnostic {
    let message = format!("{} is read as a word", excerpt(draft.grammar.name(word)));
    at_first_use(draft, word.into(), message)
}

fn word_like_syntax(draft: &Draft<'_>) -> Option<Diagnostic> {
    LOOKALIKES.iter().find_map(|&(names, help)| {
        let word = names.iter().find_map(|name| draft.grammar.terminal(name))?;
        Some(read_as_word(draft, word).with_help(help))
    })
}

/// `np,` as Prolog has it, or `"S` from a cell that a spreadsheet has put in quotes.
fn nonterminal_with_punctuation(draft: &Draft<'_>) -> Option<Diagnostic> {
    let grammar = &draft.grammar;
    let doubtful = grammar.terminals().filter_map(|word| {
        let name = grammar.name(word);
        let bare = name.trim_matches('"').trim_end_matches([',', '.', ';']);
        (bare != name && grammar.nonterminal(bare).is_some()).then_some((word, bare))
    });
    let (word, bare) = doubtful
        .take(MOST_NAMED)
        .find(|&(word, _)| !is_alone_in_its_rules(grammar, word.into()))?;
    let help = format!(
        "did you mean {}? Spaces alone separate symbols",
        excerpt(bare)
    );
    Some(read_as_word(draft, word).with_help(help))
}

/// Most words are near some nonterminal's name, so only a capital where few words have one
/// raises the doubt.
fn misspelt_nonterminal(draft: &Draft<'_>) -> Option<Diagnostic> {
    let grammar = &draft.grammar;
    let is_capitalised = |name: &str| name.starts_with(char::is_uppercase);
    let capitalised: Vec<_> = grammar
        .terminals()
        .filter(|&word| is_capitalised(grammar.name(word)))
        .take(MOST_NAMED + 1)
        .collect();
    if capitalised.len() > MOST_NAMED || capitalised.len() == grammar.terminals().len() {
        return None;
    }
    let has_rules = grammar.has_rules();
    capitalised.into_iter().find_map(|word| {
        let name = grammar.name(word);
        let near = draft
            .nearest_with_rules(name, &has_rules)
            .filter(|near| is_capitalised(near))?;
        let message = format!("{} has no rules, so it is read as a word", excerpt(name));
        (!is_alone_in_its_rules(grammar, word.into())
            || name.eq_ignore_ascii_case(near)
            || name.len() > 3)
            .then(|| {
                at_first_use(draft, word.into(), message)
                    .with_help(format!("did you mean {}?", excerpt(near)))
            })
    })
}

/// Whether `word` stands only as a lexicon would have it.
fn is_alone_in_its_rules(grammar: &Grammar, word: Symbol) -> bool {
    grammar
        .rules()
        .all(|rule| rule.rhs.len() == 1 || !rule.rhs.contains(&word))
}

/// A start symbol that was taken from the first rule, though a symbol above it exists.
pub(super) fn check_start(draft: &mut Draft<'_>) {
    let grammar = &draft.grammar;
    let start = grammar.start();
    if !grammar
        .rules()
        .any(|rule| rule.lhs != start && rule.rhs.contains(&start.into()))
    {
        return;
    }
    let Some(top) = Successors::in_rules(grammar, |_| true).top_above(start) else {
        return;
    };
    let (start, top) = (grammar.name(start), grammar.name(top));
    let message = format!(
        "the start symbol is the first rule's, {}, but it is derived from {}, which it does not reach",
        excerpt(start),
        excerpt(top),
    );
    let help = format!(
        "if that is the start symbol, say {}",
        excerpt(&format!("--start {top}"))
    );
    let warning = draft.diagnostic_at_rule(0, None, message).with_help(help);
    draft.warnings.push(warning);
}
