//! Reading, checking and planning.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use opportune::model::{Formulation, Rule};
use opportune::{
    CheckRequest, Error, NoPlan, Observer, PlanKind, PlanRequest, Progress, ReadRequest, Status,
    Step,
};

use crate::cases::{Folder, SETTINGS, assert_close, expected, read, reference, refusal, result};

#[test]
fn reading_gives_every_problem_and_names_no_flag() {
    let folder = Folder::new(
        "occasion_cost = 20",
        "component,model,life,replace_cost\na,fixed,5,x",
    );
    let error = opportune::read(folder.case(), &ReadRequest::default()).unwrap_err();
    assert!(matches!(&error, Error::Input(readings) if readings[0].error_count() == 2));
    let text = error.to_string();
    assert!(
        text.contains("option `horizon`") && !text.contains("--"),
        "{text}"
    );
}

#[test]
fn checking_warns_about_the_part_of_the_unit_that_it_concerns() {
    let parts = "unit,component,model,life,replace_cost,inspect_cost\n\
                 pump,seal,fixed,6,5,\nfan,belt,fixed,6,5,\nfan,rotor,fixed,4,10,1";
    let fleet = Folder::new(SETTINGS, parts).read();
    let check = opportune::check(&fleet, &CheckRequest::default()).unwrap();
    assert_eq!(check.units[0].warnings, []);
    let [warning] = &check.units[1].warnings[..] else {
        panic!("{check:?}");
    };
    assert_eq!(warning.part, 1);
    assert!(
        warning
            .message
            .to_string()
            .contains("inspect_cost is not used")
    );
}

#[test]
fn the_reference_cases_give_their_costs() {
    for case in ["four-states", "every-law", "site-rules"] {
        let mut request = PlanRequest::default();
        request.kind = PlanKind::Dated;
        request.solve.time_limit = Some(Duration::from_secs(1000));
        let plans = opportune::plan(&read(reference(case)), &request).unwrap();
        let plan = result(&plans.units[0]);
        assert_close(plan.cost.total(), expected(case, "/cost/total"));
        assert_eq!(plan.proof.unwrap().status, Status::Optimal);
        assert!(plan.adaptive.is_none() && plans.appraisal.is_none());
    }
}

#[test]
fn a_unit_with_parts_to_inspect_gets_an_adaptive_plan() {
    let request = PlanRequest::default();
    let plans = opportune::plan(&read(reference("adaptive-small")), &request).unwrap();
    let plan = result(&plans.units[0]);
    assert_close(plan.cost.total(), expected("adaptive-small", "/cost/total"));
    assert!(plan.adaptive.is_some() && !plan.is_estimated());
    assert!(plan.work().all(|work| work.chance.is_some()));
}

#[test]
fn a_unit_with_no_plan_stands_beside_the_others() {
    let plans = opportune::plan(&Folder::with_crane().read(), &PlanRequest::default()).unwrap();
    let [pump, fan, crane] = &plans.units[..] else {
        panic!("{plans:?}");
    };
    assert_eq!(result(pump).cost.total(), 28.0);
    assert_eq!(
        Vec::from_iter(result(pump).work().map(|work| work.component)),
        ["seal", "belt"]
    );
    assert_eq!(result(fan).cost.total(), 60.0);
    assert_eq!(result(fan).stops, [Step(4), Step(8)]);
    assert_eq!(crane.case.name(), Some("crane"));
    let Err(NoPlan::Infeasible(conflict)) = &crane.result else {
        panic!("{crane:?}");
    };
    assert!(conflict.rules.contains(&Rule::Hours));
}

#[test]
fn one_unit_is_chosen_by_name_and_keeps_its_fixed_work() {
    let folder = Folder::pump_and_fan();
    let mut reading = ReadRequest::default();
    reading.fix = Some(folder.write("fix.csv", "unit,step,component,action\nfan,1,rotor,replace"));
    let fleet = opportune::read(folder.case(), &reading).unwrap();
    let mut request = PlanRequest::default();
    request.unit = Some("fan".into());
    let plans = opportune::plan(&fleet, &request).unwrap();
    assert_eq!(plans.units.len(), 1);
    assert_eq!(result(&plans.units[0]).cost.total(), 90.0);
    assert!(plans.inputs.contains(&reading.fix.unwrap()));

    request.unit = Some("pumpp".into());
    assert!(refusal(opportune::plan(&fleet, &request)).contains("did you mean \"pump\""));
}

