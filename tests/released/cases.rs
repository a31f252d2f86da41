//! The stored cases open whole, and can be recorded onto again.

use std::fs;

use opportune_deterioration::WearLaw;
use opportune_model::{Event, Model, Part, Unit};
use opportune_solver::{Options, solve};
use opportune_tables::{Case, Overrides, read_case};

use crate::desk::{Desk, assert_close};
use crate::expected::{
    assert_same_parts, assert_same_unit, case_parts, case_unit, fleet_unit, found_in, north_parts,
    one_step_on, record, recorded_parts, south_parts,
};

const RECORD: &str = "--previous plans/case.csv --results inputs/case-results.csv --record";

#[track_caller]
fn assert_first_dates(case: &Case, dates: [&str; 3]) {
    assert_eq!([0, 1, 2].map(|step| case.clock().label(step)), dates);
}

/// The program must find the optimum that the library finds for `unit`, whatever that now is.
#[track_caller]
fn assert_program_reads(desk: &Desk, case: &str, unit: Unit) {
    let mut options = Options::default();
    options.gap = 1e-9;
    let optimum = solve(&Model::new(unit), &options).unwrap().cost.total();
    let plan = desk.json(&format!("plan {case} --formulation interval --gap 1e-9"));
    assert_close(plan["cost"]["total"].as_f64().unwrap(), optimum, 1e-7);
}

#[test]
fn the_case_opens_whole_as_a_folder_and_as_a_workbook() {
    let desk = Desk::new();
    for name in ["case", "case.xlsx"] {
        let case = desk.case(name);
        let unit = case_unit(case_parts(), 0);
        assert_same_unit(case.unit(), &unit);
        assert_first_dates(&case, ["2027-01-31", "2027-02-28", "2027-03-31"]);
        assert_eq!(case.currency(), Some("EUR"));
        assert_program_reads(&desk, name, unit);
    }
}

#[test]
fn check_shows_every_part_with_its_history() {
    let desk = Desk::new();
    for name in ["case", "case.xlsx"] {
        let checked = desk.json(&format!("check {name}"));
        assert_eq!(checked["valid"], true);
        let mut lines = Vec::new();
        for part in checked["components"].as_array().unwrap() {
            let keys = ["component", "model", "age", "last_state", "last_seen_step"];
            lines.push(
                keys.map(|key| part[key].to_string())
                    .join(" ")
                    .replace('"', ""),
            );
        }
        let expected = [
            "seal fixed 2 1 -2",
            "gasket fixed 0 1 0",
            "bearing weibull 4 1 -4",
            "gearbox stages 20 3 -3",
            "valve markov 9 2 -1",
            "liner gamma 5 1 -5",
            "coating normal 12 1 -12",
        ];
        assert_eq!(lines, expected);
    }
}

#[test]
fn the_example_workbook_opens_as_its_folder_does() {
    let desk = Desk::new();
    let workbook = desk.case("example/turbine.xlsx");
    let folder = desk.case("example/turbine");
    assert_same_unit(workbook.unit(), folder.unit());
    assert_first_dates(&workbook, ["2027-01-01", "2027-04-01", "2027-07-01"]);
    assert_eq!(workbook.currency(), Some("EUR"));
    assert_eq!(workbook.unit().parts().len(), 6);
    assert_eq!(workbook.unit().site().budgets.len(), 8);

    let from_workbook = desk.json("check example/turbine.xlsx");
    let from_folder = desk.json("check example/turbine");
    for key in ["components", "site_rules"] {
        assert_eq!(from_workbook[key], from_folder[key]);
    }
}

#[test]
fn the_fleet_opens_whole() {
    let desk = Desk::new();
    let fleet = desk.fleet("fleet");
    assert_eq!(fleet.cases().len(), 2);
    assert_eq!(fleet.clock().number(0), 100);
    let units = [("north", north_parts()), ("south", south_parts())];
    for (case, (name, parts)) in fleet.cases().iter().zip(units) {
        let unit = fleet_unit(parts, 0);
        assert_eq!(case.name(), Some(name));
        assert_same_unit(case.unit(), &unit);
        assert_program_reads(&desk, &format!("fleet --unit {name}"), unit);
    }
}

/// The part of `stored/regional`, whose name, price and date are right only under its settings.
fn regional_part() -> Part {
    let mut seal = Part::new("těsnění", WearLaw::fixed(24).unwrap(), 1250.0);
    seal.history = vec![record(11, Event::Replaced)];
    seal
}

#[test]
fn regional_files_open_whole() {
    let desk = Desk::new();
    let components = fs::read(desk.path("regional/components.csv")).unwrap();
    assert!(components.ends_with(b"\r\n"), "line ends were converted");
    assert_same_parts(desk.case("regional").unit().parts(), &[regional_part()]);
    let checked = desk.json("check regional");
    assert_eq!(checked["components"][0]["component"], "těsnění");
    assert_eq!(checked["components"][0]["age"], 11);
}

