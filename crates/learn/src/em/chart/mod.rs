//! Inside and outside weights for a batch of lines at once, each in one lane of a vector.
//!
//! The grammar has no empty rules. For each origin, from the last to the first, the recogniser
//! finds the spans that begin there and writes the multiply-adds that give their inside weights
//! on a tape. Run forwards, the tape gives each line's probability; run backwards, its derivative
//! by every weight, which times that weight is the expected count.
//!
//! The tape is cubic in the length of a line at worst, and linear for a left- or right-linear
//! grammar. Past a budget, an origin's part of it is dropped and written again on the way back,
//! which keeps the memory quadratic.

mod context;
mod cycles;
mod lanes;
mod queue;
mod recogniser;
mod sums;
mod tables;
mod tape;

use std::sync::atomic::AtomicBool;

use prefixprob_grammar::Wide;

pub(super) use lanes::{LANES, Narrow};
pub(super) use sums::Sums;
pub(super) use tables::Tables;

use super::Unparsed;
use super::corpus::Line;
use lanes::Lanes;
use recogniser::Recogniser;
use tape::Mark;

/// The size up to which the tape and its values are kept for the way back.
const KEPT_BYTES: u64 = if cfg!(test) { 1 << 16 } else { 16 << 20 };

/// A line's probability, which is not zero.
pub(super) type Answer = Result<Wide, Unparsed>;

/// Lines to parse together, the longest first and none empty.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub(super) lines: &'a [Line],
    /// What is added to the number of each line's last word.
    pub(super) mark: usize,
}

impl Batch<'_> {
    fn length(&self) -> usize {
        self.lines[0].words.len()
    }

    /// For each lane, the number of its word at `position`, if it has one.
    fn words_at(&self, position: usize) -> impl Iterator<Item = Option<usize>> {
        self.lines.iter().map(move |line| {
            let word = line.words.get(position)?.index();
            Some(word + self.mark * usize::from(position + 1 == line.words.len()))
        })
    }
}

/// When to give up on a batch.
#[derive(Clone, Copy)]
pub(super) struct Bounds<'a> {
    pub(super) max_memory: u64,
    pub(super) stop: &'a AtomicBool,
}

/// A batch went past its [`Bounds`], and nothing was counted for it.
pub(super) struct GaveUp;

/// A thread's workspace.
pub(super) struct Chart<'a> {
    recogniser: Recogniser<'a>,
}

impl<'a> Chart<'a> {
    pub(super) fn new(tables: &'a Tables, bounds: Bounds<'a>) -> Chart<'a> {
        let recogniser = Recogniser::new(tables, bounds);
        Chart { recogniser }
    }

    /// Adds the lines' expected counts to `sums`, and gives their probabilities. A line whose
    /// probability is out of the range of `L` gets none, and is not counted.
    pub(super) fn count<L: Lanes>(
        &mut self,
        batch: Batch,
        sums: &mut Sums<L>,
    ) -> Result<[Option<Answer>; LANES], GaveUp> {
        self.recogniser.begin(batch, 2 * size_of::<L>());
        sums.begin(&self.recogniser.tape);
        let (dropped, kept) = self
            .inside(batch, sums)
            .inspect_err(|_| self.recogniser.reset())?;
        sums.begin_outside();
        let mut answers = [None; LANES];
        for (lane, line) in batch.lines.iter().enumerate() {
            answers[lane] = match self.recogniser.root(lane, line.words.len()) {
                Some(root) => sums.seed(root, lane, line.repeats).map(Ok),
                None => Some(Err(Unparsed::Impossible)),
            };
        }
        if answers.iter().flatten().any(Result::is_ok) {
            self.outside(batch, dropped, kept, sums)?;
        }
        Ok(answers)
    }

    /// Gives the number of origins whose part of the tape was dropped, and where the tape began.
    fn inside<L: Lanes>(
        &mut self,
        batch: Batch,
        sums: &mut Sums<L>,
    ) -> Result<(usize, Mark), GaveUp> {
        let recogniser = &mut self.recogniser;
        let (mut dropped, began) = (0, recogniser.tape.mark());
        for origin in (0..batch.length()).rev() {
            let mark = recogniser.tape.mark();
            let mut spans = recogniser.find_spans(batch, origin)?;
            sums.forward(&recogniser.tape, mark);
            if dropped > 0 || recogniser.tape.bytes() > KEPT_BYTES {
                dropped = dropped.max(origin + 1);
                sums.keep_only(mark, spans.clone());
                spans = recogniser.tape.keep_only(mark, spans);
            }
            recogniser.publish(origin, spans);
        }
        Ok((dropped, began))
    }

    fn outside<L: Lanes>(
        &mut self,
        batch: Batch,
        dropped: usize,
        began: Mark,
        sums: &mut Sums<L>,
    ) -> Result<(), GaveUp> {
        let recogniser = &mut self.recogniser;
        // Counts are being added from here on, so the memory limit can no longer end the batch.
        recogniser.lift_memory_limit();
        let top = recogniser.tape.mark();
        for origin in 0..dropped {
            let spans = recogniser
                .find_spans(batch, origin)
                .inspect_err(|_| recogniser.reset())?;
            sums.forward(&recogniser.tape, top);
            sums.copy_outside(recogniser.published(origin), spans.start);
            sums.backward(&recogniser.tape, top);
            sums.keep_only(top, 0..0);
            recogniser.tape.keep_only(top, 0..0);
        }
        sums.backward(&recogniser.tape, began);
        Ok(())
    }
}
