//! How far a part's graph reaches, and how finely it tells ages apart.

use super::ages::AgeClasses;
use super::forecast::Forecaster;
use super::node::{Life, Sighting};
use crate::part::Part;

/// The nodes and outcomes that one life on a grid aims at. Age classes are as wide as that needs.
const GRID_ENTRIES: usize = 60_000;

/// It takes no more than one in so many of the entries that the graph may have. There are two
/// lives, and the estimate can be low.
const SHARES_OF_BUDGET: usize = 6;

/// What a graph is built for.
#[derive(Debug, Clone, Copy)]
pub struct GraphSpec {
    /// Whether it must reach past the horizon, for the part's long-run values.
    pub runs_on: bool,
    /// The most nodes and outcomes that it may have.
    pub most_entries: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Shape {
    /// No chain is longer than this.
    pub(super) steps: usize,
    pub(super) runs_on: bool,
    pub(super) start_age: usize,
    pub(super) min_life: usize,
    /// `None` also if the graph ends before the part can get that old.
    pub(super) max_life: Option<usize>,
    pub(super) age_classes: AgeClasses,
    pub(super) first_life_classes: AgeClasses,
    pub(super) inspection_stride: usize,
}

impl Shape {
    /// Also tells the `forecaster` which ages share a forecast.
    pub(super) fn new(
        part: &Part,
        start_age: usize,
        steps: usize,
        spec: GraphSpec,
        forecaster: &mut Forecaster,
    ) -> Self {
        let max_life = part.life_limit().filter(|&limit| limit < start_age + steps);
        let mut shape = Self {
            steps,
            runs_on: spec.runs_on,
            start_age,
            min_life: part.min_life,
            max_life,
            age_classes: AgeClasses::exact(0),
            first_life_classes: AgeClasses::exact(0),
            inspection_stride: 1,
        };
        if !part.is_inspectable() {
            return shape;
        }
        let states = part.law.failed().index();
        shape.age_classes = shape.classes(Life::Any, states, spec, forecaster);
        shape.first_life_classes = shape.classes(Life::First, states, spec, forecaster);

        // Life limits give every age a chain for each state. Half of the budget is left for the rest.
        let exact_ages = max_life.unwrap_or(part.min_life).min(start_age + steps);
        let life = forecaster.after(Sighting::NEW).length();
        let nodes = states * exact_ages * exact_ages.min(life) / 2;
        let entries = nodes * entries_per_node(states);
        shape.inspection_stride = entries.div_ceil(spec.most_entries / 2 + 1).max(1);
        shape
    }

    fn classes(
        &self,
        life: Life,
        states: usize,
        spec: GraphSpec,
        forecaster: &mut Forecaster,
    ) -> AgeClasses {
        let age_at_zero = self.age_at_zero(life);
        let up_to_limit = self.max_life.map(|limit| limit.saturating_sub(age_at_zero));
        let below_min_life = self.min_life.saturating_sub(age_at_zero);
        let Some(span) = forecaster.life_span_on_grid(life) else {
            return AgeClasses::exact(up_to_limit.unwrap_or(below_min_life));
        };
        // Each pair of band and class has a chain, of about half the longest life.
        let entries_of_class =
            states * (span.longest / 2).clamp(1, self.steps) * entries_per_node(states);
        let entries = GRID_ENTRIES.min(spec.most_entries / SHARES_OF_BUDGET);
        let pooled = AgeClasses::banded(
            below_min_life.max(1),
            (entries / entries_of_class).max(1),
            span,
        );
        forecaster.pool_ages(life, pooled.clone());
        up_to_limit.map_or(pooled, AgeClasses::exact)
    }

    pub(super) fn classes_of(&self, life: Life) -> &AgeClasses {
        match life {
            Life::Any => &self.age_classes,
            Life::First => &self.first_life_classes,
        }
    }

    /// The least age that a part can have `depth` steps after `sighting`. It is exact wherever a
    /// life limit depends on it.
    pub(super) fn age(&self, sighting: Sighting, depth: usize) -> usize {
        self.age_at_zero(sighting.life) + sighting.age + depth
    }

    /// The most steps that the part can wait after `sighting`.
    pub(super) fn longest_wait(&self, sighting: Sighting) -> usize {
        let Some(limit) = self.max_life else {
            return self.steps;
        };
        let age = self.age(sighting, 0);
        let earliest_step = match age.checked_sub(self.start_age) {
            _ if self.runs_on => 0,
            Some(since_start) => since_start,
            None => age,
        };
        limit
            .saturating_sub(age)
            .min(self.steps.saturating_sub(earliest_step))
    }

    pub(super) fn may_inspect_at(&self, age: usize) -> bool {
        let age_is_forgotten = self.max_life.is_none() && age >= self.min_life;
        age_is_forgotten || age.is_multiple_of(self.inspection_stride)
    }

    fn age_at_zero(&self, life: Life) -> usize {
        match life {
            Life::Any => 0,
            Life::First => self.start_age,
        }
    }
}

/// The node, its replacement's outcome, and the results of its inspection.
fn entries_per_node(states: usize) -> usize {
    2 + states / 2
}
