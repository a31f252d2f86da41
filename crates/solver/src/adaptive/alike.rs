//! The plans of many units that differ only in their histories, from one set of graphs, one sweep,
//! and one policy for each calendar.

use std::collections::BTreeMap;
use std::time::Instant;

use opportune_model::{Calendar, Model, Unit};
use rayon::prelude::*;

use super::outcome::assembly::Draft;
use super::outcome::plan::AdaptivePlan;
use super::outcome::rules::Rules;
use super::part::plan::PartPlan;
use super::part::policy::SharedPolicy;
use super::prices::{Pricing, is_barred};
use super::proof::many_starts::{Claim, Found, Start};
use super::proof::relaxation::Relaxation;
use super::proof::search::{CalendarSearch, Context};
use super::proof::{Bookings, neighbours};
use super::shared_graphs::{SharedGraphs, can_share};
use super::solve::with_bound;
use crate::deadline::Deadline;
use crate::options::Options;

/// A shared search takes about as long as this many units' own.
pub const FEWEST_TO_SHARE: usize = 8;

/// Plans the `units`, which must be one of the sets that
/// [`alike_units`](opportune_model::alike_units) gives, and has `deliver` take each plan with the
/// position of its unit. `model` is that of any one of them.
///
/// A unit gets no plan if it needs a search of its own, as all do that have `gamma` or `normal`
/// parts, a `min_life`, budgets or a limit on hours.
#[doc(hidden)]
pub fn solve_alike(
    model: &Model,
    units: &[&Unit],
    options: &Options,
    deliver: &(dyn Fn(usize, AdaptivePlan) + Sync),
) {
    let started = Instant::now();
    let deadline = Deadline::new(started, options.time_allowed(started), &options.interrupt);
    if can_share(model.unit(), options)
        && let Some(graphs) = SharedGraphs::new(model, units)
    {
        Shared {
            model,
            units,
            options,
            deadline,
            graphs,
        }
        .plan_all(deliver);
    }
}

struct Shared<'a> {
    model: &'a Model,
    units: &'a [&'a Unit],
    options: &'a Options,
    deadline: Deadline<'a>,
    graphs: SharedGraphs,
}

impl Shared<'_> {
    fn plan_all(&self, deliver: &(dyn Fn(usize, AdaptivePlan) + Sync)) {
        let starts = (0..self.units.len())
            .filter_map(|position| Some((position, self.graphs.start(self.units[position])?)));
        let (positions, starts): (Vec<_>, Vec<_>) = starts.unzip();
        let found = self.search(&starts).unwrap_or_default();
        let mut by_calendar: BTreeMap<&Calendar, Vec<(usize, f64)>> = BTreeMap::new();
        for (&position, Found { best, bound }) in positions.iter().zip(&found) {
            if !is_barred(best.cost) {
                by_calendar
                    .entry(&best.calendar)
                    .or_default()
                    .push((position, *bound));
            }
        }
        let Self { deadline, .. } = *self;
        by_calendar.into_par_iter().for_each(|(calendar, members)| {
            let pricing = self.pricing(self.model.unit());
            let policies = self
                .graphs
                .parts
                .iter()
                .map(|part| SharedPolicy::best(part, pricing, calendar));
            let policies: Vec<_> = policies.collect();
            for (position, bound) in members {
                if let Some(plan) = self.plan(self.units[position], calendar, &policies) {
                    let was_cut_short = deadline.has_passed();
                    deliver(
                        position,
                        with_bound(plan, bound, self.options.gap, deadline, was_cut_short),
                    );
                }
            }
        });
    }

    fn search(&self, starts: &[Start]) -> Option<Vec<Found>> {
        let unit = self.model.unit();
        let bookings = Bookings::of(unit);
        let context = Context {
            whole: &self.graphs.parts,
            parts: &self.graphs.parts,
            bookings: &bookings,
            deadline: self.deadline,
        };
        let seeds = neighbours::periodic(unit, &bookings.all());
        let mut search = CalendarSearch::new(context, self.pricing(unit), seeds, &|_, _| {});
        let mut relaxation = Relaxation::new(self.model, &self.graphs.parts, &search.best.calendar);
        search.refine(&mut relaxation, self.options.gap);
        search.prove_for_starts(starts, self.options.gap, Claim::NearlyEach)
    }

    fn plan(
        &self,
        unit: &Unit,
        calendar: &Calendar,
        policies: &[SharedPolicy],
    ) -> Option<AdaptivePlan> {
        let parts = self.graphs.problems(unit)?;
        let pricing = self.pricing(unit);
        let plans = parts.iter().zip(policies).map(|(part, shared)| {
            PartPlan::following(part, shared.started_as(part), pricing, calendar)
        });
        let draft = Draft {
            pricing,
            calendar: calendar.clone(),
            parts: &parts,
            plans: plans.collect(),
        };
        let rules = if self.options.omit_rules {
            Rules::OfFirstResults
        } else {
            Rules::All
        };
        Some(draft.with_certain_stops().finish_with(rules))
    }

    fn pricing<'b>(&self, unit: &'b Unit) -> Pricing<'b> {
        Pricing::new(unit, self.options.inspections)
    }
}
