//! Cases as workbooks, from `example` to `replan`.

use std::fs;

use crate::program::{Desk, assert_contains};

#[test]
fn every_example_is_the_same_case_as_a_workbook() {
    let desk = Desk::new();
    let list = desk.json("example");
    let names = list["examples"]
        .as_array()
        .unwrap()
        .iter()
        .map(|example| example["name"].as_str().unwrap());
    for name in names.filter(|&name| name != "studies") {
        desk.run(&format!("example {name} {name}.xlsx")).success();
        assert_eq!(
            desk.json(&format!("check {name}.xlsx")),
            desk.json(&format!("check @data/{name}"))
        );
        let policies = |case: String| {
            let mut result = desk.json(&format!("policy {case}"));
            // A warning names its file or its sheet.
            let warnings = result["warnings"].take();
            (result, warnings.as_array().map(Vec::len))
        };
        // No weld has a policy of its own, since its inspections can be wrong.
        if name != "welds" {
            assert_eq!(
                policies(format!("{name}.xlsx")),
                policies(format!("@data/{name}"))
            );
        }
        let plan = |case: String| {
            desk.run(&format!(
                "plan {case} --time-limit 1000 --gap 0.05 --format csv"
            ))
            .success()
            .out
        };
        assert_eq!(
            plan(format!("{name}.xlsx")),
            plan(format!("@data/{name}")),
            "{name}"
        );
    }
    desk.run("example studies studies.xlsx")
        .refusal(&["not a case"]);
}

#[test]
fn an_example_never_overwrites_a_workbook() {
    let desk = Desk::new();
    desk.write("mine.xlsx", "mine");
    desk.run("example bridge mine.xlsx")
        .refusal(&["mine.xlsx exists already"]);
    assert_eq!(desk.read("mine.xlsx"), "mine");
}

#[test]
fn recording_leaves_a_workbook_alone_and_loses_nothing_beside_it() {
    let desk = Desk::new();
    desk.run("example four-states pump.xlsx").success();
    desk.run("example four-states pump").success();
    desk.run("plan pump --out old").success();
    let part = desk
        .read("pump/components.csv")
        .lines()
        .nth(1)
        .unwrap()
        .split(',')
        .next()
        .unwrap()
        .to_owned();
    desk.write(
        "found.csv",
        &format!("component,step,event\n{part},2,replaced\n"),
    );
    let replan = |case: &str| format!("replan {case} --previous old/plan.csv --results found.csv");
    let (from_sheets, from_files) = (desk.json(&replan("pump.xlsx")), desk.json(&replan("pump")));
    for key in ["actions", "cost", "changes", "previous_cost"] {
        assert_eq!(from_sheets[key], from_files[key]);
    }

    let workbook = fs::read(desk.path("pump.xlsx")).unwrap();
    desk.write("pump-new-history.csv", "mine");
    desk.run(&replan("pump --record")).success();
    let recorded = desk.read("pump/history.csv");
    let expected = format!(
        "{}\n{}\n",
        recorded.lines().next().unwrap(),
        recorded.lines().last().unwrap()
    );
    for _ in 0..2 {
        let run = desk.run(&replan("pump.xlsx --record")).success();
        assert_contains(
            &run.err,
            &[
                "pump.xlsx was not changed",
                "pump-new-history-2.csv",
                "set start to 2",
                "set horizon to 18",
            ],
        );
        assert_eq!(desk.read("pump-new-history-2.csv"), expected);
        assert_contains(
            &desk.read("pump-changes.csv"),
            &["case,,start,2", "case,2,horizon,18"],
        );
    }
    assert_eq!(fs::read(desk.path("pump.xlsx")).unwrap(), workbook);
    assert_eq!(desk.read("pump-new-history.csv"), "mine");
    assert!(
        !desk.path("pump-new-history-3.csv").exists() && !desk.path("pump-changes-2.csv").exists()
    );
}
