//! What the other tools ask of their own formats, beyond what is asked here.

use prefixprob_text::{Diagnostic, excerpt};

use super::Quoted;
use super::fit::used_symbols;
use crate::read::{rounded, sums};
use crate::{Format, Grammar, Rule, Symbol};

impl Format {
    /// The first reason why the tool that this format is named after would refuse or misread
    /// `grammar` as it is written. It reads back here all the same.
    ///
    /// ```
    /// use prefixprob_grammar::Format;
    ///
    /// let grammar = "S -> PRP$\nPRP$ -> 'my'".parse()?;
    /// assert!(Format::Nltk.caveat(&grammar).unwrap().message().contains("`PRP$`"));
    /// assert!(Format::Earleyx.caveat(&grammar).is_none());
    /// # Ok::<(), prefixprob_grammar::Diagnostic>(())
    /// ```
    pub fn caveat(self, grammar: &Grammar) -> Option<Diagnostic> {
        let (tool, reason) = match self {
            Format::Nltk => ("NLTK", nltk(grammar)?),
            Format::Genlm => ("genlm-grammar", genlm(grammar)?),
            Format::Earleyx => ("Earleyx", empty_rule(grammar)?),
            Format::Johnson => ("Johnson's inside-outside program", johnson(grammar)?),
            _ => return None,
        };
        Some(Diagnostic::new(format!("{tool} {reason}")))
    }
}

fn symbol_where(grammar: &Grammar, test: impl Fn(Symbol, &str) -> bool) -> Option<String> {
    let symbol = used_symbols(grammar).find(|&symbol| test(symbol, grammar.name(symbol)))?;
    Some(excerpt(grammar.name(symbol)))
}

fn lhs_where(grammar: &Grammar, test: impl Fn(&Rule<'_>) -> bool) -> Option<String> {
    Some(excerpt(grammar.name(grammar.rules().find(test)?.lhs)))
}

fn is_word(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Terminal(_))
}

fn nltk(grammar: &Grammar) -> Option<String> {
    let is_name = |name: &str| {
        !name.starts_with(['^', '<', '>', '-'])
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "_/^<>-".contains(c))
    };
    let is_escaped = |word: &str| Quoted(word).to_string().len() > word.len() + 2;
    let sums = sums(grammar);
    let is_off = |rule: &Rule<'_>| {
        let sum = sums[rule.lhs.index()].to_f64();
        rule.weight.to_f64() > 1.0 || sum <= 0.99 || sum >= 1.01
    };
    if let Some(name) = symbol_where(grammar, |symbol, name| !is_word(symbol) && !is_name(name)) {
        Some(format!(
            "will not load the nonterminal {name}: it takes letters, digits and `_/^<>-`"
        ))
    } else if let Some(word) =
        symbol_where(grammar, |symbol, name| is_word(symbol) && is_escaped(name))
    {
        Some(format!("has no escapes, so it cannot read the word {word}"))
    } else {
        let lhs = grammar.rules().find(is_off)?.lhs;
        let (name, sum) = (excerpt(grammar.name(lhs)), rounded(sums[lhs.index()]));
        Some(format!(
            "will not load the weights of {name}, which sum to {sum}: it takes probabilities"
        ))
    }
}

fn genlm(grammar: &Grammar) -> Option<String> {
    let start = grammar.name(grammar.start());
    let is_misread = |symbol, name: &str| is_word(symbol) == name.starts_with(char::is_uppercase);
    if let Some(name) = symbol_where(grammar, |_, name| name.contains("->") || name.contains('→'))
    {
        return Some(format!("will take part of {name} for an arrow"));
    }
    let needs_start = (start != "S").then(|| format!("`start`, since it is {}", excerpt(start)));
    let needs_test = symbol_where(grammar, is_misread)
        .map(|name| format!("`is_terminal`, since the case of {name} misleads it"));
    let needs: Vec<String> = needs_start.into_iter().chain(needs_test).collect();
    (!needs.is_empty()).then(|| format!("needs the argument {}", needs.join(", and ")))
}

fn empty_rule(grammar: &Grammar) -> Option<String> {
    let name = lhs_where(grammar, |rule| rule.rhs.is_empty())?;
    Some(format!("will not load the empty rule of {name}"))
}

fn johnson(grammar: &Grammar) -> Option<String> {
    let is_mixed = |rule: &Rule<'_>| rule.rhs.len() > 1 && rule.rhs.iter().copied().any(is_word);
    let is_numeric = |rule: &Rule<'_>| {
        let name = grammar.name(rule.lhs);
        name.starts_with(|c| matches!(c, '0'..='9' | '+' | '-'))
    };
    if let Some(name) = lhs_where(grammar, is_mixed) {
        Some(format!(
            "will not load a word among other symbols, as in a rule of {name}"
        ))
    } else if let Some(name) = lhs_where(grammar, is_numeric) {
        Some(format!("will take the nonterminal {name} for a number"))
    } else {
        empty_rule(grammar)
    }
}
