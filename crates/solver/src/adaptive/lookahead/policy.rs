//! The values from which a re-planning planner decides, on any date.

use opportune_deterioration::LastObservation;
use opportune_model::graph::{Locator, NodeId};
use opportune_model::{Activity, Booking, End, Model, Plan, Step};
use rayon::prelude::*;

use super::action_values::{ActionValues, Move, PartView, best_move};
use super::calibration::{Sharing, best_sharing};
use crate::adaptive::model::AdaptiveModel;
use crate::adaptive::part::policy::{best_move as best_own_move, wait_cost};
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::relative_values::RelativeValues;
use crate::adaptive::prices::{Opening, Prices, Pricing, Shares};
use crate::solution::SolveError;

/// Rules that depend on the date are looked ahead at for up to this many nodes × steps.
const MOST_DATED_VALUES: usize = 20_000_000;

/// Decides each step for a planner who plans again after every result, failure and stop.
pub struct LookaheadPolicy {
    adaptive: AdaptiveModel,
    inspections: bool,
    parts: Vec<PartValues>,
}

struct PartValues {
    locator: Locator,
    /// W, by step and node, for as long as the date matters.
    dated_waits: Vec<Vec<f64>>,
    stationary: RelativeValues,
}

impl LookaheadPolicy {
    /// For a unit that never retires if `endless`, and otherwise for its horizon.
    pub fn new(model: &Model, inspections: bool, endless: bool) -> Result<Self, SolveError> {
        let unit = model.unit();
        if unit.has_sets_or_beliefs() {
            let reason = "looking ahead takes no heed of accuracy, matrices by age or redundancy";
            return Err(SolveError::Unsuitable(reason.into()));
        }
        let adaptive = AdaptiveModel::reaching(model, true)?;
        let sharing = best_sharing(model, &adaptive.parts, inspections);
        let retires = unit.settings().end == End::Stop && !endless;
        let nodes: usize = adaptive.parts.iter().map(|part| part.graph.size()).sum();
        let dated_steps = if retires {
            unit.horizon()
        } else {
            unit.stationary_from()
                .0
                .min(unit.horizon().max(MOST_DATED_VALUES / nodes))
        };
        let valuation = Valuation {
            model,
            inspections,
            sharing,
            retires,
            dated_steps,
        };
        let parts = adaptive
            .parts
            .par_iter()
            .map(|part| valuation.of(part))
            .collect();
        Ok(Self {
            adaptive,
            inspections,
            parts,
        })
    }

    /// What to do at step `now`, given what is `known` of each part. The unit may be down already.
    pub fn decide(&self, now: usize, known: &[LastObservation], is_down: bool) -> Move {
        let unit = self.adaptive.model.unit();
        let stop_cost = if is_down {
            0.0
        } else {
            unit.occasion_cost(Step(now))
        };
        let pricing = Pricing::new(unit, self.inspections);
        let mut prices = Prices::default();
        let mut values = Vec::with_capacity(known.len());
        for ((problem, part), &known) in self.adaptive.parts.iter().zip(&self.parts).zip(known) {
            let graph = &problem.graph;
            pricing.fill(
                problem.index,
                graph,
                now,
                Some(&Booking::default()),
                &mut prices,
            );
            let id = part.locator.locate(graph, known, now);
            let node = graph.node(id, now).expect("a located node exists");
            let waits = part.dated_waits.get(now).unwrap_or(&part.stationary.waits);
            let waiting = match id {
                NodeId::UNCHANGED if now >= part.dated_waits.len() => {
                    part.stationary.unchanged_waits[now]
                }
                _ => waits[id.index()],
            };
            let view = PartView {
                graph,
                prices: &prices,
                waits,
                stop_cost,
            };
            values.push(ActionValues::new(view, node, waiting, known.steps_ago == 0));
        }
        best_move(&values, stop_cost)
    }

    /// The first work, if no part fails before it.
    pub(crate) fn opening(&self) -> Option<Opening> {
        for step in 0..self.adaptive.model.unit().horizon() {
            let known: Vec<_> = self
                .adaptive
                .parts
                .iter()
                .map(|part| part.graph.start().later(step))
                .collect();
            let work = self.decide(step, &known, false).into_work();
            if !work.is_empty() {
                let work = (work.into_iter())
                    .map(|(part, operation)| Activity::new(Step(step), part, operation));
                return Some(Opening {
                    last_step: step,
                    work: Plan::of(work),
                });
            }
        }
        None
    }
}

#[derive(Clone, Copy)]
struct Valuation<'a> {
    model: &'a Model,
    inspections: bool,
    sharing: Sharing,
    retires: bool,
    dated_steps: usize,
}

impl Valuation<'_> {
    /// The finite recursion with a stop that comes by chance, back from the stationary values:
    ///
    /// ```text
    /// V_t(n) = q·V_t(n | the unit stops anyway) + (1 − q)·V_t(n | the part pays its share)
    /// ```
    fn of(self, part: &PartProblem) -> PartValues {
        let graph = &part.graph;
        let unit = self.model.unit();
        let surroundings = self
            .sharing
            .surroundings(unit.settings().occasion_cost, self.inspections);
        let guess = self.model.coefficients(part.index).long_run().cost_per_step;
        let stationary = RelativeValues::new(graph, surroundings, graph.discount(), guess);
        let mut values = vec![0.0; graph.size()];
        if self.retires {
            values.copy_from_slice(&part.ends.by_node);
        } else {
            values.clone_from(&stationary.values);
            let unchanged = stationary.unchanged_values.get(self.dated_steps);
            values[NodeId::UNCHANGED.index()] = unchanged.copied().unwrap_or(0.0);
        }
        let setups = vec![1.0; unit.site().groups.len()];
        let shares = Shares {
            stop: self.sharing.share,
            setups,
            ignores_required: false,
        };
        let pricing = Pricing {
            shares: std::slice::from_ref(&shares),
            ..Pricing::new(unit, self.inspections)
        };
        let mut alone = Prices::default();
        let mut in_stop = Prices::default();
        let mut dated_waits = Vec::with_capacity(self.dated_steps);
        for step in (0..self.dated_steps).rev() {
            let after_failure = values[graph.renewed().index()] - surroundings.rebate_on(graph);
            let waits = (0..graph.size()).map(|index| match graph.node(NodeId::new(index), step) {
                Some(node) => {
                    wait_cost(graph, graph.wait_rates(step), node, after_failure, &values)
                }
                None => 0.0,
            });
            let waits: Vec<_> = waits.collect();
            pricing.fill(part.index, graph, step, None, &mut alone);
            pricing.fill(
                part.index,
                graph,
                step,
                Some(&Booking::default()),
                &mut in_stop,
            );
            for (index, value) in values.iter_mut().enumerate() {
                let id = NodeId::new(index);
                let if_alone = best_own_move(graph, id, step, &alone, &waits).cost;
                let if_in_stop = best_own_move(graph, id, step, &in_stop, &waits).cost;
                *value = if_alone + self.sharing.chance * (if_in_stop - if_alone);
            }
            dated_waits.push(waits);
        }
        dated_waits.reverse();
        PartValues {
            locator: graph.locator(),
            dated_waits,
            stationary,
        }
    }
}
