//! Every documented item of `opportune_simulation`.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use opportune_model::{ActionKind, Cost, Model, Plan, Record, Step, Unit, Violation};
use opportune_simulation::{
    AdaptiveReplan, Breach, Cause, Change, Compared, Comparison, Conduct, Estimate, Keeping,
    LongRunCost, PlanTotals, Price, Replan, Review, RunTotals, Sampling, Saving, SimulatedTotals,
    Simulation, Source, Steadiness, SweepPoint, Unreported, compare, price, replan,
    replan_adaptive, saving, simulate, simulate_long_run, sweep, worst_status,
};
use opportune_solver::{AdaptivePlan, Options, Progress, Solution, SolveError, Status};

signatures! {
    compare: fn(
        &Model,
        Vec<Plan>,
        &Options,
        &Sampling,
        bool,
        &(dyn Fn(Progress) + Sync),
    ) -> Result<Comparison, SolveError>;
    worst_status: fn(Status, Status) -> Status;
    simulate_long_run: fn(&Model, Conduct<'_>, usize, &Sampling) -> Result<LongRunCost, SolveError>;
    price: fn(&Model, &Plan) -> Price;
    replan: fn(
        &Model,
        &Review,
        Steadiness,
        &Options,
        &(dyn Fn(Progress) + Sync),
    ) -> Result<Replan, SolveError>;
    replan_adaptive: fn(
        &Model,
        &Review,
        &Options,
        &(dyn Fn(Progress) + Sync),
    ) -> Result<AdaptiveReplan, SolveError>;
    simulate: fn(&Model, Conduct<'_>, &Sampling) -> Result<Simulation, SolveError>;
    saving: fn(&[(&Model, Conduct<'_>)]) -> Result<Option<Saving>, SolveError>;
    sweep: fn(&[Unit], &Plan, &Options, &AtomicUsize) -> Result<Vec<SweepPoint>, SolveError>;
}

open_enum!(Breach {
    Hours,
    Budget(value: usize),
    MaxLife,
    MinLife,
});
implements!(Breach: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Send, Sync);

open_struct!(Compared {
    source: Source,
    plan: Plan,
    stops: usize,
    inspects: bool,
    price: Price,
    failures: f64,
    simulated: Option<(Simulation, Estimate)>,
});
implements!(Compared: Debug, Clone, PartialEq, Send, Sync);

open_struct!(Comparison {
    plans: Vec<Compared>,
    optimum: usize,
    no_adaptive: Option<String>,
    warnings: Vec<(usize, String)>,
});
implements!(Comparison: Debug, Clone, PartialEq, Send, Sync);

open_enum!(Source {
    User(value: usize),
    Optimum(value: Status),
    OptimumWithoutInspections(value: Status),
    Adaptive(value: Status),
    RunToFailure,
    OwnIntervals,
    Overhaul(value: usize),
});
implements!(Source: Debug, Clone, Copy, PartialEq, Send, Sync);

open_enum!(Conduct<'a> {
    AsWritten(value: &'a Plan),
    ByRules(value: &'a Plan),
    RollingAsWritten(value: &'a Options),
    RollingByRules(value: &'a Options),
    Replanning(first: &'a Plan, second: &'a Options),
    Adaptive(value: &'a AdaptivePlan),
    AdaptiveRolling(value: &'a Options),
    AdaptiveReplanning(value: &'a Options),
});
implements!(Conduct<'a>: Debug, Clone, Copy, Send, Sync);

open_struct!(Estimate {
    mean: f64,
    standard_error: f64,
});
implements!(Estimate: Debug, Clone, Copy, PartialEq, Send, Sync);
signatures! {
    Estimate::margin: fn(&Estimate) -> f64;
}

open_struct!(PlanTotals {
    source: Source,
    cost: Cost,
    baseline: f64,
    difference: f64,
    priced_by_simulation: bool,
    inspects: bool,
    violations: Vec<(usize, Violation)>,
    stops: usize,
    failures: f64,
    simulated: Option<SimulatedTotals>,
});
implements!(PlanTotals: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    PlanTotals::of: fn(Comparison) -> Vec<PlanTotals>;
    PlanTotals::sum: fn(Vec<Vec<PlanTotals>>) -> Vec<PlanTotals>;
}

implements!(RunTotals: Debug, Default, Send, Sync);
signatures! {
    RunTotals::absorb: fn(&RunTotals, &mut Simulation);
    RunTotals::sum: fn(RunTotals, Vec<Simulation>) -> Option<Simulation>;
}

open_struct!(SimulatedTotals {
    total: Estimate,
    extra: Estimate,
    stops: f64,
    runs: usize,
});
implements!(SimulatedTotals: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(LongRunCost {
    total: Estimate,
    cost: Cost,
    steps: usize,
    stops: f64,
    failures: Vec<f64>,
    broken_rules: Vec<(Breach, f64)>,
    unproven_plans: usize,
});
implements!(LongRunCost: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    LongRunCost::sum: fn(Vec<LongRunCost>) -> Option<LongRunCost>;
}

open_struct!(Price {
    cost: Cost,
    violations: Vec<Violation>,
    simulated: bool,
});
implements!(Price: Debug, Clone, PartialEq, Send, Sync);

open_struct!(AdaptiveReplan {
    plan: AdaptivePlan,
    changes: Vec<Change>,
    previous: Result<Cost, String>,
});
implements!(AdaptiveReplan: Debug, Clone, Send, Sync);

open_enum!(Cause {
    Result(value: Record),
    Unreported(value: usize),
    Follows(value: usize),
    Horizon,
    Rebalanced,
});
implements!(Cause: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(Change {
    part: usize,
    kind: ActionKind,
    from: Option<Step>,
    to: Option<Step>,
    cause: Cause,
});
implements!(Change: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);
signatures! {
    Change::name: fn(&Change) -> &'static str;
}

open_struct!(Replan {
    solution: Solution,
    steadiness: Steadiness,
    changes: Vec<Change>,
    previous: Price,
});
implements!(Replan: Debug, Clone, PartialEq, Send, Sync);

fn replan_forced(this: &Replan) -> impl Iterator<Item = &Change> {
    Replan::forced(this)
}

open_struct!(Review {
    remaining: Plan,
    covered: usize,
    past_horizon: usize,
    unreported: Vec<Unreported>,
    assumed: Vec<Unreported>,
});
implements!(Review: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Review::new: fn(&Unit, &[(i64, usize, ActionKind)], Range<i64>, &[(usize, Record)]) -> Review;
    Review::assume_done: fn(&mut Review);
    Review::stands: fn(&Review, &Model, &Options, bool) -> bool;
}

open_struct!(Steadiness {
    freeze: usize,
    change_cost: f64,
});
implements!(Steadiness: Debug, Clone, Copy, Default, PartialEq, Send, Sync);

open_struct!(Unreported {
    steps_ago: usize,
    part: usize,
    kind: ActionKind,
});
implements!(Unreported: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Send, Sync);
signatures! {
    Unreported::contradiction: fn(&Unreported, &Unit) -> Option<Record>;
}

open_struct!(Sampling {
    runs: usize,
    seed: u64,
    interrupt: Arc<AtomicBool>,
    done: Arc<AtomicUsize>,
});
implements!(Sampling: Debug, Clone, Default, Send, Sync);
signatures! {
    Sampling::for_unit: fn(&Sampling, usize) -> Sampling;
}

fn sampling_for_units<'a>(units: impl IntoIterator<Item = &'a Unit>) -> Sampling {
    Sampling::for_units(units)
}

open_struct!(Simulation {
    total: Estimate,
    cost: Cost,
    totals: Vec<f64>,
    stops: f64,
    failures: Vec<f64>,
    work_by_step: Vec<f64>,
    losses_by_step: Vec<f64>,
    broken_rules: Vec<(Breach, f64)>,
    shared_stops: Option<f64>,
    unproven_plans: usize,
});
implements!(Simulation: Debug, Clone, PartialEq, Send, Sync);

fn simulation_quantiles<const N: usize>(this: &Simulation, shares: [f64; N]) -> [f64; N] {
    Simulation::quantiles(this, shares)
}

open_struct!(Saving {
    practice: Source,
    practice_cost: f64,
    cost: f64,
    margin: Option<f64>,
});
implements!(Saving: Debug, Clone, Copy, PartialEq, Send, Sync);

open_enum!(Keeping {
    Costs(value: f64),
    Simulated { kept: Estimate, best: Option<Estimate> },
    Breaks(value: Vec<Violation>),
    Skipped,
});
implements!(Keeping: Debug, Clone, Send, Sync);

open_struct!(SweepPoint {
    best: Result<Solution, SolveError>,
    keeping: Keeping,
});
implements!(SweepPoint: Debug, Clone, Send, Sync);
signatures! {
    SweepPoint::loss: fn(&SweepPoint) -> Option<f64>;
}
