//! How far a part's graph reaches, and how finely it tells ages apart.

use opportune_deterioration::{FailureMode, LastObservation, RepairHistory, State, WearLaw};

use super::ages::{AgeClasses, LifeSpan};
use super::forecast::Forecaster;
use super::node::{Knowledge, Life, Node, Sighting, Stage};
use crate::part::Part;

/// The nodes and outcomes that one life on a grid aims at. Age classes are as wide as that needs.
const GRID_ENTRIES: usize = 60_000;

/// It takes no more than one in so many of the entries that the graph may have. There are two
/// lives, and the estimate can be low.
const SHARES_OF_BUDGET: usize = 6;

/// A `weibull` part that is tested or repaired has only one life, and aims at this many times more.
const WEIBULL_SHARES: usize = 3;

/// What a graph is built for.
#[derive(Debug, Clone, Copy)]
pub struct GraphSpec {
    /// Whether it must reach past the horizon, for the part's long-run values.
    pub runs_on: bool,
    /// The most nodes and outcomes that it may have.
    pub most_entries: usize,
}

/// The steps that a graph covers, and where it starts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub(super) start: LastObservation,
    pub(super) horizon: usize,
    /// No chain is longer than this.
    pub(super) steps: usize,
    /// Nor is one longer than this if each age has its own.
    pub(super) steps_after_result: usize,
    /// What must be left of the part's longest life at the horizon.
    pub(super) life_left: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Shape {
    pub(super) extent: Extent,
    runs_on: bool,
    pub(super) min_life: usize,
    /// On the part's own age. It is `None` also if the graph ends before the part can get that old.
    max_life: Option<usize>,
    /// The same for a fixed life, which is on the age that wear counts.
    fixed_life: Option<usize>,
    /// Whether a repair can take some of that age off.
    is_rejuvenated: bool,
    /// Whether that age is all that is known of the part, so that all its chains are one.
    pub(super) goes_by_age_alone: bool,
    /// Whether its forecast from a sighting depends on the age then.
    pub(super) forecasts_by_age: bool,
    /// Whether it can be repaired once it is found failed, so that its age still matters then.
    pub(super) is_mendable: bool,
    pub(super) age_classes: AgeClasses,
    pub(super) first_life_classes: AgeClasses,
    /// Inspections and repairs are offered at ages that are multiples of this.
    pub(super) stride: usize,
}

impl Shape {
    /// Also tells the `forecaster` which ages share a forecast.
    pub(super) fn new(
        part: &Part,
        extent: Extent,
        spec: GraphSpec,
        forecaster: &mut Forecaster,
    ) -> Self {
        let Extent { start, steps, .. } = extent;
        let mut shape = Self::of_one_class(part, extent, spec);
        if !is_worked_on(part) {
            return shape;
        }
        let states = part.law.failed().index();
        let life = forecaster.after(Sighting::NEW).length();
        let mut longest_chain = life.min(part.inspect_every.unwrap_or(life));
        if shape.forecasts_by_age {
            longest_chain = longest_chain.min(extent.steps_after_result);
        }
        let size = ChainSize {
            entries_per_step: states * entries_per_node(states) * repair_histories(part),
            longest: if shape.goes_by_age_alone {
                1
            } else {
                longest_chain
            },
        };
        shape.age_classes = shape.classes(Life::Any, size, spec, forecaster);
        shape.first_life_classes = shape.classes(Life::First, size, spec, forecaster);
        // Life limits give every age a chain for each state. Half of the budget is left for the rest.
        let exact_ages = (shape.oldest_wear_age().unwrap_or(part.min_life)).min(start.age + steps);
        let entries = exact_ages * exact_ages.min(size.longest) / 2 * size.entries_per_step;
        shape.stride = entries.div_ceil(spec.most_entries / 2 + 1).max(1);
        shape
    }

    /// For a graph of beliefs, which tells apart all ages that the law or a limit does.
    pub(super) fn of_beliefs(part: &Part, extent: Extent, spec: GraphSpec) -> Self {
        let mut shape = Self::of_one_class(part, extent, spec);
        let of_limits = (shape.oldest_wear_age()).unwrap_or(shape.min_life + shape.head_start());
        let reachable = extent.start.wear_age() + extent.steps;
        let of_law = part.law.settled_age().unwrap_or(reachable).min(reachable);
        shape.age_classes = AgeClasses::exact(of_limits.max(of_law));
        shape
    }

