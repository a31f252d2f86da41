//! What a study finds.

/// What to do when an inspection finds a stage (A).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Leave the unit as it is.
    None,
    /// Go back one stage.
    Minimal,
    /// Go back to new.
    Major,
}

impl Action {
    /// The actions open in a stage, in the order that settles ties.
    pub(super) fn open_in(stage: usize) -> &'static [Self] {
        if stage == 0 {
            &[Self::None]
        } else {
            &[Self::None, Self::Major, Self::Minimal]
        }
    }

    /// The index of the stage that it leaves the unit in.
    pub(super) fn stage_after(self, stage: usize) -> usize {
        match self {
            Self::None => stage,
            Self::Minimal => stage - 1,
            Self::Major => 0,
        }
    }
}

/// The running time to the next inspection (θ).
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Interval {
    /// The shorter the better: inspect again at once.
    Continuous,
    /// This long, or this long on average.
    Every(f64),
    /// Run to failure.
    Never,
}

/// How a policy does in the long run. Frequencies are per unit of time, downtime included.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Performance {
    /// The share of time in service.
    pub availability: f64,
    /// The share of time down, which keeps its digits when the availability is close to 1.
    pub unavailability: f64,
    /// The cost per unit of time, unless continuous inspection makes it unlimited.
    pub cost: Option<f64>,
    /// The frequency of inspections, unless they are continuous.
    pub inspections: Option<f64>,
    /// The frequency of minimal maintenance.
    pub minimal: f64,
    /// The frequency of major maintenance.
    pub major: f64,
    /// The frequency of failures from wear.
    pub failures: f64,
    /// The frequency of Poisson failures.
    pub poisson_failures: f64,
}

/// A policy and how it does.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// The action for each stage that an inspection may find.
    pub actions: Vec<Action>,
    /// The interval for each stage that the unit may be left in, after the action or a repair.
    pub intervals: Vec<Interval>,
    /// How it does.
    pub performance: Performance,
    /// False if policy iteration reached its limit, so that a better policy may exist.
    pub converged: bool,
    /// The paper's value iteration at these intervals. It is run for the two optimal policies,
    /// unless a decision takes no time or there is no loss to bound.
    pub value_iteration: Option<ValueIteration>,
}

/// Bounds on the least long-run loss: the cost per unit of time, or the unavailability.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The step that gave them (n).
    pub iteration: usize,
    /// m_n.
    pub lower: f64,
    /// M_n.
    pub upper: f64,
}

/// A run of value iteration.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ValueIteration {
    /// Whether the bounds met the accuracy within the limit.
    pub converged: bool,
    /// The last bounds.
    pub bounds: Bounds,
    /// The bounds on the way, thinned out as the steps grow many.
    pub history: Vec<Bounds>,
    /// The actions of the last step (R(n)).
    pub actions: Vec<Action>,
}

/// The best actions at one inspection rate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RatePoint {
    /// Inspections per unit of running time (λ_in = 1/θ).
    pub rate: f64,
    /// The best policy at that rate.
    pub best: Policy,
    /// How the given threshold policy does at that rate.
    pub threshold: Option<Performance>,
}

/// The result of a study.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The best policy with one interval for all stages.
    pub one_interval: Policy,
    /// The best policy with an interval for each stage.
    pub interval_per_stage: Policy,
    /// The given threshold policy, at its given or its best interval.
    pub threshold: Option<Policy>,
    /// No inspections and no maintenance.
    pub run_to_failure: Policy,
    /// The study's inspection rates, or a few from `curve`.
    pub sweep: Vec<RatePoint>,
    /// Rising inspection rates, close enough to draw.
    pub curve: Vec<RatePoint>,
}
