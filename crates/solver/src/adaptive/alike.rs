//! The plans of many units that differ only in their histories, from one set of graphs, one sweep,
//! and one policy for each calendar.

use std::collections::BTreeMap;
use std::time::Instant;

use opportune_model::graph::SharedGraph;
use opportune_model::{Calendar, End, Model, Part, Unit};
use rayon::prelude::*;

use super::deadline::Deadline;
use super::limits::rows::Limits;
use super::model::graph_spec;
use super::outcome::assembly::Draft;
use super::outcome::plan::AdaptivePlan;
use super::outcome::rules::Rules;
use super::part::plan::PartPlan;
use super::part::policy::SharedPolicy;
use super::part::problem::PartProblem;
use super::prices::{Pricing, is_barred};
use super::proof::many_starts::{Found, Start};
use super::proof::relaxation::Relaxation;
use super::proof::search::{CalendarSearch, Context};
use super::proof::{Bookings, is_certain, neighbours};
use super::solve::with_bound;
use crate::options::{Method, Options};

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
        && let Some(shared) = Shared::new(model, units, options, deadline)
    {
        shared.plan_all(deliver);
    }
}

/// Under a `min_life` fixed dates can beat all rules, and a unit with nothing left to chance has a
/// quicker search.
fn can_share(unit: &Unit, options: &Options) -> bool {
    let is_plain = |part: &Part| part.law.continuous_wear().is_none() && part.min_life == 0;
    let is_first_plan = !options.will_replan && options.reference_calendar.is_none();
    let has_limits = !Limits::of(unit).is_empty();
    is_first_plan
        && options.method == Method::Auto
        && !has_limits
        && unit.parts().iter().all(is_plain)
        && !is_certain(unit.parts())
}

struct Shared<'a> {
    model: &'a Model,
    units: &'a [&'a Unit],
    options: &'a Options,
    deadline: Deadline<'a>,
    /// By part.
    graphs: Vec<SharedGraph>,
    parts: Vec<PartProblem>,
}

impl<'a> Shared<'a> {
    /// `None` if the graphs would be too large, or coarser than a unit's own.
    fn new(
        model: &'a Model,
        units: &'a [&'a Unit],
        options: &'a Options,
        deadline: Deadline<'a>,
    ) -> Option<Self> {
        let unit = model.unit();
        let spec = graph_spec(unit, unit.settings().end != End::Stop);
        let graphs = (0..unit.parts().len()).into_par_iter().map(|index| {
            let starts = Vec::from_iter(units.iter().map(|unit| unit.parts()[index].origin()));
            let shared = SharedGraph::new(model, index, spec, &starts).ok()?;
            (shared.graph.stride() == 1).then_some(shared)
        });
        let graphs: Vec<_> = graphs.collect::<Option<_>>()?;
        let parts = graphs.par_iter().enumerate();
        let parts =
            parts.map(|(index, shared)| PartProblem::on(model, index, shared.graph.clone()));
        Some(Self {
            model,
            units,
            options,
            deadline,
            parts: parts.collect(),
            graphs,
        })
    }

    fn plan_all(&self, deliver: &(dyn Fn(usize, AdaptivePlan) + Sync)) {
        let starts =
            (0..self.units.len()).filter_map(|position| Some((position, self.start(position)?)));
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

    fn start(&self, position: usize) -> Option<Start> {
        let parts = self.problems(self.units[position])?;
        Some(Start {
            nodes: parts.iter().map(|part| part.graph.start_node()).collect(),
            cost: parts.iter().map(PartProblem::cost_at_start).sum(),
        })
    }

    fn search(&self, starts: &[Start]) -> Option<Vec<Found>> {
        let unit = self.model.unit();
        let bookings = Bookings::of(unit);
        let context = Context {
            whole: &self.parts,
            parts: &self.parts,
            bookings: &bookings,
            deadline: self.deadline,
        };
        let seeds = neighbours::periodic(unit, &bookings.all());
        let mut search = CalendarSearch::new(context, self.pricing(unit), seeds, &|_, _| {});
        let mut relaxation = Relaxation::new(self.model, &self.parts, &search.best.calendar);
        search.refine(&mut relaxation, self.options.gap);
        search.prove_for_starts(starts, self.options.gap)
    }

    fn plan(
        &self,
        unit: &Unit,
        calendar: &Calendar,
        policies: &[SharedPolicy],
    ) -> Option<AdaptivePlan> {
        let parts = self.problems(unit)?;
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

    /// The parts as this `unit` starts them.
    fn problems(&self, unit: &Unit) -> Option<Vec<PartProblem>> {
        let problems = self.parts.iter().zip(&self.graphs).map(|(part, shared)| {
            Some(PartProblem {
                index: part.index,
                graph: shared.started_at(unit.parts()[part.index].origin())?,
                ends: part.ends.clone(),
            })
        });
        problems.collect()
    }

    fn pricing<'b>(&self, unit: &'b Unit) -> Pricing<'b> {
        Pricing::new(unit, self.options.inspections)
    }
}
