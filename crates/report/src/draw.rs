//! The [`Output`] for the result of each workflow of [`opportune`].
//!
//! A function that gives an `Option` gives `None` if no unit has a plan. [`no_plan()`] tells of the
//! units that have none. A page shows the saving and the risks if the result has an appraisal.

use std::sync::Arc;

use opportune::{
    Appraisal, Check, Coefficients, Comparison, Diagnostic, Findings, LimitSweep, Plans, Policies,
    Replans, Sharing, Simulated, Studied, Sweep, UnitOutcome,
};
use opportune_simulation::{LongRunCost, Simulation};

use crate::base::flags::Flags;
use crate::render::output::Output;
use crate::results::compare::output::Contenders;
use crate::results::plan::frame::Frame;
use crate::results::simulate::planner::{Planner, plan_warnings};
use crate::results::study::age::age_study;
use crate::results::study::inspection::output::inspection_study;
use crate::results::study::stages::output::stages_study;
use crate::results::study::whatif::output::whatif_study;
use crate::results::{self, simulate};
use crate::sections::no_plan;
use crate::sections::units::{Member, Units, remarks};

pub use crate::results::fit::files::{fit_case_files, fit_wrote, log_fit_wrote};
pub use crate::results::fit::lifetimes::weibull_fit;
pub use crate::results::fit::log::output::log_fit;
pub use crate::results::fit::states::markov_fit;
pub use crate::results::fit::wear::gamma_fit;

/// Why some of a result's `outcomes` have no plan, if any has none. The `notes` are the result's.
pub fn no_plan<T>(outcomes: &[UnitOutcome<T>], notes: &[Diagnostic]) -> Option<Output> {
    if outcomes.iter().all(|outcome| outcome.result.is_ok()) {
        return None;
    }
    let mut units = Units::new(notes.to_vec());
    for outcome in outcomes {
        units.add(Member::of(outcome));
    }
    no_plan::output(&units)
}

/// A case as it was understood.
pub fn check(check: Check) -> Output {
    let mut units = Units::new(check.notes);
    units.add_all(check.units);
    results::check::output(&units)
}

/// The details of one unit's plan, or the summary of a fleet's.
pub fn plans(result: Plans) -> Option<Output> {
    let mut units = Units::new(result.notes);
    let plans = units.add_all(result.units);
    if plans.is_empty() {
        return None;
    }
    let mut frame = frame(result.appraisal, result.sharing);
    frame.uncertainty = result.uncertainty;
    Some(results::plan::output::output(&units, plans, &frame))
}

/// New plans, and how they differ from the previous ones.
pub fn replans(result: Replans) -> Option<Output> {
    let mut units = Units::new(result.notes);
    let replans = units.add_all(result.units);
    if replans.is_empty() {
        return None;
    }
    let output =
        results::replan::output::output(&units, replans, frame(result.appraisal, result.sharing));
    Some(output.with_warnings(result.table_notes.iter().map(Flags::line)))
}

/// A plan, and how it holds up as one input changes.
pub fn sweep(result: Sweep) -> Option<Output> {
    let mut units = Units::new(result.base.notes);
    let base = units.add_all(result.base.units).pop()?;
    let frame = frame(result.base.appraisal, None);
    Some(results::sweep::output(
        &units,
        base,
        &frame,
        &result.input,
        &result.points,
    ))
}

/// A fleet's plan, and what more or less of a shared limit would bring. The levels are shown even if
/// the case as it is has no plan.
pub fn limit_sweep(result: LimitSweep) -> Output {
    let case = result.base.units[0].case.clone();
    let no_plan = no_plan(&result.base.units, &result.base.notes);
    // Why there is none is told apart, after the output.
    let no_plan = no_plan.map(|mut output| {
        output.document.blocks.clear();
        output
    });
    let base = plans(result.base).or(no_plan);
    results::limit_sweep::output(base, &case, &result.input, &result.levels)
}

fn frame(appraisal: Option<Appraisal>, sharing: Option<Sharing>) -> Frame {
    let mut frame = Frame::new(Arc::new(move |_| appraisal.clone()));
    frame.sharing = sharing;
    frame
}

/// Plans side by side.
pub fn comparison(result: Comparison) -> Option<Output> {
    let mut units = Units::new(result.notes);
    let compared = units.add_all(result.units);
    if compared.is_empty() {
        return None;
    }
    units.add_remarks(compared.iter().map(|unit| remarks(&unit.warnings)));
    let tables = result.tables.iter().map(|path| path.display().to_string());
    let practice = result
        .has_practice
        .then(|| results::compare::row::PRACTICE.to_owned());
    let names: Vec<_> = tables.chain(practice).collect();
    let no_adaptive: Vec<_> = compared
        .iter()
        .map(|unit| Some(unit.no_adaptive.as_ref()?.worded(&Flags)))
        .collect();
    let plans = Contenders {
        totals: &result.plans,
        names: &names,
        no_adaptive: &no_adaptive,
        has_one_basis: result.has_one_basis,
    };
    let output = results::compare::output::output(&units, &plans);
    Some(output.with_warnings(result.table_notes.iter().map(Flags::line)))
}

/// What a plan cost over the horizon, in many runs.
pub fn simulation(result: Simulated<Simulation>) -> Option<Output> {
    let followed = result
        .units
        .iter()
        .filter_map(|unit| unit.result.as_ref().ok());
    let estimates: Vec<_> = followed.map(|plan| plan.cost).collect();
    let together = result.together.clone();
    simulated(result, |units, planner, sum| {
        simulate::runs::output(units, planner, sum, &estimates, together.as_ref())
    })
}

/// What a plan cost per step in the long run.
pub fn long_run(result: Simulated<LongRunCost>) -> Option<Output> {
    simulated(result, simulate::long_run::output)
}

fn simulated<T>(
    result: Simulated<T>,
    draw: impl FnOnce(&Units, Planner, &T) -> Output,
) -> Option<Output> {
    let mut units = Units::new(result.notes);
    let followed = units.add_all(result.units);
    units.add_remarks(followed.iter().map(|plan| remarks(&plan.warnings)));
    let planner = Planner {
        reaction: result.reaction,
        is_adaptive: followed.iter().any(|plan| plan.is_adaptive),
    };
    let output = draw(&units, planner, &result.sum?)
        .with_warnings(result.table_notes.iter().map(Flags::line))
        .with_warnings(plan_warnings(&units, followed));
    Some(output)
}

/// The chances, risks and inspection gains behind a plan.
pub fn coefficients(result: Coefficients) -> Output {
    let mut units = Units::new(result.notes);
    units.add(Member::new(result.case, None, remarks(&result.warnings)));
    results::coefficients::output(&units, &result.parts)
}

/// The best policy of each part on its own.
pub fn policies(result: &Policies) -> Output {
    results::policy::output::policy(&result.inventory, &result.advice)
}

/// What a study found; `None` for a kind of study that is newer than this crate.
pub fn study(studied: &Studied) -> Option<Output> {
    let output = match &studied.findings {
        Findings::Inspection { study, result, .. } => inspection_study(study, result),
        Findings::Stages { study, result, .. } => stages_study(study, result),
        Findings::WhatIf { study, result, .. } => whatif_study(study.inputs(), result),
        Findings::Age { study, result, .. } => age_study(study, result),
        _ => return None,
    };
    Some(output.with_warnings(studied.notes.iter().map(Flags::line)))
}
