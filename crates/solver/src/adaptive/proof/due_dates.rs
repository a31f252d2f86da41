//! A search from the start on, for a unit whose dates are set by life limits.
//!
//! If all lives are fixed, every stop may as well be planned. A younger part can do all that an
//! older one can, so a stop may as well wait until some part is due, or the next step is dearer.
//! A label is a calendar up to step t, with the least cost of each node that each part can be in.
//! With W the cost onward under the Lagrangian shares, no calendar that begins so costs less than
//!
//! ```text
//! price of its stops + Σ_parts min_nodes [ cost(n) + α^t·W_t(n) ]
//! ```
//!
//! A part that is left to chance follows its likeliest course, and the other courses are priced
//! under those shares. The search then proves nothing, but still finds good calendars.

use std::rc::Rc;

use opportune_deterioration::{LastObservation, WearLaw};
use opportune_model::graph::{DecisionGraph, NodeId};
use opportune_model::{Booking, Calendar, Part, RepairEffect, Step};

use super::dual::Onward;
use super::search::Context;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::recursion::LANES;
use crate::adaptive::prices::{Prices, Pricing, Surcharges, is_barred};

/// One search's problem.
#[derive(Clone, Copy)]
pub(super) struct DueDates<'a> {
    pub(super) context: Context<'a>,
    pub(super) pricing: Pricing<'a>,
    /// By part.
    pub(super) onward: &'a [Onward],
    /// A calendar that costs this much is of no use.
    pub(super) cutoff: f64,
    /// Of the labels that stop at one step, so many are kept: those with the least bounds.
    pub(super) width: usize,
}

pub(super) struct Searched {
    /// The best that were found below the cutoff, best first.
    pub(super) calendars: Vec<Calendar>,
    /// No calendar whose stops wait as long as they can costs less.
    pub(super) bound: f64,
    /// Whether labels were dropped for want of room.
    pub(super) was_crowded: bool,
}

/// A node that a part can be in, with the least present value of getting there.
#[derive(Clone, Copy)]
struct Reached {
    node: NodeId,
    cost: f64,
}

struct Stop<'a> {
    step: Step,
    booking: &'a Booking,
    earlier: Option<Rc<Self>>,
}

struct Label<'a> {
    stops_price: f64,
    last_stop: Option<Rc<Stop<'a>>>,
    /// By part, cheapest first.
    reached: Vec<Vec<Reached>>,
    bound: f64,
}

/// One step, as all its labels see it.
struct Stage<'a, 's> {
    search: DueDates<'a>,
    step: usize,
    /// α^t.
    weight: f64,
    /// By part and node.
    known: &'s [Vec<LastObservation>],
}

/// A booking or no stop at one step, with its prices.
struct Alternative<'a> {
    booking: Option<&'a Booking>,
    stop_price: f64,
    /// By part.
    prices: Vec<Prices>,
}

/// Whether nothing is left to chance, and no work can be done between stops.
pub(crate) fn is_certain(parts: &[Part]) -> bool {
    parts.iter().all(|part| {
        let always_stops = part.repairs.iter().all(|repair| repair.needs_stop);
        has_fixed_life(part) && !part.is_inspectable() && always_stops
    })
}

fn has_fixed_life(part: &Part) -> bool {
    matches!(part.law, WearLaw::Fixed { .. })
}

impl<'a> DueDates<'a> {
    /// Whether some best calendar is sure to have stops that wait as long as they can. It may pay
    /// to stop early for a rule on dates, or to make a partial repair twice running.
    pub(super) fn is_exhaustive(&self) -> bool {
        let Pricing { unit, .. } = self.pricing;
        let parts_can_wait = unit.parts().iter().all(|part| {
            let mut effects = part.repairs.iter().map(|repair| &repair.effect);
            part.min_life == 0 && effects.all(|effect| *effect == RepairEffect::Restores(1.0))
        });
        let has_free_dates = unit.fixed().is_empty()
            && unit.forbidden().is_empty()
            && self.pricing.reference.is_none()
            && self.pricing.opening.is_none();
        let has_every_choice = self.context.bookings.shares.is_none()
            && self.problems().iter().all(|part| part.graph.stride() == 1);
        is_certain(unit.parts()) && parts_can_wait && has_free_dates && has_every_choice
    }

