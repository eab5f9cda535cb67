//! The progress bar: on a terminal only, and only once the work has proved long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);
const LONGEST_FORECAST: Duration = Duration::from_secs(365 * 24 * 3600);

/// The bar on the screen, which whatever else is printed must step around.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `print` with the bar, if there is one, off the screen.
pub fn out_of_the_way<T>(print: impl FnOnce() -> T) -> T {
    let bar = shown().clone();
    match bar {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Runs work that cannot say how far it is, under a spinner if it proves long and no bar is shown.
pub fn during<T>(label: &str, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, done) = mpsc::channel::<()>();
    let watch = move || {
        if done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) && shown().is_none() {
            let spinner = Progress::new(None);
            spinner.show(0, PATIENCE, label.to_owned());
            let _ = done.recv();
        }
    };
    thread::scope(|scope| {
        // Without a thread to spare, there is no spinner.
        let _ = thread::Builder::new().spawn_scoped(scope, watch);
        let _working = working;
        work()
    })
}

/// One piece of work's progress. Dropping it clears the bar.
pub struct Progress {
    total: Option<u64>,
    /// `None` where no bar is ever drawn.
    began: Option<Instant>,
}

impl Progress {
    /// A bar that fills at `total`, or a spinner where the total is not known.
    pub fn new(total: Option<u64>) -> Progress {
        let began = io::stderr().is_terminal().then(Instant::now);
        Progress { total, began }
    }

    /// Moves the bar to `done`. `label` is called only if the bar is shown.
    pub fn update(&self, done: u64, label: impl FnOnce() -> String) {
        let Some(elapsed) = self.began.map(|began| began.elapsed()) else {
            return;
        };
        if elapsed >= PATIENCE {
            self.show(done, elapsed, label());
        }
    }

    fn show(&self, done: u64, elapsed: Duration, mut label: String) {
        if let Some(total) = self.total.filter(|_| done > 0) {
            let left = elapsed.as_secs_f64() * total.saturating_sub(done) as f64 / done as f64;
            let left = Duration::from_secs(left.ceil() as u64).min(LONGEST_FORECAST);
            label += &format!(", {:#} left", HumanDuration(left));
        }
        let mut shown = shown();
        let bar = shown.get_or_insert_with(|| self.bar(done, elapsed));
        bar.set_message(label);
        bar.set_position(done);
    }

    /// Takes the bar off the screen until the next update, as while waiting for input.
    pub fn clear(&self) {
        if let Some(bar) = self.began.and_then(|_| shown().take()) {
            bar.finish_and_clear();
        }
    }

    fn bar(&self, done: u64, elapsed: Duration) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (
                ProgressBar::new(total),
                "{bar:30.cyan/dim} {percent:>3}%  {elapsed}  {msg}",
            ),
            None => (ProgressBar::no_length(), "{spinner:.cyan} {elapsed}  {msg}"),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style.progress_chars("━╸─"));
        let bar = bar.with_elapsed(elapsed).with_position(done);
        bar.enable_steady_tick(Duration::from_millis(100));
        bar
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}
