//! Joins the parts' plans under one calendar.

use std::sync::Arc;

use opportune_model::{
    Activity, Booking, Calendar, Cost, Coupling, Demand, Model, Operation, Plan, Step,
};
use rayon::prelude::*;

use super::demand::Expected;
use super::plan::{AdaptivePlan, ListedWork};
use super::required::forecast_renewals;
use super::rules::Rules;
use crate::adaptive::part::course::{Course, Listed};
use crate::adaptive::part::outage::Outages;
use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{Pricing, Surcharges};
use crate::solution::Status;

const ROUNDING: f64 = 1e-10;

/// A calendar, and a policy for each part.
#[derive(Clone)]
pub(crate) struct Draft<'a> {
    pub(crate) pricing: Pricing<'a>,
    pub(crate) calendar: Calendar,
    pub(crate) parts: &'a [PartProblem],
    pub(crate) plans: Vec<PartPlan>,
}

impl<'a> Draft<'a> {
    /// Each part's best policy under `calendar`; `None` if some part has none that keeps the rules.
    pub(crate) fn best(
        parts: &'a [PartProblem],
        pricing: Pricing<'a>,
        calendar: Calendar,
    ) -> Option<Self> {
        Self::surcharged(parts, pricing, None, calendar)
    }

    /// The same if the policies, but not the cost, take in these `surcharges`.
    pub(crate) fn surcharged(
        parts: &'a [PartProblem],
        pricing: Pricing<'a>,
        surcharges: Option<Arc<Surcharges>>,
        calendar: Calendar,
    ) -> Option<Self> {
        let plans = parts
            .par_iter()
            .map(|part| PartPlan::best(part, pricing, surcharges.clone(), &calendar));
        let plans = plans.collect::<Option<_>>()?;
        Some(Self {
            pricing,
            calendar,
            parts,
            plans,
        })
    }

    /// The dates of `plan` kept whatever happens, but for a replacement just after a failure.
    pub(crate) fn prescribed(
        model: &Model,
        parts: &'a [PartProblem],
        pricing: Pricing<'a>,
        plan: &'a Plan,
        calendar: Calendar,
    ) -> Option<Self> {
        let pricing = Pricing {
            prescribed: Some(plan),
            ..pricing
        };
        let mut draft = Self::best(parts, pricing, calendar)?;
        // Such dates count a `min_life` from the last planned replacement past the horizon too,
        // which no node knows of.
        if model.unit().parts().iter().any(|part| part.min_life > 0)
            && parts.iter().all(|part| part.graph.is_markov())
        {
            let excess = draft.cost().end - model.evaluate(plan).cost.end;
            draft.plans[0].forecast.cost.end -= excess.max(0.0);
        }
        Some(draft)
    }

    pub(crate) fn cost(&self) -> Cost {
        let mut cost = self.cost_without_sets();
        if !self.pricing.unit.site().sets.is_empty() {
            cost.risk += self.outages().cost(self.pricing.unit);
        }
        cost
    }

