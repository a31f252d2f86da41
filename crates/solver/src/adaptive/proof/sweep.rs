//! The label sweep: dynamic programming over all calendars, from the horizon back.
//!
//! A label is a calendar from step t on, held as the price of its stops and each part's value at
//! every node. Each step extends every label with no stop and with each booking, and then thins
//! them out by dominance. The least label of step 0 bounds every calendar from below.

use std::collections::BTreeMap;

use opportune_model::graph::NodeId;
use opportune_model::{Booking, Calendar, Step};
use rayon::prelude::*;

use super::dominance::{Candidates, Challenger, Place, Workspace};
use super::labels::{Labels, NODES_PER_TASK, Stage};
use super::many_starts::Start;
use super::weights::Occupancy;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::recursion::LANES;
use crate::adaptive::prices::{Pricing, is_barred};
use crate::deadline::Deadline;

/// Labels with the same next stop are compared with the best of them once in so many steps.
const STEPS_BETWEEN_SIBLING_TESTS: usize = 3;

/// ε grows by this factor at each step with too many labels, and falls back by its square root.
const TOLERANCE_GROWTH: f64 = 1.5;

/// By then every label that stops is merged into one.
const GREATEST_INFLATION: f64 = 1e6;

/// The most memory for the labels of one sweep, in bytes.
const MOST_BYTES: usize = 600 << 20;

/// How far a label may be lowered to take in another (ε), in the money of each step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tolerance {
    /// For the label with the lowest level.
    pub(super) at_best: f64,
    /// The share of its distance from that level that any other adds. Such a label is seldom part
    /// of the best calendar, so lowering it seldom lowers the bound.
    pub(super) slope: f64,
    /// While there are more labels than this, ε grows from step to step.
    pub(super) most_labels: usize,
}

/// One sweep's problem.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub(super) parts: &'a [PartProblem],
    pub(super) pricing: Pricing<'a>,
    pub(super) bookings: &'a [Booking],
    /// By part.
    pub(super) occupancy: &'a [Occupancy],
    pub(super) tolerance: Tolerance,
}

pub(super) struct Swept {
    pub(super) bound: f64,
    /// Those of the least labels, best first.
    pub(super) calendars: Vec<Calendar>,
    /// Whether any merge lowered a label, so that the bound may be below the optimum.
    pub(super) has_merged: bool,
    /// Whether ε had to grow, to keep the labels few.
    pub(super) was_crowded: bool,
}

/// A stop of some label, linked to the next one.
struct Stop<'a> {
    step: usize,
    booking: &'a Booking,
    next: Option<usize>,
}

/// A sweep under way.
struct Front<'a> {
    sweep: Sweep<'a>,
    /// The parts, smallest first.
    order: Vec<usize>,
    stops: Vec<Stop<'a>>,
    /// The labels of the step after the present one.
    later: Labels,
    /// Their extensions to the present one, with no stop and with each of `bookings`.
    running: Labels,
    stopping: Labels,
    bookings: Vec<Option<&'a Booking>>,
    has_merged: bool,
    /// The present factor on ε, and whether it has ever been above 1.
    inflation: f64,
    was_crowded: bool,
}

impl<'a> Sweep<'a> {
    /// `None` if time or memory runs out. `on_step` is called after each step.
    pub(super) fn run(self, deadline: Deadline, on_step: &dyn Fn()) -> Option<Swept> {
        let start = Start {
            nodes: vec![NodeId::UNCHANGED; self.parts.len()],
            cost: self.parts.iter().map(PartProblem::cost_at_start).sum(),
        };
        Some(self.to_first_step(deadline, on_step)?.finish(&start, LANES))
    }

    /// The same for each of many `starts`, with one calendar: each can take those of the others.
    pub(super) fn run_for(self, starts: &[Start], deadline: Deadline) -> Option<Vec<Swept>> {
        let front = self.to_first_step(deadline, &|| {})?;
        Some(starts.iter().map(|start| front.finish(start, 1)).collect())
    }

    fn to_first_step(self, deadline: Deadline, on_step: &dyn Fn()) -> Option<Front<'a>> {
        let mut order: Vec<_> = (0..self.parts.len()).collect();
        order.sort_by_key(|&part| self.parts[part].graph.size());
        let mut front = Front {
            sweep: self,
            order,
            stops: Vec::new(),
            later: Labels::at_horizon(self.parts),
            running: Labels::default(),
            stopping: Labels::default(),
            bookings: Vec::new(),
            has_merged: false,
            inflation: 1.0,
            was_crowded: false,
        };
        for step in (0..self.pricing.unit.horizon()).rev() {
            let bytes = front.later.bytes() + front.running.bytes() + front.stopping.bytes();
            if deadline.has_passed() || bytes > MOST_BYTES {
                return None;
            }
            let of_parts = self.parts.iter().zip(self.occupancy);
            let weights: Vec<_> = of_parts
                .map(|(part, own)| own.weights(&part.graph, step))
                .collect();
            let stage = Stage {
                parts: self.parts,
                pricing: self.pricing,
                step,
                weights: &weights,
            };
            front.extend(stage);
            if step > 0 {
                front.thin_out(stage);
            }
            on_step();
        }
        Some(front)
    }
}

impl<'a> Front<'a> {
    fn extend(&mut self, stage: Stage) {
        let Stage { pricing, step, .. } = stage;
        self.bookings = self.sweep.bookings.iter().map(Some).collect();
        self.bookings
            .retain(|&booking| !is_barred(pricing.stop_price(step, booking)));
        self.stopping.extend(&self.later, stage, &self.bookings);
        // A stop that costs nothing more than having none can only help.
        let can_gain_by_running =
            pricing.stop_price(step, None) < pricing.stop_price(step, Some(&Booking::default()));
        self.running.extend(
            &self.later,
            stage,
            if can_gain_by_running { &[None] } else { &[] },
        );
    }

