//! Every documented item of `opportune_deterioration::fit`.

use std::error::Error;
use std::fmt::{Debug, Display};

use opportune_deterioration::fit::{
    Estimate, FitError, Life, LifetimeFit, MAX_FITTED_STATES, Measurement, Moves, NewLevel,
    PairCounts, Period, Rating, ReadingCounts, StateFit, StateProblem, WearFit, WearOptions,
};

signatures! {
    MAX_FITTED_STATES: usize;
}

exhaustive_struct!(Life {
    entry: f64,
    age: f64,
    failed: bool,
});
implements!(Life: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(LifetimeFit {
    shape: Estimate,
    log_likelihood: f64,
    lives: usize,
    failures: usize,
    late_entries: usize,
    unwatched: usize,
    periods: Vec<Period>,
});
implements!(LifetimeFit: Debug, Clone, Send, Sync);
signatures! {
    LifetimeFit::new: fn(&[Life]) -> Result<LifetimeFit, FitError>;
    LifetimeFit::scale: fn(&LifetimeFit, f64) -> Estimate;
}

open_struct!(PairCounts {
    assets: usize,
    used: usize,
    worsening: usize,
    improving: usize,
    conflicting: usize,
});
implements!(PairCounts: Debug, Clone, Copy, Default, PartialEq, Eq, Send, Sync);

exhaustive_struct!(Rating {
    asset: usize,
    time: f64,
    state: usize,
});
implements!(Rating: Debug, Clone, Copy, PartialEq, Send, Sync);

exhaustive_struct!(Measurement {
    asset: usize,
    time: f64,
    value: f64,
});
implements!(Measurement: Debug, Clone, Copy, PartialEq, Send, Sync);

open_enum!(NewLevel {
    Given,
    AtTimeZero,
    Assumed,
});
implements!(NewLevel: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(ReadingCounts {
    assets: usize,
    lone: usize,
    rises: usize,
    averaged: usize,
    repeated: usize,
    decreasing: usize,
    repairs: usize,
    unworn: usize,
});
implements!(ReadingCounts: Debug, Clone, Copy, Default, PartialEq, Eq, Send, Sync);

open_struct!(Moves {
    from: usize,
    to: usize,
    observed: usize,
    fitted: f64,
});
implements!(Moves: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(StateFit {
    log_likelihood: f64,
    counts: PairCounts,
    moves: Vec<Moves>,
});
implements!(StateFit: Debug, Clone, Send, Sync);
signatures! {
    StateFit::new: fn(&[Rating], usize) -> Result<StateFit, FitError>;
    StateFit::rates: fn(&StateFit, f64) -> Vec<Estimate>;
    StateFit::matrix: fn(&StateFit, f64) -> Vec<Vec<f64>>;
}

open_struct!(WearFit {
    exponent: Option<Estimate>,
    new_level: (f64, NewLevel),
    failed_level: f64,
    log_likelihood: f64,
    counts: ReadingCounts,
    periods: Vec<Period>,
});
implements!(WearFit: Debug, Clone, Send, Sync);
signatures! {
    WearFit::new: fn(&[Measurement], &WearOptions) -> Result<WearFit, FitError>;
    WearFit::failure_level: fn(&WearFit) -> f64;
    WearFit::rate: fn(&WearFit, f64) -> Estimate;
    WearFit::sigma: fn(&WearFit, f64) -> Estimate;
}

open_struct!(WearOptions {
    failure_level: f64,
    new_level: Option<f64>,
    power: bool,
});
implements!(WearOptions: Debug, Clone, Copy, PartialEq, Send, Sync);
signatures! {
    WearOptions::new: fn(f64) -> WearOptions;
}

open_struct!(Estimate {
    value: f64,
    standard_error: f64,
    interval: [f64; 2],
});
implements!(Estimate: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Period {
    from: f64,
    to: f64,
    observed: f64,
    fitted: f64,
});
implements!(Period: Debug, Clone, Copy, PartialEq, Send, Sync);

open_enum!(FitError {
    Invalid(value: &'static str),
    NoFailures,
    TooFew { what: &'static str, found: usize, needed: usize },
    Undetermined(value: &'static str),
    AwayFromFailure { rising: bool },
    State { state: usize, problem: StateProblem },
});
implements!(FitError: Debug, Clone, PartialEq, Error, Display, Send, Sync);

open_enum!(StateProblem {
    NeverSeen,
    NeverLeft,
    TooBrief,
});
implements!(StateProblem: Debug, Clone, Copy, PartialEq, Eq, Error, Display, Send, Sync);
