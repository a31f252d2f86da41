//! Every documented item of `opportune_policy::age`.

use std::fmt::Debug;

use opportune_deterioration::WearLaw;
use opportune_policy::Invalid;
use opportune_policy::age::{
    Bounded, BoundedCost, Extension, Outcome, Resolution, Solution, Study,
};

open_struct!(Bounded {
    length: f64,
    grid: Option<f64>,
    best: BoundedCost,
    long_run: BoundedCost,
    run_to_failure: BoundedCost,
    by_age: Vec<(f64, f64)>,
    by_length: Vec<(f64, f64)>,
});
implements!(Bounded: Debug, Clone, PartialEq, Send, Sync);

open_struct!(BoundedCost {
    age: Option<f64>,
    cost: f64,
    undiscounted_cost: f64,
    finished_cycles_cost: f64,
});
implements!(BoundedCost: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Extension {
    every: f64,
    cost: f64,
});
implements!(Extension: Debug, Clone, Copy, PartialEq, Send, Sync);
signatures! {
    Extension::new: fn(f64, f64) -> Extension;
}

open_enum!(Resolution {
    Steps(value: f64),
    Natural,
    Continuous,
});
implements!(Resolution: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Study {
    law: WearLaw,
    replace_cost: f64,
    failure_cost: f64,
    investment: f64,
    discount_rate: f64,
    resolution: Resolution,
    extension: Option<Extension>,
    horizon: Option<f64>,
    compare: Vec<f64>,
});
implements!(Study: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Study::new: fn(WearLaw, f64, f64) -> Study;
    Study::unit: fn(&Study) -> Option<f64>;
    Study::check: fn(&Study) -> Result<(), Vec<Invalid>>;
    Study::solve: fn(&Study) -> Result<Solution, Vec<Invalid>>;
}

open_struct!(Outcome {
    age: Option<f64>,
    average_cost: f64,
    discounted_cost: Option<f64>,
    equivalent_cost: f64,
    cycle_length: f64,
    failure_chance: f64,
});
implements!(Outcome: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Solution {
    best: Outcome,
    best_average: Outcome,
    run_to_failure: Outcome,
    compared: Vec<Outcome>,
    curve: Vec<Outcome>,
    life_cycle_cost: Option<(f64, f64)>,
    bounded: Option<Bounded>,
    cut_off: Option<(f64, f64)>,
});
implements!(Solution: Debug, Clone, PartialEq, Send, Sync);
