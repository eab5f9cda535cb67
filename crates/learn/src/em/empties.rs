//! Empty derivations, taken out of a grammar before parsing and counted in afterwards.
//!
//! A rule gets a variant for each set of its symbols that can be empty together, weighed by the
//! chance that they are. Each use of a variant calls for an empty derivation of the symbols that
//! it drops. Those derivations form a branching process, whose expected counts are one linear
//! system, solved once for the whole corpus.

use prefixprob_grammar::{Grammar, Nonterminal, Rule, Symbol, Wide};
use prefixprob_solver::{Error, Options, System, Variable};

use crate::support::{derives_empty, derives_words, has_word, nonterminals_in, reachable_rules};

fn variable(symbol: Nonterminal) -> Variable {
    Variable::from_index(symbol.index())
}

pub(super) struct Empties<'a> {
    grammar: &'a Grammar,
    options: &'a Options,
    /// By nonterminal, the weight of its empty derivations.
    masses: Vec<Wide>,
    derives_words: Vec<bool>,
}

/// A grammar without empty rules or useless symbols, for the same sentences but the empty one.
pub(super) struct Variants {
    pub(super) grammar: Grammar,
    /// By rule, the rule that it is a variant of, and a bit for each optional symbol it keeps.
    origins: Vec<(usize, u32)>,
}

/// The counts of a grammar's rules outside empty derivations.
pub(super) struct Uses {
    pub(super) rules: Vec<f64>,
    /// By nonterminal, how often it is left to derive the empty sentence.
    pub(super) calls: Vec<f64>,
}

impl<'a> Empties<'a> {
    /// An error's variables are numbered like the nonterminals.
    pub(super) fn of(grammar: &'a Grammar, options: &'a Options) -> Result<Empties<'a>, Error> {
        let nullable = derives_empty(grammar);
        let mut system = System::with_variables(nullable.len());
        // Terms that are zero still tell the solver how much mass is lost.
        let never = system.variable();
        let mut factors = Vec::new();
        for rule in grammar.rules().filter(|rule| nullable[rule.lhs.index()]) {
            factors.clear();
            match has_word(rule.rhs) {
                true => factors.push(never),
                false => factors.extend(nonterminals_in(rule.rhs).map(variable)),
            }
            system.add_term(variable(rule.lhs), rule.weight, &factors);
        }
        Ok(Empties {
            grammar,
            options,
            masses: system.solve_with(options)?.into_values(),
            derives_words: derives_words(grammar),
        })
    }

    pub(super) fn mass(&self, symbol: Nonterminal) -> Wide {
        self.masses[symbol.index()]
    }

    /// Whether the empty sentence is all that `symbol` derives.
    pub(super) fn is_wordless(&self, symbol: Nonterminal) -> bool {
        !self.derives_words[symbol.index()]
    }

    fn is_optional(&self, symbol: Nonterminal) -> bool {
        !self.is_wordless(symbol) && !self.mass(symbol).is_zero()
    }

    /// The symbols of `rule`, each as `Err` if the variant `kept` drops it.
    fn variant(
        &self,
        rule: Rule,
        mut kept: u32,
    ) -> impl Iterator<Item = Result<Symbol, Nonterminal>> {
        rule.rhs.iter().map(move |&symbol| match symbol {
            Symbol::Nonterminal(dropped) if self.is_wordless(dropped) => Err(dropped),
            Symbol::Nonterminal(optional) if self.is_optional(optional) => {
                let keep = kept & 1 == 1;
                kept >>= 1;
                keep.then_some(symbol).ok_or(optional)
            }
            _ => Ok(symbol),
        })
    }

    pub(super) fn removed(&self) -> Variants {
        let mut variants = Variants {
            grammar: self.grammar.without_rules(),
            origins: Vec::new(),
        };
        let ends = |symbol| !self.is_wordless(symbol) || !self.mass(symbol).is_zero();
        let mut rhs = Vec::new();
        for number in reachable_rules(self.grammar, |rule| nonterminals_in(rule.rhs).all(ends)) {
            let rule = self.grammar.rule(number);
            let optional = nonterminals_in(rule.rhs).filter(|&symbol| self.is_optional(symbol));
            for kept in 0..1 << optional.count() {
                let mut weight = rule.weight;
                rhs.clear();
                for symbol in self.variant(rule, kept) {
                    match symbol {
                        Ok(symbol) => rhs.push(symbol),
                        Err(dropped) => weight *= self.mass(dropped),
                    }
                }
                if !rhs.is_empty() {
                    variants.grammar.add_rule(rule.lhs, &rhs, weight);
                    variants.origins.push((number, kept));
                }
            }
        }
        variants
    }

    /// What the `counts` of the variants come to.
    pub(super) fn uses(&self, variants: &Variants, counts: &[f64]) -> Uses {
        let mut uses = Uses {
            rules: vec![0.0; self.grammar.rules().len()],
            calls: vec![0.0; self.derives_words.len()],
        };
        for (&(number, kept), count) in variants.origins.iter().zip(counts) {
            uses.rules[number] += count;
            for symbol in self.variant(self.grammar.rule(number), kept) {
                if let Err(dropped) = symbol {
                    uses.calls[dropped.index()] += count;
                }
            }
        }
        uses
    }

    /// The chance that an empty derivation of the rule's left-hand side begins with it.
    fn share(&self, rule: Rule) -> Wide {
        if has_word(rule.rhs) || self.mass(rule.lhs).is_zero() {
            return Wide::ZERO;
        }
        let below: Wide = nonterminals_in(rule.rhs).map(|s| self.mass(s)).product();
        rule.weight * below / self.mass(rule.lhs)
    }

    /// The counts of the rules of `chosen` nonterminals within the empty derivations that `calls`
    /// ask for. They are infinite, which is an error, where those derivations are critical.
    pub(super) fn counts(
        &self,
        calls: &[f64],
        chosen: impl Fn(Nonterminal) -> bool,
    ) -> Result<Vec<f64>, Error> {
        let shares = self.grammar.rules().map(|rule| match chosen(rule.lhs) {
            true => self.share(rule),
            false => Wide::ZERO,
        });
        let shares: Vec<Wide> = shares.collect();
        let mut visits = System::with_variables(calls.len());
        for (symbol, &calls) in self.grammar.nonterminals().zip(calls) {
            if calls > 0.0 {
                visits.add_term(variable(symbol), Wide::new(calls), &[]);
            }
        }
        let rules = || self.grammar.rules().zip(&shares);
        for (rule, &share) in rules().filter(|(_, share)| !share.is_zero()) {
            for symbol in nonterminals_in(rule.rhs) {
                visits.add_term(variable(symbol), share, &[variable(rule.lhs)]);
            }
        }
        let visits = visits.solve_with(self.options)?;
        let count = |(rule, &share): (Rule, _)| visits[variable(rule.lhs)] * share;
        Ok(rules().map(count).map(Wide::to_f64).collect())
    }
}
