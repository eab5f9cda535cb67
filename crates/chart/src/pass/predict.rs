//! Prediction and scanning: forward weights at this position, and the weight of the next word.

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::column::Span;
use crate::pass::{Pass, kernels};
use crate::step::Precision;
use crate::vector::Simd;

impl<N: Precision> Pass<'_, N> {
    /// Before the first word, only the roots are wanted.
    pub(super) fn want_roots(&mut self) {
        let compiled = self.compiled;
        for (number, root) in compiled.roots.iter().enumerate() {
            let share = root.prior / compiled.start_prob;
            if let Some(end) = self.outcome.ends.get_mut(number) {
                *end = share * root.mass.empty;
            }
            let variable = compiled.variables.of(root.top).start;
            if self
                .lookahead
                .variables
                .binary_search(&(variable as u32))
                .is_ok()
            {
                self.workspace.forward[variable] = self.narrowed(share * root.mass.nonempty);
            }
        }
    }

    #[inline(always)]
    fn narrowed(&mut self, weight: Wide) -> N {
        N::from_wide(weight).unwrap_or_else(|_| {
            self.safe = false;
            N::ZERO
        })
    }

    /// forward = wanted · (I − left corners)⁻¹: the sum over all depths of left recursion.
    #[inline(always)]
    pub(super) fn predict(&mut self, simd: impl Simd<N>) {
        let workspace = &mut *self.workspace;
        workspace.wanted.list_touched(
            simd,
            0..self.compiled.variables.len(),
            &mut workspace.touched,
        );
        let mut wanted = workspace.wanted.sums();
        for &variable in &*workspace.touched {
            workspace.forward[variable as usize] = wanted.take(variable as usize).sum();
        }
        self.safe &= kernels::close(&self.lookahead.corners, &mut workspace.forward);
        let forward = &mut self.outcome.column.forward;
        forward.resize(self.lookahead.variables.len(), (0, N::ZERO));
        let mut count = 0;
        for &variable in &self.lookahead.variables {
            let weight = std::mem::replace(&mut workspace.forward[variable as usize], N::ZERO);
            self.safe &= weight.is_safe();
            forward[count] = (variable, weight);
            count += usize::from(!weight.is_zero());
        }
        forward.truncate(count);
    }

    /// Finds the word's probability, and prepares the spans that begin with it.
    #[inline(always)]
    pub(super) fn scan(&mut self, word: Terminal) {
        if !self.safe {
            return;
        }
        let variables = &self.compiled.variables;
        let rules = self.compiled.lexicon.of(word);
        // Until the word's probability is known, `seeds` holds forward weights by symbol.
        for &(variable, weight) in &self.outcome.column.forward {
            self.workspace.seeds[variables.symbol(variable as usize) as usize] += weight;
            self.workspace.is_predicted[variables.symbol(variable as usize) as usize] = true;
        }
        let terms = rules
            .iter()
            .map(|&(symbol, weight)| self.workspace.seeds[symbol as usize].to_wide() * weight);
        let prob: Wide = terms.sum();
        for &(variable, _) in &self.outcome.column.forward {
            self.workspace.seeds[variables.symbol(variable as usize) as usize] = N::ZERO;
        }
        for &(symbol, weight) in rules {
            if self.workspace.is_predicted[symbol as usize] {
                self.workspace.seeds[symbol as usize] = self.narrowed(weight / prob);
            }
        }
        self.outcome.word_prob = prob;
        self.close_seeds();
    }

    /// Runs the unit closure of the predicted symbols on the seeds, and keeps the part of it that
    /// longer spans need.
    #[inline(always)]
    fn close_seeds(&mut self) {
        let (workspace, column) = (&mut *self.workspace, &mut self.outcome.column);
        column.units.extend(
            self.lookahead
                .units
                .iter()
                .filter(|unit| workspace.is_predicted[unit.to as usize]),
        );
        self.safe &= kernels::close(&column.units, &mut workspace.seeds);
        column
            .units
            .retain(|unit| self.compiled.roles.span(unit.from) == Span::Any);
        for &(variable, _) in &column.forward {
            let symbol = self.compiled.variables.symbol(variable as usize);
            workspace.is_predicted[symbol as usize] = false;
            let weight = std::mem::replace(&mut workspace.seeds[symbol as usize], N::ZERO);
            self.safe &= weight.is_safe();
            if !weight.is_zero() {
                column.seeds.push((symbol, weight));
            }
        }
    }
}
