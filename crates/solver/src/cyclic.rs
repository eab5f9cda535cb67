//! The choice of method for one cyclic component, and the linear case.

use crate::equations::Equations;
use crate::known::Amount;
use crate::linear::{Inverse, Matrix, is_contraction};
use crate::slack::SMALL_SLACK;
use crate::{Cause, Method, Options, Wide, newton};

pub(crate) struct Solved {
    pub amounts: Vec<Amount>,
    pub method: Method,
    /// An estimate of the largest relative error, where that is well above rounding.
    pub error: f64,
}

/// Shortfalls cost a second solve, so they are found only if there are components `above`.
pub(crate) fn solve(equations: Equations, above: bool, options: &Options) -> Result<Solved, Cause> {
    let linear = equations.is_linear();
    let losses = equations.losses();
    let jacobian_at_one = || equations.jacobian(&vec![Wide::ONE; equations.len()]);
    // With nothing lost, 1 is a solution. It is the least unless the branching is supercritical.
    let lossless = |losses: &Vec<Wide>| losses.iter().all(|loss| loss.is_zero());
    if losses.as_ref().is_some_and(lossless)
        && (linear || is_contraction(&jacobian_at_one(), options))
    {
        return Ok(Solved {
            amounts: vec![Amount::ONE; equations.len()],
            method: Method::Certainty,
            error: equations.inherited_error(),
        });
    }
    match losses {
        _ if linear => solve_linear(
            &jacobian_at_one(),
            equations,
            losses.filter(|_| above),
            options,
        ),
        Some(losses) => newton::for_probabilities(&equations, &losses, options),
        None => newton::for_weights(&equations, options),
    }
}

fn solve_linear(
    matrix: &Matrix,
    equations: Equations,
    losses: Option<Vec<Wide>>,
    options: &Options,
) -> Result<Solved, Cause> {
    let mut rows = equations.rows.iter().zip(&matrix.rims);
    let accurate = rows.all(|(row, rim)| row.exact || rim.exit.to_f64() > SMALL_SLACK)
        && !matrix.has_excess()
        && equations.inherited_error() == 0.0;
    let constants = equations.constants();
    // Otherwise the equations are done with, and their memory is free for the factors.
    let doubtful = (!accurate).then_some(equations);
    let mut inverse = Inverse::new(matrix, options);
    let values = inverse.times(constants)?;
    let method = inverse.method();
    let near_one = values.iter().any(|value| value.to_f64() > 0.999);
    let amounts = match losses
        .filter(|_| near_one)
        .map(|losses| inverse.times(losses))
    {
        Some(Ok(shortfalls)) => with_shortfalls(&values, &shortfalls),
        _ => values.iter().copied().map(Amount::plain).collect(),
    };
    let error = match doubtful.map(|equations| inverse.times(equations.doubts(&values))) {
        None => 0.0,
        Some(Ok(errors)) => relative_size(&errors, &values),
        // These bounds are on the errors. The values have converged.
        Some(Err(Cause::BoundsApart { bounds, .. })) => {
            let uppers: Option<Vec<Wide>> = bounds.iter().map(|&(_, upper)| upper).collect();
            uppers.map_or(1.0, |errors| relative_size(&errors, &values))
        }
        Some(Err(cause)) => return Err(cause),
    };
    Ok(Solved {
        amounts,
        method,
        error: (error + inverse.error()).min(1.0),
    })
}

pub(crate) fn with_shortfalls(values: &[Wide], shortfalls: &[Wide]) -> Vec<Amount> {
    let pairs = values.iter().zip(shortfalls);
    let amount =
        |(&value, shortfall): (&Wide, &Wide)| Amount::with_shortfall(value, shortfall.to_f64());
    pairs.map(amount).collect()
}

/// The largest ratio of a part to its whole; infinite while a whole is still zero.
pub(crate) fn relative_size(parts: &[Wide], wholes: &[Wide]) -> f64 {
    let ratio = |(&part, &whole): (&Wide, &Wide)| match whole.is_zero() {
        true => f64::INFINITY,
        false => (part / whole).to_f64(),
    };
    parts.iter().zip(wholes).map(ratio).fold(0.0, f64::max)
}
