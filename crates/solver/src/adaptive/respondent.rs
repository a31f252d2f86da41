//! The best plans of a fleet's units at its tolls, found on their decision graphs.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use opportune_model::{Booking, Calendar, Demand, Model, Plan, Step, Unit};
use rayon::prelude::*;

use super::dated::dated_problems;
use super::limits::feasibility::greatest_cost;
use super::model::AdaptiveModel;
use super::outcome::assembly::Draft;
use super::outcome::plan::AdaptivePlan;
use super::part::plan::PartPlan;
use super::part::policy::SharedPolicy;
use super::part::problem::PartProblem;
use super::prices::{Pricing, Surcharges, is_barred};
use super::proof::many_starts::{Claim, Found, Start};
use super::proof::relaxation::Relaxation;
use super::proof::search::{CalendarSearch, Context};
use super::proof::{Bookings, neighbours};
use super::shared_graphs::SharedGraphs;
use crate::deadline::Deadline;
use crate::options::Options;
use crate::tolls::Tolls;

/// A planned stop pays at least this share of an overhaul. Otherwise every stop that costs nothing
/// would be planned, and would take up a place.
const LEAST_TOLL: f64 = 1e-10;

/// The graphs of one unit, or of several that are alike.
pub(crate) struct Respondent {
    model: Model,
    options: Options,
    graphs: Graphs,
    bookings: Bookings,
    /// A good calendar with no tolls.
    usual: Calendar,
}

enum Graphs {
    Own {
        parts: Arc<[PartProblem]>,
        /// It keeps the chains that earlier answers have lengthened.
        relaxation: Mutex<Option<Relaxation>>,
    },
    Shared(SharedGraphs),
}

/// All that it takes to make a plan again: its stops, and the tolls that its rules are best for.
#[derive(Clone)]
pub(crate) struct Recipe {
    calendar: Arc<Calendar>,
    surcharges: Arc<Surcharges>,
}

/// What a fleet needs to know of a plan.
pub(crate) struct Outline {
    /// With the charge for changes.
    pub(crate) objective: f64,
    pub(crate) calendar: Calendar,
    pub(crate) demand: Demand,
    pub(crate) listed: Plan,
}

/// One unit's answer.
pub(crate) struct Response<T> {
    /// On its cost with the tolls.
    pub(crate) bound: f64,
    pub(crate) best: Option<T>,
}

impl Recipe {
    pub(crate) fn calendar(&self) -> &Calendar {
        &self.calendar
    }

    /// Whether its extra stops count on a campaign at `step`.
    pub(crate) fn relies_on_campaign(&self, step: usize) -> bool {
        self.surcharges.0[step].joining == 0.0
    }
}

impl Respondent {
    pub(crate) fn adaptive(adaptive: &AdaptiveModel, options: &Options, usual: Calendar) -> Self {
        Self::on(
            &adaptive.model,
            options,
            Graphs::own(Arc::clone(&adaptive.parts)),
            usual,
        )
    }

    /// For dated plans with no inspections.
    pub(crate) fn dated(model: &Model, options: &Options, usual: Calendar) -> Self {
        let mut options = options.clone();
        options.inspections = false;
        Self::on(
            model,
            &options,
            Graphs::own(dated_problems(model).into()),
            usual,
        )
    }

    /// `model` is that of the unit for which the `graphs` were made.
    pub(crate) fn shared(
        model: &Model,
        graphs: SharedGraphs,
        options: &Options,
        deadline: Deadline,
    ) -> Self {
        let mut all = Self::on(model, options, Graphs::Shared(graphs), Calendar::default());
        let pricing = all.pricing(model.unit());
        let seeds = neighbours::periodic(model.unit(), &all.bookings.all());
        let mut search = CalendarSearch::new(all.context(deadline), pricing, seeds, &|_, _| {});
        let mut relaxation = Relaxation::new(model, all.parts(), &search.best.calendar);
        search.refine(&mut relaxation, options.gap);
        all.usual = search.best.calendar;
        all
    }

    fn on(model: &Model, options: &Options, graphs: Graphs, usual: Calendar) -> Self {
        Self {
            model: model.clone(),
            options: options.clone(),
            graphs,
            bookings: Bookings::of(model.unit()).with_standby(),
            usual,
        }
    }

