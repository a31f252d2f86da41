//! Improves a run with HiGHS, on the planning program.

use std::sync::Arc;

use opportune_model::Formulation;

use super::formulation;
use super::formulation::spec::MipSpec;
use super::highs::ffi::{HighsSettings, Verdict};
use super::highs::scaling::CostScale;
use super::highs::supervise::{Client, Job, MipSolution, supervise};
use crate::decomposition::paths::ShortestPaths;
use crate::mip::formulation::columns::Columns;
use crate::network::pruning::Pruning;
use crate::run::{HIGHS_TOLERANCE, Run};
use crate::solution::SolveError;

/// Tolerances add up over many rows. A larger difference between HiGHS and the evaluator than this
/// share of a cost is a fault in the program.
const MAX_DISAGREEMENT: f64 = 100.0 * HIGHS_TOLERANCE;

/// Gives HiGHS the program, or what a `pruning` leaves of it, starting from the incumbent.
pub(crate) fn solve(
    run: &mut Run,
    paths: &ShortestPaths,
    pruning: Option<Pruning>,
) -> Result<(), SolveError> {
    let pruning = pruning.map(Arc::new);
    loop {
        let magnitude = match run.plan() {
            Some(_) => run.magnitude(),
            None => run.bound(),
        };
        let cost_scale = CostScale::new(magnitude);
        let bound = solve_on_scale(run, paths, pruning.clone(), cost_scale)?;
        if run.plan().is_none() || cost_scale.suits(run.magnitude()) {
            run.raise_bound(bound);
            return Ok(());
        }
        // The best plan's cost is of another order than was thought, so the proof is worth little.
        if run.must_stop() {
            return Ok(());
        }
    }
}

/// Gives HiGHS's bound.
fn solve_on_scale(
    run: &mut Run,
    paths: &ShortestPaths,
    pruning: Option<Arc<Pruning>>,
    cost_scale: CostScale,
) -> Result<f64, SolveError> {
    let has_start = run.plan().is_some();
    let network = run.network.clone();
    let formulation = run.options.formulation;
    let job = Job {
        build: Box::new(move || {
            formulation::build(MipSpec {
                pruning: pruning.as_deref(),
                cost_scale,
                ..MipSpec::new(&network, formulation)
            })
        }),
        start: run.plan().cloned(),
        settings: HighsSettings {
            time_limit: run.time_left(),
            // HiGHS measures the gap on its own objective, which can be a little off ours.
            gap: (run.options.gap - HIGHS_TOLERANCE).max(0.0),
            threads: run.options.threads,
            skips_preprocessing: has_start && run.network.model().unit().is_coupled(),
        },
    };
    let mut client = RunClient {
        run,
        paths,
        cost_scale,
        bound: f64::NEG_INFINITY,
    };
    let verdict = supervise(job, &mut client)?;
    let bound = client.bound;
    match verdict {
        Verdict::Infeasible if run.plan().is_some() => Err(SolveError::Internal(
            "HiGHS found no plan, though there is one".into(),
        )),
        Verdict::Infeasible => Err(SolveError::Infeasible),
        Verdict::Solved | Verdict::Stopped => Ok(bound),
    }
}

/// The same if HiGHS can take the program. If not, the run keeps its incumbent and its bound.
pub(crate) fn solve_if_it_fits(
    run: &mut Run,
    paths: &ShortestPaths,
    pruning: Option<Pruning>,
) -> Result<(), SolveError> {
    let spec = MipSpec {
        pruning: pruning.as_ref(),
        ..MipSpec::new(run.network, Formulation::Interval)
    };
    let fits = formulation::check(spec);
    match fits.and_then(|()| solve(run, paths, pruning)) {
        Err(SolveError::Unsuitable(_)) => Ok(()),
        outcome => outcome,
    }
}

/// Passes what HiGHS finds on to the run.
struct RunClient<'a, 'b> {
    run: &'a mut Run<'b>,
    paths: &'a ShortestPaths<'a>,
    cost_scale: CostScale,
    /// The best that HiGHS has reported.
    bound: f64,
}

impl Client<Columns> for RunClient<'_, '_> {
    fn solution(&mut self, solution: &MipSolution<Columns>) -> Result<(), SolveError> {
        let MipSolution {
            columns, values, ..
        } = solution;
        let network = self.run.network;
        let cost = if self.run.options.formulation == Formulation::Bohlin {
            self.run.offer(columns.work(values))?
        } else if network.model().unit().is_coupled() {
            // A plan can pass a budget by less than HiGHS's tolerance, and is then of no use.
            let Some(cost) = self.run.consider(columns.plan(network, values)) else {
                return Ok(());
            };
            cost
        } else {
            // Flows can split between equally cheap paths, so only the stops are read.
            self.run.offer(self.paths.plan(&columns.calendar(values)))?
        };
        // The plan may well cost less than the solution, whose paths need not be the best ones.
        let objective = self.cost_scale.unscaled(solution.objective);
        let magnitude = self.run.magnitude().max(self.cost_scale.magnitude());
        let is_dearer = cost > objective + MAX_DISAGREEMENT * magnitude.max(cost.abs());
        if is_dearer && !self.cost_scale.may_be_capped(solution.objective) {
            return Err(SolveError::Internal(format!(
                "HiGHS priced a plan at {objective}, and the evaluator at {cost}"
            )));
        }
        Ok(())
    }

    fn bound(&mut self, bound: f64) {
        self.bound = self.bound.max(self.cost_scale.unscaled(bound));
        if self.cost_scale.resolves(self.bound) {
            self.run.raise_bound(self.bound);
        }
    }

    fn must_stop(&self) -> bool {
        self.run.must_stop()
    }
}
