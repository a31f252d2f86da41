//! The part that is studied: its wear, costs and durations.

use opportune_deterioration::WearLaw;

use crate::problem::Checks;

/// The longest that an inspection, a delay or a replacement may take.
const LONGEST_DURATION: usize = 500;

/// No interval or age is longer than this.
pub(super) const LONGEST_RUN: usize = 20_000;

/// The most transition chances that are held at once.
const MOST_CHANCES: usize = 20_000_000;

/// A part with a condition to observe.
///
/// A list by state has one value for all states, or one for each, best state first. Where it
/// includes the failed state, one more value can set a failure that showed itself apart from one
/// that was found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Gives r_ij(t).
    pub wear: WearLaw,
    /// The interest for each step (r). At 0, the long-run average cost is minimised.
    pub discount_rate: f64,
    /// What each event costs.
    pub costs: Costs,
    /// How failures come to light.
    pub failure: Detection,
    /// How long the work takes.
    pub durations: Durations,
}

/// The module's documentation says when each cost is charged.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// One inspection (CI).
    pub inspect: f64,
    /// One replacement, by state (CR).
    pub replace: Vec<f64>,
    /// One failure (CF).
    pub damage: f64,
    /// One step in service, by working state (CO).
    pub operating: Vec<f64>,
    /// One step failed (CO(N)).
    pub downtime: f64,
}

/// How failures come to light without an inspection.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// The chance that a failure shows at once (q₁).
    pub evident: f64,
    /// The chance in each step that a hidden failure shows after all (q₂).
    pub reveal: f64,
}

/// In whole steps.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Durations {
    /// One inspection (TI).
    pub inspect: usize,
    /// From finding a state to the start of the replacement, by that state (TD).
    pub delay: Vec<usize>,
    /// One replacement, by the state at its start (TR).
    pub replace: Vec<usize>,
    /// Whether the part stays in service, and wears, while it is inspected.
    pub wear_during_inspection: bool,
    /// Whether the part stays in service, and wears, while it waits for its replacement.
    pub wear_during_delay: bool,
}

impl Costs {
    /// The same costs in every state.
    pub fn new(inspect: f64, replace: f64, damage: f64, operating: f64, downtime: f64) -> Self {
        Self {
            inspect,
            replace: vec![replace],
            damage,
            operating: vec![operating],
            downtime,
        }
    }
}

impl Detection {
    /// From q₁ and q₂.
    pub fn new(evident: f64, reveal: f64) -> Self {
        Self { evident, reveal }
    }

    /// Whether every failure shows itself in the end.
    pub fn is_certain(self) -> bool {
        self.evident == 1.0 || self.reveal > 0.0
    }
}

impl Default for Detection {
    fn default() -> Self {
        Self::new(1.0, 0.0)
    }
}

impl Default for Durations {
    fn default() -> Self {
        Self {
            inspect: 0,
            delay: vec![0],
            replace: vec![0],
            wear_during_inspection: false,
            wear_during_delay: false,
        }
    }
}

/// The entry of a list by state for the state with this index.
pub(super) fn in_state<T: Copy>(list: &[T], state: usize) -> T {
    list[state.min(list.len() - 1)]
}

impl Part {
    /// A part whose failures show at once, and whose work takes no time.
    pub fn new(wear: WearLaw, discount_rate: f64, costs: Costs) -> Self {
        Self {
            wear,
            discount_rate,
            costs,
            failure: Detection::default(),
            durations: Durations::default(),
        }
    }

    /// The index of a failure that was found (N), which is also the number of working states.
    pub(super) fn found(&self) -> usize {
        self.wear.states() - 1
    }

    /// The index of a failure that showed itself (N + 1).
    pub(super) fn revealed(&self) -> usize {
        self.wear.states()
    }

    /// α
    pub(super) fn discount(&self) -> f64 {
        1.0 / (1.0 + self.discount_rate)
    }

    /// 1 − α, without the rounding of a subtraction.
    pub(super) fn interest(&self) -> f64 {
        self.discount_rate / (1.0 + self.discount_rate)
    }

    /// The discounted value of a level cost per step, or with no discounting that cost itself.
    pub(super) fn cost_at(&self, cost_per_step: f64) -> f64 {
        if self.discount_rate > 0.0 {
            cost_per_step / self.interest()
        } else {
            cost_per_step
        }
    }

    /// The steps of wear in one inspection (TI′).
    pub(super) fn wear_in_inspection(&self) -> usize {
        if self.durations.wear_during_inspection {
            self.durations.inspect
        } else {
            0
        }
    }

    /// The longest interval that keeps the work to seconds.
    pub(super) fn interval_cap(&self) -> usize {
        (MOST_CHANCES / self.wear.states().pow(2)).min(LONGEST_RUN)
    }

    pub(super) fn check(&self, checks: &mut Checks) {
        let Self {
            wear,
            discount_rate,
            costs,
            failure,
            durations,
        } = self;
        let reason = "must have a condition to observe: use stages, markov, gamma or normal, or \
            study = \"age\"";
        checks.require(wear.has_condition(), &["wear", "model"], reason);
        let rate_fits = *discount_rate == 0.0 || (1e-12..=1.0).contains(discount_rate);
        checks.require(
            rate_fits,
            &["discount_rate"],
            "must be 0, or from 1e-12 to 1 (0.05 is 5% a step)",
        );
        checks.amount(costs.inspect, &["costs", "inspect"]);
        checks.amount(costs.damage, &["costs", "damage"]);
        checks.amount(costs.downtime, &["costs", "downtime"]);
        for (key, list) in [("replace", &costs.replace), ("operating", &costs.operating)] {
            let all_fit = list.iter().all(|cost| (0.0..=1e15).contains(cost));
            checks.require(all_fit, &["costs", key], "must be from 0 to 1e15");
        }
        checks.chance(failure.evident, &["failure", "evident"]);
        checks.chance(failure.reveal, &["failure", "reveal"]);
        let inspect = vec![durations.inspect];
        for (key, list) in [
            ("inspect", &inspect),
            ("delay", &durations.delay),
            ("replace", &durations.replace),
        ] {
            let all_fit = list.iter().all(|&steps| steps <= LONGEST_DURATION);
            checks.require(
                all_fit,
                &["durations", key],
                format!("must be at most {LONGEST_DURATION} steps"),
            );
        }
        if wear.has_condition() {
            self.check_lengths(checks);
        }
    }

    fn check_lengths(&self, checks: &mut Checks) {
        let (states, working) = (self.wear.states(), self.found());
        let reason =
            format!("must be one number, or a list of {working}: one for each working state");
        checks.require(
            [1, working].contains(&self.costs.operating.len()),
            &["costs", "operating"],
            reason,
        );
        for (path, length) in [
            (["costs", "replace"], self.costs.replace.len()),
            (["durations", "delay"], self.durations.delay.len()),
            (["durations", "replace"], self.durations.replace.len()),
        ] {
            let reason = format!(
                "must be one number, or a list of {states}: one for each state, the failed one last"
            );
            checks.require([1, states, states + 1].contains(&length), &path, reason);
        }
    }
}