#[test]
fn a_fitted_part_opens_whole() {
    let desk = Desk::new();
    let mut overrides = Overrides::default();
    overrides.horizon = Some("12".into());
    overrides.occasion_cost = Some("20".into());
    let case = read_case(&desk.path("fitted"), &overrides).unwrap();
    let [pad] = case.unit().parts() else {
        panic!("there is one part");
    };
    assert_eq!(pad.name, "pad");
    assert_eq!(pad.state_labels, ["11 or more", "9 to 11", "below 9"]);
    assert_eq!(pad.replace_cost, 30.0);
    assert_eq!(pad.failure_cost, 400.0);
    assert_eq!(pad.inspect_cost, Some(2.0));
    let WearLaw::Markov { matrix, .. } = &pad.law else {
        panic!("the law is markov");
    };
    let chances = [
        0.733476, 0.252546, 0.013978, 0.0, 0.901855, 0.098145, 0.0, 0.0, 1.0,
    ];
    assert_eq!(matrix.len(), chances.len());
    for (&found, expected) in matrix.iter().zip(chances) {
        assert_close(found, expected, 1e-6);
    }
    let checked = desk.json("check fitted --horizon 12 --occasion-cost 20");
    assert_eq!(checked["components"][0]["model"], "markov");
}

#[test]
fn the_recorded_case_opens_whole() {
    let desk = Desk::new();
    let case = desk.case("recorded");
    let unit = case_unit(recorded_parts(), 1);
    assert_same_unit(case.unit(), &unit);
    assert_first_dates(&case, ["2027-02-28", "2027-03-31", "2027-04-30"]);
    assert_program_reads(&desk, "recorded", unit);
}

#[test]
fn a_recording_that_was_cut_short_reads_as_finished_and_can_be_finished() {
    let desk = Desk::new();
    let journal = desk.path("case/unfinished-record.toml");
    fs::copy(desk.path("unfinished-record.toml"), &journal).unwrap();
    assert_same_unit(desk.case("case").unit(), &case_unit(recorded_parts(), 1));

    desk.json(&format!("replan case {RECORD}"));
    assert!(!journal.exists());
    assert_same_parts(desk.case("case").unit().parts(), &recorded_parts());
}

#[test]
fn recording_means_what_it_meant() {
    let desk = Desk::new();
    desk.json(&format!("replan case {RECORD}"));
    let case = desk.case("case");
    assert_same_parts(case.unit().parts(), &recorded_parts());
    assert_first_dates(&case, ["2027-02-28", "2027-03-31", "2027-04-30"]);
    assert_eq!(case.unit().horizon(), 11);
}

#[test]
fn the_recorded_case_can_be_recorded_onto_again() {
    let desk = Desk::new();
    desk.write(
        "march.csv",
        "component,date,event,state\ngearbox,2027-02-28,replaced,\nbearing,2027-03-31,failed,\n",
    );
    desk.json("replan recorded --previous plans/recorded.csv --results march.csv --record");

    let mut parts = one_step_on(recorded_parts());
    parts[2].history.push(record(0, Event::Failed));
    parts[3].history.push(record(1, Event::Replaced));
    let case = desk.case("recorded");
    assert_same_parts(case.unit().parts(), &parts);
    assert_first_dates(&case, ["2027-03-31", "2027-04-30", "2027-05-31"]);
    assert_eq!(case.unit().horizon(), 10);
}

#[test]
fn the_fleet_can_be_recorded_onto() {
    let desk = Desk::new();
    desk.json(
        "replan fleet --previous plans/fleet.csv --results inputs/fleet-results.csv --record",
    );

    let mut north = one_step_on(north_parts());
    north[0].history.push(record(0, Event::Replaced));
    north[1].history.push(record(0, found_in(2)));
    let south = one_step_on(south_parts());
    let fleet = desk.fleet("fleet");
    assert_eq!(fleet.clock().number(0), 101);
    assert_same_unit(fleet.cases()[0].unit(), &fleet_unit(north, 1));
    assert_same_unit(fleet.cases()[1].unit(), &fleet_unit(south, 1));
}

#[test]
fn regional_files_can_be_recorded_onto() {
    let desk = Desk::new();
    desk.write(
        "plan.csv",
        "date;component;action\n2027-02-01;těsnění;replace\n",
    );
    desk.write(
        "done.csv",
        "date;component;event\n2027-02-01;těsnění;replaced\n",
    );
    desk.json("replan regional --previous plan.csv --results done.csv --record");

    let mut parts = one_step_on(vec![regional_part()]);
    parts[0].history.push(record(0, Event::Replaced));
    assert_same_parts(desk.case("regional").unit().parts(), &parts);
}
