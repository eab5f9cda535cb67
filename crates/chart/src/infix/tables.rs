//! All that the sweeps need of a grammar, whatever the infix.

use prefixprob_solver::{Error, Options, Wide};

use super::circuit::{Circuit, Product};
use super::cycles::{Cycles, Edge, Solve};
use super::number::{Number, Signed, TAME_WEIGHTS};
use super::steps::Steps;
use crate::lists::Lists;

/// Which of a product's factors can fill a cell by themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Neither: the cell is for words in the middle of the infix.
    Middle,
    /// The right one: the text ends with a beginning of the infix.
    Ends,
    /// The left one: the text begins with the rest of the infix.
    Begins,
    /// Either: the text contains the infix.
    Contains,
    /// As `Begins`, where all that follows counts as 1.
    AssumedBegins,
    /// As `Contains`, where all that follows counts as 1.
    AssumedContains,
}

/// A grammar that is assumed consistent and is not.
#[derive(Debug)]
pub(super) struct Assumed {
    /// Its weights as they are.
    pub circuit: Circuit,
    /// Each node's weight of finite derivations.
    pub masses: Vec<Wide>,
}

#[derive(Debug)]
pub(super) struct Tables {
    /// A consistent PCFG.
    pub circuit: Circuit,
    pub assumed: Option<Assumed>,
    pub left_parents: Lists<u32>,
    /// By [`Kind`].
    pub cycles: Vec<Cycles>,
    /// By [`Kind`], where no node contains the infix.
    pub solves: Vec<Solve>,
    /// A chance of containing the infix that is too small to call for other solves.
    pub negligible: Wide,
    /// Whether the weights are within the range of `f64`, with room to spare.
    pub is_tame: bool,
    pub options: Options,
}

impl Tables {
    /// The tables for a circuit, which is a consistent PCFG unless `assume_consistent` is set.
    /// There are none if a system that the sweeps need has no solution.
    pub fn new(
        circuit: &Circuit,
        assume_consistent: bool,
        options: Options,
    ) -> Result<Option<Tables>, Error> {
        let assumed = if assume_consistent {
            Assumed::of(circuit, &options)?
        } else {
            None
        };
        let consistent = assumed.as_ref().map_or_else(
            || circuit.clone(),
            |assumed| circuit.conditioned(&assumed.masses),
        );
        let Some(cycles) = all_cycles(&consistent, assumed.as_ref(), &options) else {
            return Ok(None);
        };
        let nowhere = vec![Wide::ZERO; circuit.len()];
        let solves = cycles.iter().map(|cycles| cycles.solve(&nowhere, &options));
        let solves = solves.collect::<Result<Vec<_>, _>>()?;
        let masses = assumed
            .iter()
            .flat_map(|assumed| assumed.masses.iter().copied());
        let mut weights = circuit.weights().chain(consistent.weights()).chain(masses);
        let is_tame =
            weights.all(|weight| weight.is_zero() || TAME_WEIGHTS.contains(&weight.to_f64()));
        drop(weights);
        Ok(Some(Tables {
            negligible: negligible(&solves, circuit.len()),
            left_parents: circuit.left_parents(),
            circuit: consistent,
            assumed,
            cycles,
            solves,
            is_tame,
            options,
        }))
    }
}

impl Assumed {
    fn of(circuit: &Circuit, options: &Options) -> Result<Option<Assumed>, Error> {
        let masses = circuit.masses(options)?;
        let is_whole = |node: u32| (masses[node as usize].to_f64() - 1.0).abs() < 1e-14;
        let is_consistent = circuit
            .numbered_terms()
            .all(|(node, child, _)| is_whole(node) && is_whole(child))
            && circuit
                .lexicon
                .items()
                .iter()
                .all(|&(symbol, _)| is_whole(symbol))
            && circuit
                .numbered_products()
                .all(|(_, product)| is_whole(product.left) && is_whole(product.right));
        Ok((!is_consistent).then(|| Assumed {
            circuit: circuit.clone(),
            masses,
        }))
    }
}

/// The systems in the order of [`Kind`].
fn all_cycles(
    circuit: &Circuit,
    assumed: Option<&Assumed>,
    options: &Options,
) -> Option<Vec<Cycles>> {
    let edge = |to, weight, unless| Some(Edge { to, weight, unless });
    let left = |product: Product| edge(product.left, Wide::ONE, Some(product.right));
    let right = |product: Product| edge(product.right, Wide::ONE, Some(product.left));
    let mut cycles = vec![
        Cycles::new(circuit, options, |_| [None, None])?,
        Cycles::new(circuit, options, |product| [None, right(product)])?,
        Cycles::new(circuit, options, |product| [left(product), None])?,
        Cycles::new(circuit, options, |product| [left(product), right(product)])?,
    ];
    if let Some(Assumed { circuit, masses }) = assumed {
        let left = |product: Product| edge(product.left, Wide::ONE, None);
        let right = |Product { left, right }| edge(right, masses[left as usize], Some(left));
        cycles.push(Cycles::new(circuit, options, |product| {
            [left(product), None]
        })?);
        cycles.push(Cycles::new(circuit, options, |product| {
            [left(product), right(product)]
        })?);
    }
    Some(cycles)
}

/// Leaving a chance out of the solves costs each sweep that chance times the expected number of
/// nodes in a derivation.
fn negligible(solves: &[Solve], nodes: usize) -> Wide {
    let mut largest = Wide::ONE;
    for solve in &solves[Kind::Contains as usize..] {
        if !solve.closed.is_empty() {
            return Wide::ZERO;
        }
        let mut sizes = vec![Signed::from_wide(Wide::ONE); nodes];
        Steps::of(solve, |_| true).run(&mut sizes);
        largest = sizes
            .iter()
            .map(|size| size.positive_part())
            .fold(largest, Wide::max);
    }
    Wide::new(1e-3) / largest
}
