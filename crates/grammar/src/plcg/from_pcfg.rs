//! The PLCG with a PCFG's own distribution.
//!
//! Down the left edge of a goal `G`, a PCFG is a Markov chain from `G` to a word. A left-corner
//! parser walks the same chain backwards. With `R(A)` the expected visits to `A` from `G`, and
//! `flow(A -> B …) = R(A) · P(A -> B …)`, Bayes' rule gives
//!
//! ```text
//! first(G) = w           the flow into w
//! lc(G,B) = A -> B …     that rule's share of the flow into B
//! att(G) = attach        1 / R(G), where R(G) = 1 + the flow into G
//! ```
//!
//! Goals that are left corners of one another share one factorisation of the chain.

use prefixprob_solver::{self as solver, Closure, Components, Options, System, Variable};
use rustc_hash::FxHashMap;

use super::error::Budget;
use super::{Choice, Outcome, Plcg, PlcgError, Switch};
use crate::read::{is_off_one, rounded, sums};
use crate::{Grammar, Nonterminal, Rule, Symbol, Wide};

/// How far the rounding of weights may add up along a left edge, where a cycle magnifies it.
const EDGE_TOLERANCE: f64 = 1e-3;

impl Plcg {
    /// The PLCG that gives every sentence and prefix the probability that `pcfg` does, within
    /// 4 GiB of memory.
    ///
    /// There is one if `pcfg` has no empty rules, its weights sum to 1, and each of its
    /// nonterminals derives a sentence. It need not be consistent.
    ///
    /// ```
    /// use prefixprob_grammar::{Grammar, Outcome, Plcg};
    ///
    /// let pcfg: Grammar = "s -> s s : 0.4 | a : 0.6".parse()?;
    /// let choices = Plcg::from_pcfg(&pcfg)?.choices(pcfg.start());
    /// let attach = choices.iter().find(|choice| choice.outcome == Outcome::Attach).unwrap();
    /// assert!((attach.prob.to_f64() - 0.6).abs() < 1e-15);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_pcfg(pcfg: &Grammar) -> Result<Plcg, PlcgError> {
        Plcg::from_pcfg_within(pcfg, Budget::DEFAULT_LIMIT)
    }

    /// As [`from_pcfg`](Plcg::from_pcfg), within about `max_memory` bytes.
    pub fn from_pcfg_within(pcfg: &Grammar, max_memory: u64) -> Result<Plcg, PlcgError> {
        let mut plcg = Plcg::uniform(pcfg)?;
        let chain = Chain::new(&plcg, pcfg, max_memory)?;
        let corners_of = |lhs: u32| {
            let rules = plcg.rules_of[lhs as usize].iter();
            rules.filter_map(|&rule| Some(corner(plcg.cfg.rule(rule))?.index() as u32))
        };
        let mut budget = Budget::new(max_memory);
        let mut given = vec![Vec::new(); plcg.given.len()];
        for goals in Components::of(given.len(), corners_of).iter() {
            let part = chain.part_below(Nonterminal::from_index(goals[0] as usize))?;
            for &goal in goals {
                let choices = chain.reversed(Nonterminal::from_index(goal as usize), &part);
                budget.spend(choices.len())?;
                given[goal as usize] = choices;
            }
        }
        plcg.given = given;
        Ok(plcg)
    }
}

fn corner(rule: Rule) -> Option<Nonterminal> {
    match rule.rhs[0] {
        Symbol::Nonterminal(corner) => Some(corner),
        Symbol::Terminal(_) => None,
    }
}

struct Chain<'a> {
    plcg: &'a Plcg,
    /// By rule of the PLCG, its probability given that the left edge reaches a word.
    steps: Vec<Wide>,
    /// By nonterminal, the weight with which its left edge does: 1, but for rounded weights.
    ends: Vec<Wide>,
    options: Options,
}

/// The chain among the left corners of some goal.
struct Part {
    places: FxHashMap<Nonterminal, usize>,
    visits: Closure,
}

