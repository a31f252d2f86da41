//! The equipment, its maintenance today, and the changes to try.

/// The name of the policy that the inputs describe.
pub const CURRENT: &str = "current";

/// The name of the policy with no inspections and no repairs.
pub const DO_NOTHING: &str = "do-nothing";

/// Everything that a what-if study needs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inputs {
    /// The mean time in each stage D_s without maintenance, best first.
    pub stage_lives: Vec<f64>,
    /// The asset condition at the start of each stage, and then at failure.
    pub conditions: Vec<f64>,
    /// The asset condition now.
    pub condition: f64,
    /// The time T over which failures and costs count.
    pub horizon: f64,
    /// Inspections for each year of work in each stage.
    pub inspection_rates: Vec<f64>,
    /// The mean length of an inspection.
    pub inspection_duration: f64,
    /// The cost of an inspection.
    pub inspection_cost: f64,
    /// The mean time out of service after a failure.
    pub failure_duration: f64,
    /// The whole cost of a failure.
    pub failure_cost: f64,
    /// The yearly discount rate.
    pub discount_rate: f64,
    /// The yearly rise in costs.
    pub inflation_rate: f64,
    /// The types of repair.
    pub repairs: Vec<Repair>,
    /// The policies to try, beside [`CURRENT`] and [`DO_NOTHING`].
    pub policies: Vec<Policy>,
    /// The scenarios to try.
    pub scenarios: Vec<Scenario>,
    /// How policies are tuned to their goals.
    pub tuning: Tuning,
}

impl Inputs {
    /// New equipment with no maintenance and no costs, whose stages divide the conditions from 100
    /// to 0 evenly.
    pub fn new(stage_lives: Vec<f64>, horizon: f64) -> Self {
        let stages = stage_lives.len();
        Self {
            stage_lives,
            conditions: (0..=stages)
                .rev()
                .map(|left| 100.0 * left as f64 / stages.max(1) as f64)
                .collect(),
            condition: 100.0,
            horizon,
            inspection_rates: vec![0.0; stages],
            inspection_duration: 0.0,
            inspection_cost: 0.0,
            failure_duration: 0.0,
            failure_cost: 0.0,
            discount_rate: 0.0,
            inflation_rate: 0.0,
            repairs: Vec::new(),
            policies: Vec::new(),
            scenarios: Vec::new(),
            tuning: Tuning::default(),
        }
    }

    pub(super) fn stages(&self) -> usize {
        self.stage_lives.len()
    }

    /// The continuous rate at which later costs lose weight.
    pub(super) fn net_discount(&self) -> f64 {
        self.discount_rate.ln_1p() - self.inflation_rate.ln_1p()
    }
}

/// A type of repair.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Repair {
    /// What goals call it.
    pub name: String,
    /// P^sr: the chance of this repair after an inspection in each stage.
    pub choice: Vec<f64>,
    /// The chances that it leaves the equipment one stage better, the same, and one stage worse.
    pub outcome: [f64; 3],
    /// Its mean length.
    pub duration: f64,
    /// Its cost.
    pub cost: f64,
}

impl Repair {
    /// A repair that takes no time and costs nothing.
    pub fn new(name: impl Into<String>, choice: Vec<f64>, outcome: [f64; 3]) -> Self {
        Self {
            name: name.into(),
            choice,
            outcome,
            duration: 0.0,
            cost: 0.0,
        }
    }
}

/// A change to today's maintenance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Policy {
    /// What scenarios call it.
    pub name: String,
    /// F_G, by the name of the repair. If there are any, the other repairs keep today's frequency.
    pub goals: Vec<(String, Goal)>,
    /// The inspection rate in each stage, if not today's.
    pub inspection_rates: Option<Vec<f64>>,
    /// The tuning method, if not the study's.
    pub method: Option<Method>,
    /// Whether to use the saturation extension, if not as the study does.
    pub extend: Option<bool>,
}

impl Policy {
    /// A policy that changes nothing yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            goals: Vec::new(),
            inspection_rates: None,
            method: None,
            extend: None,
        }
    }
}

/// How often a repair is to be done.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// So many times a year.
    Frequency(f64),
    /// A multiple of today's frequency.
    Factor(f64),
}

/// The settings of the search for the chances that give goal frequencies.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Tuning {
    /// The root finder.
    pub method: Method,
    /// Whether stages with no repairs today may get some, once the others have no room left.
    pub extend: bool,
    /// The largest relative miss of any goal that counts as reaching it.
    pub tolerance: f64,
    /// The most iterations in one run of the method.
    pub max_iterations: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            method: Method::Nola,
            extend: true,
            tolerance: 1e-8,
            max_iterations: 5000,
        }
    }
}

/// A way to find each repair's scaling factor X^r.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Newton's method on a linear approximation: a line through the origin and the last point.
    Nola,
    /// A line through the last two points.
    Secant,
    /// A line through the latest points on either side of the goal.
    FalsePosition,
}

/// Today's policy for a while, then an action, then another policy.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scenario {
    /// What the results call it.
    pub name: String,
    /// The time until the action.
    pub delay: f64,
    /// What is done to the equipment then.
    pub action: Action,
    /// The cost of the action, at today's prices.
    pub cost: f64,
    /// The name of the policy that follows.
    pub then: String,
    /// The condition that the equipment is restored to when it fails after the action, if not new.
    pub after_failure: Option<f64>,
}

impl Scenario {
    /// A scenario that changes nothing yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            delay: 0.0,
            action: Action::None,
            cost: 0.0,
            then: CURRENT.into(),
            after_failure: None,
        }
    }
}

/// What a scenario does to the equipment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Only the policy changes.
    None,
    /// It becomes new.
    Replace,
    /// It is brought to this condition.
    Refurbish(f64),
}

impl Action {
    /// The condition that the action leaves, if it sets one.
    pub(super) fn condition(self, inputs: &Inputs) -> Option<f64> {
        match self {
            Self::None => None,
            Self::Replace => Some(inputs.conditions[0]),
            Self::Refurbish(condition) => Some(condition),
        }
    }
}
