//! Keeps the user informed during long work, and lets Ctrl-C end it with a result.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use opportune_solver::Progress;
use signal_hook::consts::SIGINT;

use crate::console;

/// Work that ends sooner shows nothing.
const QUIET: Duration = Duration::from_secs(1);

/// Away from a terminal, progress is a plain line this often.
const SECONDS_PER_LINE: u64 = 5;

/// Signals this close together are one: `timeout` and shells send it to a process and to its group.
const ONE_INTERRUPT: Duration = Duration::from_secs(1);

const INTERRUPTED_EXIT_CODE: i32 = 130;

/// A flag that the first Ctrl-C sets. A later one ends the program.
pub(crate) fn interrupt_flag() -> Arc<AtomicBool> {
    let [flag, quits] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    // Where signals can't be caught, Ctrl-C keeps its usual meaning.
    let _ = signal_hook::flag::register_conditional_shutdown(
        SIGINT,
        INTERRUPTED_EXIT_CODE,
        Arc::clone(&quits),
    )
    .and_then(|_| signal_hook::flag::register(SIGINT, Arc::clone(&flag)));
    let interrupted = Arc::clone(&flag);
    let _ = std::thread::Builder::new().spawn(move || {
        while !interrupted.load(Ordering::Relaxed) {
            std::thread::sleep(Duration::from_millis(100));
        }
        std::thread::sleep(ONE_INTERRUPT);
        quits.store(true, Ordering::Relaxed);
    });
    flag
}

/// A progress display on standard error, cleared when dropped.
pub(crate) struct Watch {
    started: Instant,
    bar: Option<ProgressBar>,
    lines: AtomicU64,
}

impl Watch {
    pub(crate) fn new() -> Self {
        let style =
            || ProgressStyle::with_template("{bar:24} {wide_msg}").expect("a valid template");
        let bar = std::io::stderr()
            .is_terminal()
            .then(|| ProgressBar::new(1000).with_style(style()));
        Self {
            started: Instant::now(),
            bar,
            lines: AtomicU64::new(0),
        }
    }

    /// Shows that this share of the work, or of its time, is `done`.
    pub(crate) fn show(&self, done: f64, message: impl FnOnce() -> String) {
        let elapsed = self.started.elapsed();
        let line = elapsed.as_secs() / SECONDS_PER_LINE;
        match &self.bar {
            Some(bar) if elapsed >= QUIET => {
                bar.set_message(message());
                bar.set_position((done * 1000.0) as u64);
            }
            None if self.lines.fetch_max(line, Ordering::Relaxed) < line => {
                console::tell(&message())
            }
            _ => {}
        }
    }

    /// Does `work`, showing how many of `total` things it has counted as `done`.
    pub(crate) fn counting<T>(
        done: &AtomicUsize,
        total: usize,
        things: &str,
        work: impl FnOnce() -> T,
    ) -> T {
        let (working, finished) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let watch = Self::new();
                while finished.recv_timeout(Duration::from_millis(100))
                    == Err(RecvTimeoutError::Timeout)
                {
                    let done = done.load(Ordering::Relaxed).min(total);
                    watch.show(done as f64 / total as f64, || {
                        format!("{done} of {total} {things}; Ctrl-C takes the result so far")
                    });
                }
            });
            let _working = working;
            work()
        })
    }

    pub(crate) fn show_solve(&self, progress: Progress, time_limit: Duration) {
        self.show(progress.elapsed.div_duration_f64(time_limit), || {
            let (seconds, gap) = (progress.elapsed.as_secs(), 100.0 * progress.gap);
            format!(
                "{seconds} s: the best plan costs {:.2}, within {gap:.2}% of the least possible; Ctrl-C takes it",
                progress.cost
            )
        });
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
