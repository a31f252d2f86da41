//! Shorter chains for the sweep, which are lengthened wherever a good calendar shows their error.

use opportune_model::graph::Cut;
use opportune_model::{Calendar, Model, Operation, Step, Unit};
use rayon::prelude::*;

use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::relative_values::{OpportunityModel, RelativeValues};

/// A chain is first cut at this multiple of the wait that is usual after its state.
const FIRST_MARGIN: f64 = 1.6;

/// And this many steps later, which lets a part that is found worn wait for a stop.
const EXTRA_STEPS: f64 = 3.0;

/// A chain that is too short grows by this factor.
const GROWTH: f64 = 1.4;

/// A plan for a very large unit may wait this multiple of the usual wait.
const RESTRICTED_MARGIN: f64 = 2.0;

/// Each part's problem, relaxed.
#[derive(Debug, Clone)]
pub(crate) struct Relaxation {
    pub(super) parts: Vec<PartProblem>,
    /// By part and state; empty for a part whose chains are whole.
    depths: Vec<Vec<f64>>,
    /// By part and state.
    usual_waits: Vec<Vec<usize>>,
}

impl Relaxation {
    /// For calendars whose stops are about as far apart as those of a `typical` one.
    pub(crate) fn new(model: &Model, whole: &[PartProblem], typical: &Calendar) -> Self {
        let between_stops = model.unit().horizon() / (typical.stops().count() + 1);
        let usual_waits = whole
            .par_iter()
            .map(|part| usual_waits(model, part, between_stops));
        let usual_waits: Vec<_> = usual_waits.collect();
        let depths: Vec<_> = usual_waits
            .iter()
            .map(|waits| with_margin(waits, FIRST_MARGIN))
            .collect();
        let parts = whole
            .par_iter()
            .zip(&depths)
            .map(|(part, depths)| cut(part, depths, Cut::Relax));
        Self {
            parts: parts.collect(),
            depths,
            usual_waits,
        }
    }

    /// Each part's problem with only those policies that work on it in good time. Whatever is
    /// planned on these costs the same on the `whole` ones.
    pub(crate) fn restricted(&self, unit: &Unit, whole: &[PartProblem]) -> Vec<PartProblem> {
        let is_closed: Vec<_> = (0..unit.horizon())
            .map(|step| unit.is_closed(Step(step)))
            .collect();
        let closed_runs = is_closed.split(|is_closed| !is_closed);
        let longest_closed = closed_runs.map(<[bool]>::len).max().unwrap_or(0);
        let restrict = whole
            .par_iter()
            .zip(&self.usual_waits)
            .map(|(part, waits)| {
                let mut depths = with_margin(waits, RESTRICTED_MARGIN);
                for depth in &mut depths {
                    *depth += longest_closed as f64;
                }
                cut(part, &depths, Cut::Restrict)
            });
        restrict.collect()
    }

    /// Lengthens the chains of the parts that are `too_short`, and tells whether any could be.
    pub(super) fn lengthen(&mut self, whole: &[PartProblem], too_short: &[bool]) -> bool {
        let each = self
            .parts
            .par_iter_mut()
            .zip(&mut self.depths)
            .zip(whole)
            .zip(too_short);
        let lengthened = each.map(|(((relaxed, depths), whole), &is_too_short)| {
            if !is_too_short || depths.is_empty() {
                return false;
            }
            for depth in depths.iter_mut() {
                *depth *= GROWTH;
            }
            let deepest = whole
                .graph
                .nodes()
                .iter()
                .map(|node| node.knowledge.depth)
                .max();
            if depths.iter().all(|&depth| Some(depth as usize) > deepest) {
                depths.clear();
            }
            *relaxed = cut(whole, depths, Cut::Relax);
            true
        });
        lengthened.filter(|&is_lengthened| is_lengthened).count() > 0
    }
}

/// For each state, about how long the part waits after it; none if its chains cannot be cut.
///
/// On an endless horizon it waits longest if it must pay for its own stops. With planned ones it
/// waits about as long as if stops were free, or else until the next.
fn usual_waits(model: &Model, part: &PartProblem, between_stops: usize) -> Vec<usize> {
    let graph = &part.graph;
    let is_inspected = graph.tasks().iter().any(|task| task.is(Operation::Inspect));
    if !is_inspected || !graph.can_be_relaxed() {
        return Vec::new();
    }
    let guess = model.coefficients(part.index).long_run().cost_per_step;
    let [paying, free] = [model.unit().settings().occasion_cost, 0.0].map(|stop_cost| {
        let surroundings = OpportunityModel::alone(stop_cost);
        RelativeValues::new(graph, surroundings, graph.discount(), guess).longest_waits
    });
    let both = paying.into_iter().zip(free);
    both.map(|(paying, free)| paying.min(between_stops).max(free))
        .collect()
}

fn with_margin(waits: &[usize], margin: f64) -> Vec<f64> {
    waits
        .iter()
        .map(|&wait| wait as f64 * margin + EXTRA_STEPS)
        .collect()
}

fn cut(part: &PartProblem, depths: &[f64], cut: Cut) -> PartProblem {
    if depths.is_empty() {
        return part.clone();
    }
    let depths: Vec<_> = depths.iter().map(|&depth| depth as usize).collect();
    part.cut(&depths, cut)
}
