//! Every documented item of `opportune_policy::inspection`.

use std::fmt::Debug;

use opportune_deterioration::WearLaw;
use opportune_policy::Invalid;
use opportune_policy::inspection::{
    Action, Comparison, Concept, Costs, Detection, Durations, Flow, Forecast, Indicators, Part,
    Policy, Practice, Strategy, Study,
};

open_struct!(Comparison {
    policies: Vec<Policy>,
    longest_interval: usize,
    horizon: usize,
    natural_life: f64,
    cost_by_age: Vec<f64>,
    cost_by_repair_limit: Vec<f64>,
    wear: Vec<(f64, f64)>,
    forecast: Vec<Flow>,
});
implements!(Comparison: Debug, Clone, PartialEq, Send, Sync);

open_struct!(Policy {
    name: String,
    concept: Concept,
    strategy: Strategy,
    cost: f64,
    cost_per_step: f64,
    values: Option<Vec<f64>>,
    indicators: Option<Indicators>,
    at_longest: bool,
    converged: bool,
});
implements!(Policy: Debug, Clone, PartialEq, Send, Sync);

exhaustive_enum!(Strategy {
    ByState(value: Vec<Action>),
    ByAge(value: Option<usize>),
});
implements!(Strategy: Debug, Clone, PartialEq, Eq, Send, Sync);
signatures! {
    Strategy::repair_limit: fn(&Strategy) -> Option<usize>;
}

open_struct!(Flow {
    inspections: f64,
    replacements: f64,
    failures: f64,
    uptime: f64,
    inspect: f64,
    replace: f64,
    damage: f64,
    operating: f64,
    downtime: f64,
});
implements!(Flow: Debug, Clone, Copy, Default, PartialEq, Send, Sync);
signatures! {
    Flow::cost: fn(&Flow) -> f64;
}

open_struct!(Costs {
    inspect: f64,
    replace: Vec<f64>,
    damage: f64,
    operating: Vec<f64>,
    downtime: f64,
});
implements!(Costs: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Costs::new: fn(f64, f64, f64, f64, f64) -> Costs;
}

open_struct!(Detection {
    evident: f64,
    reveal: f64,
});
implements!(Detection: Debug, Clone, Copy, PartialEq, Default, Send, Sync);
signatures! {
    Detection::new: fn(f64, f64) -> Detection;
    Detection::is_certain: fn(Detection) -> bool;
}

open_struct!(Durations {
    inspect: usize,
    delay: Vec<usize>,
    replace: Vec<usize>,
    wear_during_inspection: bool,
    wear_during_delay: bool,
});
implements!(Durations: Debug, Clone, PartialEq, Eq, Default, Send, Sync);

open_struct!(Part {
    wear: WearLaw,
    discount_rate: f64,
    costs: Costs,
    failure: Detection,
    durations: Durations,
});
implements!(Part: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Part::new: fn(WearLaw, f64, Costs) -> Part;
}

open_struct!(Indicators {
    cycle: f64,
    availability: f64,
    uptime: f64,
    life: f64,
    inspections: f64,
    failure_chance: f64,
    outlasting: f64,
});
implements!(Indicators: Debug, Clone, Copy, PartialEq, Send, Sync);

exhaustive_enum!(Action {
    Inspect(value: usize),
    RunToFailure,
    Replace,
});
implements!(Action: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_enum!(Concept {
    Condition,
    Unrestricted,
    Monitored,
    Age,
    Failure,
    Practice,
});
implements!(Concept: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);
signatures! {
    Concept::name: fn(Concept) -> &'static str;
}

open_struct!(Forecast {
    policy: String,
    steps: usize,
    from: usize,
});
implements!(Forecast: Debug, Clone, PartialEq, Eq, Default, Send, Sync);

open_enum!(Practice {
    Intervals(value: Vec<usize>),
    Periodic { interval: usize, repair_limit: usize },
    Age(value: usize),
});
implements!(Practice: Debug, Clone, PartialEq, Eq, Send, Sync);

open_struct!(Study {
    part: Part,
    longest_interval: Option<usize>,
    widen: bool,
    practices: Vec<(String, Practice)>,
    forecast: Forecast,
});
implements!(Study: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Study::run: fn(&Study) -> Result<Comparison, Vec<Invalid>>;
    Study::new: fn(Part) -> Study;
    Study::check: fn(&Study) -> Result<(), Vec<Invalid>>;
}