    /// `None` if time runs out.
    pub(super) fn run(self) -> Option<Searched> {
        let horizon = self.pricing.unit.horizon();
        let weights = self.pricing.unit.discount().weights(horizon);
        let start = Reached {
            node: NodeId::UNCHANGED,
            cost: 0.0,
        };
        let mut labels = vec![Label {
            stops_price: 0.0,
            last_stop: None,
            reached: vec![vec![start]; self.problems().len()],
            bound: f64::NEG_INFINITY,
        }];
        let graphs = || self.problems().iter().map(|part| &part.graph);
        let known = graphs().map(|graph| graph.nodes().iter().map(|node| graph.known_at(node)));
        let mut known: Vec<Vec<_>> = known.map(Iterator::collect).collect();
        let mut least_dropped = f64::INFINITY;
        for (step, &weight) in weights.iter().enumerate().take(horizon) {
            if self.context.deadline.has_passed() {
                return None;
            }
            for (known, graph) in known.iter_mut().zip(graphs()) {
                if let Some(node) = graph.node(NodeId::UNCHANGED, step) {
                    known[NodeId::UNCHANGED.index()] = graph.known_at(node);
                }
            }
            let stage = Stage {
                search: self,
                step,
                weight,
                known: &known,
            };
            let (stopping, dropped) = stage.stopping(&labels);
            least_dropped = least_dropped.min(dropped);
            let running = stage.alternative(None);
            labels = Vec::from_iter(
                labels
                    .iter()
                    .filter_map(|label| stage.extended(label, &running)),
            );
            labels.extend(stopping);
            for label in &mut labels {
                stage.wait(label);
            }
        }
        // At the last step, W is the true cost onward.
        labels.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        let least = labels.first().map_or(self.cutoff, |best| best.bound);
        Some(Searched {
            calendars: labels.iter().take(LANES).map(Label::calendar).collect(),
            bound: least.min(least_dropped),
            was_crowded: least_dropped.is_finite(),
        })
    }

    fn problems(&self) -> &'a [PartProblem] {
        self.context.whole
    }
}

