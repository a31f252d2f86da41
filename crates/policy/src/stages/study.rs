//! What a study is given, and the checks on it.

use opportune_deterioration::MAX_STATES;

use super::solution::Action;
use crate::problem::{Checks, Invalid};

/// The most that the fastest stage's rate may be, as a multiple of the slowest's.
const MAX_RATE_RATIO: f64 = 1e12;
const MAX_INSPECTION_RATES: usize = 200;
const USUAL_ITERATIONS: usize = 1_000_000;
const MAX_ITERATIONS: usize = 10_000_000;
/// Keeps value iteration, whose steps grow with the square of the stages, to seconds.
const MAX_ITERATION_WORK: usize = 4_000_000_000;

/// What the best policy is best at, in the long run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The highest share of time in service.
    Availability,
    /// The lowest cost per unit of time.
    Cost,
}

/// How the running time to the next inspection is distributed (F_in).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// It is exactly the interval.
    Fixed,
    /// It is exponential, with the interval as its mean.
    Exponential,
}

/// A kind of work. The unit is down, and doesn't wear, while it lasts.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Work {
    /// Its mean duration (t).
    pub duration: f64,
    /// Its cost each time (c′).
    pub cost: f64,
    /// Its cost per unit of its duration (c).
    pub downtime_cost: f64,
}

impl Work {
    /// What it costs each time, downtime included.
    pub fn full_cost(&self) -> f64 {
        self.cost + self.downtime_cost * self.duration
    }
}

/// The stages, counted from 1, at which each kind of maintenance starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Thresholds {
    /// The first stage with minimal maintenance, if any has it.
    pub minimal_from: Option<usize>,
    /// The first stage with major maintenance, if any has it.
    pub major_from: Option<usize>,
}

impl Thresholds {
    /// The thresholds that give exactly these actions, if there are any.
    pub fn of(actions: &[Action]) -> Option<Self> {
        let first = |wanted| {
            actions
                .iter()
                .position(|&action| action == wanted)
                .map(|index| index + 1)
        };
        let thresholds = Self {
            minimal_from: first(Action::Minimal),
            major_from: first(Action::Major),
        };
        (thresholds.actions(actions.len()) == actions).then_some(thresholds)
    }

    pub(super) fn actions(self, stages: usize) -> Vec<Action> {
        let action = |stage| match (self.minimal_from, self.major_from) {
            (_, Some(from)) if stage >= from => Action::Major,
            (Some(from), _) if stage >= from => Action::Minimal,
            _ => Action::None,
        };
        (1..=stages).map(action).collect()
    }
}

/// A unit that wears in stages. Any unit of time will do, if all values use the same.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// The rate at which each stage is left (λ_i).
    pub rates: Vec<f64>,
    /// What to optimise.
    pub objective: Objective,
    /// An inspection (d).
    pub inspect: Work,
    /// Minimal maintenance (m).
    pub minimal: Work,
    /// Major maintenance (M).
    pub major: Work,
    /// The repair of a failure from wear (R).
    pub repair: Work,
    /// The repair of a Poisson failure. It leaves the stage and the inspection clock as they were.
    pub poisson: Work,
    /// Poisson failures per unit of running time, in any stage.
    pub poisson_rate: f64,
    /// Fixed or exponential intervals.
    pub timing: Timing,
    /// The one interval for all stages (θ), if it is not to be optimised.
    pub interval: Option<f64>,
    /// The inspection rates (λ_in = 1/θ) at which to give the thresholds. Empty for a range that
    /// suits the unit.
    pub inspection_rates: Vec<f64>,
    /// A threshold policy to compare with.
    pub threshold: Option<Thresholds>,
    /// That policy's interval, if it is not to be optimised.
    pub threshold_interval: Option<f64>,
    /// Value iteration stops when its bounds are within this share of each other (ε).
    pub accuracy: f64,
    /// The most steps that value iteration takes. Without one it is a million, or fewer for many
    /// stages.
    pub iteration_limit: Option<usize>,
}

impl Study {
    /// A study of availability under fixed intervals, in which all work is still free and instant.
    pub fn new(rates: Vec<f64>) -> Self {
        Self {
            rates,
            objective: Objective::Availability,
            inspect: Work::default(),
            minimal: Work::default(),
            major: Work::default(),
            repair: Work::default(),
            poisson: Work::default(),
            poisson_rate: 0.0,
            timing: Timing::Fixed,
            interval: None,
            inspection_rates: Vec::new(),
            threshold: None,
            threshold_interval: None,
            accuracy: 1e-6,
            iteration_limit: None,
        }
    }

