//! The equations of one cyclic component, with the values from outside it put in.
//!
//! Each row also records how far its weights are from summing to 1, taken from the terms that
//! leave the component rather than by subtraction. That is what keeps stiff systems accurate.

use std::ops::Range;

use crate::Wide;
use crate::known::Amount;
use crate::linear::{Matrix, MatrixBuilder};
use crate::lists::Lists;
use crate::slack::{ROUNDING, Signed, Slack};

/// A term of the system, seen from one component.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub coefficient: Wide,
    /// The product of its factors outside the component.
    pub outer: Amount,
    /// The relative error of that product.
    pub error: f64,
    pub is_constant: bool,
}

impl Term {
    pub fn dead(coefficient: Wide) -> Term {
        Term {
            coefficient,
            outer: Amount::ZERO,
            error: 0.0,
            is_constant: true,
        }
    }

    pub fn weight(&self) -> Wide {
        self.coefficient * self.outer.value
    }

    /// The coefficient minus the weight, for outer factors of at most 1.
    pub fn loss(&self) -> Wide {
        self.coefficient * Wide::new(self.outer.shortfall)
    }
}

pub(crate) struct Row {
    pub constant: Wide,
    /// One minus the weights of the terms that are not constant.
    leak: Signed,
    /// The leak minus the constant, unless that is negative.
    pub loss: Option<Wide>,
    /// Whether leak and loss have a small relative error.
    pub exact: bool,
    /// The absolute error of the constant.
    constant_error: Wide,
    terms: Range<u32>,
}

impl Row {
    /// Works out leak and loss from the coefficients, if those are probabilities.
    fn balance_coefficients(&mut self, terms: &[Term]) -> bool {
        let slack = Slack::of(terms.iter().map(|term| term.coefficient));
        let above_one = |term: &Term| term.outer.shortfall < 0.0;
        if slack.amount.is_negative() || terms.iter().any(|t| !t.is_constant && above_one(t)) {
            return false;
        }
        let leak = |t: &Term| {
            if t.is_constant {
                t.coefficient
            } else {
                t.loss()
            }
        };
        self.leak = Signed::from(slack.amount.plus + terms.iter().map(leak).sum());
        let loss = || slack.amount.plus + terms.iter().map(Term::loss).sum();
        self.loss = (!terms.iter().any(above_one)).then(loss);
        self.exact = slack.exact;
        true
    }

    /// The same from the weights, for when the probabilities are among the outer factors.
    fn balance_weights(&mut self, terms: &[Term]) {
        let slack = Slack::of(terms.iter().map(Term::weight));
        // In x = x + y, a tiny y is not a sign that the weight of x was rounded up to 1.
        let hidden = slack.amount.plus.is_zero()
            && !self.constant.is_zero()
            && self.constant.to_f64() < ROUNDING;
        if slack.amount.is_negative() || hidden {
            let inner = terms.iter().filter(|term| !term.is_constant);
            let leak = Slack::of(inner.map(Term::weight));
            self.leak = leak.amount;
            self.exact = leak.exact && !leak.amount.is_negative();
        } else {
            self.leak = Signed::from(slack.amount.plus + self.constant);
            self.loss = Some(slack.amount.plus);
            self.exact = slack.exact;
        }
    }
}

/// `x = f(x)`, on the variables `0..len`.
pub(crate) struct Equations {
    pub rows: Vec<Row>,
    weights: Vec<Wide>,
    errors: Vec<f32>,
    factors: Lists,
}

impl Equations {
    pub fn with_capacity(rows: usize) -> Equations {
        Equations {
            rows: Vec::with_capacity(rows),
            weights: Vec::with_capacity(rows),
            errors: Vec::with_capacity(rows),
            factors: Lists::new(),
        }
    }

