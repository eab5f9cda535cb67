//! One word of a prefix, with its column in either kind of number.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::LocalKey;

use prefixprob_grammar::Terminal;
use prefixprob_solver::Wide;

use crate::column::Column;
use crate::compile::Compiled;
use crate::compile::forward::Variables;
use crate::compile::lookaheads::Lookaheads;
use crate::number::Number;
use crate::pass::Workspace;
use crate::vector::{Instructions, Portable, Vectorised};

/// Once a step is wide, so are all after it. The narrow steps before it are converted when a
/// wide pass first reads them, and stay as they are for prefixes that share them.
#[derive(Debug)]
pub(crate) struct Step {
    /// No other step has had it, and it is not zero.
    pub(crate) identity: u64,
    pub(crate) word: Terminal,
    /// The probability of the prefix that ends with this word.
    pub(crate) prefix_prob: Wide,
    /// The memory of this step and all before it.
    pub(crate) bytes: usize,
    pub(crate) narrow: Option<Box<Column<f64>>>,
    pub(crate) wide: OnceLock<Box<Column<Wide>>>,
}

impl Step {
    pub(crate) fn new_identity() -> u64 {
        // Threads take numbers in batches, so that they seldom meet at the counter.
        const BATCH: u64 = 1 << 20;
        static BATCHES: AtomicU64 = AtomicU64::new(0);
        thread_local!(static LAST: Cell<u64> = const { Cell::new(0) });
        if LAST.get().is_multiple_of(BATCH) {
            LAST.set(BATCHES.fetch_add(1, Ordering::Relaxed) * BATCH);
        }
        LAST.set(LAST.get() + 1);
        LAST.get()
    }

    /// The forward weight of a variable at the position before this word.
    pub(crate) fn forward(&self, variable: usize, variables: &Variables) -> Wide {
        fn find<N: Number>(column: &Column<N>, variable: usize, variables: &Variables) -> Wide {
            let key = |variable| (variables.root(variable), variable);
            let found = column
                .forward
                .binary_search_by_key(&key(variable), |&(other, _)| key(other as usize));
            found.map_or(Wide::ZERO, |at| column.forward[at].1.to_wide())
        }
        match &self.narrow {
            Some(column) => find(column, variable, variables),
            None => find(Wide::column(self), variable, variables),
        }
    }
}

/// Where a kind of number finds its own part of a step, a compiled grammar and a thread.
pub(crate) trait Precision: Number {
    fn column(step: &Step) -> &Column<Self>;

    fn lookaheads(compiled: &Compiled) -> &Lookaheads<Self>;

    fn workspace() -> &'static LocalKey<Cell<Option<Box<Workspace<Self>>>>>;

    fn run<W: Vectorised<Self>>(instructions: Instructions, work: W) -> W::Output;
}

impl Precision for f64 {
    #[inline(always)]
    fn column(step: &Step) -> &Column<f64> {
        step.narrow
            .as_ref()
            .expect("a narrow pass follows narrow steps only")
    }

    fn lookaheads(compiled: &Compiled) -> &Lookaheads<f64> {
        &compiled.narrow_lookaheads
    }

    fn workspace() -> &'static LocalKey<Cell<Option<Box<Workspace<f64>>>>> {
        thread_local!(static WORKSPACE: Cell<Option<Box<Workspace<f64>>>> = const { Cell::new(None) });
        &WORKSPACE
    }

    fn run<W: Vectorised<f64>>(instructions: Instructions, work: W) -> W::Output {
        instructions.run(work)
    }
}

impl Precision for Wide {
    fn column(step: &Step) -> &Column<Wide> {
        step.wide
            .get_or_init(|| Box::new(f64::column(step).to_wide()))
    }

    fn lookaheads(compiled: &Compiled) -> &Lookaheads<Wide> {
        &compiled.wide_lookaheads
    }

    fn workspace() -> &'static LocalKey<Cell<Option<Box<Workspace<Wide>>>>> {
        thread_local!(static WORKSPACE: Cell<Option<Box<Workspace<Wide>>>> = const { Cell::new(None) });
        &WORKSPACE
    }

    fn run<W: Vectorised<Wide>>(_: Instructions, work: W) -> W::Output {
        work.run(Portable)
    }
}
