//! The calendar of a unit with redundant sets. It is sought at fixed prices, as for any other unit,
//! and the prices are then brought up to date.

use std::sync::Arc;

use opportune_model::{Calendar, Model};
use rayon::prelude::*;

use super::coordination::Coordinator;
use super::joint::{Joint, OutagePrices, halfway};
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::prices::is_barred;
use crate::adaptive::proof::neighbours::neighbours;
use crate::adaptive::proof::relaxation::Relaxation;
use crate::adaptive::proof::search::{CalendarSearch, Context};

/// Calendars and prices take so many turns at most.
const MOST_TURNS: usize = 5;

/// The prices are only right near the plan that they came from, so a finer search would be wasted.
const GAP: f64 = 0.005;

/// So many of the calendars next to the best are tried with prices of their own, so many times.
const NEIGHBOURS: usize = 3;
const MOST_MOVES: usize = 3;

pub(crate) struct SetSearch<'a> {
    pub(crate) model: &'a Model,
    pub(crate) coordinator: Coordinator<'a>,
    pub(crate) context: Context<'a>,
}

impl SetSearch<'_> {
    /// The best plan that is found from these `seeds` and `prices`. `report` hears of its cost.
    pub(crate) fn run(
        &self,
        mut seeds: Vec<Calendar>,
        mut prices: Vec<OutagePrices>,
        report: impl Fn(f64),
    ) -> Option<Joint> {
        let coordinator = self.coordinator;
        let unit = coordinator.pricing.unit;
        let mut tried: Vec<Calendar> = Vec::new();
        let mut best: Option<Joint> = None;
        for _ in 0..MOST_TURNS {
            let calendar = self.best_calendar(seeds.clone(), &prices);
            if tried.contains(&calendar) {
                break;
            }
            let mut joint = coordinator.settled(&calendar, &prices)?;
            if tried.is_empty() {
                joint = coordinator.or_uneven(joint);
            }
            let importances = joint.importances(unit);
            prices = match &best {
                Some(best) if !joint.beats(best.cost) => halfway(&prices, &importances),
                _ => importances,
            };
            let has_settled = best
                .as_ref()
                .is_some_and(|best| joint.has_settled_since(best.cost));
            let leader = best.insert(joint.or_cheaper(best.clone()));
            report(leader.cost);
            seeds.splice(..0, [leader.calendar.clone()]);
            tried.push(calendar);
            if has_settled || coordinator.is_late() {
                break;
            }
        }
        let best = self.or_neighbour(best?, tried);
        Some(coordinator.with_certain_stops(coordinator.polished(best)))
    }

    /// A calendar that looks a little dearer at the prices of the `best` may not be at its own.
    fn or_neighbour(&self, mut best: Joint, mut tried: Vec<Calendar>) -> Joint {
        let pricing = self.coordinator.pricing;
        for _ in 0..MOST_MOVES {
            if !best.is_swayed_by_sets() || self.coordinator.is_late() {
                break;
            }
            let prices = best.importances(pricing.unit);
            let parts = self.representatives(&prices);
            let mut near = vec![best.calendar.clone()];
            near.extend(neighbours(
                pricing.unit,
                &best.calendar,
                &self.context.bookings.elements,
            ));
            let costs = self.on(&parts).price(pricing, &near);
            let mut ranked = Vec::from_iter(costs.iter().copied().zip(near));
            // A change that costs nothing, such as a free stop, changes nothing.
            ranked.retain(|(cost, own)| {
                *cost != costs[0] && !is_barred(*cost) && !tried.contains(own)
            });
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            ranked.dedup_by(|a, b| a.0 == b.0);
            ranked.truncate(NEIGHBOURS);
            let trials = ranked
                .par_iter()
                .map(|own| self.coordinator.settled(&own.1, &prices));
            let before = best.cost;
            best = trials
                .collect::<Vec<_>>()
                .into_iter()
                .fold(best, Joint::or_cheaper);
            tried.extend(ranked.into_iter().map(|(_, calendar)| calendar));
            if !best.beats(before) {
                break;
            }
        }
        best
    }

    /// Like parts at like `prices` count as one, however many there are.
    fn representatives(&self, prices: &[OutagePrices]) -> Vec<PartProblem> {
        let classes = self.coordinator.classes(prices).into_iter();
        let parts = classes.map(|class| {
            let first = &self.coordinator.parts[class[0]];
            (first.with_outage_prices(Arc::clone(&prices[class[0]]))).with_copies(class.len())
        });
        parts.collect()
    }

    fn on<'a>(&'a self, parts: &'a [PartProblem]) -> Context<'a> {
        Context {
            whole: parts,
            parts,
            ..self.context
        }
    }

    fn best_calendar(&self, seeds: Vec<Calendar>, prices: &[OutagePrices]) -> Calendar {
        let parts = self.representatives(prices);
        let context = self.on(&parts);
        let mut search = CalendarSearch::new(context, self.coordinator.pricing, seeds, &|_, _| {});
        let mut relaxation = Relaxation::new(self.model, &parts, &search.best.calendar);
        search.refine(&mut relaxation, GAP);
        search.descend();
        search.best.calendar
    }
}

/// The `parts`, each with its `prices`.
pub(crate) fn priced(parts: &[PartProblem], prices: &[OutagePrices]) -> Vec<PartProblem> {
    let pairs = parts.iter().zip(prices);
    (pairs.map(|(part, prices)| part.with_outage_prices(Arc::clone(prices)))).collect()
}