impl<'a> Chain<'a> {
    fn new(plcg: &'a Plcg, pcfg: &Grammar, max_memory: u64) -> Result<Chain<'a>, PlcgError> {
        let sums = check(pcfg)?;
        let mut weights: FxHashMap<_, Wide> = FxHashMap::default();
        let mut system = System::with_variables(sums.len());
        let variable = |symbol: Nonterminal| Variable::from_index(symbol.index());
        for rule in pcfg.rules() {
            *weights.entry((rule.lhs, rule.rhs)).or_default() += rule.weight;
            let corner = corner(rule).map(variable);
            system.add_term(variable(rule.lhs), rule.weight, corner.as_slice());
        }
        let options = Options::default().max_memory(max_memory);
        let ends = (system.solve_with(&options))
            .map_err(|error| unsolved(pcfg, error.variables()[0].index(), &error))?
            .into_values();
        if ends
            .iter()
            .any(|end| distance_from_1(*end) > EDGE_TOLERANCE)
        {
            return Err(furthest_from_1(pcfg, &sums));
        }
        let step = |rule: Rule| {
            let below = corner(rule).map_or(Wide::ONE, |corner| ends[corner.index()]);
            weights[&(rule.lhs, rule.rhs)] * below / ends[rule.lhs.index()]
        };
        let steps = plcg.cfg.rules().map(step).collect();
        Ok(Chain {
            plcg,
            steps,
            ends,
            options,
        })
    }

    fn part_below(&self, goal: Nonterminal) -> Result<Part, PlcgError> {
        let corners = self.plcg.left_corners(goal);
        let places: FxHashMap<_, _> = corners.iter().copied().zip(0..).collect();
        let (mut entries, mut exits) = (Vec::new(), vec![Wide::ZERO; corners.len()]);
        for (place, lhs) in corners.iter().enumerate() {
            for &rule in &self.plcg.rules_of[lhs.index()] {
                match corner(self.plcg.cfg.rule(rule)) {
                    Some(to) => entries.push((place as u32, places[&to] as u32, self.steps[rule])),
                    None => exits[place] += self.steps[rule],
                }
            }
        }
        let visits = Closure::new(corners.len(), &entries, &exits, &self.options)
            .map_err(|error| unsolved(&self.plcg.cfg, goal.index(), &error))?;
        Ok(Part { places, visits })
    }

    /// The choices of `goal` that have a positive probability.
    fn reversed(&self, goal: Nonterminal, part: &Part) -> Vec<Choice> {
        let mut visits = vec![Wide::ZERO; part.places.len()];
        visits[part.places[&goal]] = Wide::ONE;
        part.visits.solve_transposed(&mut visits);

        let mut choices = self.plcg.possible_choices(goal);
        let mut inflow: FxHashMap<Symbol, Wide> = FxHashMap::default();
        for choice in &mut choices {
            if let (Switch::Lc(_, corner), Outcome::Rule(rule)) = choice.key() {
                choice.prob = visits[part.places[&self.plcg.cfg.rule(rule).lhs]] * self.steps[rule];
                *inflow.entry(corner).or_default() += choice.prob;
            }
        }
        let returns = inflow.get(&goal.into()).copied().unwrap_or_default();
        for choice in &mut choices {
            choice.prob = match choice.key() {
                (Switch::Lc(..), _) if choice.prob.is_zero() => continue,
                (Switch::Lc(_, corner), _) => choice.prob / inflow[&corner],
                (_, Outcome::Word(word)) => inflow[&word.into()] * self.ends[goal.index()],
                (_, Outcome::Project) => returns / (Wide::ONE + returns),
                _ => Wide::ONE / (Wide::ONE + returns),
            };
        }
        choices.retain(|choice| !choice.prob.is_zero());
        choices
    }
}

/// Refuses a grammar that has no PLCG, and else gives the sum of each nonterminal's weights.
fn check(pcfg: &Grammar) -> Result<Vec<Wide>, PlcgError> {
    let sums = sums(pcfg);
    // A nonterminal without rules, or with none that weighs anything, is named further down.
    if sums.iter().any(|&sum| !sum.is_zero() && is_off_one(sum)) {
        return Err(furthest_from_1(pcfg, &sums));
    }
    let mut masses = System::with_variables(sums.len());
    for rule in pcfg.rules() {
        let factors: Vec<Variable> = (rule.rhs.iter())
            .filter_map(|&symbol| match symbol {
                Symbol::Nonterminal(symbol) => Some(Variable::from_index(symbol.index())),
                Symbol::Terminal(_) => None,
            })
            .collect();
        // Halved, since only zero matters here, and weights a little over 1 can diverge.
        let lhs = Variable::from_index(rule.lhs.index());
        masses.add_term(lhs, rule.weight * Wide::new(0.5), &factors);
    }
    let masses = masses
        .solve()
        .map_err(|error| unsolved(pcfg, error.variables()[0].index(), &error))?;
    let barren = pcfg
        .nonterminals()
        .filter(|s| masses.values()[s.index()].is_zero());
    let nonterminals: Vec<String> = barren.map(|s| pcfg.name(s).to_owned()).collect();
    match nonterminals.is_empty() {
        true => Ok(sums),
        false => Err(PlcgError::Unproductive { nonterminals }),
    }
}

fn distance_from_1(sum: Wide) -> f64 {
    (sum.to_f64() - 1.0).abs()
}

fn furthest_from_1(pcfg: &Grammar, sums: &[Wide]) -> PlcgError {
    let distance = |symbol: &Nonterminal| distance_from_1(sums[symbol.index()]);
    let worst = (pcfg.nonterminals()).max_by(|a, b| distance(a).total_cmp(&distance(b)));
    let worst = worst.unwrap_or(pcfg.start());
    PlcgError::NotNormalized {
        nonterminal: pcfg.name(worst).to_owned(),
        sum: rounded(sums[worst.index()]),
    }
}

fn unsolved(grammar: &Grammar, goal: usize, error: &solver::Error) -> PlcgError {
    PlcgError::Unsolved {
        nonterminal: grammar.name(Nonterminal::from_index(goal)).to_owned(),
        cause: error.to_string(),
    }
}
