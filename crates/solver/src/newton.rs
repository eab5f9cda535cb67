//! Newton's method from zero, for a strongly connected component above zero.
//!
//! The iterates rise to the least solution. The residual `f(x) − x` is never formed by
//! subtraction: after a step it equals the part of `f` that is of second and higher order in that
//! step, a sum of products. So every variable has a small relative error, however small it is.
//! A step costs one linear solve; about ten are needed, and about sixty near a critical point.

use crate::cyclic::{Solved, relative_size, with_shortfalls};
use crate::equations::Equations;
use crate::known::Amount;
use crate::linear::Inverse;
use crate::{Cause, Method, Options, Wide};

/// Enough to halve a distance from 1 down to the smallest `f64`.
const MAX_STEPS: usize = 1200;
/// A relative step that no longer changes anything.
const SETTLED: f64 = f64::EPSILON / 2.0;

fn zip_with(a: &[Wide], b: &[Wide], combine: impl Fn(Wide, Wide) -> Wide) -> Vec<Wide> {
    a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()
}

fn sum(a: &[Wide], b: &[Wide]) -> Vec<Wide> {
    zip_with(a, b, |a, b| a + b)
}

/// Bounds on one step say nothing of the whole, but the iterate is a lower bound.
fn failure_at(x: &[Wide], mut cause: Cause) -> Cause {
    if let Cause::BoundsApart { bounds, .. } = &mut cause {
        *bounds = x.iter().map(|&lower| (lower, None)).collect();
    }
    cause
}

fn check_range(vectors: [&[Wide]; 2]) -> Result<(), Cause> {
    match vectors
        .into_iter()
        .flatten()
        .any(|value| value.is_extreme())
    {
        true => Err(Cause::OutOfRange),
        false => Ok(()),
    }
}

/// For `f(1) = 1 − losses ≤ 1`. No subtraction is left, even at a critical point.
///
/// With `u = 1 − x`, the Jacobian `J` and the remainder `R` of the step from `x` to 1,
/// `(I − J) u = R + losses + residual`. This gives elimination its pivots as sums, and the next
/// `u` as `(I − J)⁻¹ (R + losses)`.
pub(crate) fn for_probabilities(
    equations: &Equations,
    losses: &[Wide],
    options: &Options,
) -> Result<Solved, Cause> {
    let mut x = vec![Wide::ZERO; equations.len()];
    let mut u = vec![Wide::ONE; equations.len()];
    let mut residual = equations.constants();
    for _ in 0..MAX_STEPS {
        let beyond = sum(&equations.remainders(&x, &u), losses);
        let matrix = equations.scaled_jacobian(&x, &u, &sum(&beyond, &residual));
        let mut inverse = Inverse::new(&matrix, options);
        let mut solve = |b: &[Wide]| match inverse.times(zip_with(b, &u, |b, u| b / u)) {
            Ok(scaled) => Ok(zip_with(&scaled, &u, |y, u| y * u)),
            Err(cause) => Err(failure_at(&x, cause)),
        };
        let (step, next_u) = (solve(&residual)?, solve(&beyond)?);
        let next_x = sum(&x, &step);
        let u_settled = relative_size(&step, &next_u) <= SETTLED
            || next_u.iter().all(|u| u.to_f64() < f64::MIN_POSITIVE);
        if u_settled && relative_size(&step, &next_x) <= SETTLED {
            return Ok(Solved {
                error: relative_size(&solve(&equations.doubts(&next_x))?, &next_x).min(1.0),
                amounts: with_shortfalls(&next_x, &next_u),
                method: Method::Newton,
            });
        }
        residual = equations.remainders(&x, &step);
        (x, u) = (next_x, next_u);
        check_range([&x, &u])?;
    }
    Err(Cause::NotConverged)
}

/// For any weights. A Jacobian whose powers do not sum shows that there is no finite solution.
pub(crate) fn for_weights(equations: &Equations, options: &Options) -> Result<Solved, Cause> {
    let mut x = vec![Wide::ZERO; equations.len()];
    let mut residual = equations.constants();
    let mut approach = Approach::new(equations.inherited_error());
    let solved = |x: Vec<Wide>, error: f64| Solved {
        amounts: x.into_iter().map(Amount::plain).collect(),
        method: Method::Newton,
        error: error.min(1.0),
    };
    for _ in 0..MAX_STEPS {
        let matrix = equations.jacobian(&x);
        let mut inverse = Inverse::new(&matrix, options);
        let step = inverse
            .times(residual)
            .map_err(|cause| failure_at(&x, cause))?;
        residual = equations.remainders(&x, &step);
        x = sum(&x, &step);
        check_range([&x, &step])?;
        let size = relative_size(&step, &x);
        if size <= SETTLED {
            let errors = inverse.times(equations.doubts(&x));
            let error = relative_size(&errors.map_err(|cause| failure_at(&x, cause))?, &x);
            return Ok(solved(x, error));
        }
        if let Some(root) = approach.double_root(&x, &step, size) {
            return Ok(solved(root, approach.resolution));
        }
    }
    Err(Cause::NotConverged)
}

/// Watches for a double root, which Newton's method nears by halves.
///
/// There, rounding the weights by ε moves the solution by √ε or removes it. So a system whose
/// steps still halve at that size is taken to be critical, and its root is extrapolated from
/// the earlier steps, which rounding has not yet touched.
struct Approach {
    /// The step size below which a double root cannot be told from two roots or none.
    resolution: f64,
    last_size: f64,
    halvings: usize,
    last_guess: Vec<Wide>,
    /// The guess that differed least from the one before it, and by how much.
    best: (Vec<Wide>, f64),
}

impl Approach {
    fn new(inherited_error: f64) -> Approach {
        Approach {
            resolution: (4.0 * (4.0 * f64::EPSILON + inherited_error).sqrt()).min(0.05),
            last_size: f64::INFINITY,
            halvings: 0,
            last_guess: Vec::new(),
            best: (Vec::new(), f64::INFINITY),
        }
    }

    fn double_root(&mut self, x: &[Wide], step: &[Wide], size: f64) -> Option<Vec<Wide>> {
        let halved = (0.4..0.6).contains(&(size / self.last_size));
        self.halvings = if halved { self.halvings + 1 } else { 0 };
        self.last_size = size;
        // The steps still to come add up to the last one.
        let guess = sum(x, step);
        if halved {
            let change = distance(&guess, &self.last_guess);
            if change < self.best.1 || distance(&guess, &self.best.0) > self.resolution {
                self.best = (guess.clone(), change);
            }
        }
        self.last_guess = guess;
        (self.halvings >= 2 && size <= self.resolution).then(|| self.best.0.clone())
    }
}

fn distance(a: &[Wide], b: &[Wide]) -> f64 {
    relative_size(&zip_with(a, b, |a, b| a.max(b).saturating_sub(a.min(b))), a)
}
