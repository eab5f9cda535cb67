//! Prediction and scanning: forward weights at this position, and the weight of the next word.

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::compile::lookahead::Next;
use crate::pass::{Pass, Workspace, kernels};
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
            if self.lookahead.variables[number].contains(&(variable as u32)) {
                self.workspace.is_live[number] = true;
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
            let weight = wanted.take(variable as usize).sum();
            workspace.forward[variable as usize] = weight;
            workspace.is_live[self.compiled.variables.root(variable as usize)] |= !weight.is_zero();
        }
        for root in live(&workspace.is_live) {
            self.safe &= kernels::close(&self.lookahead.corners[root], &mut workspace.forward);
            let is_safe = |all, &at: &u32| all & workspace.forward[at as usize].is_safe();
            self.safe &= self.lookahead.variables[root].iter().fold(true, is_safe);
        }
    }

    /// Finds the word's probability, and the inside weights over it.
    #[inline(always)]
    pub(super) fn scan(&mut self, word: Terminal) {
        let (rules, variables) = (self.compiled.lexicon.of(word), &self.compiled.variables);
        let forward = |workspace: &Workspace<N>, symbol: u32| {
            workspace.forward[variables.of(symbol)]
                .iter()
                .fold(N::ZERO, |sum, &weight| sum + weight)
        };
        let term =
            |&(symbol, weight): &(u32, Wide)| forward(self.workspace, symbol).to_wide() * weight;
        let prob: Wide = rules.iter().map(term).sum();
        for &(symbol, weight) in rules {
            if !forward(self.workspace, symbol).is_zero() {
                self.workspace.seeds[symbol as usize] = self.narrowed(weight / prob);
            }
        }
        self.outcome.word_prob = prob;
        self.safe &= kernels::close(&self.lookahead.units, &mut self.workspace.seeds);
    }

    /// Moves the forward weights to the column. With them go the seeds of the symbols that are
    /// predicted, and the part of the unit closure that leads to those.
    #[inline(always)]
    pub(super) fn keep_forward(&mut self) {
        let (lookahead, column) = (self.lookahead, &mut *self.outcome.column);
        let Workspace {
            forward,
            seeds,
            is_predicted,
            is_live,
            ..
        } = &mut *self.workspace;
        let (forward, seeds, is_predicted) =
            (&mut forward[..], &mut seeds[..], &mut is_predicted[..]);
        let symbol = |variable: u32| self.compiled.variables.symbol(variable as usize);
        for root in live(is_live) {
            column
                .forward
                .append(&lookahead.variables[root], |&variable| {
                    let weight = std::mem::replace(&mut forward[variable as usize], N::ZERO);
                    is_predicted[symbol(variable) as usize] |= !weight.is_zero();
                    ((variable, weight), !weight.is_zero())
                });
        }
        is_live.fill(false);
        if matches!(self.next, Next::Word(_)) {
            column.units.append(&lookahead.long_units, |&unit| {
                (unit, is_predicted[unit.to as usize])
            });
        }
        let mut safe = true;
        column.seeds.append(&column.forward, |&(variable, _)| {
            let symbol = symbol(variable);
            let weight = std::mem::replace(&mut seeds[symbol as usize], N::ZERO);
            is_predicted[symbol as usize] = false;
            safe &= weight.is_safe();
            ((symbol, weight), !weight.is_zero())
        });
        // The closure has also reached symbols that are not predicted.
        for unit in &lookahead.units {
            seeds[unit.to as usize] = N::ZERO;
        }
        self.safe &= safe;
    }
}

/// The roots that want some symbol. Most plans are ruled out after a few actions, and cost no more.
fn live(is_live: &[bool]) -> impl Iterator<Item = usize> {
    (0..is_live.len()).filter(|&root| is_live[root])
}
