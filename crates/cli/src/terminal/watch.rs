//! Keeps the user informed during long work.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use opportune::{Observer, Progress};

use crate::terminal::console;

/// Work that ends sooner shows nothing.
const QUIET: Duration = Duration::from_secs(1);

/// Away from a terminal, progress is a plain line this often.
const SECONDS_PER_LINE: u64 = 5;

/// The bar moves in thousandths.
const BAR_LENGTH: u64 = 1000;

/// Does `work`, whose observer shows its progress on standard error until it ends.
pub(crate) fn watching<T>(work: impl FnOnce(Observer) -> T) -> T {
    let watch = Arc::new(Watch::new());
    let shared = Arc::clone(&watch);
    let result = work(Observer::new(move |progress| shared.hear(progress)));
    if let Some(bar) = &watch.bar {
        bar.finish_and_clear();
    }
    result
}

struct Watch {
    started: Instant,
    /// Only a terminal has one.
    bar: Option<ProgressBar>,
    /// The number of the latest plain line.
    lines: AtomicU64,
}

impl Watch {
    fn new() -> Self {
        let bar = std::io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{bar:24} {wide_msg}");
            ProgressBar::new(BAR_LENGTH).with_style(style.expect("a valid template"))
        });
        Self {
            started: Instant::now(),
            bar,
            lines: AtomicU64::new(0),
        }
    }

    fn hear(&self, progress: Progress) {
        match progress {
            Progress::Search {
                elapsed,
                time_limit,
                cost,
                gap,
                ..
            } => {
                self.show(elapsed.div_duration_f64(time_limit), || {
                    if !cost.is_finite() {
                        return format!("{} s: no plan keeps the limits yet", elapsed.as_secs());
                    }
                    format!(
                        "{} s: the best plan costs {cost:.2}, within {:.2}% of the least possible; \
                         Ctrl-C takes it",
                        elapsed.as_secs(),
                        100.0 * gap,
                    )
                });
            }
            Progress::Count {
                of, done, total, ..
            } => {
                self.show(done as f64 / total as f64, || {
                    format!(
                        "{done} of {total} {}; Ctrl-C takes the result so far",
                        of.name()
                    )
                });
            }
            _ => {}
        }
    }

    /// Shows that this share of the work, or of its time, is `done`.
    fn show(&self, done: f64, message: impl FnOnce() -> String) {
        let elapsed = self.started.elapsed();
        let line = elapsed.as_secs() / SECONDS_PER_LINE;
        match &self.bar {
            Some(bar) if elapsed >= QUIET => {
                bar.set_message(message());
                bar.set_position((done * BAR_LENGTH as f64) as u64);
            }
            None if self.lines.fetch_max(line, Ordering::Relaxed) < line => {
                console::tell(&message())
            }
            _ => {}
        }
    }
}
