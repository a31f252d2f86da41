//! What a what-if study finds.

use super::inputs::Method;

/// Points in order of time: each a time and a value.
pub type Curve = Vec<(f64, f64)>;

/// The results of a study.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Analysis {
    /// The stage that today's condition lies in, from 1.
    pub stage: usize,
    /// SP: how far through that stage it is, from 0 to 1.
    pub progress: f64,
    /// The age at which today's life curve has today's condition.
    pub age: f64,
    /// The condition over the horizon if nothing changes.
    pub continued_curve: Curve,
    /// Today's policy, doing nothing, and then the study's own policies.
    pub policies: Vec<PolicyResult>,
    /// The study's scenarios.
    pub scenarios: Vec<ScenarioResult>,
}

/// A policy in the long run, and over the horizon if it is adopted now.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PolicyResult {
    /// Its name.
    pub name: String,
    /// The inspection rate in each stage.
    pub inspection_rates: Vec<f64>,
    /// P^sr, by stage and then by repair.
    pub choices: Vec<Vec<f64>>,
    /// The mean time from new to failure.
    pub life: f64,
    /// The mean first-passage time to failure from each stage.
    pub remaining_lives: Vec<f64>,
    /// The share of time at work.
    pub availability: f64,
    /// Failures a year.
    pub failure_frequency: f64,
    /// Inspections a year.
    pub inspection_frequency: f64,
    /// F^r: repairs of each type a year.
    pub frequencies: Vec<f64>,
    /// Every state in the long run.
    pub states: Vec<StateResult>,
    /// The condition against age: a knot at the start of each stage, and one at failure.
    pub life_curve: Curve,
    /// PoF: the chance of a failure within the horizon, from today's condition.
    pub failure_probability: f64,
    /// That chance for every time up to the horizon.
    pub failure_curve: Curve,
    /// D_s(t): the distribution of the time to failure from each stage.
    pub first_passage: Vec<Curve>,
    /// The expected cost over the horizon.
    pub present_value: PresentValue,
    /// How tuning went, if the policy has goals.
    pub tuning: Option<TuningResult>,
}

/// A state of the model. Stages count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// D_s: at work in this stage.
    Working(usize),
    /// I_s: being inspected in this stage.
    Inspection(usize),
    /// M_sr: in this stage, under the repair with this index in the inputs.
    Repair(usize, usize),
    /// F.
    Failed,
}

/// A state in the long run.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct StateResult {
    /// Which state.
    pub state: State,
    /// The share of time spent in it.
    pub probability: f64,
    /// Visits a year.
    pub frequency: f64,
    /// The mean length of a visit.
    pub duration: f64,
}

/// How a policy's chances were found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TuningResult {
    /// The method used.
    pub method: Method,
    /// F_G: the goal frequency of each repair.
    pub goals: Vec<f64>,
    /// Whether the goals were reached. If not, the policy is the nearest found, by squared relative
    /// misses.
    pub reached: bool,
    /// Whether the method itself reached them. If not, least squares took over.
    pub converged: bool,
    /// The largest relative miss of a goal.
    pub error: f64,
    /// That miss at the start of the method's last run, and after each of its iterations.
    pub errors: Vec<f64>,
    /// The stages, from 1, in which every inspection ends in a repair.
    pub saturated_stages: Vec<usize>,
    /// The stages, from 1, that have no repairs today and were given some.
    pub seeded_stages: Vec<usize>,
}

/// Expected costs over the horizon, discounted to today.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct PresentValue {
    /// Inspections and repairs.
    pub maintenance: f64,
    /// The scenario's action.
    pub action: f64,
    /// Failures.
    pub failure: f64,
}

impl PresentValue {
    /// The three parts together.
    pub fn total(&self) -> f64 {
        self.maintenance + self.action + self.failure
    }
}

/// A scenario with one length of delay.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Outlook {
    /// The time until the action. At the horizon or past it, the action is left out.
    pub delay: f64,
    /// The chance that the first failure comes before the action.
    pub failure_before: f64,
    /// The chance that it comes after the action, within the horizon.
    pub failure_after: f64,
    /// The expected cost.
    pub present_value: PresentValue,
    /// NPV: the expected cost of continuing as before, less this one. Above 0, the scenario saves.
    pub net_present_value: f64,
}

impl Outlook {
    /// The chance of a failure within the horizon.
    pub fn failure_probability(&self) -> f64 {
        (self.failure_before + self.failure_after).min(1.0)
    }
}

/// The results of a scenario.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ScenarioResult {
    /// Its name.
    pub name: String,
    /// With the delay as given.
    pub outlook: Outlook,
    /// With 0%, 5%, … 200% of the delay. Empty if there is no delay.
    pub sweep: Vec<Outlook>,
    /// The composite life curve: the condition over the horizon.
    pub life_curve: Curve,
    /// Whether that curve stops short of the horizon, having too many failures to draw.
    pub life_curve_cut: bool,
    /// The condition on that curve just before the action.
    pub condition_before: f64,
}
