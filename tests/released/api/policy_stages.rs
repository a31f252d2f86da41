//! Every documented item of `opportune_policy::stages`.

use std::fmt::Debug;

use opportune_policy::Invalid;
use opportune_policy::stages::{
    Action, Bounds, Interval, Objective, Performance, Policy, RatePoint, Solution, Study,
    Thresholds, Timing, ValueIteration, Work,
};

exhaustive_enum!(Action {
    None,
    Minimal,
    Major,
});
implements!(Action: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(Bounds {
    iteration: usize,
    lower: f64,
    upper: f64,
});
implements!(Bounds: Debug, Clone, Copy, PartialEq, Send, Sync);

exhaustive_enum!(Interval {
    Continuous,
    Every(value: f64),
    Never,
});
implements!(Interval: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Performance {
    availability: f64,
    unavailability: f64,
    cost: Option<f64>,
    inspections: Option<f64>,
    minimal: f64,
    major: f64,
    failures: f64,
    poisson_failures: f64,
});
implements!(Performance: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Policy {
    actions: Vec<Action>,
    intervals: Vec<Interval>,
    performance: Performance,
    converged: bool,
    value_iteration: Option<ValueIteration>,
});
implements!(Policy: Debug, Clone, PartialEq, Send, Sync);

open_struct!(RatePoint {
    rate: f64,
    best: Policy,
    threshold: Option<Performance>,
});
implements!(RatePoint: Debug, Clone, PartialEq, Send, Sync);

open_struct!(Solution {
    one_interval: Policy,
    interval_per_stage: Policy,
    threshold: Option<Policy>,
    run_to_failure: Policy,
    sweep: Vec<RatePoint>,
    curve: Vec<RatePoint>,
});
implements!(Solution: Debug, Clone, PartialEq, Send, Sync);

open_struct!(ValueIteration {
    converged: bool,
    bounds: Bounds,
    history: Vec<Bounds>,
    actions: Vec<Action>,
});
implements!(ValueIteration: Debug, Clone, PartialEq, Send, Sync);

open_enum!(Objective { Availability, Cost });
implements!(Objective: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(Study {
    rates: Vec<f64>,
    objective: Objective,
    inspect: Work,
    minimal: Work,
    major: Work,
    repair: Work,
    poisson: Work,
    poisson_rate: f64,
    timing: Timing,
    interval: Option<f64>,
    inspection_rates: Vec<f64>,
    threshold: Option<Thresholds>,
    threshold_interval: Option<f64>,
    accuracy: f64,
    iteration_limit: Option<usize>,
});
implements!(Study: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Study::solve: fn(&Study) -> Result<Solution, Vec<Invalid>>;
    Study::new: fn(Vec<f64>) -> Study;
    Study::mean_life: fn(&Study) -> f64;
    Study::check: fn(&Study) -> Result<(), Vec<Invalid>>;
}

open_struct!(Thresholds {
    minimal_from: Option<usize>,
    major_from: Option<usize>,
});
implements!(Thresholds: Debug, Clone, Copy, PartialEq, Eq, Default, Send, Sync);
signatures! {
    Thresholds::of: fn(&[Action]) -> Option<Thresholds>;
}

open_enum!(Timing { Fixed, Exponential });
implements!(Timing: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(Work {
    duration: f64,
    cost: f64,
    downtime_cost: f64,
});
implements!(Work: Debug, Clone, Copy, PartialEq, Default, Send, Sync);
signatures! {
    Work::full_cost: fn(&Work) -> f64;
}
