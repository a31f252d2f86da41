//! The plans that the release wrote read back with every action.

use std::collections::BTreeSet;
use std::fs;

use opportune_model::Plan;
use opportune_tables::{Case, read_plan, read_plans};

use crate::desk::Desk;

/// One row of a plan. `unit` is empty if the case names none.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Work {
    unit: String,
    step: i64,
    component: String,
    action: String,
}

/// The rows of a stored CSV file, which has no quotes, read without the library.
fn stored_work(desk: &Desk, plan: &str) -> BTreeSet<Work> {
    let text = fs::read_to_string(desk.path(plan).with_extension("csv")).unwrap();
    let mut lines = text.lines();
    let header: Vec<_> = lines.next().unwrap().split(',').collect();
    let mut work = BTreeSet::new();
    for line in lines {
        work.insert(Work {
            unit: cell(&header, line, "unit"),
            step: cell(&header, line, "step").parse().unwrap(),
            component: cell(&header, line, "component"),
            action: cell(&header, line, "action"),
        });
    }
    assert!(!work.is_empty());
    work
}

fn cell(header: &[&str], line: &str, column: &str) -> String {
    let position = header.iter().position(|name| *name == column);
    let text = position.and_then(|position| line.split(',').nth(position));
    text.unwrap_or_default().to_owned()
}

fn work_of(case: &Case, plan: &Plan) -> BTreeSet<Work> {
    let mut work = BTreeSet::new();
    for action in plan.actions() {
        work.insert(Work {
            unit: case.name().unwrap_or_default().to_owned(),
            step: case.clock().number(action.step.0 as i64),
            component: case.unit().parts()[action.part].name.clone(),
            action: action.kind.name().to_owned(),
        });
    }
    work
}

#[track_caller]
fn assert_reads_back(case: &str, plan: &str) {
    let desk = Desk::new();
    let stored = stored_work(&desk, plan);

    let fleet = desk.fleet(case);
    let (plans, _) = read_plans(&desk.path(plan), &fleet).unwrap();
    let mut read = BTreeSet::new();
    for (unit, plan) in fleet.cases().iter().zip(&plans) {
        read.extend(work_of(unit, plan));
    }
    assert_eq!(read, stored);
    if let [unit] = fleet.cases() {
        assert_eq!(read_plan(&desk.path(plan), unit).unwrap().0, plans[0]);
    }

    // Given as fixed work, each row must come out again in the program's own plan.
    let planned = desk.json(&format!("plan {case} --fix {plan} --formulation interval"));
    let mut listed = BTreeSet::new();
    for action in planned["actions"].as_array().unwrap() {
        listed.insert(Work {
            unit: action["unit"].as_str().unwrap_or_default().to_owned(),
            step: action["step"].as_i64().unwrap(),
            component: action["component"].as_str().unwrap().to_owned(),
            action: action["action"].as_str().unwrap().to_owned(),
        });
    }
    assert!(listed.is_superset(&stored), "{listed:?}");
}

#[test]
fn a_dated_plan_reads_back() {
    assert_reads_back("case", "plans/case.csv");
    assert_reads_back("pump", "plans/pump.csv");
}

#[test]
fn an_adaptive_plan_reads_back() {
    assert_reads_back("pump", "plans/pump-adaptive.csv");
}

#[test]
fn a_replan_reads_back() {
    assert_reads_back("recorded", "plans/recorded.csv");
}

#[test]
fn the_plan_of_a_fleet_reads_back() {
    assert_reads_back("fleet", "plans/fleet.csv");
    assert_reads_back("inputs/depot", "plans/depot.csv");
}

#[test]
fn the_workbook_of_a_plan_reads_back() {
    assert_reads_back("case.xlsx", "plans/case.xlsx");
    assert_reads_back("fleet", "plans/fleet.xlsx");
}
