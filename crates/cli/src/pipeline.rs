//! Answers a stream of items on several threads, and writes their rows in input order.
//!
//! Each thread takes a batch from the feed, answers it, and hands it in; whoever hands in the
//! oldest batch writes it. A batch is about a millisecond of work, and only so many may be out at
//! once, so memory does not grow with the input. A thread is started only when input is waiting
//! for it: one line at a time, or `--threads 1`, runs on the caller's thread alone.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use crate::output::{RowWriter, Rows};
use crate::progress::{self, Progress};
use crate::{Failure, memory};

const BATCH_TIME: Duration = Duration::from_millis(1);
const BATCH_BYTES: usize = 1 << 15;
const BATCH_ITEMS: usize = 256;
const BATCHES_OUT_PER_THREAD: u64 = 64;
/// An item this long may take a while, so the rows before it do not wait for it.
const LONG_ITEM_BYTES: usize = 1 << 10;
/// An item this long may outlast a person's patience all by itself.
const WATCHED_ITEM_BYTES: usize = 200;

/// Where items come from.
pub trait Feed: Send {
    type Item: Send;

    /// The next item, waiting for it if need be. It is not called again after `None` or an error.
    fn next(&mut self) -> Result<Option<Self::Item>, Failure>;

    /// Whether `next` would return without waiting for whoever writes the input.
    fn is_ready(&mut self) -> bool {
        true
    }

    /// About how many bytes of input the item holds.
    fn size(_: &Self::Item) -> usize {
        0
    }

    /// Whether `item` is much cheaper on the thread that has just answered `before`.
    fn continues(&self, _before: &Self::Item, _item: &Self::Item) -> bool {
        false
    }

    /// How much of the input has been read and how much there is, in any unit, if that is known.
    fn progress(&self) -> Option<(u64, u64)> {
        None
    }
}

impl<T: Send> Feed for std::vec::IntoIter<T> {
    type Item = T;

    fn next(&mut self) -> Result<Option<T>, Failure> {
        Ok(Iterator::next(self))
    }
}

/// Answers every item of `feed`, and stops at the first failure in input order.
///
/// Each thread makes one `workspace`. `answer` adds an item's rows and returns whatever else
/// comes of it, which `collect` receives in input order: the place for sums and messages.
/// `noun` names the items, in the plural, beside the progress bar.
pub fn run<F: Feed, W, T: Send>(
    feed: F,
    noun: &str,
    threads: usize,
    writer: &mut RowWriter,
    workspace: impl Fn() -> W + Sync,
    answer: impl Fn(&mut W, F::Item, &mut Rows) -> Result<T, Failure> + Sync,
    mut collect: impl FnMut(T) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    let pipeline = Pipeline {
        threads,
        workspace: &workspace,
        answer: &answer,
        empty_rows: writer.empty_rows(),
        outlet: Mutex::new(Outlet {
            progress: Progress::new(feed.progress().map(|(_, total)| total)),
            noun,
            writer,
            collect: &mut collect,
            waiting: BTreeMap::new(),
            written: 0,
            items: 0,
            failure: None,
        }),
        inlet: Mutex::new(Inlet {
            feed,
            ahead: None,
            taken: 0,
            ended: false,
        }),
        room: Condvar::new(),
        large_job: Mutex::new(()),
    };
    thread::scope(|scope| pipeline.work(scope, 1));
    let failure = lock(&pipeline.outlet).failure.take();
    failure.map_or(Ok(()), Err)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What follows a batch in the input.
#[derive(Clone, Copy, PartialEq)]
enum Then {
    More,
    LongItem,
    Wait,
    End,
}

/// Items on their way in, or what came of them on its way out.
struct Batch<T> {
    number: u64,
    items: Vec<T>,
    then: Then,
    read: u64,
    /// What went wrong after the last item.
    failure: Option<Failure>,
}

struct Inlet<F: Feed> {
    feed: F,
    /// An item that was read, and belongs to the next batch.
    ahead: Option<F::Item>,
    taken: u64,
    ended: bool,
}

impl<F: Feed> Inlet<F> {
    fn take(&mut self, wanted: usize) -> Batch<F::Item> {
        let mut items = Vec::new();
        let (then, failure) = match self.fill(&mut items, wanted) {
            Ok(then) => (then, None),
            Err(failure) => (Then::End, Some(failure)),
        };
        self.ended = then == Then::End;
        self.taken += 1;
        Batch {
            number: self.taken - 1,
            items,
            then,
            read: self.feed.progress().map_or(0, |(read, _)| read),
            failure,
        }
    }

    fn fill(&mut self, items: &mut Vec<F::Item>, wanted: usize) -> Result<Then, Failure> {
        items.extend(self.ahead.take());
        let mut bytes: usize = items.iter().map(F::size).sum();
        while items.is_empty() || self.feed.is_ready() {
            let Some(item) = self.feed.next()? else {
                return Ok(Then::End);
            };
            bytes += F::size(&item);
            if let Some(last) = items.last() {
                let long = F::size(&item) >= LONG_ITEM_BYTES;
                let due = items.len() >= wanted || long;
                let full = items.len() >= BATCH_ITEMS || bytes > BATCH_BYTES;
                if full || due && !self.feed.continues(last, &item) {
                    self.ahead = Some(item);
                    return Ok(if long { Then::LongItem } else { Then::More });
                }
            }
            items.push(item);
        }
        Ok(Then::Wait)
    }
}

struct Outlet<'a, T> {
    writer: &'a mut RowWriter,
    collect: &'a mut (dyn FnMut(T) -> Result<(), Failure> + Send),
    progress: Progress,
    noun: &'a str,
    waiting: BTreeMap<u64, (Batch<T>, Rows)>,
    written: u64,
    items: usize,
    failure: Option<Failure>,
}

