//! Every documented item of `opportune_model`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{AddAssign, Mul, Range};
use std::sync::Arc;

use opportune_deterioration::{
    Coefficients, Discount, FailureMode, Origin, Outlook, State, WearLaw,
};
use opportune_model::{
    Action, ActionKind, Anchor, BrokenRule, Budget, CalendarEntry, Conflict, Cost, End, Evaluation,
    Event, Formulation, Group, InspectionRule, Invalid, Library, MAX_AGE, MAX_HORIZON, MAX_PARTS,
    Model, Outcome, Outlay, Part, Plan, Record, Remedy, Rule, Settings, Site, Step, Unit,
    Violation, Warning,
};

signatures! {
    MAX_AGE: usize;
    MAX_HORIZON: usize;
    MAX_PARTS: usize;
}

implements!(Anchor: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Anchor::new: fn(Plan, usize, f64) -> Anchor;
    Anchor::charge: fn(&Anchor, &Plan) -> f64;
}

open_struct!(Conflict {
    rules: Vec<Rule>,
    remedies: Vec<Remedy>,
});
implements!(Conflict: Debug, Clone, Default, PartialEq, Send, Sync);

open_struct!(Remedy {
    rule: Rule,
    amount: Option<f64>,
    is_enough: bool,
});
implements!(Remedy: Debug, Clone, PartialEq, Send, Sync);

open_enum!(Rule {
    Budget(value: usize),
    Hours,
    Closed(value: Range<usize>),
    MaxLife(value: usize),
    MinLife(value: usize),
    Due(first: usize, second: Step),
    Requires(first: usize, second: usize),
    Fixed(value: Action),
    Forbidden(value: Action),
});
implements!(Rule: Debug, Clone, PartialEq, Eq, Send, Sync);

open_struct!(Cost {
    replacement: f64,
    inspection: f64,
    occasion: f64,
    risk: f64,
    information: f64,
    end: f64,
});
implements! {
    Cost: Debug, Clone, Copy, Default, PartialEq, AddAssign, Mul<f64, Output = Cost>, Send, Sync
}
signatures! {
    Cost::total: fn(&Cost) -> f64;
}

open_enum!(BrokenRule {
    MaxLife { age: usize, limit: usize },
    MinLife { age: usize, limit: usize },
    DueAtOnce,
    NotInspectable,
    FixedWorkMissing(value: ActionKind),
    ForbiddenWork(value: ActionKind),
    Closed(value: ActionKind),
    Hours { needed: f64, limit: f64 },
    Requires(value: usize),
    Budget { budget: usize, spent: f64 },
    OutsidePlan,
});
implements!(BrokenRule: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Evaluation {
    cost: Cost,
    violations: Vec<Violation>,
    unvalued: Vec<Action>,
});
implements!(Evaluation: Debug, Clone, Default, PartialEq, Send, Sync);