#[test]
fn a_gap_out_of_its_range_is_refused() {
    let fleet = Folder::pump_and_fan().read();
    for gap in [-0.1, 1.0, f64::NAN] {
        let mut request = PlanRequest::default();
        request.solve.gap = Some(gap);
        assert!(refusal(opportune::plan(&fleet, &request)).contains("option `gap`"));
    }
}

#[test]
fn a_formulation_that_cannot_take_a_unit_names_the_option() {
    let mut request = PlanRequest::default();
    request.solve.formulation = Some(Formulation::Bohlin);
    let plans = opportune::plan(&read(reference("site-rules")), &request).unwrap();
    let Err(NoPlan::Unsuitable(reason)) = &plans.units[0].result else {
        panic!("{plans:?}");
    };
    assert!(
        reason
            .to_string()
            .ends_with("; use option `formulation` = interval"),
        "{reason}"
    );
}

#[test]
fn an_appraisal_sets_a_fleet_against_the_best_practice() {
    // An overhaul every 6 steps suits the pump. Every 4 steps, it replaces the fan's hub for
    // nothing.
    let parts = "unit,component,model,life,replace_cost\npump,seal,fixed,6,5\npump,belt,fixed,8,3\n\
                 fan,rotor,fixed,4,10\nfan,hub,fixed,20,1";
    let mut request = PlanRequest::default();
    request.appraise = true;
    let plans = opportune::plan(&Folder::new(SETTINGS, parts).read(), &request).unwrap();
    let appraisal = plans.appraisal.unwrap();
    let saving = appraisal.saving.unwrap();
    assert_eq!(saving.cost, 28.0 + 60.0);
    assert_eq!(saving.practice_cost, 28.0 + 62.0);
    assert_eq!(saving.margin, None);
    assert_eq!(appraisal.risks, []);
}

#[test]
fn the_risk_of_a_part_left_alone_follows_its_law() {
    let parts = "component,model,shape,scale,failure,replace_cost,failure_cost\n\
                 valve,weibull,2,10,hidden,1000,1";
    let mut request = PlanRequest::default();
    request.appraise = true;
    let plans = opportune::plan(&Folder::new(SETTINGS, parts).read(), &request).unwrap();
    let risk = &plans.appraisal.unwrap().risks[0];
    assert_eq!(risk.curve.len(), 13);
    for point in &risk.curve {
        assert_close(
            point.chance,
            1.0 - (-(point.step.0 as f64 / 10.0).powi(2)).exp(),
        );
    }
    assert_eq!(risk.peak, risk.curve[12].chance);
}

#[test]
fn an_observer_hears_of_a_search_and_can_interrupt_it() {
    // With no gap allowed, HiGHS needs far longer for this case than a first report takes.
    let mut request = PlanRequest::default();
    request.solve.method = opportune::solver::Method::Highs;
    request.solve.gap = Some(0.0);
    request.solve.time_limit = Some(Duration::from_secs(1000));
    let heard = Arc::new(Mutex::new(None));
    let latest = Arc::clone(&heard);
    let interrupt = Arc::clone(&request.solve.interrupt);
    request.solve.observer = Some(Observer::new(move |progress| {
        *latest.lock().unwrap() = Some(progress);
        interrupt.store(true, Ordering::Relaxed);
    }));

    let plans = opportune::plan(&read(reference("ten-parts-125")), &request).unwrap();
    let plan = result(&plans.units[0]);
    assert_eq!(plan.proof.unwrap().status, Status::Interrupted);
    let Some(Progress::Search {
        time_limit, cost, ..
    }) = *heard.lock().unwrap()
    else {
        panic!("no search was reported");
    };
    // What was left of the limit when the search began.
    assert!((500..=1000).contains(&time_limit.as_secs()));
    assert!(cost >= plan.cost.total() && plan.cost.total() >= 762.0);
}
