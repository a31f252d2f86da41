//! A first plan that keeps the limits, or a proof that none does, where no dated plan can tell.

use opportune_model::{Calendar, exceeds};

use super::negotiation::fit;
use super::rows::Limits;
use crate::adaptive::outcome::assembly::Draft;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::{Pricing, is_barred};
use crate::adaptive::proof::Bookings;
use crate::adaptive::proof::relaxation::Relaxation;
use crate::adaptive::proof::search::{CalendarSearch, Context};
use crate::solution::SolveError;

/// A broken limit's first multiplier, as a share of what the resource is worth. It then doubles.
const FIRST_PRICE: f64 = 0.05;
const MOST_ROUNDS: usize = 10;

/// Each search is proven to this gap, and may take this share of the time that is left.
const GAP: f64 = 0.01;
const SHARE_OF_TIME: f64 = 0.15;

/// To find the least use of a limit, using it up is made this many times dearer than any plan.
const OUTWEIGHING: f64 = 1e4;

#[derive(Clone, Copy)]
pub(crate) struct Feasibility<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) pricing: Pricing<'a>,
    pub(crate) limits: &'a Limits,
}

pub(crate) enum Verdict<'a> {
    Kept(Box<Draft<'a>>),
    /// Some limit is below the least that any plan is expected to use of it.
    Impossible,
    Unknown,
}

/// The best plan at some multipliers, and a bound on its cost with them.
struct Relaxed<'a> {
    draft: Draft<'a>,
    bound: f64,
}

impl<'a> Feasibility<'a> {
    /// Raises the price of each broken limit until the best calendar leaves room for a plan.
    pub(crate) fn decide(
        self,
        relaxation: &mut Relaxation,
        seed: &Calendar,
    ) -> Result<Verdict<'a>, SolveError> {
        let rows = &self.limits.rows;
        let mut multipliers = vec![0.0; rows.len()];
        let mut calendar = seed.clone();
        for _ in 0..MOST_ROUNDS {
            let Some(Relaxed { draft, .. }) = self.relaxed(relaxation, &calendar, &multipliers)
            else {
                break;
            };
            let used = self.limits.greatest_uses(&draft);
            let is_broken = |&row: &usize| exceeds(used[row], rows[row].limit);
            let broken = Vec::from_iter((0..rows.len()).filter(is_broken));
            calendar = draft.calendar.clone();
            if broken.is_empty() {
                return Ok(Verdict::Kept(Box::new(draft)));
            }
            if let Some(unlimited) = Draft::best(self.context.parts, self.pricing, calendar.clone())
                && let Some(fitted) =
                    fit(unlimited, self.limits, f64::INFINITY, self.context.deadline)?
            {
                return Ok(Verdict::Kept(Box::new(fitted.draft)));
            }
            for row in broken {
                if multipliers[row] == 0.0 && self.is_out_of_reach(relaxation, &calendar, row) {
                    return Ok(Verdict::Impossible);
                }
                multipliers[row] = (2.0 * multipliers[row]).max(FIRST_PRICE * rows[row].worth);
            }
        }
        Ok(Verdict::Unknown)
    }

    /// The plan that was found to use least of this `row`, whatever it does to the others.
    pub(crate) fn most_sparing(self, relaxation: &mut Relaxation, row: usize) -> Option<Draft<'a>> {
        let multipliers = self.outweighing(row);
        Some(
            self.relaxed(relaxation, &Calendar::default(), &multipliers)?
                .draft,
        )
    }

    /// A plan that keeps the limit b has cost + λ·u ≤ the greatest cost + λ·b.
    fn is_out_of_reach(self, relaxation: &mut Relaxation, seed: &Calendar, row: usize) -> bool {
        let multipliers = self.outweighing(row);
        let most = self.greatest_cost() + multipliers[row] * self.limits.rows[row].limit;
        let relaxed = self.relaxed(relaxation, seed, &multipliers);
        relaxed.is_some_and(|relaxed| relaxed.bound > most)
    }

    fn outweighing(self, row: usize) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.limits.rows.len()];
        let limit = self.limits.rows[row].limit;
        multipliers[row] =
            OUTWEIGHING * self.greatest_cost() / if limit > 0.0 { limit } else { 1.0 };
        multipliers
    }

    fn greatest_cost(self) -> f64 {
        greatest_cost(self.pricing, self.context.whole, self.context.bookings)
    }

    fn relaxed(
        self,
        relaxation: &mut Relaxation,
        seed: &Calendar,
        multipliers: &[f64],
    ) -> Option<Relaxed<'a>> {
        let surcharges = self.limits.surcharges(multipliers);
        let pricing = Pricing {
            surcharges: Some(&surcharges),
            ..self.pricing
        };
        let mut context = self.context;
        context.deadline = context.deadline.share(SHARE_OF_TIME);
        let seeds = [seed.clone(), Calendar::default()].map(|seed| pricing.with_frozen_stops(seed));
        let mut search = CalendarSearch::new(context, pricing, seeds.into(), &|_, _| {});
        search.follow_life_limits(relaxation, GAP);
        search.prove(relaxation, GAP);
        let draft = Draft::surcharged(
            self.context.parts,
            self.pricing,
            Some(surcharges.clone().into()),
            search.best.calendar,
        );
        Some(Relaxed {
            draft: draft?,
            bound: search.bound,
        })
    }
}

/// No plan costs more than if every part had all its work and its dearest wait at each step.
pub(crate) fn greatest_cost(pricing: Pricing, parts: &[PartProblem], bookings: &Bookings) -> f64 {
    let horizon = pricing.unit.horizon();
    let everything = bookings.all();
    let change_cost = pricing
        .reference
        .map_or(0.0, |reference| reference.change_cost);
    let mut cost: f64 = (0..horizon)
        .map(|step| pricing.stop_cost(step, &everything) + change_cost)
        .sum();
    for part in parts {
        let graph = &part.graph;
        let nodes = graph.nodes().iter().chain(graph.unchanged());
        let waits = nodes
            .filter_map(|node| node.wait)
            .map(|wait| graph.wait_cost(&wait));
        let ends = part
            .ends
            .by_node
            .iter()
            .copied()
            .filter(|&end| !is_barred(end));
        cost += part.cost_at_start() + ends.fold(0.0, f64::max);
        cost += horizon as f64 * (waits.fold(0.0, f64::max) + 2.0 * change_cost);
        for step in 0..horizon {
            let tasks = graph.tasks().iter();
            cost += tasks
                .map(|task| pricing.usage(task, step, None).money())
                .sum::<f64>();
        }
    }
    cost
}
