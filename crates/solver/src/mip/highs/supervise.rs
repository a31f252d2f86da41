//! Runs HiGHS on a thread of its own, so that a deadline holds even when HiGHS ignores it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use opportune_model::Plan;

use super::ffi::{Highs, HighsSettings, Listener, Verdict};
use super::program::{Legend, Program};
use crate::solution::SolveError;

/// How often the client is asked whether to stop, while HiGHS has no news.
const POLL: Duration = Duration::from_millis(100);

/// How long HiGHS gets to stop by itself.
const GRACE: Duration = Duration::from_millis(300);

/// HiGHS recurses deeply on large trees.
const STACK_BYTES: usize = 64 << 20;

/// What the HiGHS thread is to do. Even building the program can take long, so it does that too.
pub(crate) struct Job<L> {
    pub(crate) build: Box<dyn Fn() -> Result<Program<L>, SolveError> + Send + Sync>,
    pub(crate) start: Option<Plan>,
    pub(crate) settings: HighsSettings,
}

/// A solution that HiGHS has found.
pub(crate) struct MipSolution<L> {
    pub(crate) columns: Arc<L>,
    /// By column.
    pub(crate) values: Vec<f64>,
    pub(crate) objective: f64,
}

/// Hears of a job's results on the thread that started it.
pub(crate) trait Client<L> {
    fn solution(&mut self, solution: &MipSolution<L>) -> Result<(), SolveError>;
    fn bound(&mut self, bound: f64);
    fn must_stop(&self) -> bool;
}

enum News<L> {
    Solution(MipSolution<L>),
    Bound(f64),
    Done(Result<Verdict, SolveError>),
}

/// Does `job`, and waits for it until the client says stop and `GRACE` has passed.
pub(crate) fn supervise<L: Legend>(
    job: Job<L>,
    client: &mut impl Client<L>,
) -> Result<Verdict, SolveError> {
    let (news, inbox) = mpsc::channel();
    let stop = Arc::new(AtomicBool::new(false));
    let worker = Worker {
        job,
        stop: Arc::clone(&stop),
        news,
    };
    let thread = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || worker.work());
    let thread =
        thread.map_err(|error| SolveError::Internal(format!("could not start HiGHS: {error}")))?;

    let mut asked_to_stop = None;
    let outcome = loop {
        if client.must_stop() {
            stop.store(true, Ordering::Relaxed);
            if asked_to_stop.get_or_insert_with(Instant::now).elapsed() > GRACE {
                break Ok(Verdict::Stopped);
            }
        }
        match inbox.recv_timeout(POLL) {
            Ok(News::Solution(solution)) => {
                if let Err(error) = client.solution(&solution) {
                    break Err(error);
                }
            }
            Ok(News::Bound(bound)) => client.bound(bound),
            Ok(News::Done(verdict)) => {
                // It has nothing left to do, and its result has arrived.
                let _ = thread.join();
                break verdict;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                break Err(SolveError::Internal("HiGHS ended with no result".into()));
            }
        }
    };
    stop.store(true, Ordering::Relaxed);
    outcome
}

/// The HiGHS thread.
struct Worker<L> {
    job: Job<L>,
    stop: Arc<AtomicBool>,
    news: Sender<News<L>>,
}

impl<L: Legend> Worker<L> {
    fn work(self) {
        let mut verdict = self.solve(true);
        if verdict == Ok(Verdict::Infeasible) && !self.job.settings.skips_preprocessing {
            // Presolve has been seen to call feasible models infeasible.
            verdict = self.solve(false);
        }
        self.send(News::Done(verdict));
    }

    fn solve(&self, presolve: bool) -> Result<Verdict, SolveError> {
        let (highs, columns) = Highs::load((self.job.build)()?)?;
        let relay = Relay {
            worker: self,
            columns: Arc::new(columns),
            has_started: AtomicBool::new(false),
        };
        if relay.must_stop() {
            Ok(Verdict::Stopped)
        } else {
            highs.run(&self.job.settings, presolve, &relay)
        }
    }

    fn send(&self, news: News<L>) {
        // Nobody listens once the deadline has passed.
        let _ = self.news.send(news);
    }
}

/// Turns the callbacks of one solve into news.
struct Relay<'a, L> {
    worker: &'a Worker<L>,
    columns: Arc<L>,
    has_started: AtomicBool,
}

impl<L: Legend> Listener for Relay<'_, L> {
    fn start(&self) -> Option<Vec<f64>> {
        let is_first_call = !self.has_started.swap(true, Ordering::Relaxed);
        let plan = self.worker.job.start.as_ref()?;
        is_first_call.then(|| self.columns.start_from(plan))?
    }

    fn solution(&self, values: &[f64], objective: f64) {
        self.worker.send(News::Solution(MipSolution {
            columns: Arc::clone(&self.columns),
            values: values.to_vec(),
            objective,
        }));
    }

    fn bound(&self, bound: f64) {
        if bound.is_finite() {
            self.worker.send(News::Bound(bound));
        }
    }

    fn must_stop(&self) -> bool {
        self.worker.stop.load(Ordering::Relaxed)
    }
}