impl<T> Outlet<'_, T> {
    fn hand_in(&mut self, batch: Batch<T>, rows: Rows) {
        self.waiting.insert(batch.number, (batch, rows));
        while self.failure.is_none()
            && let Some((batch, rows)) = self.waiting.remove(&self.written)
        {
            self.written += 1;
            self.failure = self.write(batch, &rows).err();
        }
    }

    fn write(&mut self, batch: Batch<T>, rows: &Rows) -> Result<(), Failure> {
        self.items += batch.items.len();
        self.writer.append(rows)?;
        batch.items.into_iter().try_for_each(&mut self.collect)?;
        match batch.then {
            Then::Wait => {
                self.progress.clear();
                self.writer.flush()?;
            }
            Then::LongItem => self.writer.flush()?,
            Then::More | Then::End => {}
        }
        if matches!(batch.then, Then::More | Then::LongItem) {
            let label = || format!("{} {}", self.items, self.noun);
            self.progress.update(batch.read, label);
        }
        batch.failure.map_or(Ok(()), Err)
    }
}

type Answer<'a, W, I, T> = dyn Fn(&mut W, I, &mut Rows) -> Result<T, Failure> + Sync + 'a;

struct Pipeline<'a, F: Feed, W, T> {
    threads: usize,
    workspace: &'a (dyn Fn() -> W + Sync),
    answer: &'a Answer<'a, W, F::Item, T>,
    empty_rows: Rows,
    inlet: Mutex<Inlet<F>>,
    outlet: Mutex<Outlet<'a, T>>,
    /// Signalled when batches have been written, or the run has failed.
    room: Condvar,
    /// Under a tight cap on memory, there is room for one long item and its workspace at a time.
    large_job: Mutex<()>,
}

impl<F: Feed, W, T: Send> Pipeline<'_, F, W, T> {
    /// The life of the `rank`th thread, which starts the next one when there is work for it.
    fn work<'s>(&'s self, scope: &'s Scope<'s, '_>, rank: usize) {
        let _stop_the_others = OnPanic(|| {
            lock(&self.outlet).failure = Some(Failure::new("a thread has failed"));
            self.room.notify_all();
        });
        let mut workspace = None;
        let mut may_start_another = rank < self.threads;
        let mut wanted = 1;
        while let Some(batch) = self.take(wanted) {
            if may_start_another && matches!(batch.then, Then::More | Then::LongItem) {
                may_start_another = false;
                // If the system has no more threads to give, those that run do all the work.
                let _ =
                    thread::Builder::new().spawn_scoped(scope, move || self.work(scope, rank + 1));
            }
            let is_long = |item| F::size(item) >= LONG_ITEM_BYTES;
            let is_large = batch.items.iter().any(is_long) && memory::tight_limit().is_some();
            let turn = is_large.then(|| lock(&self.large_job));
            let began = Instant::now();
            let is_watched = matches!(&batch.items[..],
                [only] if batch.number == 0 || F::size(only) >= WATCHED_ITEM_BYTES);
            let answer = || self.answer(workspace.get_or_insert_with(self.workspace), batch);
            let (batch, rows) = match is_watched {
                true => progress::during("working", answer),
                false => answer(),
            };
            if let Some(_turn) = turn {
                workspace = None;
            }
            let share = BATCH_TIME.div_duration_f64(began.elapsed()).min(2.0);
            wanted = ((batch.items.len() as f64 * share) as usize).max(1);
            lock(&self.outlet).hand_in(batch, rows);
            if self.threads > 1 {
                self.room.notify_all();
            }
        }
    }

    fn take(&self, wanted: usize) -> Option<Batch<F::Item>> {
        let mut inlet = lock(&self.inlet);
        let allowed = BATCHES_OUT_PER_THREAD.saturating_mul(self.threads as u64);
        let crowded = |outlet: &mut Outlet<T>| {
            outlet.failure.is_none() && inlet.taken - outlet.written >= allowed
        };
        let outlet = self.room.wait_while(lock(&self.outlet), crowded);
        let failed = outlet.map_or(true, |outlet| outlet.failure.is_some());
        (!failed && !inlet.ended).then(|| inlet.take(wanted))
    }

    fn answer(&self, workspace: &mut W, batch: Batch<F::Item>) -> (Batch<T>, Rows) {
        let mut rows = self.empty_rows.clone();
        let mut items = Vec::with_capacity(batch.items.len());
        let outcome = batch.items.into_iter().try_for_each(|item| {
            items.push((self.answer)(workspace, item, &mut rows)?);
            Ok(())
        });
        let answered = Batch {
            number: batch.number,
            items,
            then: batch.then,
            read: batch.read,
            failure: outcome.err().or(batch.failure),
        };
        (answered, rows)
    }
}

/// Runs its closure if it is dropped by a panic.
struct OnPanic<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            (self.0)();
        }
    }
}
