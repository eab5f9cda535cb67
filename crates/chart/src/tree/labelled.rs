//! A weighted grammar that knows how its derivations look in the symbols that the user wrote.

use prefixprob_grammar::{Grammar, Nonterminal, Plcg, Symbol, WeightedCfg};

#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    /// Makes a phrase, named after this nonterminal.
    Phrase(Nonterminal),
    /// Goes on with the phrase around it, and so is never left bare. For a PLCG's `G/B` this
    /// holds `B`: all of the phrase so far is one `B`.
    Rest(Option<Nonterminal>),
}

/// What a [`TreeParser`](super::TreeParser) parses: a PCFG, which converts into this, or a PLCG.
#[derive(Clone, Debug)]
pub struct LabelledGrammar {
    grammar: Grammar,
    roles: Vec<Role>,
}

impl From<Grammar> for LabelledGrammar {
    fn from(grammar: Grammar) -> LabelledGrammar {
        let roles = grammar.nonterminals().map(Role::Phrase).collect();
        LabelledGrammar { grammar, roles }
    }
}

impl LabelledGrammar {
    /// The weighted CFG of `plcg`, whose trees are shown with the PLCG's own rules.
    pub fn left_corner(plcg: &Plcg, weighted: &WeightedCfg) -> LabelledGrammar {
        let mut labelled = LabelledGrammar::from(weighted.grammar().clone());
        for (rule, step) in weighted.grammar().rules().zip(weighted.steps()) {
            if let (Some(Symbol::Nonterminal(rest)), false) = (rule.rhs.last(), step.attaches) {
                labelled.roles[rest.index()] = Role::Rest(Some(plcg.cfg().rule(step.rule).lhs));
            }
        }
        labelled
    }

    /// Labels a transform of this grammar, which began with [`Grammar::without_rules`]. Each of
    /// its nonterminals looks like its `original`, and is not shown if it has none. Trees must be
    /// asked for from a nonterminal that makes one phrase.
    pub fn transformed(
        &self,
        grammar: Grammar,
        original: impl Fn(Nonterminal) -> Option<Nonterminal>,
    ) -> LabelledGrammar {
        let role = |n| original(n).map_or(Role::Rest(None), |original| self.role(original));
        let roles = grammar.nonterminals().map(role).collect();
        LabelledGrammar { grammar, roles }
    }

    /// The weighted grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(super) fn role(&self, nonterminal: Nonterminal) -> Role {
        self.roles[nonterminal.index()]
    }

    /// How a symbol is shown.
    pub(super) fn label(&self, symbol: impl Into<Symbol>) -> &str {
        match symbol.into() {
            Symbol::Nonterminal(nonterminal) => match self.role(nonterminal) {
                Role::Phrase(label) | Role::Rest(Some(label)) => self.grammar.name(label),
                Role::Rest(None) => self.grammar.name(nonterminal),
            },
            terminal => self.grammar.name(terminal),
        }
    }
}
