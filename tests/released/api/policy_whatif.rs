//! Every documented item of `opportune_policy::whatif`.

use std::fmt::Debug;

use opportune_policy::Invalid;
use opportune_policy::whatif::{
    Action, Analysis, CURRENT, Curve, DO_NOTHING, Goal, Inputs, Method, Outlook, Policy,
    PolicyResult, PresentValue, Repair, Scenario, ScenarioResult, State, StateResult, Study,
    Tuning, TuningResult,
};

signatures! {
    CURRENT: &str;
    DO_NOTHING: &str;
}

open_enum!(Action {
    None,
    Replace,
    Refurbish(value: f64),
});
implements!(Action: Debug, Clone, Copy, PartialEq, Send, Sync);

open_enum!(Goal {
    Frequency(value: f64),
    Factor(value: f64),
});
implements!(Goal: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Inputs {
    stage_lives: Vec<f64>,
    conditions: Vec<f64>,
    condition: f64,
    horizon: f64,
    inspection_rates: Vec<f64>,
    inspection_duration: f64,
    inspection_cost: f64,
    failure_duration: f64,
    failure_cost: f64,
    discount_rate: f64,
    inflation_rate: f64,
    repairs: Vec<Repair>,
    policies: Vec<Policy>,
    scenarios: Vec<Scenario>,
    tuning: Tuning,
});
implements!(Inputs: Debug, Clone, Send, Sync);
signatures! {
    Inputs::new: fn(Vec<f64>, f64) -> Inputs;
    Inputs::check: fn(Inputs) -> Result<Study, Vec<Invalid>>;
}

open_enum!(Method {
    Nola,
    Secant,
    FalsePosition,
});
implements!(Method: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(Policy {
    name: String,
    goals: Vec<(String, Goal)>,
    inspection_rates: Option<Vec<f64>>,
    method: Option<Method>,
    extend: Option<bool>,
});
implements!(Policy: Debug, Clone, Send, Sync);

fn policy_new(name: impl Into<String>) -> Policy {
    Policy::new(name)
}

open_struct!(Repair {
    name: String,
    choice: Vec<f64>,
    outcome: [f64; 3],
    duration: f64,
    cost: f64,
});
implements!(Repair: Debug, Clone, Send, Sync);

fn repair_new(name: impl Into<String>, choice: Vec<f64>, outcome: [f64; 3]) -> Repair {
    Repair::new(name, choice, outcome)
}

open_struct!(Scenario {
    name: String,
    delay: f64,
    action: Action,
    cost: f64,
    then: String,
    after_failure: Option<f64>,
});
implements!(Scenario: Debug, Clone, Send, Sync);

fn scenario_new(name: impl Into<String>) -> Scenario {
    Scenario::new(name)
}

open_struct!(Tuning {
    method: Method,
    extend: bool,
    tolerance: f64,
    max_iterations: usize,
});
implements!(Tuning: Debug, Clone, Copy, Default, Send, Sync);

open_struct!(Analysis {
    stage: usize,
    progress: f64,
    age: f64,
    continued_curve: Curve,
    policies: Vec<PolicyResult>,
    scenarios: Vec<ScenarioResult>,
});
implements!(Analysis: Debug, Clone, Send, Sync);

signatures! {
    std::convert::identity: fn(Curve) -> Vec<(f64, f64)>;
}

open_struct!(Outlook {
    delay: f64,
    failure_before: f64,
    failure_after: f64,
    present_value: PresentValue,
    net_present_value: f64,
});
implements!(Outlook: Debug, Clone, Copy, Send, Sync);
signatures! {
    Outlook::failure_probability: fn(&Outlook) -> f64;
}

open_struct!(PolicyResult {
    name: String,
    inspection_rates: Vec<f64>,
    choices: Vec<Vec<f64>>,
    life: f64,
    remaining_lives: Vec<f64>,
    availability: f64,
    failure_frequency: f64,
    inspection_frequency: f64,
    frequencies: Vec<f64>,
    states: Vec<StateResult>,
    life_curve: Curve,
    failure_probability: f64,
    failure_curve: Curve,
    first_passage: Vec<Curve>,
    present_value: PresentValue,
    tuning: Option<TuningResult>,
});
implements!(PolicyResult: Debug, Clone, Send, Sync);

open_struct!(PresentValue {
    maintenance: f64,
    action: f64,
    failure: f64,
});
implements!(PresentValue: Debug, Clone, Copy, Send, Sync);
signatures! {
    PresentValue::total: fn(&PresentValue) -> f64;
}

open_struct!(ScenarioResult {
    name: String,
    outlook: Outlook,
    sweep: Vec<Outlook>,
    life_curve: Curve,
    life_curve_cut: bool,
    condition_before: f64,
});
implements!(ScenarioResult: Debug, Clone, Send, Sync);

exhaustive_enum!(State {
    Working(value: usize),
    Inspection(value: usize),
    Repair(first: usize, second: usize),
    Failed,
});
implements!(State: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(StateResult {
    state: State,
    probability: f64,
    frequency: f64,
    duration: f64,
});
implements!(StateResult: Debug, Clone, Copy, Send, Sync);

open_struct!(TuningResult {
    method: Method,
    goals: Vec<f64>,
    reached: bool,
    converged: bool,
    error: f64,
    errors: Vec<f64>,
    saturated_stages: Vec<usize>,
    seeded_stages: Vec<usize>,
});
implements!(TuningResult: Debug, Clone, Send, Sync);

implements!(Study: Debug, Clone, Send, Sync);
signatures! {
    Study::inputs: fn(&Study) -> &Inputs;
    Study::solve: fn(&Study) -> Analysis;
}
