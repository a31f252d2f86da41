//! Every documented item of `opportune_deterioration`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use ndarray::{ArcArray2, Array2};
use opportune_deterioration::{
    Coefficients, Discount, FailureMode, LawError, Lifetime, LongRun, MAX_LOOKAHEAD, MAX_STATES,
    Origin, Outlook, Risk, State, Strategy, Terms, WearLaw, WearProcess,
};

signatures! {
    MAX_STATES: usize;
    MAX_LOOKAHEAD: usize;
}

implements!(Coefficients: Debug, Clone, Send, Sync);
signatures! {
    Coefficients::new: fn(Risk, Terms, usize, bool) -> Coefficients;
    Coefficients::risk: fn(&Coefficients) -> &Risk;
    Coefficients::terms: fn(&Coefficients) -> &Terms;
    Coefficients::long_run: fn(&Coefficients) -> LongRun;
    Coefficients::strategy: fn(&Coefficients) -> Option<&Strategy>;
    Coefficients::wait: fn(&Coefficients, State, usize) -> Option<usize>;
    Coefficients::when_new: fn(&Coefficients) -> &Outlook;
    Coefficients::outlook: fn(&Coefficients, Origin) -> Outlook;
    Coefficients::information: fn(&Coefficients, &Outlook, usize, usize) -> f64;
    Coefficients::risk_correction: fn(&Coefficients, usize) -> f64;
    Coefficients::information_correction: fn(&Coefficients, usize, usize) -> f64;
    Coefficients::end: fn(&Coefficients, &Outlook, usize) -> f64;
}

implements!(Outlook: Debug, Clone, Send, Sync);
signatures! {
    Outlook::origin: fn(&Outlook) -> Origin;
    Outlook::risk: fn(&Outlook, usize) -> f64;
}

open_struct!(Strategy {
    delay_gain: f64,
    waits: Vec<usize>,
    longest_wait: usize,
});
implements!(Strategy: Debug, Clone, PartialEq, Send, Sync);

implements!(Discount: Debug, Clone, Copy, PartialEq, Send, Sync);
signatures! {
    Discount::NONE: Discount;
    Discount::from_rate: fn(f64) -> Option<Discount>;
    Discount::factor: fn(Discount) -> f64;
    Discount::weights: fn(Discount, usize) -> Vec<f64>;
    Discount::annuities: fn(Discount, usize) -> Vec<f64>;
}

open_struct!(LawError {
    parameter: &'static str,
    reason: String,
});
implements!(LawError: Debug, Clone, PartialEq, Eq, Error, Display, Send, Sync);

open_variants!(WearLaw {
    Fixed { life: usize },
    Weibull { shape: f64, scale: f64 },
    Stages { states: usize, life: f64 },
    Markov { matrix: ArcArray2<f64> },
    Gamma { process: WearProcess },
    Normal { process: WearProcess },
});
implements!(WearLaw: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    WearLaw::fixed: fn(usize) -> Result<WearLaw, LawError>;
    WearLaw::weibull: fn(f64, f64) -> Result<WearLaw, LawError>;
    WearLaw::stages: fn(usize, f64) -> Result<WearLaw, LawError>;
    WearLaw::markov: fn(&[Vec<f64>]) -> Result<WearLaw, LawError>;
    WearLaw::gamma: fn(WearProcess) -> Result<WearLaw, LawError>;
    WearLaw::normal: fn(WearProcess) -> Result<WearLaw, LawError>;
    WearLaw::name: fn(&WearLaw) -> &'static str;
    WearLaw::states: fn(&WearLaw) -> usize;
    WearLaw::failed: fn(&WearLaw) -> State;
    WearLaw::life_limit: fn(&WearLaw, Option<usize>) -> Option<usize>;
    WearLaw::has_condition: fn(&WearLaw) -> bool;
    WearLaw::transitions: fn(&WearLaw, State, usize) -> Array2<f64>;
    WearLaw::survival: fn(&WearLaw, Origin, usize) -> Vec<f64>;
}

exhaustive_struct!(WearProcess {
    states: usize,
    rate: f64,
    sigma: f64,
    failure_level: f64,
    exponent: f64,
});
implements!(WearProcess: Debug, Clone, Copy, PartialEq, Send, Sync);

implements!(Lifetime: Debug, Clone, Send, Sync);
signatures! {
    Lifetime::new: fn(&WearLaw) -> Lifetime;
    Lifetime::chances: fn(&Lifetime, f64) -> (f64, f64);
    Lifetime::age_at: fn(&Lifetime, f64) -> f64;
    Lifetime::lasting: fn(&Lifetime) -> f64;
}

open_struct!(LongRun {
    cost_per_step: f64,
    age: usize,
    inspects: bool,
    lookahead: usize,
});
implements!(LongRun: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Terms {
    renewal_cost: f64,
    inspect_cost: Option<f64>,
    min_life: usize,
    max_life: Option<usize>,
    delay_gain: Option<f64>,
    strategy: Option<Vec<usize>>,
});
implements!(Terms: Debug, Clone, Default, PartialEq, Send, Sync);

open_enum!(FailureMode { Evident, Hidden });
implements!(FailureMode: Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Send, Sync);

open_struct!(Risk {
    law: WearLaw,
    mode: FailureMode,
    discount: Discount,
    failure_cost: f64,
    operating_cost: f64,
    downtime_cost: f64,
});
implements!(Risk: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Risk::new: fn(WearLaw, FailureMode, Discount) -> Risk;
    Risk::expected_costs: fn(&Risk, Origin, usize) -> Vec<f64>;
    Risk::failure_chances: fn(&Risk, Origin, usize) -> Vec<f64>;
    Risk::state_chances: fn(&Risk, Origin, usize) -> Array2<f64>;
    Risk::survival: fn(&Risk, Origin, usize) -> Vec<f64>;
    Risk::has_outlived_its_law: fn(&Risk, Origin) -> bool;
}

open_struct!(Origin {
    state: State,
    steps_ago: usize,
    age: usize,
});
implements!(Origin: Debug, Clone, Copy, PartialEq, Eq, Hash, Send, Sync);
signatures! {
    Origin::NEW: Origin;
    Origin::seen: fn(State, usize, usize) -> Origin;
}

const fn origin_aged(age: usize) -> Origin {
    Origin::aged(age)
}

implements!(State: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
signatures! {
    State::NEW: State;
    State::from_number: fn(usize) -> Option<State>;
}

const fn state_from_index(index: usize) -> State {
    State::from_index(index)
}

const fn state_number(this: State) -> usize {
    State::number(this)
}

const fn state_index(this: State) -> usize {
    State::index(this)
}