    /// The mean running time from new to failed, without maintenance.
    pub fn mean_life(&self) -> f64 {
        self.rates.iter().map(|rate| rate.recip()).sum()
    }

    /// Checks every value.
    ///
    /// # Errors
    /// Everything that is impossible, or too large to solve.
    pub fn check(&self) -> Result<(), Vec<Invalid>> {
        let mut checks = Checks::default();
        self.check_rates(&mut checks);
        let names = ["inspect", "minimal", "major", "repair", "poisson"];
        for (name, work) in names.into_iter().zip(self.works()) {
            checks.amount(work.duration, &["durations", name]);
            checks.amount(work.cost, &["costs", name]);
            checks.amount(work.downtime_cost, &["downtime_costs", name]);
        }
        checks.amount(self.poisson_rate, &["poisson_rate"]);
        for (section, interval) in [
            ("inspection", self.interval),
            ("threshold", self.threshold_interval),
        ] {
            if let Some(interval) = interval {
                checks.positive(interval, &[section, "interval"]);
            }
        }
        check_list(
            &mut checks,
            &self.inspection_rates,
            &["inspection", "rates"],
        );
        let reason = format!("must list at most {MAX_INSPECTION_RATES} rates");
        checks.require(
            self.inspection_rates.len() <= MAX_INSPECTION_RATES,
            &["inspection", "rates"],
            reason,
        );
        if let Some(thresholds) = self.threshold {
            self.check_thresholds(thresholds, &mut checks);
        }
        let accuracy_fits = (1e-12..=0.1).contains(&self.accuracy);
        checks.require(
            accuracy_fits,
            &["iteration", "accuracy"],
            "must be a number from 1e-12 to 0.1",
        );
        let most = self.most_iterations();
        let reason = format!("must be from 1 to {most} with this many stages");
        checks.require(
            (1..=most).contains(&self.iterations()),
            &["iteration", "limit"],
            reason,
        );
        checks.finish()
    }

    fn check_rates(&self, checks: &mut Checks) {
        let reason = format!(
            "must list from 1 to {} rates, one for each working stage",
            MAX_STATES - 1
        );
        checks.require(
            (1..MAX_STATES).contains(&self.rates.len()),
            &["rates"],
            reason,
        );
        if check_list(checks, &self.rates, &["rates"]) {
            let fastest = self.fastest_rate();
            let are_comparable = self
                .rates
                .iter()
                .all(|rate| fastest / rate <= MAX_RATE_RATIO * (1.0 + 1e-9));
            let reason =
                "must keep the rates within a factor of 1e12; leave out stages that take no time";
            checks.require(are_comparable, &["rates"], reason);
        }
    }

    fn check_thresholds(&self, thresholds: Thresholds, checks: &mut Checks) {
        let stages = self.rates.len();
        for (key, from) in [
            ("minimal_from", thresholds.minimal_from),
            ("major_from", thresholds.major_from),
        ] {
            let reason =
                format!("must be a stage after the first (which is new), and there are {stages}");
            checks.require(
                from.is_none_or(|from| (2..=stages).contains(&from)),
                &["threshold", key],
                reason,
            );
        }
        if let (Some(minimal), Some(major)) = (thresholds.minimal_from, thresholds.major_from) {
            checks.require(
                minimal <= major,
                &["threshold", "minimal_from"],
                "must not be above major_from",
            );
        }
    }

    fn most_iterations(&self) -> usize {
        MAX_ITERATIONS.min(MAX_ITERATION_WORK / self.rates.len().clamp(1, MAX_STATES).pow(2))
    }

    pub(super) fn iterations(&self) -> usize {
        self.iteration_limit
            .unwrap_or(USUAL_ITERATIONS.min(self.most_iterations()))
    }

    pub(super) fn fastest_rate(&self) -> f64 {
        self.rates.iter().copied().fold(0.0, f64::max)
    }

    pub(super) fn works(&self) -> [Work; 5] {
        [
            self.inspect,
            self.minimal,
            self.major,
            self.repair,
            self.poisson,
        ]
    }
}

/// Whether all of a list of rates are possible.
fn check_list(checks: &mut Checks, rates: &[f64], path: &[&str]) -> bool {
    let wrong = rates.iter().position(|rate| !(1e-15..=1e15).contains(rate));
    if let Some(index) = wrong {
        let reason = format!(
            "must hold numbers above 0, from 1e-15 to 1e15, and item {} is not one",
            index + 1
        );
        checks.require(false, path, reason);
    }
    wrong.is_none()
}
