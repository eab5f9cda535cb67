//! Each nonterminal's chance of ending, and of being empty.
//!
//! Both are least solutions of polynomial equations with a term for each rule.

use prefixprob_solver::{self as solver, Components, Options, Solution, System, Variable, Wide};

use crate::{Grammar, Nonterminal, Rule, Symbol};

/// How many nonterminals a message names.
const NAMED: usize = 8;

/// The weight of each nonterminal's finite derivations.
///
/// A nonterminal that no sentence of the start symbol uses may read as zero, so that a part of
/// the grammar that is never used cannot make it fail.
///
/// ```
/// use prefixprob_grammar::{Grammar, Masses};
///
/// // x = 0.6 x² + 0.4 has the solutions 2/3 and 1; derivations give the least.
/// let grammar: Grammar = "s -> s s : 0.6 | a : 0.4".parse()?;
/// let total = Masses::of(&grammar)?.total(grammar.start());
/// assert!((total.to_f64() - 2.0 / 3.0).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Masses {
    total: Vec<Wide>,
    empty: Vec<Wide>,
    nonempty: Vec<Wide>,
    warnings: Vec<String>,
}

/// A sum over derivations that is infinite, or that the solver could not find.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the weights of the derivations of {names} have no total: {cause}")]
pub struct MassError {
    names: String,
    cause: solver::Cause,
}

impl MassError {
    /// Names the nonterminals of a failed component whose variables are numbered as they are.
    /// Variables with higher numbers are the caller's own, and are passed over.
    pub fn new(grammar: &Grammar, error: &solver::Error) -> MassError {
        MassError {
            names: names(grammar, error.variables()),
            cause: error.cause().clone(),
        }
    }

    /// Whether the sum is infinite.
    pub fn is_divergent(&self) -> bool {
        self.cause == solver::Cause::Divergent
    }
}

fn names(grammar: &Grammar, variables: &[Variable]) -> String {
    let own = variables
        .iter()
        .map(|variable| variable.index())
        .filter(|&index| index < grammar.nonterminals().len());
    let quoted = |index| format!("`{}`", grammar.name(Nonterminal::from_index(index)));
    let listed = own
        .clone()
        .take(NAMED)
        .map(quoted)
        .collect::<Vec<_>>()
        .join(", ");
    match own.count().saturating_sub(NAMED) {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}

impl Masses {
    /// Solves the equations of a grammar.
    ///
    /// # Errors
    /// If a mass that the start symbol needs is infinite.
    pub fn of(grammar: &Grammar) -> Result<Masses, MassError> {
        let mut warnings = Vec::new();
        let mut solve = |system: System, roots: &[Variable]| {
            let solution = system
                .solve_for(roots, &Options::default())
                .map_err(|error| MassError::new(grammar, &error))?;
            let named = |warning: &solver::Warning| {
                format!("at {}, {warning}", names(grammar, warning.variables()))
            };
            warnings.extend(solution.warnings().iter().map(named));
            Ok::<_, MassError>(Solution::into_values(solution))
        };
        let total = solve(equations(grammar, |_| true), &[variable(grammar.start())])?;
        let (mut empty, mut nonempty) = (vec![Wide::ZERO; total.len()], total.clone());
        if grammar.rules().any(|rule| rule.rhs.is_empty()) {
            let wordless = |rule: Rule| nonterminals(rule).count() == rule.rhs.len();
            empty = solve(equations(grammar, wordless), &reachable(grammar))?;
            let roots: Vec<_> = (0..total.len())
                .filter(|&at| !total[at].is_zero())
                .map(Variable::from_index)
                .collect();
            nonempty = solve(nonempty_equations(grammar, &total, &empty), &roots)?;
        }
        warnings.dedup();
        Ok(Masses {
            total,
            empty,
            nonempty,
            warnings,
        })
    }

    /// The weight of all its finite derivations: 1 in a consistent grammar.
    pub fn total(&self, nonterminal: Nonterminal) -> Wide {
        self.total[nonterminal.index()]
    }

    /// The weight of its derivations without a word.
    pub fn empty(&self, nonterminal: Nonterminal) -> Wide {
        self.empty[nonterminal.index()]
    }

    /// The weight of its finite derivations with a word, accurate also where it is a tiny part
    /// of the total.
    pub fn nonempty(&self, nonterminal: Nonterminal) -> Wide {
        self.nonempty[nonterminal.index()]
    }

    /// Where the solver reached less than full accuracy, and how much it reached.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn variable(nonterminal: Nonterminal) -> Variable {
    Variable::from_index(nonterminal.index())
}

fn nonterminals(rule: Rule<'_>) -> impl Iterator<Item = Nonterminal> {
    rule.rhs.iter().filter_map(|&symbol| match symbol {
        Symbol::Nonterminal(nonterminal) => Some(nonterminal),
        Symbol::Terminal(_) => None,
    })
}

/// x(A) = Σ weight · Π x(B), over the chosen rules of A and their nonterminals B.
fn equations(grammar: &Grammar, is_chosen: impl Fn(Rule) -> bool) -> System {
    let mut system = System::with_variables(grammar.nonterminals().len());
    // The other rules stay, times zero, so that the solver sees which weights sum to 1.
    let zero = system.variable();
    let mut factors = Vec::new();
    for rule in grammar.rules() {
        factors.clear();
        if is_chosen(rule) {
            factors.extend(nonterminals(rule).map(variable));
        } else {
            factors.push(zero);
        }
        system.add_term(variable(rule.lhs), rule.weight, &factors);
    }
    system
}

/// total − empty where that loses no digit. Elsewhere, a sum over the first symbol of each rule
/// that has a word: those before it are empty, and those after it are anything.
fn nonempty_equations(grammar: &Grammar, total: &[Wide], empty: &[Wide]) -> System {
    let is_mostly_empty = |at: usize| empty[at] + empty[at] > total[at] && !total[at].is_zero();
    let mut system = System::with_variables(total.len());
    for at in (0..total.len()).filter(|&at| !is_mostly_empty(at)) {
        system.add_term(
            Variable::from_index(at),
            total[at].saturating_sub(empty[at]),
            &[],
        );
    }
    let mut after = Vec::new();
    for rule in grammar
        .rules()
        .filter(|rule| is_mostly_empty(rule.lhs.index()))
    {
        let mut rest = Wide::ONE;
        for &symbol in rule.rhs.iter().rev() {
            after.push(rest);
            if let Symbol::Nonterminal(child) = symbol {
                rest *= total[child.index()];
            }
        }
        let mut before = rule.weight;
        for (&symbol, after) in rule.rhs.iter().zip(after.drain(..).rev()) {
            let Symbol::Nonterminal(child) = symbol else {
                system.add_term(variable(rule.lhs), before * after, &[]);
                break;
            };
            system.add_term(variable(rule.lhs), before * after, &[variable(child)]);
            before *= empty[child.index()];
        }
    }
    system
}

/// The nonterminals that rules with a weight lead to from the start symbol.
fn reachable(grammar: &Grammar) -> Vec<Variable> {
    let mut children = vec![Vec::new(); grammar.nonterminals().len()];
    for rule in grammar.rules().filter(|rule| !rule.weight.is_zero()) {
        children[rule.lhs.index()].extend(nonterminals(rule).map(|child| child.index() as u32));
    }
    let start = [grammar.start().index() as u32];
    let reached = Components::reached_from(start, children.len(), |parent| {
        children[parent as usize].iter().copied()
    });
    reached
        .iter()
        .flatten()
        .map(|&index| Variable::from_index(index as usize))
        .collect()
}
