//! Planning again, and recording.

use opportune::{Error, PreviousCost, ReplanRequest, Replans, Step};

use crate::cases::{Folder, refusal, result};

const PREVIOUS: &str = "unit,step,component,action\npump,6,seal,replace\npump,6,belt,replace\n\
                        fan,4,rotor,replace\nfan,8,rotor,replace\n";

/// The rotor is replaced a step early. It still needs two more replacements.
const EARLY_ROTOR: &str = "unit,component,step,event\nfan,rotor,3,replaced";

fn replan(folder: &Folder, results: &str, request: &ReplanRequest) -> Result<Replans, Error> {
    let previous = folder.write("previous.csv", PREVIOUS);
    opportune::replan(
        folder.case(),
        previous,
        folder.write("results.csv", results),
        request,
    )
}

fn start(folder: &Folder) -> i64 {
    folder.read().clock().number(0)
}

#[test]
fn only_the_unit_with_news_is_solved_again() {
    let replans = replan(
        &Folder::pump_and_fan(),
        EARLY_ROTOR,
        &ReplanRequest::default(),
    )
    .unwrap();
    let pump = result(&replans.units[0]);
    assert_eq!(pump.previous, PreviousCost::Kept);
    assert_eq!(pump.plan.cost.total(), 28.0);
    assert!(pump.plan.proof.is_none() && pump.changes.is_empty());

    let fan = result(&replans.units[1]);
    assert_eq!(fan.plan.case.clock().number(0), 3);
    assert_eq!(fan.plan.cost.total(), 60.0);
    assert!(matches!(&fan.previous, PreviousCost::Priced(price) if price.cost.total() == 60.0));
    assert!(replans.recording.is_none());
}

#[test]
fn work_that_is_not_reported_is_overdue() {
    let mut request = ReplanRequest::default();
    request.unit = Some("fan".into());
    request.at = Some("5".into());
    let replans = replan(
        &Folder::pump_and_fan(),
        "unit,component,step,event",
        &request,
    )
    .unwrap();
    let fan = result(&replans.units[0]);
    assert_eq!(fan.review.unreported.len(), 1);
    assert_eq!(fan.plan.cost.total(), 60.0);
    assert!(fan.changes.iter().any(|change| change.to == Some(Step(0))));
    assert!(matches!(&fan.previous, PreviousCost::Priced(price) if !price.violations.is_empty()));
}

#[test]
fn work_that_is_assumed_done_is_not_planned_again() {
    let mut request = ReplanRequest::default();
    request.unit = Some("fan".into());
    request.at = Some("5".into());
    request.assume_done = true;
    let replans = replan(
        &Folder::pump_and_fan(),
        "unit,component,step,event",
        &request,
    )
    .unwrap();
    let [fan] = &replans.units[..] else {
        panic!("{replans:?}");
    };
    assert_eq!(result(fan).review.assumed.len(), 1);
    assert_eq!(result(fan).plan.cost.total(), 30.0);
    assert_eq!(result(fan).changes, []);
}

#[test]
fn a_case_changes_only_when_its_recording_is_written() {
    let folder = Folder::pump_and_fan();
    let mut request = ReplanRequest::default();
    request.record = true;
    let recording = replan(&folder, EARLY_ROTOR, &request)
        .unwrap()
        .recording
        .unwrap();
    assert_eq!(start(&folder), 0);
    recording.write().unwrap();
    assert_eq!(start(&folder), 3);
    assert_eq!(folder.read().cases()[1].unit().parts()[0].history.len(), 1);
}

#[test]
fn nothing_can_be_recorded_while_a_unit_has_no_plan() {
    let mut request = ReplanRequest::default();
    request.record = true;
    let replans = replan(&Folder::with_crane(), EARLY_ROTOR, &request).unwrap();
    assert!(replans.units[1].result.is_ok() && replans.units[2].result.is_err());
    assert!(replans.recording.is_none());
}

#[test]
fn options_that_conflict_are_refused() {
    let folder = Folder::pump_and_fan();
    let mut request = ReplanRequest::default();
    request.record = true;
    request.unit = Some("fan".into());
    assert!(refusal(replan(&folder, EARLY_ROTOR, &request)).contains("option `unit`"));

    let mut request = ReplanRequest::default();
    request.change_cost = f64::NAN;
    assert!(refusal(replan(&folder, EARLY_ROTOR, &request)).contains("option `change_cost`"));
}
