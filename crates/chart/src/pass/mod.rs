//! One pass of the chart: from the columns before a position to the column at it.
//!
//! A pass runs only when it is known what comes next, so it makes nothing that the next word
//! would discard. It has three parts, which are Earley's:
//!
//! 1. [`complete`]: the inside weight of each symbol from each origin to this position.
//! 2. [`advance`]: the rules that go on from here, and how much they want each symbol.
//! 3. [`predict`]: forward weights, and from them the probability of the next word.
//!
//! At position n it costs O(n²) vector operations for each entry of a cell, and O(1) on a left-
//! or right-linear grammar.

pub(crate) mod accumulator;
mod advance;
mod blocks;
mod complete;
mod kernels;
mod predict;
mod predicted;
mod slots;

use std::sync::Arc;

use prefixprob_solver::Wide;

use self::accumulator::Accumulator;
use self::blocks::Blocks;
use self::predicted::Predicted;
use crate::buffer::Buffer;
use crate::column::Column;
use crate::compile::Compiled;
use crate::compile::lookahead::{Lookahead, Next};
use crate::number::{Number, OutOfRange};
use crate::step::{Precision, Step};
use crate::vector::{Lanes, Simd, Vectorised};

/// A thread's scratch memory. All weights in it are zero between passes.
pub(crate) struct Workspace<N> {
    blocks: Blocks,
    /// By active block and symbol: its weight from each origin to this position.
    inside: Accumulator<N>,
    /// By active block: not zero at the origins from which some symbol reaches this position.
    origins: Vec<Lanes<N>>,
    /// By local number: the nodes and slots of the block that is being advanced.
    targets: Accumulator<N>,
    predicted: Predicted<N>,
    /// By variable: how much the rules under way want its symbol next, by lane.
    wanted: Accumulator<N>,
    /// By variable: its forward weight at this position.
    forward: Vec<N>,
    /// By symbol: its inside weight over the next word.
    seeds: Vec<N>,
    /// By symbol: whether it has a forward weight at this position.
    is_predicted: Vec<bool>,
    /// By root: whether it has a forward weight at this position.
    is_live: Vec<bool>,
    touched: Buffer<u32>,
    /// Takes a pass's column when the caller has no memory to offer for it.
    column: Option<Box<Column<N>>>,
}

impl<N: Number> Workspace<N> {
    fn new() -> Workspace<N> {
        Workspace {
            blocks: Blocks::default(),
            inside: Accumulator::default(),
            origins: Vec::new(),
            targets: Accumulator::default(),
            predicted: Predicted::default(),
            wanted: Accumulator::default(),
            forward: Vec::new(),
            seeds: Vec::new(),
            is_predicted: Vec::new(),
            is_live: Vec::new(),
            touched: Buffer::default(),
            column: None,
        }
    }

    fn reserve(&mut self, compiled: &Compiled, lookahead: &Lookahead<N>) {
        let variables = compiled.variables.len().max(self.forward.len());
        let symbols = compiled.symbols.max(self.seeds.len());
        self.blocks.set_symbols(compiled.symbols);
        self.targets.reserve(lookahead.spare() + 1);
        self.wanted.reserve(variables);
        self.forward.resize(variables, N::ZERO);
        self.seeds.resize(symbols, N::ZERO);
        self.is_predicted.resize(symbols, false);
        self.is_live.resize(compiled.roots.len(), false);
    }
}

/// What a pass finds. All weights are relative to the probability of the prefix.
pub(crate) struct Outcome<N> {
    /// Whole if the next word was given and can come; for any word, its forward weights only.
    pub(crate) column: Box<Column<N>>,
    /// The probability of the next word, if it was given.
    pub(crate) word_prob: Wide,
    /// By root: the probability that the sentence ends here. Empty if the next word was given.
    pub(crate) ends: Vec<Wide>,
    /// The scratch memory that the pass took.
    pub(crate) scratch_bytes: usize,
}

/// Runs the pass after `steps`. If `spare` is given, the outcome's column reuses its memory.
pub(crate) fn run<N: Precision>(
    compiled: &Compiled,
    steps: &[Arc<Step>],
    next: Next,
    spare: Option<Box<Column<N>>>,
) -> Result<Outcome<N>, OutOfRange> {
    N::lookaheads(compiled).with(compiled, next, |lookahead| {
        // The workspace leaves its place for the pass, so that a panic cannot leave a dirty one.
        let mut workspace = N::workspace()
            .take()
            .unwrap_or_else(|| Box::new(Workspace::new()));
        workspace.reserve(compiled, lookahead);
        let is_borrowed = spare.is_none();
        let mut column = spare
            .or_else(|| workspace.column.take())
            .unwrap_or_default();
        column.clear();
        let roots = if matches!(next, Next::Word(_)) {
            0
        } else {
            compiled.roots.len()
        };
        let mut outcome = Outcome {
            column,
            word_prob: Wide::ZERO,
            ends: vec![Wide::ZERO; roots],
            scratch_bytes: 0,
        };
        let pass = Pass {
            compiled,
            lookahead,
            steps,
            next,
            workspace: &mut workspace,
            outcome: &mut outcome,
            safe: true,
        };
        let safe = N::run(compiled.options.instructions, pass);
        if is_borrowed {
            let exact = outcome.column.clone();
            workspace.column = Some(std::mem::replace(&mut outcome.column, exact));
        }
        N::workspace().set(Some(workspace));
        safe.then_some(outcome).ok_or(OutOfRange)
    })
}

struct Pass<'a, N> {
    compiled: &'a Compiled,
    lookahead: &'a Lookahead<N>,
    steps: &'a [Arc<Step>],
    next: Next,
    workspace: &'a mut Workspace<N>,
    outcome: &'a mut Outcome<N>,
    /// Whether every factor so far was in range. If not, the pass still runs to its end, which
    /// leaves the workspace clean.
    safe: bool,
}

impl<N: Precision> Vectorised<N> for Pass<'_, N> {
    type Output = bool;

    #[inline(always)]
    fn run(mut self, simd: impl Simd<N>) -> bool {
        if self.steps.is_empty() {
            self.want_roots();
        } else {
            self.complete(simd);
            self.outcome.scratch_bytes =
                self.workspace.blocks.active() * self.compiled.symbols * size_of::<Lanes<N>>();

            self.lookahead.prefetch();
            self.advance(simd);
        }
        self.predict(simd);
        if let Next::Word(word) = self.next
            && self.safe
        {
            self.scan(word);
        }
        self.keep_forward();
        self.safe
    }
}
