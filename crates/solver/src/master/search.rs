//! The order in which a selection is sought and proven: the cheap ways first.

use std::sync::Arc;

use super::branch::Branch;
use super::dive::Pace;
use super::generation::{Effort, Relaxation};
use super::pool::{Pool, Selection};
use super::problem::{Problem, Subproblems};
use super::state::{Goal, Search};
use crate::solution::SolveError;

/// After so many rounds the master can point to a first selection.
const FIRST_ROUNDS: usize = 3;

/// The root is relaxed in stretches of so many rounds, and rounded after each.
const ROUNDS_PER_STRETCH: usize = 12;
const MOST_STRETCHES: usize = 20;

/// It is relaxed until its master is this near to its bound, on the way to the cutoff.
const CLOSENESS: f64 = 0.05;

/// The search for openings, and the root, may take these shares of the time that is left.
const SHARE_FOR_OPENINGS: f64 = 0.6;
const SHARE_OF_TIME: f64 = 0.5;

/// What came of a search.
pub(crate) struct Outcome {
    pub(crate) best: Option<Selection>,
    /// No selection costs less.
    pub(crate) bound: f64,
    /// Whether `best` is within the gap of that or, if there is none, whether none can be.
    pub(crate) is_proven: bool,
    /// By row, about what a unit more of it would save, if that is wanted and could be told.
    pub(crate) prices: Option<Arc<[f64]>>,
}

/// Where a search begins.
pub(crate) struct Start<'a> {
    /// Some choices, each of a position in the pool for every block.
    pub(crate) known: &'a [Vec<usize>],
    pub(crate) bound: f64,
    /// By block, its planned stops, if only the rest is to be sought. The bound then stays as it is.
    pub(crate) stops: Option<&'a [Vec<usize>]>,
}

/// Each block must have a column in the `pool`.
pub(crate) fn search<S: Subproblems>(
    problem: &Problem,
    subproblems: &S,
    pool: &mut Pool<S::Plan>,
    start: Start,
    goal: Goal,
) -> Result<Outcome, SolveError> {
    let mut search = Search::new(problem, subproblems, pool, goal, start.bound);
    for chosen in start.known {
        search.consider(chosen);
    }
    let relaxation = match start.stops {
        Some(stops) => search.run_within(stops)?,
        None => search.run()?,
    };
    let prices = match goal.wants_prices {
        true => search.settled_prices(relaxation, start.bound)?,
        false => None,
    };
    Ok(Outcome {
        is_proven: search.is_proven(),
        bound: search.bound.min(search.best_cost()),
        best: search.best,
        prices,
    })
}

impl<S: Subproblems> Search<'_, S> {
    /// It gives the relaxation whose duals best tell what the limits cost.
    fn run(&mut self) -> Result<Relaxation, SolveError> {
        let problem = self.problem;
        let everything = Branch::root(problem);
        let mut root = Relaxation::first(problem);
        if self.is_proven() {
            return Ok(root);
        }
        let mut under_openings = None;
        if problem.has_switches() && problem.has_slow_blocks {
            let first_round = Effort {
                is_rough: true,
                ..self.effort(1, true)
            };
            root = self.relax(&everything, &root, first_round)?;
            let openings = self.search_openings(self.goal.deadline.share(SHARE_FOR_OPENINGS))?;
            let branch = Branch::with_switches(problem, &openings.steps);
            under_openings = Some(self.complete(&branch, openings.relaxation, false)?);
        }
        if !self.is_done() {
            root = self.complete(&everything, root, true)?;
        }
        if !problem.is_bundled() && !self.is_done() {
            self.explore(&root)?;
        }
        Ok(under_openings.unwrap_or(root))
    }

    /// Seeks a selection in which each block has just these planned `stops`.
    fn run_within(&mut self, stops: &[Vec<usize>]) -> Result<Relaxation, SolveError> {
        let problem = self.problem;
        let mut by_block = stops.iter().enumerate();
        let branch = by_block.try_fold(Branch::root(problem), |branch, (block, steps)| {
            branch.with_stops(problem, block, steps)
        });
        let branch = branch.and_then(Branch::with_only_forced_switches);
        if let Some(branch) = branch.filter(|_| !self.is_done()) {
            self.complete(&branch, Relaxation::first(problem), false)?;
        }
        Ok(Relaxation::first(problem))
    }

    /// Relaxes a `branch` from a `first` relaxation, and seeks selections in it.
    fn complete(
        &mut self,
        branch: &Branch,
        first: Relaxation,
        is_root: bool,
    ) -> Result<Relaxation, SolveError> {
        let problem = self.problem;
        let can_dive = !problem.is_bundled();
        let effort = Effort {
            ascends: true,
            ..self.effort(FIRST_ROUNDS, is_root)
        };
        let mut now = self.relax(branch, &first, effort)?;
        let has_places = problem.rows.iter().any(|row| row.stops_at.is_some());
        if self.best.is_none() && can_dive && has_places {
            self.dive(branch, &now, Pace::HASTY)?;
        }

        let deadline = self.goal.deadline.share(SHARE_OF_TIME);
        for _ in 0..MOST_STRETCHES {
            let is_late = deadline.has_passed() && (can_dive || self.goal.deadline.has_passed());
            if self.is_proven() || now.has_converged || is_late {
                break;
            }
            now = self.relax(branch, &now, self.effort(ROUNDS_PER_STRETCH, is_root))?;
            if now.keeps_limits() && !now.has_converged && problem.has_slow_blocks {
                self.round(branch, &now)?;
            }
        }
        if self.is_proven() {
            return Ok(now);
        }

        self.round(branch, &now)?;
        if can_dive && !self.is_done() {
            self.dive(branch, &now, Pace::CAREFUL)?;
        } else if problem.rows.iter().any(|row| !row.is_linear) && !self.is_done() {
            let effort = self.effort(ROUNDS_PER_STRETCH, false);
            let with_all_rows = self.relax(branch, &now.with_all_rows(), effort)?;
            self.round(branch, &with_all_rows)?;
        }
        self.polish(&now)?;
        Ok(now)
    }

    fn effort(&self, rounds: usize, is_root: bool) -> Effort {
        Effort {
            rounds,
            closeness: CLOSENESS,
            cutoff: self.best_cost(),
            is_root,
            may_resume: true,
            ascends: false,
            // Bundled blocks share their sweeps, so fine proofs cost them little.
            is_rough: self.best.is_none()
                && self.problem.has_slow_blocks
                && !self.problem.is_bundled(),
        }
    }
}
