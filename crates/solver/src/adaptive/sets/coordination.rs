//! The policies of a unit's parts under one calendar, made to suit each other.

use std::sync::Arc;

use opportune_model::Calendar;
use opportune_model::graph::OutagePrice;
use rayon::prelude::*;

use super::joint::{Joint, OutagePrices, Response, grouped, halfway, outages_of};
use crate::adaptive::part::outage::sets_of;
use crate::adaptive::part::plan::PartPlan;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::Pricing;
use crate::deadline::Deadline;

/// The first prices are those of parts with no standby, and fall by this factor so many times.
const FALL: f64 = 0.25;
const MOST_FALLS: usize = 8;

/// All parts answer their importance together so many times, with the prices moved half way.
const DAMPED_ROUNDS: usize = 3;

/// The rounds of best responses under a calendar that is settled.
const FINAL_ROUNDS: usize = 6;

/// Like parts are split into no more classes than this, since each class takes a recursion.
const MOST_CLASSES: usize = 8;

/// A set with no more members than this is also tried with each of them let go.
const MOST_MEMBERS_TO_LET_GO: usize = 4;

/// Whether like parts may come to have unlike rules.
#[derive(Clone, Copy, PartialEq)]
enum Split {
    Never,
    WhereItPays,
}

#[derive(Clone, Copy)]
pub(crate) struct Coordinator<'a> {
    pub(crate) parts: &'a [PartProblem],
    pub(crate) pricing: Pricing<'a>,
    /// `None` if there is no hurry.
    pub(crate) deadline: Option<Deadline<'a>>,
}