    fn of_one_class(part: &Part, extent: Extent, spec: GraphSpec) -> Self {
        let Extent { start, steps, .. } = extent;
        let reach = steps + extent.life_left;
        let is_worked_on = is_worked_on(part);
        let is_ageing_weibull = matches!(part.law, WearLaw::Weibull { shape, .. } if shape != 1.0);
        let mut results = part
            .repairs
            .iter()
            .map(|way| way.results(part.law.failed()));
        Self {
            extent,
            runs_on: spec.runs_on,
            min_life: part.min_life,
            max_life: part.max_life.filter(|&limit| limit < start.age + reach),
            fixed_life: (part.law.life_limit(None)).filter(|&life| life < start.wear_age() + reach),
            is_rejuvenated: part.law.wears_by_age() && !part.repairs.is_empty(),
            goes_by_age_alone: goes_by_age_alone(part),
            forecasts_by_age: is_ageing_weibull && is_worked_on,
            is_mendable: results.any(|results| !results.is_empty()),
            age_classes: AgeClasses::exact(0),
            first_life_classes: AgeClasses::exact(0),
            stride: 1,
        }
    }

    fn classes(
        &self,
        life: Life,
        size: ChainSize,
        spec: GraphSpec,
        forecaster: &mut Forecaster,
    ) -> AgeClasses {
        let age_at_zero = self.wear_age_at_zero(life);
        let up_to_limit = (self.oldest_wear_age()).map(|limit| limit.saturating_sub(age_at_zero));
        let below_min_life = (self.min_life + self.head_start()).saturating_sub(age_at_zero);
        let entries = GRID_ENTRIES.min(spec.most_entries / SHARES_OF_BUDGET);
        let pooled = if let Some(span) = forecaster.life_span_on_grid(life) {
            // Each pair of band and class has a chain, of about half the longest life.
            let steps = (span.longest / 2).clamp(1, self.extent.steps);
            let count = (entries / (steps * size.entries_per_step)).max(1);
            AgeClasses::banded(below_min_life.max(1), count, span)
        } else if self.forecasts_by_age && life == Life::Any {
            let count = WEIBULL_SHARES * entries / (size.longest * size.entries_per_step);
            let span = forecaster.life_span();
            up_to_limit.map_or_else(
                || self.weibull_classes(count.max(1), below_min_life, span),
                AgeClasses::exact,
            )
        } else {
            return AgeClasses::exact(up_to_limit.unwrap_or(below_min_life));
        };
        forecaster.pool_ages(life, pooled.clone());
        up_to_limit.map_or(pooled, AgeClasses::exact)
    }

    /// About `count` classes. As far as that allows, every age is exact that the horizon can reach.
    fn weibull_classes(&self, count: usize, below_min_life: usize, span: LifeSpan) -> AgeClasses {
        let Extent { start, horizon, .. } = self.extent;
        let in_horizon = start.wear_age() + horizon;
        let oldest = in_horizon.max(span.longest).max(below_min_life);
        let span = LifeSpan {
            longest: oldest,
            ..span
        };
        if oldest <= count || self.goes_by_age_alone {
            AgeClasses::exact(oldest)
        } else if 3 * in_horizon <= 2 * count {
            AgeClasses::banded(in_horizon.max(below_min_life), count - in_horizon, span)
        } else {
            AgeClasses::banded(below_min_life.max(1), count, span)
        }
    }

    /// The steps by which the part's wear is older than the part itself, at the start.
    fn head_start(&self) -> usize {
        let start = self.extent.start;
        start.wear_age().saturating_sub(start.age)
    }

    /// The most that the age which wear counts can be, under the life limits.
    fn oldest_wear_age(&self) -> Option<usize> {
        let by_own_age = self.max_life.map(|limit| limit + self.head_start());
        by_own_age.into_iter().chain(self.fixed_life).min()
    }

    pub(super) fn classes_of(&self, life: Life) -> &AgeClasses {
        match life {
            Life::Any => &self.age_classes,
            Life::First => &self.first_life_classes,
        }
    }

    /// What a part with this `knowledge` is known to be, at the least ages that it can have. They
    /// are exact wherever a life limit depends on them.
    pub(super) fn observation(&self, Knowledge { sighting, depth }: Knowledge) -> LastObservation {
        let wear_age = self.wear_age_at_zero(sighting.life) + sighting.age + depth;
        let mut known = LastObservation::seen(sighting.state, depth, wear_age);
        known.age = wear_age.saturating_add_signed(sighting.repairs.restored as isize);
        known.repairs = sighting.repairs;
        known
    }

    pub(super) fn just_seen(&self, sighting: Sighting) -> LastObservation {
        self.observation(Knowledge { sighting, depth: 0 })
    }

