//! The least solution, one strongly connected component at a time.
//!
//! Terms that are zero are set aside first, so every cyclic component is strongly connected and
//! above zero throughout, which is what Newton's method needs. A variable on no cycle costs one
//! pass over its terms and no allocation.

use crate::equations::{Equations, Term};
use crate::known::{Amount, Known};
use crate::lists::Lists;
use crate::slack::{ROUNDING, Signed, Slack};
use crate::{
    Cause, Components, Error, Method, Options, Solution, Stats, System, Variable, Warning, Wide,
    cyclic,
};

/// A relative error from which on it is passed to the components above.
const NOTED_ERROR: f64 = 1e-13;
/// A relative error from which on the caller is warned.
const WARNED_ERROR: f64 = 1e-10;
const OUTSIDE: u32 = u32::MAX;

struct Solver<'a> {
    system: &'a System,
    options: &'a Options,
    /// The terms of each variable.
    terms: Lists,
    live: Vec<bool>,
    known: Known,
    /// The place of each variable in the component at hand, or `OUTSIDE`.
    places: Vec<u32>,
    linear: bool,
    warnings: Vec<Warning>,
    stats: Stats,
}

pub(crate) fn solve(
    system: &System,
    roots: impl Iterator<Item = u32>,
    options: &Options,
) -> Result<Solution, Error> {
    let count = system.variable_count();
    let live = system.live_terms();
    let terms = Lists::grouped(count, system.owners.iter().copied().zip(0..));
    let (components, loops) = components(system, &terms, &live, roots);
    let mut solver = Solver {
        system,
        options,
        terms,
        live,
        known: Known::new(count),
        places: vec![OUTSIDE; count],
        linear: true,
        warnings: Vec::new(),
        stats: Stats::default(),
    };
    for (number, members) in components.iter().enumerate() {
        match *members {
            [variable] if !loops[variable as usize] => solver.substitute(variable),
            _ => solver.solve_cyclic(members, number + 1 < components.len())?,
        }
        let values = &solver.known.values;
        if let Some(&member) = members.iter().find(|&&m| values[m as usize].is_extreme()) {
            return Err(Error::new(Cause::OutOfRange, &[member]));
        }
    }
    Ok(Solution {
        values: solver.known.values,
        linear: solver.linear,
        warnings: solver.warnings,
        stats: solver.stats,
    })
}

/// The components by the live terms, and for each variable whether it is its own factor.
fn components(
    system: &System,
    terms: &Lists,
    live: &[bool],
    roots: impl Iterator<Item = u32>,
) -> (Components, Vec<bool>) {
    let mut successors = Lists::new();
    let mut loops = Vec::with_capacity(terms.len());
    for (variable, terms) in terms.iter().enumerate() {
        let live_terms = terms.iter().filter(|&&term| live[term as usize]);
        successors.push(
            live_terms
                .flat_map(|&term| &system.factors[term as usize])
                .copied(),
        );
        loops.push(successors[variable].contains(&(variable as u32)));
    }
    let of = |variable: u32| successors[variable as usize].iter().copied();
    (Components::reached_from(roots, terms.len(), of), loops)
}

impl Solver<'_> {
    /// The terms of `variable`, with the values of all factors outside the component put in.
    fn terms_of(&self, variable: u32) -> impl Iterator<Item = Term> + Clone {
        self.terms[variable as usize].iter().map(|&term| {
            let coefficient = self.system.coefficients[term as usize];
            if !self.live[term as usize] {
                return Term::dead(coefficient);
            }
            let factors = &self.system.factors[term as usize];
            let outer = factors.iter().copied();
            let outer = outer.filter(|&factor| self.places[factor as usize] == OUTSIDE);
            Term {
                coefficient,
                outer: self.known.product(outer.clone()),
                error: self.known.error(outer.clone()),
                is_constant: outer.count() == factors.len(),
            }
        })
    }

    fn substitute(&mut self, variable: u32) {
        let mut value = Wide::ZERO;
        for &term in &self.terms[variable as usize] {
            // A dead term has a factor that is zero, solved or not.
            let factors = self.system.factors[term as usize].iter();
            let coefficient = self.system.coefficients[term as usize];
            value += factors.fold(coefficient, |p, &f| p * self.known.values[f as usize]);
        }
        let mut amount = Amount::plain(value);
        if amount.shortfall.abs() < 1e-3 {
            amount = self.near_one(variable, amount);
        }
        self.known.set(variable, amount);
        if self.known.has_errors() && !value.is_zero() {
            let terms = self.terms_of(variable);
            let error: Wide = terms.map(|t| t.weight() * Wide::new(t.error)).sum();
            self.known.set_error(variable, (error / value).to_f64());
        }
        self.stats.record(Method::Substitution, 1);
    }

    /// Finds the shortfall of a sum near 1 from those of its terms, where that is possible.
    fn near_one(&self, variable: u32, sum: Amount) -> Amount {
        let terms = self.terms_of(variable);
        let slack = Slack::of(terms.clone().map(|term| term.coefficient)).amount;
        if !slack.is_negative() && terms.clone().all(|term| term.outer.shortfall >= 0.0) {
            let shortfall = slack.plus + terms.map(|term| term.loss()).sum();
            Amount::with_shortfall(sum.value, shortfall.to_f64())
        } else if sum.shortfall.abs() < ROUNDING
            && Slack::of(terms.map(|term| term.weight())).amount == Signed::default()
        {
            Amount::ONE
        } else {
            sum
        }
    }

    fn equations(&mut self, members: &[u32]) -> Equations {
        for (&member, place) in members.iter().zip(0..) {
            self.places[member as usize] = place;
        }
        let mut equations = Equations::with_capacity(members.len());
        let mut terms = Vec::new();
        for &member in members {
            terms.clear();
            terms.extend(self.terms_of(member));
            let factors = self.terms[member as usize].iter().map(|&term| {
                let factors = self.system.factors[term as usize].iter();
                let places = factors.map(|&factor| self.places[factor as usize]);
                places.filter(|&place| place != OUTSIDE)
            });
            equations.push(&terms, factors);
        }
        for &member in members {
            self.places[member as usize] = OUTSIDE;
        }
        equations
    }

    fn solve_cyclic(&mut self, members: &[u32], above: bool) -> Result<(), Error> {
        let mut members = members.to_vec();
        members.sort_unstable();
        let equations = self.equations(&members);
        self.linear &= equations.is_linear();
        let inherited = equations.inherited_error();
        let solved = cyclic::solve(equations, above, self.options);
        let solved = solved.map_err(|cause| Error::new(cause, &members))?;
        for (&member, &amount) in members.iter().zip(&solved.amounts) {
            self.known.set(member, amount);
        }
        if solved.error > NOTED_ERROR {
            for &member in &members {
                self.known.set_error(member, solved.error);
            }
        }
        // What merely passes on an error from below has been warned of there.
        if solved.error > WARNED_ERROR
            && (inherited <= WARNED_ERROR || solved.error > 4.0 * inherited)
        {
            self.warnings.push(Warning {
                variables: Variable::all(&members),
                accuracy: solved.error,
            });
        }
        self.stats.record(solved.method, members.len());
        Ok(())
    }
}