    fn outages(&self) -> Outages<'_> {
        Outages(Vec::from_iter(
            self.plans.iter().map(|plan| &plan.forecast.outages[..]),
        ))
    }

    fn cost_without_sets(&self) -> Cost {
        let unit = self.pricing.unit;
        let weights = unit.discount().weights(unit.horizon());
        let mut cost = Cost::default();
        for (step, booking) in self.calendar.stops() {
            cost.occasion += weights[step.0] * self.pricing.stop_cost(step.0, booking);
        }
        for plan in &self.plans {
            cost += plan.forecast.cost;
        }
        cost
    }

    /// The cost with the charges for changes, which is what a search minimises. To that, redundant
    /// sets cost what the graphs charge for outages.
    pub(crate) fn objective(&self) -> f64 {
        let for_outages: f64 = self
            .plans
            .iter()
            .map(|plan| plan.forecast.outage_charge)
            .sum();
        self.cost_without_sets().total() + for_outages + self.change_charge()
    }

    fn change_charge(&self) -> f64 {
        let unit = self.pricing.unit;
        let unchanged = Pricing {
            reference: None,
            ..self.pricing
        };
        let for_stops =
            self.pricing.calendar_price(&self.calendar) - unchanged.calendar_price(&self.calendar);
        let weights = unit.discount().weights(unit.horizon());
        let of_parts = self.parts.iter().zip(&self.plans);
        let for_work: f64 = of_parts
            .map(|(part, plan)| plan.change_charge(part, self.pricing, &weights))
            .sum();
        for_stops + for_work
    }

    /// Expected spending on work and stops at each step.
    pub(crate) fn spending(&self) -> Vec<f64> {
        let mut spending = self.sum_by_step(|plan| &plan.forecast.spending);
        for (step, booking) in self.calendar.stops() {
            spending[step.0] += self.pricing.stop_cost(step.0, booking);
        }
        spending
    }

    pub(crate) fn hours(&self) -> Vec<f64> {
        self.sum_by_step(|plan| &plan.forecast.hours)
    }

    fn sum_by_step(&self, table: impl Fn(&PartPlan) -> &Vec<f64>) -> Vec<f64> {
        let mut sums = vec![0.0; self.pricing.unit.horizon()];
        for plan in &self.plans {
            for (sum, amount) in sums.iter_mut().zip(table(plan)) {
                *sum += amount;
            }
        }
        sums
    }

    /// The parts' courses, with the replacements that one part's listed work requires of another.
    fn courses(&self) -> Vec<Course> {
        let unit = self.pricing.unit;
        let mut courses: Vec<_> = self.plans.iter().map(|plan| plan.course.clone()).collect();
        let requiring: Vec<_> = (0..unit.parts().len())
            .filter(|&part| !unit.parts()[part].requires.is_empty())
            .collect();
        for step in 0..unit.horizon() {
            for &part in &requiring {
                let Some(cause) = replacement_at(&courses[part], step) else {
                    continue;
                };
                for other in unit.replaced_with(part) {
                    if replacement_at(&courses[other], step).is_none() {
                        self.plans[other].replace_at(
                            &self.parts[other],
                            unit,
                            &mut courses[other],
                            cause,
                        );
                    }
                }
            }
        }
        courses
    }

    pub(crate) fn listed_course(&self) -> Plan {
        Plan::of(
            self.courses()
                .into_iter()
                .flat_map(|course| course.work)
                .map(|work| work.activity),
        )
    }

    /// The listed course, and what the plan asks of a fleet.
    pub(crate) fn demand(&self) -> (Plan, Demand) {
        let expected = Expected {
            spending: &self.spending(),
            hours: &self.hours(),
            extra_stops: &self.extra_stops(&self.calendar),
        };
        let work = Vec::from_iter(self.courses().into_iter().flat_map(|course| course.work));
        let firm = work
            .iter()
            .filter(|own| !own.is_provisional)
            .map(|own| own.activity);
        let demand = expected.demand(self.pricing.unit, &self.calendar, firm);
        (Plan::of(work.iter().map(|own| own.activity)), demand)
    }

    /// By step, beside those that are `planned`.
    fn extra_stops(&self, planned: &Calendar) -> Vec<f64> {
        let mut extra_stops = self.sum_by_step(|plan| &plan.forecast.stopping);
        for (step, _) in planned.stops() {
            extra_stops[step.0] = 0.0;
        }
        extra_stops
    }

    /// The same with a planned stop wherever an extra one is certain, which costs no more.
    pub(crate) fn with_certain_stops(self) -> Self {
        let calendar = self.calendar_with_certain_stops();
        if calendar == self.calendar {
            return self;
        }
        let planned = Self::best(self.parts, self.pricing, calendar);
        cheapest(planned.into_iter().chain([self]).collect()).expect("there is a draft")
    }

    pub(crate) fn calendar_with_certain_stops(&self) -> Calendar {
        let unit = self.pricing.unit;
        let mut calendar = self.calendar.clone();
        for listed in self.plans.iter().flat_map(|plan| &plan.course.work) {
            let Activity {
                step,
                part,
                operation,
                ..
            } = listed.activity;
            let is_extra =
                unit.parts()[part].stops_for(operation) && calendar.booking(step).is_none();
            if is_extra && self.chance_of(listed.activity, &[]) >= 1.0 - ROUNDING {
                calendar = calendar.with(step, Some(Booking::default()));
            }
        }
        calendar
    }

    /// The whole plan, of which nothing has been proven yet.
    pub(crate) fn finish(&self) -> AdaptivePlan {
        self.finish_with(Rules::All)
    }

    /// The same for a unit of a fleet, which uses no more of any limit than its demand says.
    /// An extra stop that is certain becomes a planned one, if its step `has_campaign` anyway.
    pub(crate) fn finish_in_fleet(mut self, has_campaign: impl Fn(Step) -> bool) -> AdaptivePlan {
        let mut calendar = self.calendar_with_certain_stops();
        for step in calendar.steps() {
            if self.calendar.booking(step).is_none() && !has_campaign(step) {
                calendar = calendar.with(step, None);
            }
        }
        if calendar != self.calendar {
            for (plan, part) in self.plans.iter_mut().zip(self.parts) {
                plan.forecast_again(part, self.pricing, &calendar, &[]);
            }
            self.calendar = calendar;
        }
        let mut plan = self.finish();
        plan.work_by_step = self.spending();
        plan.hours_by_step = self.hours();
        plan.extra_stops_by_step = self.extra_stops(&self.calendar);
        plan.calendar = self.calendar.steps();
        plan.stops = self.calendar;
        plan
    }

    pub(crate) fn finish_with(&self, rules: Rules) -> AdaptivePlan {
        let couplings = self.pricing.unit.couplings();
        if !couplings.contains(&Coupling::Requires) || self.pricing.prescribed.is_some() {
            return self.assemble(rules);
        }
        let mut renewed = self.clone();
        forecast_renewals(self.parts, &mut renewed.plans, self.pricing, &self.calendar);
        let mut plan = renewed.assemble(rules);
        plan.renewal_credit = self.cost().total() - plan.cost.total();
        // Neither a limit nor a dearer rival was weighed with those renewals in mind.
        if couplings.contains(&Coupling::Hours) || couplings.contains(&Coupling::Budgets) {
            plan.work_by_step = self.spending();
            plan.hours_by_step = self.hours();
        }
        if plan.renewal_credit < 0.0 {
            plan.cost = self.cost();
            plan.renewal_credit = 0.0;
        }
        plan
    }

    fn assemble(&self, rules: Rules) -> AdaptivePlan {
        let courses = self.courses();
        let by_part: Vec<_> = courses
            .par_iter()
            .enumerate()
            .map(|(part, course)| self.describe(part, course, rules))
            .collect();
        let mut plan = AdaptivePlan {
            calendar: Vec::new(),
            stops: Calendar::default(),
            cost: self.cost(),
            unplanned_stops: self
                .plans
                .iter()
                .map(|plan| plan.forecast.extra_stops)
                .sum(),
            renewal_credit: 0.0,
            status: Status::Searched,
            bound: f64::NEG_INFINITY,
            change_charge: self.change_charge(),
            parts: Vec::new(),
            listed: Vec::new(),
            opportunities: Vec::new(),
            work_by_step: self.spending(),
            losses_by_step: self.sum_by_step(|plan| &plan.forecast.losses),
            hours_by_step: self.hours(),
            extra_stops_by_step: Vec::new(),
            warnings: Vec::new(),
            sets: self.outages().forecasts(self.pricing.unit),
        };
        for set in &plan.sets {
            let pairs = plan.losses_by_step.iter_mut().zip(&set.losses_by_step);
            pairs.for_each(|(sum, loss)| *sum += loss);
        }
        for description in by_part {
            plan.parts.push(description.rules);
            plan.listed.extend(description.listed);
            plan.opportunities.extend(description.opportunities);
        }
        plan.listed.sort_by_key(ListedWork::activity);
        plan.listed.shrink_to_fit();
        plan.opportunities.shrink_to_fit();
        plan.stops = self.stops_worth_listing(&plan.listed_course());
        plan.calendar = plan.stops.steps();
        plan.extra_stops_by_step = self.extra_stops(&plan.stops);
        for part in self.parts {
            plan.warnings.extend(stride_warning(part));
        }
        plan
    }

    /// Where a stop costs nothing, planning it changes no cost. It is then in the calendar only if
    /// the listed course uses it, or an earlier plan had it.
    fn stops_worth_listing(&self, listed: &Plan) -> Calendar {
        let unit = self.pricing.unit;
        let used = unit.stops(listed);
        let mut calendar = self.calendar.clone();
        for step in 0..unit.horizon() {
            let books_something = self
                .calendar
                .booking(Step(step))
                .is_some_and(|booking| *booking != Booking::default());
            let is_free = self.pricing.stop_price(step, Some(&Booking::default()))
                == self.pricing.stop_price(step, None);
            if is_free && !books_something && unit.occasion_cost(Step(step)) == 0.0 {
                let is_used = used.binary_search(&Step(step)).is_ok();
                calendar = calendar.with(Step(step), is_used.then(Booking::default));
            }
        }
        calendar
    }
}

/// Of equally cheap drafts, the first.
pub(crate) fn cheapest(drafts: Vec<Draft>) -> Option<Draft> {
    drafts.into_iter().reduce(|best, other| {
        let is_cheaper = other.objective() < best.objective() - ROUNDING * best.objective().abs();
        if is_cheaper { other } else { best }
    })
}

fn replacement_at(course: &Course, step: usize) -> Option<Listed> {
    let mut work = course.work.iter().copied();
    work.find(|listed| {
        listed.activity.step.0 == step && listed.activity.operation == Operation::Replace
    })
}

fn stride_warning(part: &PartProblem) -> Option<(usize, String)> {
    let stride = part.graph.stride();
    (stride > 1).then(|| {
        let message = format!(
            "its life limit spans so many steps that inspections and repairs were only considered \
             every {stride} steps of its age."
        );
        (part.index, message)
    })
}
