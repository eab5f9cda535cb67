//! One pass over the lines, on any number of threads.
//!
//! Lines are dealt into jobs in a way that depends on the corpus alone, and the jobs' counts are
//! added in a fixed order, so the threads never change a bit of the result.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use prefixprob_grammar::Wide;

use super::chart::{Answer, Batch, Bounds, Chart, LANES, Narrow, Sums, Tables};
use super::corpus::Line;
use super::{TrainError, TrainOptions, Unparsed};

const MOST_JOBS: usize = 128;
/// A longer line is all but sure to underflow `f64`.
const LONGEST_NARROW: usize = 400;
const TICK: Duration = Duration::from_millis(50);

/// Is told the share of a pass that is done, and may stop it.
pub(super) type Watch<'a> = &'a mut dyn FnMut(f64) -> ControlFlow<()>;

pub(super) struct Pass<'a> {
    pub(super) tables: &'a Tables,
    /// By falling length, and none empty.
    pub(super) lines: &'a [Line],
    pub(super) mark: usize,
    /// Whether `f64` may be tried.
    pub(super) tame: bool,
    pub(super) options: &'a TrainOptions,
}

struct Board {
    batches: Vec<Range<usize>>,
    jobs: usize,
    next_job: AtomicUsize,
    work_done: AtomicU64,
    stop: AtomicBool,
}

struct Report {
    answers: Vec<(usize, Answer)>,
    counts: Vec<f64>,
}

impl Pass<'_> {
    /// Each line's probability, and the expected uses of each of the tables' weights.
    pub(super) fn run(&self, watch: Watch) -> Result<(Vec<Answer>, Vec<f64>), TrainError> {
        let batches = self.batches();
        let board = &Board {
            jobs: batches.len().min(MOST_JOBS),
            batches,
            next_job: AtomicUsize::new(0),
            work_done: AtomicU64::new(0),
            stop: AtomicBool::new(false),
        };
        let threads = self.options.threads.max(1).min(board.jobs);
        let (sender, reports) = mpsc::sync_channel(MOST_JOBS);
        thread::scope(|scope| {
            for started in 0..threads {
                let sender = sender.clone();
                let work = move || {
                    let mut worker = Worker::new(self, board);
                    while let Some(report) = worker.next_job()
                        && sender.send(report).is_ok()
                    {}
                };
                match thread::Builder::new().spawn_scoped(scope, work) {
                    Err(error) if started == 0 => return Err(TrainError::NoThread(error)),
                    Err(_) => break,
                    Ok(_) => {}
                }
            }
            drop(sender);
            self.gather(board, &reports, watch)
        })
    }

    fn batches(&self) -> Vec<Range<usize>> {
        let long = (self.lines).partition_point(|line| line.words.len() > LONGEST_NARROW);
        let end = self.lines.len();
        let together = (long..end).step_by(LANES).map(|i| i..end.min(i + LANES));
        (0..long).map(|i| i..i + 1).chain(together).collect()
    }

    /// A guess at the cost of a batch, for the progress bar.
    fn work(&self, batch: &Range<usize>) -> u64 {
        let length = self.lines[batch.start].words.len().min(LONGEST_NARROW) as u64;
        length * length * (length + 10)
    }

    fn gather(
        &self,
        board: &Board,
        reports: &Receiver<(usize, Report)>,
        watch: Watch,
    ) -> Result<(Vec<Answer>, Vec<f64>), TrainError> {
        let all_work: u64 = board.batches.iter().map(|batch| self.work(batch)).sum();
        let mut answers = vec![Err(Unparsed::Impossible); self.lines.len()];
        let mut counts = vec![0.0; self.tables.weight_count()];
        let (mut early, mut next) = (BTreeMap::new(), 0);
        loop {
            let done = board.work_done.load(Relaxed) as f64 / all_work.max(1) as f64;
            if watch(done.min(1.0)).is_break() {
                board.stop.store(true, Relaxed);
                return Err(TrainError::Interrupted);
            }
            match reports.recv_timeout(TICK) {
                Ok((job, report)) => drop(early.insert(job, report)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok((answers, counts)),
            }
            while let Some(report) = early.remove(&next) {
                for (line, answer) in report.answers {
                    answers[line] = answer;
                }
                counts
                    .iter_mut()
                    .zip(report.counts)
                    .for_each(|(a, b)| *a += b);
                next += 1;
            }
        }
    }
}

struct Worker<'a> {
    pass: &'a Pass<'a>,
    board: &'a Board,
    chart: Chart<'a>,
    narrow: Option<Sums<'a, Narrow>>,
    wide: Option<Sums<'a, Wide>>,
}

impl<'a> Worker<'a> {
    fn new(pass: &'a Pass<'a>, board: &'a Board) -> Worker<'a> {
        let bounds = Bounds {
            max_memory: pass.options.max_memory,
            stop: &board.stop,
        };
        Worker {
            pass,
            board,
            chart: Chart::new(pass.tables, bounds),
            narrow: None,
            wide: None,
        }
    }

    fn next_job(&mut self) -> Option<(usize, Report)> {
        let job = self.board.next_job.fetch_add(1, Relaxed);
        if job >= self.board.jobs || self.board.stop.load(Relaxed) {
            return None;
        }
        let mut report = self.run(job, self.pass.tame);
        // Weights that sum to a little over 1 can overflow, which spoils the counts for all lines.
        if !report.counts.iter().all(|count| count.is_finite()) {
            report = self.run(job, false);
        }
        Some((job, report))
    }

    fn run(&mut self, job: usize, tame: bool) -> Report {
        let mut answers = Vec::new();
        for batch in self.board.batches[job..].iter().step_by(self.board.jobs) {
            let lines = &self.pass.lines[batch.clone()];
            let mut tried = [None; LANES];
            if tame && lines[0].words.len() <= LONGEST_NARROW {
                tried = self.parse_together(lines);
            }
            for (place, answer) in batch.clone().zip(tried) {
                answers.push((place, answer.unwrap_or_else(|| self.parse_alone(place))));
            }
            self.board
                .work_done
                .fetch_add(self.pass.work(batch), Relaxed);
        }
        let mut counts = vec![0.0; self.pass.tables.weight_count()];
        if let Some(sums) = &mut self.narrow {
            sums.drain_counts(&mut counts);
        }
        if let Some(sums) = &mut self.wide {
            sums.drain_counts(&mut counts);
        }
        Report { answers, counts }
    }

    fn parse_together(&mut self, lines: &[Line]) -> [Option<Answer>; LANES] {
        let Pass { tables, mark, .. } = *self.pass;
        let sums = self.narrow.get_or_insert_with(|| Sums::new(tables));
        (self.chart.count(Batch { lines, mark }, sums)).unwrap_or([None; LANES])
    }

    fn parse_alone(&mut self, place: usize) -> Answer {
        let Pass { tables, mark, .. } = *self.pass;
        let lines = &self.pass.lines[place..=place];
        let sums = self.wide.get_or_insert_with(|| Sums::new(tables));
        let answers = self.chart.count(Batch { lines, mark }, sums);
        (answers.ok().and_then(|answers| answers[0])).unwrap_or(Err(Unparsed::TooLarge))
    }
}
