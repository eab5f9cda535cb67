//! A root for each plan, which derives just the sentences of that plan, with their old weights.
//!
//! Only the *carriers*, the nonterminals between the start symbol and the choice of a plan, are
//! copied for each plan. All below them is shared, so a chart parses it once for all plans.

use prefixprob_grammar::{Grammar, Nonterminal, Symbol, Wide};
use prefixprob_solver::{System, Variable};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::marks::{Marked, uses};

pub(crate) struct Rooted {
    /// Its start symbol has a unit rule of weight 1 to each root.
    pub grammar: Grammar,
    /// Per plan, its root and its name. A plan that the start symbol cannot reach has none.
    pub roots: Vec<Nonterminal>,
    pub names: Vec<String>,
    /// Per nonterminal, the one that it copies, or itself. The start and the roots have none.
    pub originals: Vec<Option<Nonterminal>>,
}

/// A rule of a plan's copy.
struct Copied {
    rule: usize,
    lhs: Nonterminal,
    /// The copy of the carrier on its right, unless this is the rule that chooses the plan.
    below: Option<Nonterminal>,
}

impl Rooted {
    pub fn new(marked: &Marked, assume_consistent: bool) -> Result<Rooted, Error> {
        let source = &marked.grammar;
        let mut rooted = Rooted {
            grammar: source.without_rules(),
            roots: Vec::new(),
            names: Vec::new(),
            originals: marked.originals.iter().copied().map(Some).collect(),
        };
        let is_carrier = |symbol: &&Symbol| matches!(symbol, Symbol::Nonterminal(n) if marked.carriers[n.index()]);
        let mut choosing = vec![Vec::new(); marked.names.len()];
        // In a rule with any other number of carriers, no derivation can have just one plan.
        let mut passes_on = vec![false; marked.plans.len()];
        for (number, rule) in source.rules().enumerate() {
            match (
                marked.plans[number],
                rule.rhs.iter().filter(is_carrier).count(),
            ) {
                _ if rule.weight.is_zero() => {}
                (Some(plan), 0) => choosing[plan].push(number),
                (None, 1) => passes_on[number] = true,
                _ => {}
            }
            if !marked.carriers[rule.lhs.index()] {
                rooted.grammar.add_rule(rule.lhs, rule.rhs, rule.weight);
            }
        }
        let mut uses = uses(source);
        uses.iter_mut()
            .for_each(|rules| rules.retain(|&rule| passes_on[rule]));
        let (mut rules, mut tops) = (Vec::new(), Vec::new());
        for (name, choosing) in marked.names.iter().zip(&choosing) {
            if let Some(top) = rooted.copy_upward(marked, choosing, &uses, &mut rules) {
                tops.push(top);
                rooted.names.push(name.clone());
            }
        }
        let shares = match assume_consistent {
            true => shares(source, &rules, rooted.originals.len())?,
            false => vec![Wide::ONE; rooted.originals.len()],
        };
        rooted.add_copies(marked, &rules, &shares);
        rooted.add_roots(&tops, &shares);
        Ok(rooted)
    }

    fn add_nonterminal(&mut self, stem: &str, original: Option<Nonterminal>) -> Nonterminal {
        self.originals.push(original);
        self.grammar.add_fresh_nonterminal(stem)
    }

    /// Copies the rules that choose one plan and all that lead to them. Returns the start's copy.
    fn copy_upward(
        &mut self,
        marked: &Marked,
        choosing: &[usize],
        uses: &[Vec<usize>],
        rules: &mut Vec<Copied>,
    ) -> Option<Nonterminal> {
        let mut copies = FxHashMap::default();
        let mut open: Vec<_> = choosing.iter().map(|&rule| (rule, None)).collect();
        while let Some((rule, below)) = open.pop() {
            let carrier = marked.grammar.rule(rule).lhs;
            let lhs = *copies.entry(carrier).or_insert_with(|| {
                let original = marked.originals[carrier.index()];
                let copy = self.add_nonterminal(marked.grammar.name(original), Some(original));
                open.extend(uses[carrier.index()].iter().map(|&rule| (rule, Some(copy))));
                copy
            });
            rules.push(Copied { rule, lhs, below });
        }
        copies.get(&marked.grammar.start()).copied()
    }

    fn add_copies(&mut self, marked: &Marked, rules: &[Copied], shares: &[Wide]) {
        for &Copied { rule, lhs, below } in rules {
            let rule = marked.grammar.rule(rule);
            let replace = |&symbol: &Symbol| match (symbol, below) {
                (Symbol::Nonterminal(n), Some(copy)) if marked.carriers[n.index()] => copy.into(),
                _ => symbol,
            };
            let rhs: Vec<Symbol> = rule.rhs.iter().map(replace).collect();
            let share_below = below.map_or(Wide::ONE, |copy| shares[copy.index()]);
            let weight = rule.weight * share_below / shares[lhs.index()];
            self.grammar.add_rule(lhs, &rhs, weight);
        }
    }

    fn add_roots(&mut self, tops: &[Nonterminal], shares: &[Wide]) {
        let start = self.add_nonterminal("Plans", None);
        self.grammar.set_start(start);
        for &top in tops {
            let root = self.add_nonterminal("Plan", None);
            self.grammar.add_rule(start, &[root.into()], Wide::ONE);
            (self.grammar).add_rule(root, &[top.into()], shares[top.index()]);
            self.roots.push(root);
        }
    }
}

/// Per copy, the probability that its carrier goes on to choose the copy's plan.
///
/// Where all that follows a prefix counts as 1, a choice that is still to come would be counted
/// in full for every plan. So these shares are moved up, from the rules into the root.
fn shares(source: &Grammar, rules: &[Copied], count: usize) -> Result<Vec<Wide>, Error> {
    let mut system = System::new();
    let variables: Vec<Variable> = (0..count).map(|_| system.variable()).collect();
    for copied in rules {
        let below = copied.below.map(|copy| variables[copy.index()]);
        let weight = source.rule(copied.rule).weight;
        system.add_term(variables[copied.lhs.index()], weight, below.as_slice());
    }
    let solution = system.solve().map_err(|_| Error::EndlessChoice)?;
    Ok(variables
        .iter()
        .map(|&variable| solution[variable])
        .collect())
}
