//! `policy`.

use std::fmt::Write;

use crate::program::{Desk, assert_contains, number};

const HEADER: &str = "component,model,shape,scale,replace_cost,failure_cost";

#[test]
fn a_table_alone_is_enough() {
    let desk = Desk::new();
    desk.write(
        "parts.csv",
        &format!("{HEADER}\npump,weibull,2.5,1000,1,5\nlamp,weibull,1,1000,1,5"),
    );
    let result = desk.json("policy parts.csv");
    assert_contains(
        &result["warnings"].to_string(),
        &["occasion_cost is not given"],
    );
    let (pump, lamp) = (&result["components"][0], &result["components"][1]);
    assert!(
        pump["policy"] == "age" && (number(&pump["age"]) - 493.04696).abs() < 1e-4,
        "{pump}"
    );
    assert_eq!(pump["runners_up"][0]["policy"], "run_to_failure");
    assert!(
        lamp["policy"] == "run_to_failure" && lamp["age"].is_null(),
        "{lamp}"
    );
    assert!((number(&result["cost_per_step"]) - 0.0084620427).abs() < 1e-9);

    let with_stops = desk.json("policy parts.csv --occasion-cost 4");
    assert_eq!(with_stops["components"][0]["policy"], "run_to_failure");
    assert_eq!(with_stops["warnings"], serde_json::json!([]));
}

#[test]
fn a_part_costs_what_its_study_says() {
    let desk = Desk::new();
    let table = "component,model,states,rate,sigma,failure_level,replace_cost,failure_cost\n\
                 cylinder,gamma,5,6.67,1.81,100,20000,100000";
    desk.write("parts.csv", table);
    let part =
        &desk.json("policy parts.csv --occasion-cost 10000 --discount-rate 5%")["components"][0];
    assert!(
        part["age"] == 13 && (number(&part["cost_per_step"]) - 1706.42181).abs() < 1e-4,
        "{part}"
    );
}

#[test]
fn a_planner_sees_every_policy_and_rule() {
    let desk = Desk::new();
    let run = desk.run("policy @data/wind-turbine --out out").success();
    run.snapshot("policy");
    assert!(
        run.out.lines().count() <= 40 && run.out.lines().all(|line| line.chars().count() <= 100),
        "{}",
        run.out
    );
    assert_contains(
        &desk.read("out/policies.csv"),
        &[
            "component,policy,cost_per_step,age",
            "\nhydraulic hoses,age,",
        ],
    );
}

#[test]
fn a_fleet_with_site_rules_and_10_000_parts_is_read() {
    let desk = Desk::new();
    let mut table = format!("{HEADER},unit,hours,group,requires,inspect_at,age,min_life\n");
    for row in 0..10_000 {
        writeln!(
            table,
            "p{},weibull,2.5,{},1,5,u{},3,top,p0,occasion,200000,3000",
            row / 2,
            10_000 + row,
            row % 2
        )
        .unwrap();
    }
    desk.write("fleet/components.csv", &table);
    desk.write("fleet/case.toml", "hours = 8\noccasion_cost = 0");
    desk.write("fleet/calendar.csv", "step,status\n3,closed");
    desk.write(
        "fleet/history.csv",
        "unit,component,step,event\nu0,p0,-1,replaced\nu1,p0,-2,replaced",
    );
    let result = desk.json("policy fleet");
    let parts = result["components"].as_array().unwrap();
    assert_eq!(parts.len(), 10_000);
    for (row, part) in parts.iter().enumerate() {
        assert_eq!(part["unit"], format!("u{}", row % 2));
        assert!(
            (number(&part["age"]) / (10_000 + row) as f64 - 0.49304696).abs() < 1e-7,
            "{part}"
        );
    }
    assert_contains(&desk.run("policy fleet").out, &["u1 / p0", "9975 more"]);
}

#[test]
fn mistakes_are_refused_as_in_a_plan() {
    let desk = Desk::new();
    desk.write(
        "parts.csv",
        &format!(
            "{HEADER},min_life,max_life\n\
             a,weibull,-1,9,1,5\nb,weibull,2,9,1,5,8,7\nb,weibull,2,9,1,5"
        ),
    );
    desk.run("policy parts.csv").refusal(&[
        "row 2, column shape",
        "row 3, column min_life",
        "row 3 has this name too",
    ]);
    desk.run("policy @data/bridge --occasion-cost -1")
        .refusal(&["--occasion-cost"]);
}

#[test]
fn wide_bands_of_wear_get_a_warning() {
    let desk = Desk::new();
    let header =
        "component,model,states,rate,sigma,failure_level,replace_cost,failure_cost,inspect_cost";
    desk.write(
        "parts.csv",
        &format!("{header}\ncoating,gamma,5,1.8,3.2,100,66000,160000,1200\n"),
    );
    assert_contains(
        &desk.run("policy parts.csv").success().err,
        &["coating", "more states"],
    );
}