impl<'a> Stage<'a, '_> {
    fn alternative(&self, booking: Option<&'a Booking>) -> Alternative<'a> {
        let pricing = self.search.pricing;
        let prices = self.search.problems().iter().map(|part| {
            let mut prices = Prices::default();
            pricing.fill(part.index, &part.graph, self.step, booking, &mut prices);
            prices
        });
        Alternative {
            booking,
            stop_price: pricing.stop_price(self.step, booking),
            prices: prices.collect(),
        }
    }

    /// The best of the `labels` that stop at this step, and the least bound of any that is left out
    /// for want of room.
    fn stopping(&self, labels: &[Label<'a>]) -> (Vec<Label<'a>>, f64) {
        let bookings = self.search.context.bookings.branches.iter();
        let alternatives = Vec::from_iter(bookings.map(|booking| self.alternative(Some(booking))));
        let is_last_chance = self.is_last_chance();
        let mut candidates = Vec::new();
        for label in labels
            .iter()
            .filter(|label| is_last_chance || self.has_due_part(label))
        {
            candidates.extend(
                alternatives
                    .iter()
                    .filter_map(|stop| self.extended(label, stop)),
            );
        }
        candidates.sort_by(|a, b| a.bound.total_cmp(&b.bound));
        let mut kept: Vec<Label> = Vec::new();
        for candidate in candidates {
            if kept.iter().any(|label| self.dominates(label, &candidate)) {
                continue;
            }
            if kept.len() == self.search.width {
                return (kept, candidate.bound);
            }
            kept.push(candidate);
        }
        (kept, f64::INFINITY)
    }

    /// Whether a stop could be worth making now although no part is due.
    fn is_last_chance(&self) -> bool {
        let pricing = self.search.pricing;
        let unit = pricing.unit;
        let next = self.step + 1;
        let price_at = |step| pricing.stop_price(step, Some(&Booking::default()));
        let has_rule = unit
            .fixed()
            .activities()
            .any(|work| work.step.0 == self.step)
            || unit
                .forbidden()
                .activities()
                .any(|work| work.step.0 == next);
        let surcharge_rises = || {
            pricing.surcharges.is_some_and(|Surcharges(by_step)| {
                let (now, later) = (by_step[self.step], by_step[next]);
                later.money > now.money || later.hours > now.hours
            })
        };
        next == unit.horizon()
            || has_rule
            || surcharge_rises()
            || price_at(next) > price_at(self.step)
    }

    /// A part that is left to chance is due where it would pay its share of a stop.
    fn has_due_part(&self, label: &Label) -> bool {
        label.reached.iter().enumerate().any(|(part, reached)| {
            let Onward { waits, values } = &self.search.onward[part];
            let has_fixed_life = has_fixed_life(&self.search.pricing.unit.parts()[part]);
            reached.iter().any(|&Reached { node: id, .. }| {
                let node = self.graph(part).node(id, self.step);
                let would_stop = values[self.step][id.index()] < waits[self.step][id.index()];
                node.is_some_and(|node| node.wait.is_none()) || (would_stop && !has_fixed_life)
            })
        })
    }

    /// The `label` once this step's work is done, unless it is then of no use.
    fn extended(&self, label: &Label<'a>, alternative: &Alternative<'a>) -> Option<Label<'a>> {
        let stops_price = label.stops_price + self.weight * alternative.stop_price;
        let mut bound = stops_price;
        let mut reached = Vec::with_capacity(label.reached.len());
        for (part, arrived) in label.reached.iter().enumerate() {
            let own = self.after_work(part, arrived, alternative);
            let onward = &self.search.onward[part].waits[self.step];
            let totals = own
                .iter()
                .map(|own| own.cost + self.weight * onward[own.node.index()]);
            bound += totals.reduce(f64::min)?;
            reached.push(own);
        }
        let stop = alternative.booking.map(|booking| Stop {
            step: Step(self.step),
            booking,
            earlier: label.last_stop.clone(),
        });
        (bound < self.search.cutoff && !is_barred(bound)).then(|| Label {
            stops_price,
            last_stop: stop.map(Rc::new).or_else(|| label.last_stop.clone()),
            reached,
            bound,
        })
    }

    /// The nodes from which a part that has `arrived` at these can wait, with none that a cheaper
    /// one is as good as.
    fn after_work(
        &self,
        part: usize,
        arrived: &[Reached],
        alternative: &Alternative,
    ) -> Vec<Reached> {
        let mut options = Vec::new();
        for &own in arrived {
            self.add_moves(part, own, alternative, &mut options);
        }
        options.retain(|option| !is_barred(option.cost));
        if alternative.booking.is_none() {
            return options;
        }
        options.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut kept: Vec<Reached> = Vec::new();
        for option in options {
            if !kept
                .iter()
                .any(|other| self.is_as_good(part, other.node, option.node))
            {
                kept.push(option);
            }
        }
        kept
    }

    /// Adds the wait `from` a node, and those after the likeliest result of each choice there.
    fn add_moves(
        &self,
        part: usize,
        from: Reached,
        alternative: &Alternative,
        moves: &mut Vec<Reached>,
    ) {
        let graph = self.graph(part);
        let prices = &alternative.prices[part];
        let values = &self.search.onward[part].values[self.step];
        let Some(node) = graph.node(from.node, self.step) else {
            return;
        };
        moves.extend(node.wait.map(|_| Reached {
            cost: from.cost + self.weight * prices.waits[node.stage as usize],
            ..from
        }));
        for choice in graph.choices(node) {
            let needs_stop = graph.tasks()[choice.task].needs_stop;
            if alternative.booking.is_none() && (needs_stop || node.wait.is_some()) {
                continue;
            }
            let outcomes = graph.outcomes(choice).iter();
            let Some(likeliest) = outcomes
                .clone()
                .max_by(|a, b| a.chance.total_cmp(&b.chance))
            else {
                continue;
            };
            let usual = values[likeliest.node.index()];
            let otherwise =
                outcomes.map(|other| other.chance * (values[other.node.index()] - usual));
            let after = Reached {
                node: likeliest.node,
                cost: from.cost
                    + self.weight * (prices.tasks[choice.task] + otherwise.sum::<f64>()),
            };
            if !is_barred(usual) {
                self.add_moves(part, after, alternative, moves);
            }
        }
    }

    /// Takes each part of the `label` on to the next step.
    fn wait(&self, label: &mut Label) {
        for (part, reached) in label.reached.iter_mut().enumerate() {
            let graph = self.graph(part);
            let onward = &self.search.onward[part];
            reached.retain_mut(|own| {
                let wait = graph.node(own.node, self.step).and_then(|node| node.wait);
                wait.inspect(|wait| {
                    let later = &onward.values[self.step + 1];
                    let if_failed = later[graph.renewed().index()] - later[wait.next.index()];
                    let failing = graph.discount() * wait.evident_failure * if_failed;
                    own.node = wait.next;
                    own.cost += self.weight * (graph.wait_cost(wait) + failing);
                })
                .is_some()
            });
        }
    }

    /// Whether, whatever comes after, `label` costs no more than the `other`.
    fn dominates(&self, label: &Label, other: &Label) -> bool {
        let mut excess = label.stops_price - other.stops_price;
        for (part, (own, others)) in label.reached.iter().zip(&other.reached).enumerate().rev() {
            let mut greatest = f64::NEG_INFINITY;
            for other in others {
                let Some(own) = own
                    .iter()
                    .find(|own| self.is_as_good(part, own.node, other.node))
                else {
                    return false;
                };
                greatest = greatest.max(own.cost - other.cost);
            }
            excess += greatest;
        }
        excess <= 0.0
    }

    /// Whether a part at `node` is no older than at the `other`, and has had no more repairs.
    fn is_as_good(&self, part: usize, node: NodeId, other: NodeId) -> bool {
        let own = &self.known[part][node.index()];
        let other = &self.known[part][other.index()];
        let mut counts = own.repairs.counts.iter().zip(&other.repairs.counts);
        let is_no_older = own.wear_age() <= other.wear_age() && own.age <= other.age;
        let is_seen_as_lately = own.steps_ago <= other.steps_ago
            || !self.search.pricing.unit.parts()[part].is_inspectable();
        is_no_older
            && is_seen_as_lately
            && own.state <= other.state
            && counts.all(|(own, other)| own <= other)
    }

    fn graph(&self, part: usize) -> &'a DecisionGraph {
        &self.search.problems()[part].graph
    }
}

impl Label<'_> {
    fn calendar(&self) -> Calendar {
        let stops =
            std::iter::successors(self.last_stop.as_deref(), |stop| stop.earlier.as_deref());
        Calendar::new(stops.map(|stop| (stop.step, stop.booking.clone())))
    }
}
