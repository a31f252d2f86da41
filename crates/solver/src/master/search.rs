//! The order in which a selection is sought and proven: the cheap ways first.

use std::sync::Arc;
use std::time::Duration;

use super::branch::Branch;
use super::dive::Pace;
use super::generation::{Effort, LOST_TO_BLOCKS, Relaxation};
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

/// The search for openings, and the root, may each take this share of the time that is left.
const SHARE_OF_TIME: f64 = 0.5;

/// Duals are settled once their bound is this near to the master's cost: as a share of what the
/// limits add, or else of all.
const UNEXPLAINED: f64 = 0.1;
const LEAST_UNEXPLAINED: f64 = 2e-4;

/// That may take so many rounds, and as long as the search itself or else this time.
const ROUNDS_FOR_PRICES: usize = 60;
const LEAST_TIME_FOR_PRICES: Duration = Duration::from_secs(2);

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

/// Searches from the `known` choices, each of a position in the `pool` for every block, and from a
/// `bound`. Each block must have a column there.
pub(crate) fn search<S: Subproblems>(
    problem: &Problem,
    subproblems: &S,
    pool: &mut Pool<S::Plan>,
    known: &[Vec<usize>],
    bound: f64,
    goal: Goal,
) -> Result<Outcome, SolveError> {
    let mut search = Search::new(problem, subproblems, pool, goal, bound);
    for chosen in known {
        search.consider(chosen);
    }
    let priced = search.run()?;
    let prices = match goal.wants_prices && search.best.is_some() {
        true => search.settled_prices(priced, bound)?,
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
    /// It gives the relaxation whose duals best tell what the limits cost, with its branch.
    fn run(&mut self) -> Result<(Branch, Relaxation), SolveError> {
        let problem = self.problem;
        let everything = Branch::root(problem);
        let mut root = Relaxation::first(problem);
        if self.is_proven() {
            return Ok((everything, root));
        }

        let mut under_openings = None;
        if problem.has_switches() && problem.has_slow_blocks {
            root = self.relax(&everything, &root, self.effort(1, true))?;
            let openings = self.search_openings(self.goal.deadline.share(SHARE_OF_TIME))?;
            let branch = Branch::with_switches(problem, &openings.steps);
            let relaxation = self.complete(&branch, openings.relaxation, false)?;
            under_openings = Some((branch, relaxation));
        }
        if !self.is_done() {
            root = self.complete(&everything, root, true)?;
        }
        if !problem.is_bundled() && !self.is_done() {
            self.explore(&root)?;
        }
        Ok(under_openings.unwrap_or((everything, root)))
    }

    /// The duals of a branch, once they account for most of what the limits add to the `free`
    /// bound. A proof to a coarse gap can end long before that.
    fn settled_prices(
        &mut self,
        (branch, mut relaxation): (Branch, Relaxation),
        free: f64,
    ) -> Result<Option<Arc<[f64]>>, SolveError> {
        let Goal { gap, deadline, .. } = self.goal;
        let allowed =
            (UNEXPLAINED * (self.best_cost() - free)).max(LEAST_UNEXPLAINED * self.magnitude);
        let is_settled = |relaxation: &Relaxation| {
            let optimum = relaxation
                .fractional
                .as_ref()
                .filter(|own| own.penalties == 0.0);
            optimum.is_some_and(|own| own.cost - relaxation.bound <= allowed)
        };
        if !is_settled(&relaxation) && !deadline.has_passed() {
            let time = deadline.elapsed().max(LEAST_TIME_FOR_PRICES);
            self.goal.deadline = deadline.sooner_by(deadline.left().saturating_sub(time));
            self.goal.gap = allowed / self.magnitude;
            let best = self.best.take();
            let effort = Effort {
                closeness: LOST_TO_BLOCKS,
                ..self.effort(ROUNDS_FOR_PRICES, false)
            };
            relaxation = self.relax(&branch, &relaxation, effort)?;
            self.best = best;
            self.goal = Goal {
                gap,
                deadline,
                ..self.goal
            };
        }
        Ok(is_settled(&relaxation).then_some(relaxation.duals.prices))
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
        let mut now = self.relax(branch, &first, self.effort(FIRST_ROUNDS, is_root))?;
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
            let keeps_limits = now
                .fractional
                .as_ref()
                .is_some_and(|own| own.penalties == 0.0);
            if keeps_limits && !now.has_converged && problem.has_slow_blocks {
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
        }
    }
}
