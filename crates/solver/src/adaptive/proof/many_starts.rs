//! One sweep for many units that differ only in where their parts start.
//!
//! A label holds each part's value at every node. So the labels of step 0 give a bound and a
//! calendar for each unit, from the nodes of its own start.

use std::collections::BTreeSet;

use opportune_model::Calendar;
use opportune_model::graph::NodeId;
use rayon::prelude::*;

use super::search::{CalendarSearch, Fineness, LABEL_GROWTH, Priced, ROUNDING};
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::recursion::{LANES, values_at_start};
use crate::adaptive::prices::{BARRED, is_barred};
use crate::solution::relative_gap;

/// A finer sweep is made while more units than this are unproven. Fewer can have their own.
const MOST_UNPROVEN: usize = 3;

/// Each finer sweep has this share of the last one's ε.
const REDUCTION: f64 = 0.3;

const MOST_SWEEPS: usize = 4;

/// Where one unit's parts start.
pub(crate) struct Start {
    /// By part.
    pub(crate) nodes: Vec<NodeId>,
    /// Of hidden failures before step 0.
    pub(crate) cost: f64,
}

impl Start {
    pub(crate) fn of(parts: &[PartProblem]) -> Self {
        Self {
            nodes: parts.iter().map(|part| part.graph.start_node()).collect(),
            cost: parts.iter().map(PartProblem::cost_at_start).sum(),
        }
    }
}

/// The best calendar from one start.
#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) best: Priced,
    pub(crate) bound: f64,
}

/// What is to be within the gap.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Claim {
    /// The cost from each start, but for a few that can have searches of their own.
    NearlyEach,
    /// The sum of those costs. That is asked many times, so it gets no sweep that is sure to be slow.
    Sum,
}

impl Claim {
    fn holds(self, found: &[Found], gap: f64) -> bool {
        match self {
            Self::NearlyEach => {
                let unproven = found
                    .iter()
                    .filter(|own| relative_gap(own.best.cost, own.bound) > gap);
                unproven.count() <= MOST_UNPROVEN
            }
            Self::Sum => {
                let possible = found.iter().filter(|own| !is_barred(own.bound));
                let cost = possible.clone().map(|own| own.best.cost).sum();
                relative_gap(cost, possible.map(|own| own.bound).sum()) <= gap
            }
        }
    }
}

impl CalendarSearch<'_> {
    /// For each of the `starts`; `None` if there is no time for a sweep. The best calendar of the
    /// search's own unit gives the weights.
    pub(crate) fn prove_for_starts(
        &self,
        starts: &[Start],
        gap: f64,
        claim: Claim,
    ) -> Option<Vec<Found>> {
        let parts = self.context.whole;
        let gap = gap.max(ROUNDING);
        let nothing = Found {
            best: Priced {
                calendar: Calendar::default(),
                cost: BARRED,
            },
            bound: f64::NEG_INFINITY,
        };
        let mut found = vec![nothing; starts.len()];
        let mut fineness = self.first_fineness(parts, gap);
        for sweeps in 0..MOST_SWEEPS {
            let swept = self.with_sweep(parts, fineness, |sweep| {
                sweep.run_for(starts, self.context.deadline)
            });
            let Some(swept) = swept else {
                return (sweeps > 0).then_some(found);
            };
            let was_crowded = swept.iter().any(|own| own.was_crowded);
            let mut calendars = BTreeSet::new();
            for (found, swept) in found.iter_mut().zip(swept) {
                found.bound = found.bound.max(swept.bound);
                calendars.extend(swept.calendars);
            }
            self.keep_best_for(starts, &Vec::from_iter(calendars), &mut found);
            if claim.holds(&found, gap) || (was_crowded && claim == Claim::Sum) {
                break;
            }
            fineness = Fineness {
                tolerance: REDUCTION * fineness.tolerance,
                most_labels: LABEL_GROWTH * fineness.most_labels,
            };
        }
        Some(found)
    }

    /// Prices each of the `calendars` from each of the `starts`.
    fn keep_best_for(&self, starts: &[Start], calendars: &[Calendar], found: &mut [Found]) {
        for batch in calendars.chunks(LANES) {
            let by_part = self.context.whole.par_iter();
            let values: Vec<_> = by_part
                .map(|part| values_at_start(part, self.pricing, batch))
                .collect();
            for (lane, calendar) in batch.iter().enumerate() {
                let price = self.pricing.calendar_price(calendar);
                for (start, found) in starts.iter().zip(&mut *found) {
                    let of_parts = values
                        .iter()
                        .zip(&start.nodes)
                        .map(|(values, node)| values[node.index()].0[lane]);
                    let cost = price + start.cost + of_parts.sum::<f64>();
                    if cost < found.best.cost - ROUNDING * cost.abs() {
                        let calendar = calendar.clone();
                        found.best = Priced { calendar, cost };
                    }
                }
            }
        }
    }
}
