//! One pass over the equations of an infix, in the order in which its words build on each other.
//!
//! Each node has a matrix: the weight with which it takes the matcher from one state to another.
//! In the basis of differences `state − fallback(state)`, a word `w[p]` just moves `p` to `p + 1`,
//! and state 0 may also stay. Only completing the infix leads back, with a minus sign: it takes the
//! text out of the count of those that avoid the infix. For `n` words, the cells mean:
//!
//! | Cell | But for that feedback, the chance that the node's text |
//! |---|---|
//! | `(p, q)` | is `w[p..q]` |
//! | `(0, q)` | ends with `w[..q]` |
//! | `(p, n)` | begins with `w[p..]` |
//! | `(0, n)` | contains `w` |
//!
//! Column 0 is not stored: `(p, 0)` is `[p = 0] − (p, n)`. So the answer is a variable of its own,
//! never 1 minus another, and whatever is subtracted is part of a text that contains the infix.
//! That keeps the answer's *relative* error small. Where consistency is assumed of a grammar that
//! lacks it, column `n + 1` is column `n` with all that follows counted as 1.
//!
//! A sweep takes the rows from last to first, and solves each cell's cycles exactly. Only the
//! feedback lags by a sweep, and it is about as small as the infix is rare. A sweep costs `n³` a
//! product, and keeps `n²` numbers a symbol and `n` for any other node.

use std::borrow::Cow;

use prefixprob_solver::Wide;

use super::circuit::{Circuit, Product};
use super::cycles::Solve;
use super::matcher::Matcher;
use super::number::Number;
use super::steps::Steps;
use super::tables::{Kind, Tables};
use super::vectors::Vectors;

/// How far a chance of containing the infix may move before the solves are made anew.
const DRIFT: f64 = 0.05;
/// In a critical grammar, a step of Newton's method only halves a small value.
const MOST_NEWTON_STEPS: usize = 100_000;
/// Newton's method comes from above. It rises again only where the equations have no solution.
const MOST_RISES: usize = 8;

/// Why the sweeps gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// A value is too small or too large for the number type.
    Range,
    /// They do not approach the least solution.
    Unsettled,
}

pub(super) struct Sweeper<'a, N> {
    tables: &'a Tables,
    matcher: &'a Matcher<'a>,
    overlaps: Vec<bool>,
    /// The symbols' matrices, by column. Columns count from 1.
    pub columns: Vectors<N>,
    pub width: usize,
    /// The row at hand of every node's matrix.
    rows: Vectors<N>,
    /// The nodes whose row at hand can be other than zero, in order.
    live: Vec<u32>,
    is_live: Vec<bool>,
    live_products: Vec<(u32, Product)>,
    /// The cell at hand of every node's matrix.
    cell: Vec<N>,
    /// The chances of containing the infix that `solves` were made for.
    found: Vec<N>,
    solves: Vec<Cow<'a, Solve>>,
    is_first: bool,
    /// Whether the last sweep took the equations as they are: with all feedback, no value clamped
    /// and no component left unsolved.
    pub is_steady: bool,
}