    /// Adds the next equation, given its terms and the inner factors of each.
    pub fn push<F>(&mut self, terms: &[Term], factors: impl Iterator<Item = F>)
    where
        F: Iterator<Item = u32>,
    {
        let first = self.weights.len() as u32;
        let (mut constant, mut constant_error) = (Wide::ZERO, Wide::ZERO);
        for (term, factors) in terms.iter().zip(factors) {
            if term.is_constant {
                constant += term.weight();
                constant_error += term.weight() * Wide::new(term.error);
            } else {
                self.weights.push(term.weight());
                self.errors.push(term.error as f32);
                self.factors.push(factors);
            }
        }
        let mut row = Row {
            constant,
            leak: Signed::default(),
            loss: None,
            exact: false,
            constant_error,
            terms: first..self.weights.len() as u32,
        };
        if !row.balance_coefficients(terms) {
            row.balance_weights(terms);
        }
        self.rows.push(row);
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_linear(&self) -> bool {
        self.factors.iter().all(|factors| factors.len() == 1)
    }

    pub fn constants(&self) -> Vec<Wide> {
        self.rows.iter().map(|row| row.constant).collect()
    }

    /// `1 − f(1)`, if it is nowhere negative: the equations are then those of probabilities.
    pub fn losses(&self) -> Option<Vec<Wide>> {
        self.rows.iter().map(|row| row.loss).collect()
    }

    /// The largest relative error among the values that were put in.
    pub fn inherited_error(&self) -> f64 {
        let inexact = self.rows.iter().filter(|row| !row.constant_error.is_zero());
        let constants = inexact.map(|row| (row.constant_error / row.constant).to_f64());
        let weights = self.errors.iter().map(|&error| f64::from(error));
        constants.chain(weights).fold(0.0, f64::max)
    }

    fn terms(&self, row: &Row) -> impl Iterator<Item = (Wide, &[u32])> {
        let terms = row.terms.clone().map(|term| term as usize);
        terms.map(|term| (self.weights[term], &self.factors[term]))
    }

    /// How far `f(x)` may be off, through the rounding of weights and the errors from below.
    pub fn doubts(&self, x: &[Wide]) -> Vec<Wide> {
        let doubt = |(row, &own): (&Row, &Wide)| {
            let rounding = if row.exact { 0.0 } else { f64::EPSILON };
            let errors = &self.errors[row.terms.start as usize..];
            let terms = self
                .terms(row)
                .zip(errors)
                .map(|((weight, factors), &error)| {
                    let product: Wide = factors.iter().map(|&factor| x[factor as usize]).product();
                    weight * product * Wide::new(f64::from(error))
                });
            own * Wide::new(rounding) + row.constant_error + terms.sum()
        };
        self.rows.iter().zip(x).map(doubt).collect()
    }

    /// `f(x + step) − f(x) − f′(x) · step`, as a sum of products.
    pub fn remainders(&self, x: &[Wide], step: &[Wide]) -> Vec<Wide> {
        let of_term = |(weight, factors): (Wide, &[u32])| {
            // The parts of the product that have no step, one step, and more than one in them.
            let (mut none, mut one, mut more) = (weight, Wide::ZERO, Wide::ZERO);
            for &factor in factors {
                let (x, step) = (x[factor as usize], step[factor as usize]);
                more = more * (x + step) + one * step;
                one = one * x + none * step;
                none *= x;
            }
            more
        };
        let of_row = |row| self.terms(row).filter(|t| t.1.len() > 1).map(of_term).sum();
        self.rows.iter().map(of_row).collect()
    }

    /// `f′(x)`.
    pub fn jacobian(&self, x: &[Wide]) -> Matrix {
        let mut matrix = MatrixBuilder::new(self.len());
        let mut scratch = Vec::new();
        for row in &self.rows {
            let (
                Signed {
                    mut plus,
                    mut minus,
                },
                mut sum,
            ) = (row.leak, Wide::ZERO);
            for (weight, factors) in self.terms(row) {
                let mut slope = Wide::ZERO;
                derivatives(factors, x, &mut scratch, |factor, derivative| {
                    matrix.add(factor, weight * derivative);
                    slope += derivative;
                });
                plus += weight * Wide::ONE.saturating_sub(slope);
                minus += weight * slope.saturating_sub(Wide::ONE);
                sum += weight * slope;
            }
            // Two ways to write one minus the row's sum. The one that subtracts less is better.
            matrix.end_row(if minus < sum {
                Signed::difference(plus, minus)
            } else {
                Signed::difference(Wide::ONE, sum)
            });
        }
        matrix.finish()
    }

    /// `f′(x)` in the units `unit`, given `(I − f′(x)) · unit` as `exits`.
    pub fn scaled_jacobian(&self, x: &[Wide], unit: &[Wide], exits: &[Wide]) -> Matrix {
        let mut matrix = MatrixBuilder::new(self.len());
        let mut scratch = Vec::new();
        for ((row, &own), &exit) in self.rows.iter().zip(unit).zip(exits) {
            for (weight, factors) in self.terms(row) {
                let weight = weight / own;
                derivatives(factors, x, &mut scratch, |factor, derivative| {
                    matrix.add(factor, weight * derivative * unit[factor as usize]);
                });
            }
            matrix.end_row(Signed::from(exit / own));
        }
        matrix.finish()
    }
}

/// Gives each factor with the product of all the others, in time linear in their number.
fn derivatives(
    factors: &[u32],
    x: &[Wide],
    before: &mut Vec<Wide>,
    mut give: impl FnMut(u32, Wide),
) {
    before.clear();
    let mut product = Wide::ONE;
    for &factor in factors {
        before.push(product);
        product *= x[factor as usize];
    }
    let mut after = Wide::ONE;
    for (&factor, &before) in factors.iter().zip(before.iter()).rev() {
        give(factor, before * after);
        after *= x[factor as usize];
    }
}