    /// No plan of one of its units costs more.
    pub(crate) fn greatest_cost(&self) -> f64 {
        let unit = self.model.unit();
        let hidden_failures: f64 = unit.parts().iter().map(|part| part.failure_cost).sum();
        greatest_cost(self.pricing(unit), self.parts(), &self.bookings) + hidden_failures
    }

    /// The best plan of each of the `units`, as `keep` takes it with the unit's position. A unit
    /// whose calendar is `given` keeps to that. All have the fixed and forbidden work of the first.
    pub(crate) fn respond<T: Send>(
        &self,
        units: &[&Unit],
        given: Option<&[&Calendar]>,
        tolls: &[Tolls],
        (gap, deadline): (f64, Deadline),
        keep: impl Fn(usize, Recipe, Outline) -> T + Sync,
    ) -> Vec<Response<T>> {
        let Some(&unit) = units.first() else {
            return Vec::new();
        };
        let least_toll = LEAST_TOLL * unit.overhaul_cost();
        let mut surcharges = Surcharges::of_tolls(tolls, &unit.discount().weights(unit.horizon()));
        for own in &mut surcharges.0 {
            own.planned_stop += least_toll;
        }
        let surcharges = Arc::new(surcharges);

        let mut responses = Vec::from_iter(units.iter().map(|_| Response {
            bound: f64::INFINITY,
            best: None,
        }));
        let mut by_calendar: BTreeMap<Calendar, Vec<usize>> = BTreeMap::new();
        if let Some(given) = given {
            for (position, &calendar) in given.iter().enumerate() {
                by_calendar
                    .entry(calendar.clone())
                    .or_default()
                    .push(position);
            }
        } else {
            for (position, found) in self
                .search(units, &surcharges, gap, deadline)
                .into_iter()
                .enumerate()
            {
                responses[position].bound = found.bound - least_toll * unit.horizon() as f64;
                if !is_barred(found.best.cost) {
                    by_calendar
                        .entry(found.best.calendar)
                        .or_default()
                        .push(position);
                }
            }
        }

        let kept = by_calendar
            .into_par_iter()
            .flat_map_iter(|(calendar, members)| {
                let recipe = Recipe::new(&calendar, &surcharges);
                let policies = self.policies(unit, &recipe);
                let tolled = Pricing {
                    surcharges: Some(&surcharges),
                    ..self.pricing(unit)
                };
                let stops_price = tolled.calendar_price(&calendar);
                let kept = members.into_iter().filter_map(|position| {
                    let parts = self.problems(units[position]);
                    let draft = self.draft(units[position], &parts, &policies, &recipe);
                    let of_parts = draft.plans.iter().map(|plan| plan.policy.value);
                    let cost = stops_price + of_parts.sum::<f64>();
                    let is_possible = !is_barred(cost);
                    is_possible.then(|| {
                        (
                            position,
                            cost,
                            keep(position, recipe.clone(), draft.outline()),
                        )
                    })
                });
                Vec::from_iter(kept)
            });
        for (position, cost, best) in kept.collect::<Vec<_>>() {
            let bound = responses[position]
                .bound
                .min(cost - least_toll * unit.horizon() as f64);
            responses[position] = Response {
                bound,
                best: Some(best),
            };
        }
        responses
    }

    pub(crate) fn outline(&self, unit: &Unit, recipe: &Recipe) -> Outline {
        let parts = self.problems(unit);
        self.draft(unit, &parts, &self.policies(unit, recipe), recipe)
            .outline()
    }

    /// Of which nothing has been proven.
    pub(crate) fn plan(&self, unit: &Unit, recipe: &Recipe) -> AdaptivePlan {
        let parts = self.problems(unit);
        let draft = self.draft(unit, &parts, &self.policies(unit, recipe), recipe);
        draft.finish_in_fleet(|step| recipe.relies_on_campaign(step.0))
    }