impl<'a, N: Number> Sweeper<'a, N> {
    pub fn new(tables: &'a Tables, matcher: &'a Matcher<'a>) -> Sweeper<'a, N> {
        let (n, nodes) = (matcher.len(), tables.circuit.len());
        let width = n + usize::from(tables.assumed.is_some());
        Sweeper {
            tables,
            matcher,
            overlaps: matcher.overlaps(),
            columns: Vectors::new(tables.circuit.symbols * width, n),
            width,
            rows: Vectors::new(nodes, n + 1),
            live: Vec::new(),
            is_live: vec![false; nodes],
            live_products: Vec::new(),
            cell: vec![N::ZERO; nodes],
            found: vec![N::ZERO; nodes],
            solves: tables.solves.iter().map(Cow::Borrowed).collect(),
            is_first: true,
            is_steady: false,
        }
    }

    #[inline]
    fn column(&self, symbol: u32, q: usize) -> usize {
        symbol as usize * self.width + q - 1
    }

    pub fn get(&self, symbol: u32, p: usize, q: usize) -> N {
        self.columns.get(self.column(symbol, q), p)
    }

    /// Improves every cell once. The first sweep leaves the feedback out.
    pub fn sweep(&mut self) -> Result<(), Stop> {
        let n = self.matcher.len();
        self.is_steady = !self.is_first;
        for p in (1..n).rev() {
            self.begin_row(p);
            let middle = self.steps(Kind::Middle);
            self.solve_cells(p, p + 1..n, &middle)?;
            self.solve_cells(p, n..n + 1, &self.steps(Kind::Begins))?;
            if !self.is_first {
                self.solve_cells(p, 1..p + 1, &middle)?;
            }
            if self.width > n {
                self.solve_cells(p, n + 1..n + 2, &self.steps(Kind::AssumedBegins))?;
            }
        }
        self.begin_row(0);
        self.solve_cells(0, 1..n, &self.steps(Kind::Ends))?;
        self.solve_contains()?;
        if self.width > n {
            self.solve_cells(0, n + 1..n + 2, &self.steps(Kind::AssumedContains))?;
        }
        self.is_first = false;
        Ok(())
    }

    fn steps(&self, kind: Kind) -> (Kind, Steps<N>) {
        (
            kind,
            Steps::of(&self.solves[kind as usize], |node| {
                self.is_live[node as usize]
            }),
        )
    }

    /// Finds the nodes that matter in row `p`, and their rows by the symbols' present matrices.
    fn begin_row(&mut self, p: usize) {
        for node in self.live.drain(..) {
            self.is_live[node as usize] = false;
            self.rows.clear(node as usize);
            self.cell[node as usize] = N::ZERO;
        }
        if p == 0 {
            self.live.extend(0..self.is_live.len() as u32);
            self.is_live.fill(true);
        } else {
            self.find_nodes_that_begin_with(p);
        }
        let products = &self.tables.circuit.products;
        self.live_products.clear();
        self.live_products.extend(
            self.live
                .iter()
                .filter_map(|&node| Some((node, products[node as usize]?))),
        );
        if !self.is_first {
            for place in 0..self.live.len() {
                self.restore_row(self.live[place], p);
            }
        }
    }

    fn find_nodes_that_begin_with(&mut self, p: usize) {
        let sources = self.tables.circuit.sources(self.matcher.words[p]);
        let mut waiting: Vec<u32> = sources.iter().map(|&(symbol, _)| symbol).collect();
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut self.is_live[node as usize], true) {
                self.live.push(node);
                waiting.extend_from_slice(&self.tables.left_parents[node as usize]);
            }
        }
        self.live.sort_unstable();
    }

    fn restore_row(&mut self, node: u32, p: usize) {
        let (circuit, n) = (&self.tables.circuit, self.matcher.len());
        let (one, terms) = (N::from_f64(1.0), &circuit.terms[node as usize]);
        for q in 1..=n {
            let value = if (node as usize) < circuit.symbols {
                self.get(node, p, q)
            } else if let Some(product) = circuit.products[node as usize] {
                self.product(product, p, q, one, one)
            } else {
                let terms = terms
                    .iter()
                    .filter(|&&(child, _)| self.is_live[child as usize]);
                terms.fold(N::ZERO, |sum, &(child, weight)| {
                    sum + N::from_wide(weight) * self.rows.get(child as usize, q)
                })
            };
            self.rows.set(node as usize, q, value);
        }
    }

    /// Cell `(p, q)` of a product's matrix. The terms in which one factor fills the cell by itself
    /// count with the given shares: the solves see to the rest of them.
    #[inline]
    fn product(&self, product: Product, p: usize, q: usize, left_share: N, right_share: N) -> N {
        let (left, right, n) = (
            product.left as usize,
            self.column(product.right, q),
            self.matcher.len(),
        );
        let (completes, ends) = (self.rows.get(left, n), self.columns.get(right, 0));
        let alone = match (p == 0, q == n) {
            (false, false) => N::ZERO - completes * ends,
            (true, false) => (right_share - completes) * ends,
            (false, true) => (left_share - ends) * completes,
            (true, true) => (right_share - completes) * ends + left_share * completes,
        };
        self.rows.dot(left, &self.columns, right) + alone
    }

    /// Puts into `cell` all that cell `(p, q)` gets from words and from other cells.
    fn gather(&mut self, p: usize, q: usize) {
        let n = self.matcher.len();
        let assumed = self.tables.assumed.as_ref().filter(|_| q > n);
        for &node in &self.live {
            self.cell[node as usize] = N::ZERO;
        }
        for &(node, product) in &self.live_products {
            let (left, right) = (product.left as usize, product.right as usize);
            let value = self.product(product, p, q, self.found[right], self.found[left]);
            self.cell[node as usize] =
                assumed.map_or(value, |assumed| N::from_wide(assumed.masses[left]) * value);
        }
        let circuit: &Circuit = assumed.map_or(&self.tables.circuit, |assumed| &assumed.circuit);
        let advances = q.min(n) == p + 1;
        if advances || (p == n - 1 && q < n && self.overlaps[q]) {
            for &(symbol, weight) in circuit.sources(self.matcher.words[p]) {
                let (cell, weight) = (&mut self.cell[symbol as usize], N::from_wide(weight));
                *cell = if advances {
                    *cell + weight
                } else {
                    *cell - weight
                };
            }
        }
    }

    fn store(&mut self, p: usize, q: usize) -> Result<(), Stop> {
        // Feedback too small to hold is too small to matter, so only the first sweep is checked.
        if self.is_first
            && !self
                .live
                .iter()
                .all(|&node| self.cell[node as usize].has_room())
        {
            return Err(Stop::Range);
        }
        for &node in &self.live {
            let value = self.cell[node as usize];
            if q <= self.matcher.len() {
                self.rows.set(node as usize, q, value);
            }
            if (node as usize) < self.tables.circuit.symbols {
                self.columns.set(self.column(node, q), p, value);
            }
        }
        Ok(())
    }

    /// The nodes of the components that `cell` enters and cannot leave.
    fn trapped(&self, kind: Kind) -> impl Iterator<Item = u32> {
        let closed = self.solves[kind as usize].closed.iter();
        closed
            .filter(|members| {
                members
                    .iter()
                    .any(|&node| self.cell[node as usize] != N::ZERO)
            })
            .flatten()
            .copied()
    }

    fn solve_cells(
        &mut self,
        p: usize,
        columns: std::ops::Range<usize>,
        (kind, steps): &(Kind, Steps<N>),
    ) -> Result<(), Stop> {
        for q in columns {
            self.gather(p, q);
            steps.run(&mut self.cell);
            let is_trapped = self.trapped(*kind).next().is_some();
            self.is_steady &= !is_trapped;
            self.store(p, q)?;
        }
        Ok(())
    }

    /// Cell `(0, n)` is quadratic in itself, and takes Newton's method.
    fn solve_contains(&mut self) -> Result<(), Stop> {
        let n = self.matcher.len();
        let mut rises = 0;
        for step in 0..MOST_NEWTON_STEPS {
            self.gather(0, n);
            self.steps(Kind::Contains).1.run(&mut self.cell);
            // At zero, a critical component has no tangent that leads anywhere: start above.
            let trapped: Vec<u32> = self.trapped(Kind::Contains).collect();
            for &node in &trapped {
                self.cell[node as usize] = N::from_f64(0.5);
            }
            let chances: Vec<Wide> = self
                .cell
                .iter()
                .map(|value| value.positive_part().min(Wide::ONE))
                .collect();
            if trapped.is_empty() && !self.has_drifted(&chances) {
                if step > 0 {
                    self.is_steady = false;
                    self.renew_other_solves()?;
                }
                return self.store(0, n);
            }
            let mut pairs = chances.iter().zip(&self.found);
            rises +=
                usize::from(pairs.any(|(&now, before)| self.is_above(now, before.positive_part())));
            if rises > MOST_RISES {
                break;
            }
            self.found = chances.iter().map(|&chance| N::from_wide(chance)).collect();
            self.renew_solve(Kind::Contains as usize, &chances)?;
            self.cell.copy_from_slice(&self.found);
            self.store(0, n)?;
        }
        Err(Stop::Unsettled)
    }

    fn has_drifted(&self, chances: &[Wide]) -> bool {
        chances.iter().zip(&self.found).any(|(&now, before)| {
            let before = before.positive_part();
            self.is_above(now, before) || self.is_above(before, now)
        })
    }

    fn is_above(&self, high: Wide, low: Wide) -> bool {
        high * Wide::new(1.0 - DRIFT) > low + self.tables.negligible
    }

    fn renew_solve(&mut self, kind: usize, chances: &[Wide]) -> Result<(), Stop> {
        let solve = self.tables.cycles[kind].solve(chances, &self.tables.options);
        self.solves[kind] = Cow::Owned(solve.map_err(|_| Stop::Unsettled)?);
        Ok(())
    }

    fn renew_other_solves(&mut self) -> Result<(), Stop> {
        let chances: Vec<Wide> = self
            .found
            .iter()
            .map(|found| found.positive_part())
            .collect();
        for kind in [Kind::Ends, Kind::Begins, Kind::AssumedContains] {
            if (kind as usize) < self.solves.len() {
                self.renew_solve(kind as usize, &chances)?;
            }
        }
        Ok(())
    }
}