impl Coordinator<'_> {
    /// The best of some prices that are the same at all steps; `None` if no rules can be kept.
    pub(crate) fn with_level_prices(self, calendar: &Calendar) -> Option<Joint> {
        let mut best = self.respond(calendar, &self.without_standby(|_| 1.0))?;
        for fall in 1..=MOST_FALLS {
            let prices = self.without_standby(|_| FALL.powi(fall as i32));
            match self.respond(calendar, &prices) {
                Some(joint) if !best.beats(joint.cost) => best = joint,
                _ => break,
            }
        }
        Some(best)
    }

    /// The best of a few damped rounds from this `joint`, with the prices that they end at.
    pub(crate) fn damped(self, mut joint: Joint) -> (Joint, Vec<OutagePrices>) {
        let mut best = joint.clone();
        for _ in (0..DAMPED_ROUNDS).take_while(|_| !self.is_late()) {
            let prices = halfway(&joint.prices(), &joint.importances(self.pricing.unit));
            let before = joint.cost;
            joint = self.respond(&joint.calendar, &prices).unwrap_or(joint);
            best = best.or_cheaper(Some(joint.clone()));
            if joint.has_settled_since(before) && !joint.is_swayed_by_sets() {
                break;
            }
        }
        (best, joint.prices())
    }

    /// Policies that suit each other under `calendar`, from these `prices`.
    pub(crate) fn settled(self, calendar: &Calendar, prices: &[OutagePrices]) -> Option<Joint> {
        let (best, _) = self.damped(self.respond(calendar, prices)?);
        Some(self.descent(best, 1, Split::Never))
    }

    /// The `best`, unless it is cheaper to let one member of a set go and to keep the others well.
    pub(crate) fn or_uneven(self, mut best: Joint) -> Joint {
        let sets = self.pricing.unit.site().sets.iter();
        let small = sets.filter(|set| set.members.len() <= MOST_MEMBERS_TO_LET_GO);
        for set in small.filter(|set| set.needs < set.members.len()) {
            let kinds = |member: usize| set.members[member].iter().map(|&part| self.kind(part));
            for alike in grouped(set.members.len(), |a, b| kinds(a).eq(kinds(b))) {
                if self.is_late() || !best.is_swayed_by_sets() {
                    return best;
                }
                let let_go = &set.members[alike[0]];
                let mut prices = best.prices();
                let uneven = self.without_standby(|part| f64::from(!let_go.contains(&part)));
                set.parts()
                    .for_each(|part| prices[part] = Arc::clone(&uneven[part]));
                if let Some(start) = self.respond(&best.calendar, &prices) {
                    let uneven = self.descent(start, DAMPED_ROUNDS, Split::WhereItPays);
                    best = best.or_worth_its_classes(uneven, self.pricing);
                }
            }
        }
        best
    }

    /// The best that is found from this `joint`, under its calendar.
    pub(crate) fn polished(self, joint: Joint) -> Joint {
        let even = self.descent(self.or_uneven(joint), FINAL_ROUNDS, Split::Never);
        let uneven = self.descent(even.clone(), FINAL_ROUNDS, Split::WhereItPays);
        even.or_worth_its_classes(uneven, self.pricing)
    }

    /// The `joint` with a planned stop wherever an extra one is certain, if that costs no more.
    pub(crate) fn with_certain_stops(self, joint: Joint) -> Joint {
        let calendar = joint
            .draft(self.parts, self.pricing)
            .calendar_with_certain_stops();
        let planned =
            (calendar != joint.calendar).then(|| self.respond(&calendar, &joint.prices()));
        planned
            .flatten()
            .filter(|planned| !joint.beats(planned.cost))
            .unwrap_or(joint)
    }

    /// Each class in turn takes the best response to all the others, for as many of its parts as
    /// pays. No step raises the cost.
    fn descent(self, mut joint: Joint, rounds: usize, split: Split) -> Joint {
        let unit = self.pricing.unit;
        for _ in 0..rounds {
            let before = joint.cost;
            for class in joint
                .classes()
                .into_iter()
                .filter(|own| unit.is_in_set(own[0]))
            {
                if self.is_late() {
                    return joint;
                }
                // Parts may have come or gone since the round began.
                let class = joint.class_of(class[0]);
                let prices = joint.outages().prices(unit, class[0]);
                if let Some(response) = self.response(class[0], &joint.calendar, prices) {
                    let kin = self.classes_of_kind(&joint, class[0]);
                    let may_split = split == Split::WhereItPays && kin.len() < MOST_CLASSES;
                    joint = self.with_best_share(joint, &class, &response, may_split);
                }
            }
            if split == Split::WhereItPays {
                joint = self.rebalanced(joint);
            }
            if joint.has_settled_since(before) {
                break;
            }
        }
        joint
    }

    /// Moves parts between the classes of their kind, which takes no recursion.
    fn rebalanced(self, mut joint: Joint) -> Joint {
        for first in joint.classes().into_iter().map(|class| class[0]) {
            let kin = self.classes_of_kind(&joint, first);
            let responses =
                Vec::from_iter(kin.iter().map(|own| Arc::clone(&joint.responses[own[0]])));
            for response in responses {
                let mut class = joint.class_of(first);
                // The last parts move, so that the `first` still names the class.
                class.reverse();
                if !Arc::ptr_eq(&response, &joint.responses[first]) && !self.is_late() {
                    joint = self.with_best_share(joint, &class, &response, true);
                }
            }
        }
        joint
    }

    fn classes_of_kind(self, joint: &Joint, part: usize) -> Vec<Vec<usize>> {
        let mut classes = joint.classes();
        classes.retain(|own| self.kind(own[0]) == self.kind(part));
        classes
    }

    /// Gives a `response` to all of a `class` or to none; or, if it `may_split`, to a half, a
    /// quarter and so on.
    fn with_best_share(
        self,
        joint: Joint,
        class: &[usize],
        response: &Arc<Response>,
        may_split: bool,
    ) -> Joint {
        let halved = |&count: &usize| (may_split && count > 1).then(|| count.div_ceil(2));
        let mut best = joint.clone();
        for count in std::iter::successors(Some(class.len()), halved) {
            let mut responses = joint.responses.clone();
            (class[..count].iter()).for_each(|&part| responses[part] = Arc::clone(response));
            best = best.or_cheaper(Some(self.joined(&joint.calendar, responses)));
        }
        best
    }

    /// Each part's best policy at its `prices`.
    pub(crate) fn respond(self, calendar: &Calendar, prices: &[OutagePrices]) -> Option<Joint> {
        let classes = self.classes(prices);
        let of_class =
            |class: &Vec<usize>| self.response(class[0], calendar, Arc::clone(&prices[class[0]]));
        let by_class: Vec<_> = classes.par_iter().map(of_class).collect::<Option<_>>()?;
        let mut responses = vec![Arc::clone(&by_class[0]); self.parts.len()];
        for (class, response) in classes.iter().zip(&by_class) {
            class
                .iter()
                .for_each(|&part| responses[part] = Arc::clone(response));
        }
        Some(self.joined(calendar, responses))
    }

    /// The parts that have the same problem at these `prices`.
    pub(crate) fn classes(self, prices: &[OutagePrices]) -> Vec<Vec<usize>> {
        grouped(self.parts.len(), |a, b| {
            self.kind(a) == self.kind(b) && prices[a] == prices[b]
        })
    }

    fn response(
        self,
        part: usize,
        calendar: &Calendar,
        prices: OutagePrices,
    ) -> Option<Arc<Response>> {
        let unit = self.pricing.unit;
        let problem = self.parts[part].with_outage_prices(Arc::clone(&prices));
        let plan = PartPlan::best(&problem, self.pricing, None, calendar)?;
        let weights = unit.discount().weights(unit.horizon());
        let cost =
            plan.forecast.cost.total() + plan.change_charge(&problem, self.pricing, &weights);
        Some(Arc::new(Response { prices, plan, cost }))
    }

    fn joined(self, calendar: &Calendar, responses: Vec<Arc<Response>>) -> Joint {
        let of_parts: f64 = responses.iter().map(|own| own.cost).sum();
        let of_sets = outages_of(&responses).cost(self.pricing.unit);
        Joint {
            cost: self.pricing.calendar_price(calendar) + of_parts + of_sets,
            calendar: calendar.clone(),
            responses,
        }
    }

    /// For each part, its `share` of what its outages would cost if no other could stand in.
    fn without_standby(self, share: impl Fn(usize) -> f64) -> Vec<OutagePrices> {
        let unit = self.pricing.unit;
        let of_part = |part: usize| {
            let prices = sets_of(unit, part).map(|set| OutagePrice {
                standing: share(part) * set.downtime_cost,
                failing: share(part) * unit.discount().factor() * set.failure_cost,
            });
            let sum = prices.reduce(|a, b| OutagePrice {
                standing: a.standing + b.standing,
                failing: a.failing + b.failing,
            });
            sum.map_or_else(OutagePrices::default, |sum| {
                vec![sum; unit.horizon()].into()
            })
        };
        (0..self.parts.len()).map(of_part).collect()
    }

    /// Work that is fixed, forbidden or planned before tells like parts apart.
    fn kind(self, part: usize) -> usize {
        let Pricing {
            unit, reference, ..
        } = self.pricing;
        let mut commitments = unit
            .fixed()
            .activities()
            .chain(unit.forbidden().activities());
        match reference.is_some() || commitments.next().is_some() {
            true => part,
            false => self.parts[part].kind,
        }
    }

    pub(crate) fn is_late(self) -> bool {
        self.deadline.is_some_and(|deadline| deadline.has_passed())
    }
}
