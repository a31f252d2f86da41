//! The best plan without inspections, as a candidate that no adaptive plan may lose to.

use opportune_model::graph::DatedGraph;
use opportune_model::{Calendar, Coupling, Model, Plan};
use rayon::prelude::*;

use super::outcome::assembly::Draft;
use super::part::end_values::EndValues;
use super::part::problem::PartProblem;
use super::prices::{BARRED, Pricing};
use super::proof::Bookings;
use super::proof::relaxation::Relaxation;
use super::proof::search::{CalendarSearch, Context};
use crate::deadline::Deadline;
use crate::options::{Method, Options};
use crate::solution::{Solution, SolveError};
use crate::solve::solve;

/// A first dated plan only has to start the search, and to show that the rules can be kept.
const FIRST_GAP: f64 = 0.03;

/// A dated solve may take this share of the time that is left.
const SHARE_OF_TIME: f64 = 0.25;

/// Solves for dated plans with no inspections.
pub(super) struct DatedSolver<'a> {
    pub(super) model: &'a Model,
    pub(super) options: &'a Options,
    pub(super) deadline: Deadline<'a>,
}

impl DatedSolver<'_> {
    /// A good plan for the unit with nothing but the stops to tie its parts together.
    pub(super) fn uncoupled(&self) -> Result<Solution, SolveError> {
        solve(&self.model.without_couplings(), &self.options(FIRST_GAP))
    }

    /// The plan that keeps every rule, as a solve with no inspections gives it. If a share of the
    /// time finds none, it takes the rest.
    pub(super) fn exact(&self) -> Result<Solution, SolveError> {
        let mut options = self.options(Options::default().gap);
        match solve(self.model, &options) {
            Err(SolveError::NoPlanInTime) if !self.deadline.has_passed() => {
                options.time_limit = self.deadline.left();
                options.gap = 1.0;
                solve(self.model, &options)
            }
            outcome => outcome,
        }
    }

    /// The best plan of a unit with no limits, unless it is proven to cost at least `cutoff`.
    /// `first` is its uncoupled solution.
    pub(super) fn best_below(
        &self,
        cutoff: f64,
        first: &Solution,
        bookings: &Bookings,
        seed: &Calendar,
    ) -> Result<Option<Plan>, SolveError> {
        if first.bound >= cutoff {
            return Ok(None);
        }
        let finest_gap = Options::default().gap;
        let couplings = self.model.unit().couplings();
        if !couplings.contains(&Coupling::Groups) && !couplings.contains(&Coupling::Requires) {
            // At this gap the solve ends as soon as its bound reaches the cutoff.
            let cost = first.cost.total();
            let enough = (cost - cutoff) / cost.abs().max(f64::MIN_POSITIVE);
            let model = self.model.without_couplings();
            let mut solution = solve(&model, &self.options(enough.max(finest_gap)))?;
            if solution.bound < cutoff && enough > finest_gap {
                solution = solve(&model, &self.options(finest_gap))?;
            }
            return Ok(Some(solution.plan));
        }

        // With set-ups or required parts, the sweep is far faster than the MIP.
        let unit = self.model.unit();
        let parts = dated_problems(self.model);
        let deadline = self.deadline.share(SHARE_OF_TIME);
        let context = Context {
            whole: &parts,
            parts: &parts,
            bookings,
            deadline,
        };
        // The graphs have no inspections, so fixed ones are added afterwards.
        let replacements_only = self.model.without_fixed_inspections();
        let pricing = Pricing::new(&replacements_only, false);
        let seeds = vec![Calendar::of_plan(unit, &first.plan), seed.clone()];
        let mut search = CalendarSearch::new(context, pricing, seeds, &|_, _| {});
        search.cutoff = cutoff;
        let mut relaxation = Relaxation::new(self.model, &parts, seed);
        search.descend();
        while search.refine(&mut relaxation, finest_gap) && !search.was_crowded() {}
        let Some(draft) = Draft::best(context.parts, pricing, search.best.calendar) else {
            return Ok(None);
        };
        let work = draft.listed_course();
        Ok(Some(Plan::new(
            work.actions().iter().chain(unit.fixed().actions()).copied(),
        )))
    }

    fn options(&self, gap: f64) -> Options {
        Options {
            inspections: false,
            gap,
            time_limit: self.deadline.left().mul_f64(SHARE_OF_TIME),
            method: Method::Auto,
            threads: self.options.threads,
            interrupt: self.options.interrupt.clone(),
            ..Options::default()
        }
    }
}

/// The parts as graphs of their dated plans with no inspections.
pub(super) fn dated_problems(model: &Model) -> Vec<PartProblem> {
    let parts = (0..model.unit().parts().len())
        .into_par_iter()
        .map(|index| {
            let DatedGraph { graph, ends } = DatedGraph::new(model, index);
            let ends = EndValues {
                by_node: ends.into_iter().map(|end| end.min(BARRED)).collect(),
                standing_failed: 0.0,
            };
            PartProblem::with_ends(index, graph, ends)
        });
    parts.collect()
}
