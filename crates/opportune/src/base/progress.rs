//! Telling the caller how far the work has come.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Counts are reported this often, as the solver reports its searches.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// How far the work has come. A fleet that shares nothing only counts its units.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Progress {
    /// A search for a plan is under way.
    #[non_exhaustive]
    Search {
        /// The time since it began.
        elapsed: Duration,
        /// The time that it may take.
        time_limit: Duration,
        /// The cost of the best plan so far; infinite while none keeps a fleet's limits.
        cost: f64,
        /// The share of that cost which a better plan could still save.
        gap: f64,
    },
    /// A known number of things is being worked through.
    #[non_exhaustive]
    Count {
        /// What they are.
        of: Counted,
        /// How many are finished.
        done: usize,
        /// How many there are.
        total: usize,
    },
}

/// What a [`Progress::Count`] counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counted {
    /// The units of a fleet.
    Units,
    /// The runs of a simulation.
    Runs,
    /// The steps of a long run.
    Steps,
    /// The values of a sweep.
    Values,
}

impl Counted {
    /// The noun, in the plural.
    pub fn name(self) -> &'static str {
        match self {
            Self::Units => "units",
            Self::Runs => "runs",
            Self::Steps => "steps",
            Self::Values => "values",
        }
    }
}

/// A function that hears of [`Progress`] about ten times a second, on any thread. Short work may
/// never call it.
#[derive(Clone)]
pub struct Observer(Arc<dyn Fn(Progress) + Send + Sync>);

impl Observer {
    /// An observer that calls `hear`, which should return quickly.
    pub fn new(hear: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self(Arc::new(hear))
    }

    pub(crate) fn tell(&self, progress: Progress) {
        (self.0)(progress);
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Observer")
    }
}

/// Does `work`, and meanwhile tells the `observer` how many of `total` things it has `done`.
pub(crate) fn counting<T>(
    observer: Option<&Observer>,
    of: Counted,
    done: &AtomicUsize,
    total: usize,
    work: impl FnOnce() -> T,
) -> T {
    let Some(observer) = observer else {
        return work();
    };
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(REPORT_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let done = done.load(Ordering::Relaxed).min(total);
                observer.tell(Progress::Count { of, done, total });
            }
        });
        // Dropping this ends the thread, even if `work` panics.
        let _working = working;
        work()
    })
}