    /// The best calendar of each of the `units`.
    fn search(
        &self,
        units: &[&Unit],
        surcharges: &Surcharges,
        gap: f64,
        deadline: Deadline,
    ) -> Vec<Found> {
        let unit = units[0];
        let pricing = Pricing {
            surcharges: Some(surcharges),
            ..self.pricing(unit)
        };
        let mut seeds = neighbours::periodic(unit, &self.bookings.all());
        seeds[0].clone_from(&self.usual);
        let everything = self.bookings.all();
        let seeds = seeds
            .into_iter()
            .map(|seed| pricing.within_bars(&seed, &everything));
        let seeds = seeds.collect();
        let mut search = CalendarSearch::new(self.context(deadline), pricing, seeds, &|_, _| {});

        match &self.graphs {
            Graphs::Own { parts, relaxation } => {
                let mut kept = relaxation.lock().unwrap_or_else(PoisonError::into_inner);
                let relaxation =
                    kept.get_or_insert_with(|| Relaxation::new(&self.model, parts, &self.usual));
                // A unit is asked many times, so it gets no sweep that is sure to be slow.
                while search.refine(relaxation, gap) && !search.was_crowded() {}
                vec![Found {
                    best: search.best,
                    bound: search.bound,
                }]
            }
            Graphs::Shared(_) => {
                let starts =
                    Vec::from_iter(units.iter().map(|unit| Start::of(&self.problems(unit))));
                let found = search.prove_for_starts(&starts, gap, Claim::Sum);
                let unproven = Found {
                    best: search.best,
                    bound: f64::NEG_INFINITY,
                };
                found.unwrap_or_else(|| vec![unproven; units.len()])
            }
        }
    }

    /// By part.
    fn policies(&self, unit: &Unit, recipe: &Recipe) -> Vec<SharedPolicy> {
        let pricing = Pricing {
            surcharges: Some(&recipe.surcharges),
            ..self.pricing(unit)
        };
        let parts = self.parts().iter();
        parts
            .map(|part| SharedPolicy::without_waits(part, pricing, &recipe.calendar))
            .collect()
    }

    fn draft<'a>(
        &'a self,
        unit: &'a Unit,
        parts: &'a [PartProblem],
        policies: &[SharedPolicy],
        recipe: &Recipe,
    ) -> Draft<'a> {
        let pricing = self.pricing(unit);
        let tolled = Pricing {
            surcharges: Some(&recipe.surcharges),
            ..pricing
        };
        let plans = parts.iter().zip(policies).map(|(part, shared)| PartPlan {
            surcharges: Some(Arc::clone(&recipe.surcharges)),
            ..PartPlan::following(part, shared.started_as(part), tolled, &recipe.calendar)
        });
        Draft {
            pricing,
            calendar: Calendar::clone(&recipe.calendar),
            parts,
            plans: plans.collect(),
        }
    }

    fn parts(&self) -> &[PartProblem] {
        match &self.graphs {
            Graphs::Own { parts, .. } => parts,
            Graphs::Shared(shared) => &shared.parts,
        }
    }

    /// The parts as this `unit` starts them.
    fn problems(&self, unit: &Unit) -> Cow<'_, [PartProblem]> {
        match &self.graphs {
            Graphs::Own { parts, .. } => Cow::Borrowed(parts),
            Graphs::Shared(shared) => shared.problems(unit).expect("they hold it").into(),
        }
    }

    fn context<'a>(&'a self, deadline: Deadline<'a>) -> Context<'a> {
        Context {
            whole: self.parts(),
            parts: self.parts(),
            bookings: &self.bookings,
            deadline,
        }
    }

    fn pricing<'a>(&'a self, unit: &'a Unit) -> Pricing<'a> {
        Pricing {
            reference: self.options.reference_calendar.as_ref(),
            ..Pricing::new(unit, self.options.inspections)
        }
    }
}

impl Graphs {
    fn own(parts: Arc<[PartProblem]>) -> Self {
        Self::Own {
            parts,
            relaxation: Mutex::default(),
        }
    }
}

impl Recipe {
    /// A step at which the `calendar` only stands by becomes one whose campaign is free to join.
    fn new(calendar: &Calendar, surcharges: &Arc<Surcharges>) -> Self {
        let mut surcharges = Arc::clone(surcharges);
        let mut stops: Vec<(Step, Booking)> = Vec::new();
        for (step, booking) in calendar.stops() {
            if booking.is_standby() {
                Arc::make_mut(&mut surcharges).0[step.0].joining = 0.0;
            } else {
                stops.push((step, booking.clone()));
            }
        }
        Self {
            calendar: Arc::new(Calendar::new(stops)),
            surcharges,
        }
    }
}

impl Draft<'_> {
    fn outline(&self) -> Outline {
        let (listed, demand) = self.demand();
        Outline {
            objective: self.objective(),
            calendar: self.calendar.clone(),
            demand,
            listed,
        }
    }
}