    /// Makes the extensions that stay the later labels of the next step.
    fn thin_out(&mut self, stage: Stage) {
        let mut survivors = self.merge_stopping(stage);
        let mut running = Candidates::new(stage, &self.running, &self.order);
        // Comparing with more than the best of the stopping labels has not dropped any more.
        if let Some(best) = survivors.first_mut() {
            running.absorb_into(best, 0.0);
        }
        self.drop_dominated_siblings(stage, &mut running);
        let dropped = running.into_gone();
        let new: Vec<_> = survivors
            .into_iter()
            .map(|survivor| survivor.standalone)
            .collect();
        self.running.replace(stage, &dropped, &new);
        std::mem::swap(&mut self.later, &mut self.running);
        if self.later.count() > self.sweep.tolerance.most_labels {
            self.inflation = (self.inflation * TOLERANCE_GROWTH).min(GREATEST_INFLATION);
            self.was_crowded = true;
        } else {
            self.inflation = (self.inflation / TOLERANCE_GROWTH.sqrt()).max(1.0);
        }
    }

    /// Clusters the labels that stop: each in turn, lowest first, takes in those near it.
    fn merge_stopping(&mut self, stage: Stage) -> Vec<Challenger> {
        let Tolerance { at_best, slope, .. } = self.sweep.tolerance;
        let mut candidates = Candidates::new(stage, &self.stopping, &self.order);
        let places = candidates.lowest_first();
        let mut survivors = Vec::new();
        for &place in &places {
            if candidates.is_gone(place) {
                continue;
            }
            let behind = candidates.level(place) - candidates.level(places[0]);
            let mut survivor = candidates.take(place);
            let tolerance = self.inflation * (at_best + slope * behind);
            self.has_merged |= candidates.absorb_into(&mut survivor, tolerance);
            let label = &mut survivor.standalone.label;
            let booking = self.bookings[place.alternative].expect("these labels stop");
            self.stops.push(Stop {
                step: stage.step,
                booking,
                next: label.first_stop,
            });
            label.first_stop = Some(self.stops.len() - 1);
            survivors.push(survivor);
        }
        survivors
    }

    /// Labels with the same next stop grow alike as that recedes, until the best dominates the rest.
    fn drop_dominated_siblings(&self, stage: Stage, running: &mut Candidates) {
        let mut families: BTreeMap<usize, Vec<Place>> = BTreeMap::new();
        for place in running.lowest_first() {
            let Some(stop) = self.running.labels[0][place.index].first_stop else {
                continue;
            };
            let next_stop = self.stops[stop].step;
            if (next_stop - stage.step).is_multiple_of(STEPS_BETWEEN_SIBLING_TESTS) {
                families.entry(next_stop).or_default().push(place);
            }
        }
        let families: Vec<_> = families
            .into_values()
            .filter(|family| family.len() > 1)
            .collect();
        let dominated = families
            .par_iter()
            .with_min_len(NODES_PER_TASK / stage.nodes());
        let dominated = dominated.flat_map_iter(|family| {
            let best = running.challenger(family[0]);
            let mut others: Vec<_> = family[1..].iter().map(|place| place.index).collect();
            others.sort_unstable();
            let mut dominated = Vec::new();
            let mut workspace = Workspace::default();
            for of_block in others.chunk_by(|a, b| a / LANES == b / LANES) {
                let block = of_block[0] / LANES;
                let is_sibling = |index| of_block.contains(&index);
                dominated.extend(running.compare(&best, block, 0.0, is_sibling, &mut workspace));
            }
            dominated
        });
        let dominated: Vec<_> = dominated.collect();
        running.remove(&dominated);
    }

    /// With so many `calendars` at most.
    fn finish(&self, start: &Start, calendars: usize) -> Swept {
        let mut finals = self.finals(start, &self.running, &[None]);
        finals.extend(self.finals(start, &self.stopping, &self.bookings));
        finals.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let calendars = finals
            .iter()
            .take(calendars)
            .map(|label| label.calendar(&self.stops))
            .collect();
        Swept {
            bound: finals[0].cost,
            calendars,
            has_merged: self.has_merged,
            was_crowded: self.was_crowded,
        }
    }

    fn finals(
        &self,
        start: &Start,
        labels: &Labels,
        bookings: &[Option<&'a Booking>],
    ) -> Vec<Final<'a>> {
        let mut finals = Vec::new();
        for (alternative, (own, &booking)) in labels.labels.iter().zip(bookings).enumerate() {
            for (index, label) in own.iter().enumerate() {
                let mut cost = label.stops_price + start.cost;
                for (position, part) in self.sweep.parts.iter().enumerate() {
                    let block = labels
                        .table(position, alternative)
                        .block(part.graph.size(), index / LANES);
                    cost += block[start.nodes[position].index()].0[index % LANES];
                }
                finals.push(Final {
                    cost,
                    booking,
                    later_stops: label.first_stop,
                });
            }
        }
        finals
    }
}

/// A label of step 0.
struct Final<'a> {
    cost: f64,
    booking: Option<&'a Booking>,
    later_stops: Option<usize>,
}

impl Final<'_> {
    fn calendar(&self, stops: &[Stop]) -> Calendar {
        let first = self.booking.map(|booking| (Step(0), booking.clone()));
        let later = std::iter::successors(self.later_stops, |&stop| stops[stop].next);
        let later = later.map(|stop| (Step(stops[stop].step), stops[stop].booking.clone()));
        Calendar::new(first.into_iter().chain(later))
    }
}
