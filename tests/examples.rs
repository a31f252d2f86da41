//! The built-in examples.

use crate::program::{Desk, number, stops};

#[test]
fn every_example_is_written_out_whole_and_checks_cleanly() {
    let desk = Desk::new();
    let list = desk.json("example");
    let names: Vec<_> = list["examples"]
        .as_array()
        .unwrap()
        .iter()
        .map(|example| example["name"].as_str().unwrap())
        .collect();
    assert!(
        ["bridge", "four-states", "ten-parts-100", "wind-turbine"]
            .iter()
            .all(|name| names.contains(name))
    );
    for name in names.into_iter().filter(|&name| name != "studies") {
        desk.run(&format!("example {name} cases/{name}")).success();
        assert_eq!(
            desk.json(&format!("check cases/{name}")),
            desk.json(&format!("check @data/{name}"))
        );
    }
}

#[test]
fn an_example_never_overwrites_a_file() {
    let desk = Desk::new();
    desk.write("mine/components.csv", "mine");
    desk.run("example bridge mine")
        .refusal(&["components.csv exists already"]);
    assert!(desk.read("mine/components.csv") == "mine" && !desk.path("mine/case.toml").exists());
    desk.run("example brigde new")
        .refusal(&["did you mean \"bridge\""]);
}

#[test]
fn a_planner_sees_the_whole_plan_on_two_screens() {
    let run = Desk::new()
        .run("plan @data/wind-turbine --time-limit 1000")
        .success();
    run.snapshot("plan_wind_turbine");
    assert!(
        run.out.lines().count() <= 90 && run.out.lines().all(|line| line.chars().count() <= 100),
        "{}",
        run.out
    );
    assert!(!run.err.contains("warning"), "{}", run.err);
}

#[test]
fn the_offshore_turbine_keeps_its_winters_hours_and_budgets() {
    let desk = Desk::new();
    let plan = desk.json("plan @data/offshore-turbine --time-limit 1000");
    let each = |key: &str| plan[key].as_array().unwrap().iter();
    assert!(
        each("actions")
            .all(|action| ["04", "07"].contains(&&action["date"].as_str().unwrap()[5..7]))
    );
    assert!(each("stops").all(|stop| number(&stop["hours"]) <= number(&stop["hours_limit"])));
    assert!(
        each("budgets").len() == 8
            && each("budgets").all(|year| number(&year["planned"]) <= number(&year["limit"]))
    );
    desk.run("plan @data/offshore-turbine --time-limit 1000")
        .success()
        .snapshot("plan_offshore_turbine");
}

#[test]
fn the_pump_fleet_fits_on_one_screen() {
    let run = Desk::new().run("plan @data/pump-fleet").success();
    run.snapshot("plan_pump_fleet");
    assert!(
        run.out.lines().count() <= 45 && !run.err.contains("warning"),
        "{}{}",
        run.err,
        run.out
    );
}

#[test]
fn a_unit_that_stays_in_service_is_not_run_down() {
    for (example, horizon) in [("wind-turbine", 120), ("bridge", 60)] {
        let plan = |horizon| {
            stops(&Desk::new().json(&format!(
                "plan @data/{example} --horizon {horizon} --time-limit 1000"
            )))
        };
        let (stops, doubled) = (plan(horizon), plan(2 * horizon));
        assert!(
            (stops[0] - doubled[0]).abs() <= 2,
            "{example}: {stops:?} and {doubled:?}"
        );
        let gaps: Vec<_> = stops.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let (shortest, longest) = (*gaps.iter().min().unwrap(), *gaps.iter().max().unwrap());
        assert!(
            longest * 4 <= shortest * 5 && horizon - stops[stops.len() - 1] <= longest,
            "{example}: {stops:?}"
        );
    }
}
