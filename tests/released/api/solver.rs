//! Every documented item of `opportune_solver`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use opportune_deterioration::State;
use opportune_model::{Action, Anchor, Conflict, Cost, Formulation, Model, Plan, Step};
use opportune_solver::{
    AdaptivePlan, AdaptiveRule, Method, ModelFormat, Options, PartRules, Progress, Solution,
    SolveError, Status, explain, export, for_each_unit, solve, solve_adaptive, solve_with_progress,
};

signatures! {
    solve_adaptive:
        fn(&Model, &Options, &(dyn Fn(Progress) + Sync)) -> Result<AdaptivePlan, SolveError>;
    export: fn(&Model, &Options, ModelFormat) -> Result<Vec<u8>, SolveError>;
    explain: fn(&Model, &Options) -> Conflict;
    solve: fn(&Model, &Options) -> Result<Solution, SolveError>;
    solve_with_progress:
        fn(&Model, &Options, &(dyn Fn(Progress) + Sync)) -> Result<Solution, SolveError>;
}

fn call_for_each_unit<T: Send>(
    units: usize,
    options: &Options,
    whole_run: Option<Duration>,
    done: &AtomicUsize,
    work: impl Fn(usize, &Options) -> T + Sync,
) -> Vec<T> {
    for_each_unit(units, options, whole_run, done, work)
}

open_struct!(AdaptivePlan {
    calendar: Vec<Step>,
    cost: Cost,
    unplanned_stops: f64,
    status: Status,
    bound: f64,
    parts: Vec<PartRules>,
    work_by_step: Vec<f64>,
    losses_by_step: Vec<f64>,
    warnings: Vec<(usize, String)>,
});
implements!(AdaptivePlan: Debug, Clone, Send, Sync);
signatures! {
    AdaptivePlan::gap: fn(&AdaptivePlan) -> f64;
    AdaptivePlan::next_actions: fn(&AdaptivePlan) -> Plan;
}

open_struct!(AdaptiveRule {
    step: Step,
    found: Option<State>,
    age: Option<usize>,
    chance: f64,
    next: Option<Action>,
});
implements!(AdaptiveRule: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(PartRules {
    first: Option<Action>,
    first_results: Vec<AdaptiveRule>,
    rules: Vec<AdaptiveRule>,
    replaced: Vec<f64>,
    inspected: Vec<f64>,
    failures: f64,
});
implements!(PartRules: Debug, Clone, Default, PartialEq, Send, Sync);
signatures! {
    PartRules::next: fn(&PartRules, Step, Option<State>, usize) -> Option<Action>;
}

open_enum!(ModelFormat { Lp, Mps });
implements!(ModelFormat: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_enum!(Method { Auto, Highs });
implements!(Method: Debug, Clone, Copy, Default, PartialEq, Eq, Send, Sync);

open_struct!(Options {
    method: Method,
    formulation: Formulation,
    inspections: bool,
    anchor: Option<Anchor>,
    will_replan: bool,
    time_limit: Duration,
    gap: f64,
    threads: usize,
    interrupt: Arc<AtomicBool>,
});
implements!(Options: Debug, Clone, Default, Send, Sync);

open_struct!(Progress {
    elapsed: Duration,
    cost: f64,
    gap: f64,
});
implements!(Progress: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Solution {
    plan: Plan,
    cost: Cost,
    status: Status,
    bound: f64,
    change_charge: f64,
});
implements!(Solution: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Solution::gap: fn(&Solution) -> f64;
}

open_enum!(SolveError {
    Unsuitable(value: String),
    Infeasible,
    NoPlanInTime,
    Internal(value: String),
});
implements!(SolveError: Debug, Clone, PartialEq, Eq, Error, Display, Send, Sync);

open_enum!(Status {
    Optimal,
    TimeLimit,
    Interrupted,
    Searched,
});
implements!(Status: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);
signatures! {
    Status::name: fn(Status) -> &'static str;
}

// The same type by both paths.
signatures! {
    std::convert::identity: fn(opportune_solver::Anchor) -> Anchor;
}