    /// The age and the repairs of a part of which this is `known`, as far as they matter.
    pub(super) fn class_of(&self, known: LastObservation) -> Sighting {
        let mut repairs = self.relevant(known.repairs);
        repairs.is_latest = false;
        Sighting {
            age: self.age_classes.of(known.wear_age()),
            repairs,
            ..Sighting::NEW
        }
    }

    /// The steps of the graph that are left at the earliest that a part can have this `sighting`.
    pub(super) fn steps_left_after(&self, sighting: Sighting) -> usize {
        let at_start = self.age_classes.of(self.extent.start.wear_age());
        let earliest_step = match self.runs_on {
            true => 0,
            false => sighting.age.checked_sub(at_start).unwrap_or(sighting.age),
        };
        self.extent.steps.saturating_sub(earliest_step)
    }

    /// Whether `node` has the result of an inspection in this step, or is known to have `failed`.
    pub(super) fn has_finding(&self, node: &Node, failed: State) -> bool {
        let start = self.extent.start;
        let is_just_found = start.steps_ago + node.knowledge.depth == 0 && !start.repairs.is_latest;
        match node.stage {
            Stage::Unchanged => is_just_found || start.state == failed,
            stage => stage == Stage::Inspected,
        }
    }

    /// As much of `repairs` as any rule depends on.
    pub(super) fn relevant(&self, mut repairs: RepairHistory) -> RepairHistory {
        if self.max_life.is_none() {
            let least = if self.min_life > 0 { i32::MIN } else { 0 };
            repairs.restored = repairs.restored.clamp(least, self.min_life as i32);
        }
        repairs
    }

    /// The steps until a part of which this is `known` reaches a life limit.
    pub(super) fn steps_in_hand(&self, known: LastObservation) -> Option<usize> {
        let of_age = self.max_life.map(|limit| limit.saturating_sub(known.age));
        let of_wear = (self.fixed_life).map(|life| life.saturating_sub(known.wear_age()));
        of_age.into_iter().chain(of_wear).min()
    }

    /// The most steps that the part can wait after `sighting`.
    pub(super) fn longest_wait(&self, sighting: Sighting) -> usize {
        let start = self.extent.start;
        let is_by_age = self.forecasts_by_age && !self.goes_by_age_alone;
        let steps = if is_by_age && sighting.age > 0 && sighting.state == State::NEW {
            self.extent.steps_after_result
        } else {
            self.extent.steps
        };
        let known = self.just_seen(sighting);
        let Some(in_hand) = self.steps_in_hand(known) else {
            return steps;
        };
        let earliest_step = match known.wear_age().checked_sub(start.wear_age()) {
            _ if self.runs_on => 0,
            Some(since_start) => since_start,
            None if self.is_rejuvenated => 0,
            None => known.wear_age(),
        };
        in_hand.min(steps.saturating_sub(earliest_step))
    }

    /// Whether no life limit can matter any more to a part of this `age`.
    pub(super) fn is_free_of_limits(&self, age: usize) -> bool {
        self.oldest_wear_age().is_none() && age >= self.min_life
    }

    /// Whether work that the part need not have is offered at this `age`.
    pub(super) fn offers_work_at(&self, age: usize) -> bool {
        let is_forgotten = self.is_free_of_limits(age) && !self.forecasts_by_age;
        is_forgotten || age.is_multiple_of(self.stride)
    }

    fn wear_age_at_zero(&self, life: Life) -> usize {
        match life {
            Life::Any => 0,
            Life::First => self.extent.start.wear_age(),
        }
    }
}

/// What the chains of one class of age take.
#[derive(Clone, Copy)]
struct ChainSize {
    entries_per_step: usize,
    longest: usize,
}

/// Whether anything but a renewal can start a chain.
pub(super) fn is_worked_on(part: &Part) -> bool {
    part.is_inspectable() || !part.repairs.is_empty()
}

/// Whether the part is repaired, and nothing tells it from another of the same age.
pub(super) fn goes_by_age_alone(part: &Part) -> bool {
    let is_known_to_work = part.failure == FailureMode::Evident || !part.can_stand_failed();
    let has_only_age = !part.law.has_condition() && part.inspect_every.is_none();
    !part.repairs.is_empty() && is_known_to_work && has_only_age
}

/// The node, its replacement's outcome, and the results of its inspection.
fn entries_per_node(states: usize) -> usize {
    2 + states / 2
}

/// In how many ways the part can have had its limited repairs. No graph holds more than a few.
fn repair_histories(part: &Part) -> usize {
    const MOST: usize = 1 << 16;
    let limits = part.repairs.iter().filter_map(|way| way.max_repairs);
    limits.fold(1, |ways, most| (ways * (most + 1)).min(MOST))
}
