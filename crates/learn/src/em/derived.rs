//! The grammar that lines are really parsed with, each of whose rules counts for one of the
//! grammar being trained.
//!
//! Prefixes are parsed as sentences of another grammar, in which the last word is marked. There
//! `A…` derives what `A` does up to the marked word, and `(A)` stands for an `A` after it. `(A)`
//! has the rules of `A` without their words, so it derives the empty sentence with the total mass
//! of `A`, and whatever handles empty rules exactly handles lost mass too.

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Terminal, Wide};

use super::Observed;
use crate::support::{derives_empty, derives_words, nonterminals_in, reachable_rules};

/// A prefix grammar is quadratic in the length of a rule.
const LONGEST_RULE: usize = 16;
/// Removing empty rules is exponential in a rule's symbols that may or may not be empty.
const MOST_OPTIONAL: usize = 3;

pub(super) struct Derived {
    pub(super) grammar: Grammar,
    /// By rule, the rule that it counts for, if any.
    pub(super) sources: Vec<Option<usize>>,
    /// The nonterminals from this number on derive what follows a prefix.
    pub(super) unseen_from: usize,
    /// What is added to the number of a line's last word to mark it.
    pub(super) mark: usize,
}

impl Derived {
    pub(super) fn new(source: &Grammar, observed: Observed) -> Derived {
        let short = Derived::with_short_rules(source);
        match observed {
            Observed::Complete => short,
            Observed::Prefix => short.for_prefixes(),
        }
    }

    fn over(grammar: Grammar) -> Derived {
        Derived {
            grammar,
            sources: Vec::new(),
            unseen_from: usize::MAX,
            mark: 0,
        }
    }

    fn add(&mut self, lhs: Nonterminal, rhs: &[Symbol], weight: Wide, source: Option<usize>) {
        self.grammar.add_rule(lhs, rhs, weight);
        self.sources.push(source);
    }

    /// The reachable rules, with the tails of long ones moved to nonterminals of their own.
    fn with_short_rules(source: &Grammar) -> Derived {
        let (empty, words) = (derives_empty(source), derives_words(source));
        let is_optional = |symbol: &Symbol| match symbol {
            Symbol::Nonterminal(symbol) => empty[symbol.index()] && words[symbol.index()],
            Symbol::Terminal(_) => false,
        };
        let mut short = Derived::over(source.without_rules());
        for number in reachable_rules(source, |_| true) {
            let rule = source.rule(number);
            let (mut lhs, mut rest, mut weight) = (rule.lhs, rule.rhs, rule.weight);
            let mut counts_for = Some(number);
            while let Some(cut) = place_to_cut(rest, is_optional) {
                let tail = short.grammar.add_fresh_nonterminal(source.name(rule.lhs));
                let head = [&rest[..cut], &[tail.into()]].concat();
                short.add(lhs, &head, weight, counts_for.take());
                (lhs, rest, weight) = (tail, &rest[cut..], Wide::ONE);
            }
            short.add(lhs, rest, weight, counts_for);
        }
        short
    }

    fn for_prefixes(&self) -> Derived {
        let whole = &self.grammar;
        let mut symbols = whole.without_rules();
        let mark = add_marked_words(&mut symbols);
        let start = symbols.add_fresh_nonterminal(whole.name(whole.start()));
        symbols.set_start(start);
        let mut copies = |before: &str, after: &str| -> Vec<Nonterminal> {
            let name = |symbol| format!("{before}{}{after}", whole.name(symbol));
            let copy = |symbol| symbols.add_fresh_nonterminal(&name(symbol));
            whole.nonterminals().map(copy).collect()
        };
        let (open, unseen) = (copies("", "…"), copies("(", ")"));
        let ending = |symbol: Symbol| match symbol {
            Symbol::Nonterminal(symbol) => Symbol::from(open[symbol.index()]),
            Symbol::Terminal(word) => Terminal::from_index(word.index() + mark).into(),
        };
        let unseen_of = |symbol: Nonterminal| Symbol::from(unseen[symbol.index()]);

        let mut derived = Derived::over(symbols);
        (derived.unseen_from, derived.mark) = (unseen[0].index(), mark);
        derived.add(start, &[ending(whole.start().into())], Wide::ONE, None);
        derived.add(start, &[unseen_of(whole.start())], Wide::ONE, None);
        let mut rhs = Vec::new();
        for (rule, &source) in whole.rules().zip(&self.sources) {
            derived.add(rule.lhs, rule.rhs, rule.weight, source);
            for (place, &symbol) in rule.rhs.iter().enumerate() {
                rhs.clear();
                rhs.extend_from_slice(&rule.rhs[..place]);
                rhs.push(ending(symbol));
                rhs.extend(nonterminals_in(&rule.rhs[place + 1..]).map(unseen_of));
                derived.add(open[rule.lhs.index()], &rhs, rule.weight, source);
            }
            rhs.clear();
            rhs.extend(nonterminals_in(rule.rhs).map(unseen_of));
            derived.add(unseen[rule.lhs.index()], &rhs, rule.weight, source);
        }
        derived
    }

    /// Adds up the counts of its rules under the `rule_count` rules that they count for.
    pub(super) fn source_counts(&self, counts: &[f64], rule_count: usize) -> Vec<f64> {
        let mut totals = vec![0.0; rule_count];
        for (source, count) in self.sources.iter().zip(counts) {
            if let Some(source) = *source {
                totals[source] += count;
            }
        }
        totals
    }
}

/// How much of `rhs` can stay in its rule, if not all. The tail that replaces the rest may be
/// optional too.
fn place_to_cut(rhs: &[Symbol], is_optional: impl Fn(&Symbol) -> bool) -> Option<usize> {
    let head = &rhs[..rhs.len().min(LONGEST_RULE)];
    let mut optional = (0..head.len()).filter(|&place| is_optional(&head[place]));
    let last_allowed = optional.nth(MOST_OPTIONAL - 1);
    let fits = rhs.len() <= LONGEST_RULE && optional.next().is_none();
    (!fits).then(|| last_allowed.unwrap_or(LONGEST_RULE - 1))
}

/// Adds a second terminal for each, and returns by how much its number is greater.
fn add_marked_words(grammar: &mut Grammar) -> usize {
    let words = grammar.terminals();
    let count = words.len();
    for word in words {
        let mut name = grammar.name(word).to_owned();
        while grammar.terminal(&name).is_some() {
            name.push('…');
        }
        grammar.add_terminal(&name);
    }
    count
}
