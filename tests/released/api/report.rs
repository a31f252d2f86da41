//! Every documented item of `opportune_report`.

use std::fmt::Debug;

use opportune_deterioration::LawError;
use opportune_deterioration::fit::{LifetimeFit, StateFit, WearFit};
use opportune_model::{Conflict, Cost, Model, Violation, Warning};
use opportune_policy::age::Study;
use opportune_policy::inspection::Comparison;
use opportune_policy::standalone::Advice;
use opportune_policy::whatif::{Analysis, Inputs};
use opportune_report::{
    Detail, FittedPart, NoPlan, Output, Reaction, SweptInput, UnitPlan, UnitReplan, Units,
    age_study, broken_rules, check, coefficient_count, coefficients, compare, examples,
    inspection_study, lifetimes_fit, no_plan, plan, policy, problems, replan, simulate,
    simulate_long_run, stages_study, states_fit, sweep, wear_fit, whatif_study,
};
use opportune_simulation::{
    AdaptiveReplan, LongRunCost, PlanTotals, Replan, Review, Simulation, SweepPoint,
};
use opportune_solver::{AdaptivePlan, Solution};
use opportune_tables::{Case, Diagnostic, Diagnostics, Inventory, RecordUnit, StepSize};

signatures! {
    check: fn(&Units<'_>) -> Output;
    problems: fn(&Diagnostics) -> Output;
    coefficient_count: fn(&Model, &[usize], usize) -> usize;
    coefficients: fn(&Case, &Model, &[usize], usize) -> Output;
    compare: fn(&Units<'_>, &[PlanTotals], &[String], &[Option<String>]) -> Output;
    examples: fn(&[(&str, &str)]) -> Output;
    lifetimes_fit: fn(&LifetimeFit, &FittedPart) -> Result<Output, LawError>;
    states_fit: fn(&StateFit, &[String], &FittedPart) -> Result<Output, LawError>;
    wear_fit: fn(&WearFit, usize, &FittedPart) -> Result<Output, LawError>;
    no_plan: fn(&Units<'_>) -> Option<Output>;
    plan: fn(&Units<'_>, Vec<UnitPlan>) -> Output;
    policy: fn(&Inventory, &[Advice]) -> Output;
    replan: fn(&Units<'_>, Vec<UnitReplan>) -> Output;
    broken_rules: fn(&Units<'_>, &[Vec<Violation>]) -> Vec<String>;
    simulate: fn(&Units<'_>, Reaction, &Simulation, &[Option<Cost>]) -> Output;
    simulate_long_run: fn(&Units<'_>, Reaction, &LongRunCost) -> Output;
    sweep: fn(&Units<'_>, UnitPlan, &SweptInput, &[SweepPoint]) -> Output;
    age_study: fn(&Study, &opportune_policy::age::Solution) -> Output;
    inspection_study: fn(&opportune_policy::inspection::Study, &Comparison) -> Output;
    stages_study:
        fn(&opportune_policy::stages::Study, &opportune_policy::stages::Solution) -> Output;
    whatif_study: fn(&Inputs, &Analysis) -> Output;
}

open_struct!(FittedPart {
    name: String,
    replace_cost: Option<f64>,
    failure_cost: Option<f64>,
    inspect_cost: Option<f64>,
});
implements!(FittedPart: Debug, Clone, Send, Sync);
signatures! {
    FittedPart::new: fn(String, Option<RecordUnit>, Option<StepSize>) -> Option<FittedPart>;
    FittedPart::case_files: fn(&FittedPart, &str) -> Vec<String>;
    FittedPart::was_written: fn(&FittedPart, &str, &str, &str) -> bool;
}

open_enum!(NoPlan {
    Infeasible(value: Conflict),
    OutOfTime,
    Unsuitable(value: String),
});
implements!(NoPlan: Debug, Clone, PartialEq, Send, Sync);

exhaustive_enum!(Detail { Brief, Full });
implements!(Detail: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

implements!(Output: Clone, Debug, Send, Sync);
signatures! {
    Output::text: fn(&Output, Detail) -> String;
    Output::html: fn(&Output) -> String;
    Output::json: fn(&Output) -> String;
    Output::csv: fn(&Output) -> String;
    Output::warnings: fn(&Output) -> &[String];
    Output::files: fn(&Output) -> Vec<(String, Vec<u8>)>;
}

fn output_with_warnings(this: Output, warnings: impl IntoIterator<Item = String>) -> Output {
    Output::with_warnings(this, warnings)
}

implements!(UnitPlan: Debug, Clone, Send, Sync);
signatures! {
    UnitPlan::new: fn(&Case, &Model, &Solution) -> UnitPlan;
    UnitPlan::adaptive: fn(&Case, AdaptivePlan, bool) -> UnitPlan;
}

implements!(UnitReplan: Debug, Clone, Send, Sync);
signatures! {
    UnitReplan::new: fn(&Case, &Model, &Review, Replan) -> UnitReplan;
    UnitReplan::adaptive: fn(&Case, &Review, AdaptiveReplan, bool) -> UnitReplan;
    UnitReplan::kept: fn(&Case, &Model, &Review) -> UnitReplan;
}

open_enum!(Reaction {
    None,
    Rules,
    Replan,
    AdaptiveRules,
    AdaptiveReplan,
});
implements!(Reaction: Debug, Clone, Copy, PartialEq, Eq, Send, Sync);

open_struct!(SweptInput {
    name: String,
    measure: String,
    is_relative: bool,
    values: Vec<f64>,
});
implements!(SweptInput: Debug, Clone, Default, Send, Sync);

implements!(Units<'a>: Debug, Send, Sync);
signatures! {
    Units::new: fn(&'a [Diagnostic]) -> Units<'a>;
    Units::add: fn(&mut Units<'a>, &'a Case, Vec<Warning>, Option<NoPlan>);
    Units::lacks_only_unsuitable: fn(&Units<'a>) -> bool;
}

fn units_add_remarks<'a>(
    this: &mut Units<'a>,
    remarks: impl IntoIterator<Item = Vec<(usize, String)>>,
) {
    Units::add_remarks(this, remarks)
}
