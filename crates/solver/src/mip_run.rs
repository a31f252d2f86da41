//! Runs HiGHS on a thread of its own, so that a deadline holds even when HiGHS ignores it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use opportune_model::mip::{Columns, Pruning, Recipe};
use opportune_model::network::Network;
use opportune_model::{Formulation, Plan};

use crate::SolveError;
use crate::highs::{Highs, Limits, Listener, Verdict};
use crate::paths::Paths;
use crate::run::{Run, TOLERANCE};

/// Costs are scaled so that a plan costs about this, well clear of the tolerances of HiGHS.
const SCALED_COST: f64 = 1e4;

const POLL: Duration = Duration::from_millis(100);

/// How long HiGHS gets to stop by itself.
const GRACE: Duration = Duration::from_millis(300);

/// HiGHS recurses deeply on large trees.
const STACK_BYTES: usize = 64 << 20;

enum News {
    /// Flows can split between equally cheap paths, so only the stops are read from them.
    Calendar(Vec<usize>, f64),
    Plan(Plan, f64),
    Bound(f64),
    Done(Result<(), SolveError>),
}

/// What the HiGHS thread owns.
struct Job {
    network: Network,
    formulation: Formulation,
    pruning: Option<Pruning>,
    start: Option<Plan>,
    scale: f64,
    limits: Limits,
    stop: Arc<AtomicBool>,
    news: Sender<News>,
}

/// Gives HiGHS the model, or what a `pruning` leaves of it, starting from the run's best plan.
pub(crate) fn improve(run: &mut Run, paths: &Paths, pruning: Option<Pruning>) -> Result<(), SolveError> {
    let (news, inbox) = mpsc::channel();
    let stop = Arc::new(AtomicBool::new(false));
    // HiGHS measures the gap on its own objective, which can be a little off the evaluator's.
    let gap = (run.options.gap - TOLERANCE).max(0.0);
    let job = Job {
        network: run.network.clone(),
        formulation: run.options.formulation,
        pruning,
        start: run.plan().cloned(),
        scale: if run.plan().is_some() { SCALED_COST / run.magnitude() } else { 1.0 },
        limits: Limits { time: run.time_left(), gap, threads: run.options.threads, presolve: true },
        stop: Arc::clone(&stop),
        news,
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || job.work());
    let thread = thread.map_err(|error| SolveError::Internal(format!("could not start HiGHS: {error}")))?;

    let mut asked_to_stop = None;
    let outcome = loop {
        if run.must_stop() {
            stop.store(true, Ordering::Relaxed);
            if asked_to_stop.get_or_insert_with(Instant::now).elapsed() > GRACE {
                break Ok(());
            }
        }
        let accepted = match inbox.recv_timeout(POLL) {
            Ok(News::Calendar(calendar, objective)) => {
                accept(run, run.network.plan(&paths.replacements(&calendar)), objective)
            }
            Ok(News::Plan(plan, objective)) => accept(run, plan, objective),
            Ok(News::Bound(bound)) => {
                run.raise_bound(bound);
                Ok(())
            }
            Ok(News::Done(result)) => {
                // It has nothing left to do, and its result has arrived.
                let _ = thread.join();
                break result;
            }
            Err(RecvTimeoutError::Timeout) => Ok(()),
            Err(RecvTimeoutError::Disconnected) => Err(SolveError::Internal("HiGHS ended with no result".into())),
        };
        if accepted.is_err() {
            break accepted;
        }
    };
    stop.store(true, Ordering::Relaxed);
    outcome
}

/// A plan may cost less than its solution, whose paths need not be the best for its stops.
fn accept(run: &mut Run, plan: Plan, objective: f64) -> Result<(), SolveError> {
    let cost = run.offer(plan)?;
    if cost > objective + 100.0 * TOLERANCE * run.magnitude().max(cost.abs()) {
        return Err(SolveError::Internal(format!("HiGHS priced a plan at {objective}, and the evaluator at {cost}")));
    }
    Ok(())
}

impl Job {
    fn work(mut self) {
        let mut verdict = self.solve();
        if matches!(verdict, Ok(Verdict::Infeasible)) {
            // Presolve has been seen to call feasible models infeasible.
            self.limits.presolve = false;
            verdict = self.solve();
        }
        self.send(News::Done(match verdict {
            Ok(Verdict::Ended) => Ok(()),
            Ok(Verdict::Infeasible) => Err(SolveError::Internal("HiGHS found no plan, though there is one".into())),
            Err(error) => Err(error),
        }));
    }

    fn solve(&self) -> Result<Verdict, SolveError> {
        let mip = Recipe {
            pruning: self.pruning.as_ref(),
            scale: self.scale,
            ..Recipe::new(&self.network, self.formulation)
        }
        .build();
        let (highs, columns) = Highs::load(mip.map_err(SolveError::refused)?)?;
        highs.run(&self.limits, &Relay { job: self, columns, has_started: AtomicBool::new(false) })
    }

    fn send(&self, news: News) {
        // Nobody listens once the deadline has passed.
        let _ = self.news.send(news);
    }
}

struct Relay<'a> {
    job: &'a Job,
    columns: Columns,
    has_started: AtomicBool,
}

impl Listener for Relay<'_> {
    fn start(&self) -> Option<Vec<f64>> {
        let is_first_call = !self.has_started.swap(true, Ordering::Relaxed);
        self.job.start.as_ref().filter(|_| is_first_call).map(|plan| self.columns.values(plan))
    }

    fn solution(&self, values: &[f64], objective: f64) {
        let objective = objective / self.job.scale;
        self.job.send(match self.job.formulation {
            Formulation::Bohlin => News::Plan(self.columns.work(values), objective),
            _ => News::Calendar(self.columns.calendar(values), objective),
        });
    }

    fn bound(&self, bound: f64) {
        if bound.is_finite() {
            self.job.send(News::Bound(bound / self.job.scale));
        }
    }

    fn must_stop(&self) -> bool {
        self.job.stop.load(Ordering::Relaxed)
    }
}