open_struct!(Violation {
    part: Option<usize>,
    step: Step,
    rule: BrokenRule,
});
implements!(Violation: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(InspectionRule {
    step: Step,
    part: usize,
    provisional: Option<Step>,
    outcomes: Vec<Outcome>,
});
implements!(InspectionRule: Debug, Clone, PartialEq, Send, Sync);

open_struct!(Outcome {
    state: State,
    chance: f64,
    wait: usize,
});
implements!(Outcome: Debug, Clone, Copy, PartialEq, Send, Sync);

open_struct!(Outlay {
    work: f64,
    occasion: f64,
    stops: bool,
    hours: f64,
});
implements!(Outlay: Debug, Clone, Copy, Default, PartialEq, Send, Sync);
signatures! {
    Outlay::spending: fn(&Outlay) -> f64;
}

implements!(Library: Debug, Default, Send, Sync);

open_enum!(Formulation { Interval, Bohlin });
implements!(Formulation: Debug, Clone, Copy, Default, PartialEq, Eq, Send, Sync);

implements!(Model: Debug, Clone, Send, Sync);
signatures! {
    Model::evaluate: fn(&Model, &Plan) -> Evaluation;
    Model::expected_failures: fn(&Model, &Plan) -> f64;
    Model::reaction_step: fn(&Model, usize, Step, usize) -> Step;
    Model::unplanned_stop_cost: fn(&Model, &Plan, &[InspectionRule]) -> f64;
    Model::inspection_rules: fn(&Model, &Plan) -> Vec<InspectionRule>;
    Model::new: fn(Unit) -> Model;
    Model::with_library: fn(Unit, &Library) -> Model;
    Model::unit: fn(&Model) -> &Unit;
    Model::coefficients: fn(&Model, usize) -> &Coefficients;
    Model::first_outlook: fn(&Model, usize) -> &Outlook;
    Model::weight: fn(&Model, Step) -> f64;
    Model::warnings: fn(&Model) -> Vec<Warning>;
    Model::plan_warnings: fn(&Model, &Plan) -> Vec<Warning>;
}

open_enum!(Event {
    Inspected(value: State),
    Failed,
    Replaced,
});
implements!(Event: Debug, Clone, Copy, PartialEq, Eq, Hash, Send, Sync);

open_struct!(Part {
    name: String,
    law: WearLaw,
    state_labels: Vec<String>,
    failure: FailureMode,
    replace_cost: f64,
    failure_cost: f64,
    inspect_cost: Option<f64>,
    downtime_cost: f64,
    operating_cost: f64,
    min_life: usize,
    max_life: Option<usize>,
    delay_gain: Option<f64>,
    strategy: Option<Vec<usize>>,
    age: Option<usize>,
    hours: f64,
    group: Option<usize>,
    requires: Vec<usize>,
    inspection_needs_stop: bool,
    history: Vec<Record>,
});
implements!(Part: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Part::problems: fn(&Part) -> Vec<Invalid>;
    Part::life_limit: fn(&Part) -> Option<usize>;
    Part::is_inspectable: fn(&Part) -> bool;
    Part::state_label: fn(&Part, State) -> String;
    Part::origin: fn(&Part) -> Origin;
}

fn part_new(name: impl Into<String>, law: WearLaw, replace_cost: f64) -> Part {
    Part::new(name, law, replace_cost)
}

exhaustive_struct!(Record {
    steps_ago: usize,
    event: Event,
});
implements!(Record: Debug, Clone, Copy, PartialEq, Eq, Hash, Send, Sync);

exhaustive_struct!(Action {
    step: Step,
    part: usize,
    kind: ActionKind,
});
implements!(Action: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
signatures! {
    Action::replace: fn(Step, usize) -> Action;
    Action::inspect: fn(Step, usize) -> Action;
}

exhaustive_enum!(ActionKind { Inspect, Replace });
implements!(ActionKind: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
signatures! {
    ActionKind::name: fn(ActionKind) -> &'static str;
}

implements!(Plan: Debug, Clone, Default, PartialEq, Eq, Hash, Send, Sync);
signatures! {
    Plan::actions: fn(&Plan) -> &[Action];
    Plan::contains: fn(&Plan, Action) -> bool;
    Plan::stops: fn(&Plan) -> Vec<Step>;
    Plan::provisional: fn(&Plan) -> Vec<bool>;
}

fn plan_new(actions: impl IntoIterator<Item = Action>) -> Plan {
    Plan::new(actions)
}

implements!(Step: Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Send, Sync);
signatures! {
    Step: fn(usize) -> Step;
}

fn step_field(Step(value): Step) -> usize {
    value
}

open_struct!(Budget {
    steps: Range<usize>,
    limit: f64,
});
implements!(Budget: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Budget::new: fn(Range<usize>, f64) -> Budget;
}

open_struct!(CalendarEntry {
    steps: Range<usize>,
    is_closed: bool,
    occasion_cost: Option<f64>,
    hours: Option<f64>,
});
implements!(CalendarEntry: Debug, Clone, Default, PartialEq, Send, Sync);
signatures! {
    CalendarEntry::new: fn(Range<usize>) -> CalendarEntry;
}

open_struct!(Group {
    name: String,
    setup_cost: f64,
});
implements!(Group: Debug, Clone, PartialEq, Send, Sync);

fn group_new(name: impl Into<String>, setup_cost: f64) -> Group {
    Group::new(name, setup_cost)
}

open_struct!(Site {
    hours: Option<f64>,
    calendar: Vec<CalendarEntry>,
    groups: Vec<Group>,
    budgets: Vec<Budget>,
});
implements!(Site: Debug, Clone, Default, PartialEq, Send, Sync);

open_enum!(End { Continue, Stop });
implements!(End: Debug, Clone, Copy, Default, PartialEq, Eq, Send, Sync);

open_struct!(Invalid {
    part: Option<usize>,
    field: &'static str,
    reason: String,
});
implements!(Invalid: Debug, Clone, PartialEq, Eq, Error, Display, Send, Sync);

open_struct!(Settings {
    horizon: usize,
    occasion_cost: f64,
    discount_rate: f64,
    end: End,
});
implements!(Settings: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Settings::new: fn(usize, f64) -> Settings;
    Settings::problems: fn(&Settings) -> Vec<Invalid>;
}

implements!(Unit: Debug, Clone, PartialEq, Send, Sync);
signatures! {
    Unit::needs_stop: fn(&Unit, Action) -> bool;
    Unit::outlays: fn(&Unit, &Plan) -> Vec<Outlay>;
    Unit::stops: fn(&Unit, &Plan) -> Vec<Step>;
    Unit::budget_spending: fn(&Unit, &[Outlay]) -> Vec<f64>;
    Unit::new: fn(Vec<Part>, Settings) -> Result<Unit, Vec<Invalid>>;
    Unit::on_site: fn(Vec<Part>, Settings, Arc<Site>) -> Result<Unit, Vec<Invalid>>;
    Unit::with_commitments: fn(Unit, Plan, Plan) -> Unit;
    Unit::fixed: fn(&Unit) -> &Plan;
    Unit::forbidden: fn(&Unit) -> &Plan;
    Unit::parts: fn(&Unit) -> &[Part];
    Unit::settings: fn(&Unit) -> &Settings;
    Unit::horizon: fn(&Unit) -> usize;
    Unit::discount: fn(&Unit) -> Discount;
    Unit::occasion_cost: fn(&Unit, Step) -> f64;
    Unit::is_closed: fn(&Unit, Step) -> bool;
    Unit::hours: fn(&Unit, Step) -> f64;
    Unit::site: fn(&Unit) -> &Site;
}

fn unit_budgets(this: &Unit) -> impl Iterator<Item = (usize, &Budget)> {
    Unit::budgets(this)
}

open_struct!(Warning {
    part: usize,
    message: String,
});
implements!(Warning: Debug, Clone, PartialEq, Eq, Send, Sync);
