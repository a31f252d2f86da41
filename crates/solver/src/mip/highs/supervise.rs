//! Runs HiGHS on a thread of its own, so that a deadline holds even when HiGHS ignores it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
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

/// The threads that did not end when they were asked to. Each holds a whole program in memory.
struct Stragglers(Mutex<Vec<JoinHandle<()>>>);

static STRAGGLERS: Stragglers = Stragglers(Mutex::new(Vec::new()));

/// Does `job`, and waits for it until the client says stop and `GRACE` has passed.
///
/// A thread cannot be killed, so one that is still running then is left to the next job, which
/// waits for it before it starts. There are thus never more threads than callers at once.
pub(crate) fn supervise<L: Legend>(
    job: Job<L>,
    client: &mut impl Client<L>,
) -> Result<Verdict, SolveError> {
    STRAGGLERS.supervise(job, client)
}

impl Stragglers {
    fn supervise<L: Legend>(
        &self,
        job: Job<L>,
        client: &mut impl Client<L>,
    ) -> Result<Verdict, SolveError> {
        let started = Instant::now();
        self.wait_for_one(|| client.must_stop());
        if client.must_stop() {
            return Ok(Verdict::Stopped);
        }
        let (news, inbox) = mpsc::channel();
        let stop = Arc::new(AtomicBool::new(false));
        let worker = Worker {
            job,
            started,
            stop: Arc::clone(&stop),
            news,
        };
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || worker.work())
            .map_err(|error| SolveError::Internal(format!("could not start HiGHS: {error}")))?;

        let outcome = listen(&inbox, &stop, client);
        stop.store(true, Ordering::Relaxed);
        if let Ok(Some(verdict)) = outcome {
            // It has nothing left to do, and its result has arrived.
            let _ = thread.join();
            return Ok(verdict);
        }
        self.lock().push(thread);
        outcome.map(|_| Verdict::Stopped)
    }

    /// Takes a running one, if there is any, and waits until it ends or the caller `must_stop`.
    fn wait_for_one(&self, must_stop: impl Fn() -> bool) {
        self.lock().retain(|thread| !thread.is_finished());
        let Some(thread) = self.lock().pop() else {
            return;
        };
        while !thread.is_finished() {
            if must_stop() {
                return self.lock().push(thread);
            }
            std::thread::sleep(POLL);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Vec<JoinHandle<()>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Passes the news on to the client. It gives `None` if HiGHS did not `stop` when it was asked to.
fn listen<L>(
    inbox: &Receiver<News<L>>,
    stop: &AtomicBool,
    client: &mut impl Client<L>,
) -> Result<Option<Verdict>, SolveError> {
    let mut asked_to_stop = None;
    loop {
        if client.must_stop() {
            stop.store(true, Ordering::Relaxed);
            if asked_to_stop.get_or_insert_with(Instant::now).elapsed() > GRACE {
                return Ok(None);
            }
        }
        match inbox.recv_timeout(POLL) {
            Ok(News::Solution(solution)) => client.solution(&solution)?,
            Ok(News::Bound(bound)) => client.bound(bound),
            Ok(News::Done(verdict)) => return verdict.map(Some),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(SolveError::Internal("HiGHS ended with no result".into()));
            }
        }
    }
}

/// The HiGHS thread.
struct Worker<L> {
    job: Job<L>,
    /// When the job's time limit began.
    started: Instant,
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
        let program = (self.job.build)()?;
        if self.stop.load(Ordering::Relaxed) {
            return Ok(Verdict::Stopped);
        }
        let (highs, columns) = Highs::load(program)?;
        let relay = Relay {
            worker: self,
            columns: Arc::new(columns),
            has_started: AtomicBool::new(false),
        };
        // Presolve and some heuristics heed only HiGHS's own clock, which starts now.
        let limit = self.job.settings.time_limit;
        let settings = HighsSettings {
            time_limit: limit.saturating_sub(self.started.elapsed()),
            ..self.job.settings
        };
        if relay.must_stop() {
            Ok(Verdict::Stopped)
        } else {
            highs.run(&settings, presolve, &relay)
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

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use good_lp::{ProblemVariables, variable};

    use super::*;

    /// Says stop once it has been asked so many times.
    struct Impatient(AtomicUsize);

    impl Client<Vec<String>> for Impatient {
        fn solution(&mut self, _: &MipSolution<Vec<String>>) -> Result<(), SolveError> {
            Ok(())
        }

        fn bound(&mut self, _: f64) {}

        fn must_stop(&self) -> bool {
            let fewer = |left: usize| left.checked_sub(1);
            let asked = self
                .0
                .fetch_update(Ordering::Relaxed, Ordering::Relaxed, fewer);
            asked.is_err()
        }
    }

    /// A job that heeds nothing for as long as the `gate` is locked.
    fn held_by(gate: &Arc<Mutex<()>>) -> Job<Vec<String>> {
        let gate = Arc::clone(gate);
        let build = move || {
            drop(gate.lock());
            let mut variables = ProblemVariables::new();
            let x = variables.add(variable().binary());
            Ok(Program {
                problem: variables.minimise(x),
                rows: Vec::new(),
                columns: Vec::new(),
            })
        };
        Job {
            build: Box::new(build),
            start: None,
            settings: HighsSettings {
                time_limit: Duration::MAX,
                gap: 0.0,
                threads: 1,
                skips_preprocessing: false,
            },
        }
    }

    #[test]
    fn no_job_starts_until_one_that_was_given_up_on_has_ended() {
        let stragglers = Stragglers(Mutex::default());
        let gate = Arc::new(Mutex::new(()));
        let closed = gate.lock().unwrap();
        for _ in 0..4 {
            let verdict = stragglers.supervise(held_by(&gate), &mut Impatient(2.into()));
            assert_eq!(verdict, Ok(Verdict::Stopped));
            // Ours, and that of the first job alone.
            assert_eq!(Arc::strong_count(&gate), 2);
        }
        drop(closed);
        let verdict = stragglers.supervise(held_by(&gate), &mut Impatient(usize::MAX.into()));
        assert_eq!(verdict, Ok(Verdict::Solved));
        assert_eq!(Arc::strong_count(&gate), 1);
    }
}
