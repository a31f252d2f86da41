//! Plans side by side.

use opportune::simulation::Source;
use opportune::{CompareRequest, Error, PlanKind, Status};

use crate::cases::{Folder, assert_close, expected, read, reference, result};

#[test]
fn the_reference_plan_costs_the_same_as_the_optimum() {
    let mut request = CompareRequest::default();
    request.plans.push(reference("site-rules/optimal-plan.csv"));
    request.kind = PlanKind::Dated;
    request.sample.runs = Some(20);
    let comparison = opportune::compare(&read(reference("site-rules")), &request).unwrap();
    let [own, optimum, ..] = &comparison.plans[..] else {
        panic!("{comparison:?}");
    };
    assert_eq!(own.source, Source::User(0));
    assert_eq!(optimum.source, Source::Optimum(Status::Optimal));
    assert_close(own.cost.total(), expected("site-rules", "/cost/total"));
    assert_close(own.difference, 0.0);
    assert_eq!(own.simulated.unwrap().runs, 20);
}

#[test]
fn a_fleet_is_summed_over_the_units_that_have_a_plan() {
    let folder = Folder::with_crane();
    // The pump's parts get a stop each, which costs 20 more.
    let plan = "unit,step,component,action\npump,6,seal,replace\npump,8,belt,replace\n\
                fan,4,rotor,replace\nfan,8,rotor,replace";
    let mut request = CompareRequest::default();
    request.plans.push(folder.write("mine.csv", plan));
    let comparison = opportune::compare(&folder.read(), &request).unwrap();
    assert_eq!(comparison.plans[0].cost.total(), 108.0);
    assert_eq!(comparison.plans[0].difference, 20.0);
    assert_eq!(comparison.plans[1].cost.total(), 88.0);
    assert_eq!(result(&comparison.units[0]).warnings, []);
    assert!(comparison.units[2].result.is_err());
    assert!(comparison.inputs.contains(&request.plans[0]));
}

#[test]
fn the_problems_of_all_tables_come_together() {
    let folder = Folder::pump_and_fan();
    let mut request = CompareRequest::default();
    for name in ["one.csv", "two.csv"] {
        request
            .plans
            .push(folder.write(name, "unit,step,component,action\nfan,4,nope,replace"));
    }
    let outcome = opportune::compare(&folder.read(), &request);
    assert!(matches!(outcome, Err(Error::Input(readings)) if readings.len() == 2));
}
