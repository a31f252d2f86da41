//! Flags, files and exit codes.

use serde_json::Value;

use crate::program::{Desk, assert_contains, number, stops};

const PARTS: &str = "component,model,life,replace_cost\nseal,fixed,25,80\nbelt,fixed,30,10\n";

#[test]
fn a_components_table_and_two_flags_are_enough() {
    let desk = Desk::new();
    desk.write("components.csv", PARTS);
    let plan = desk.json("plan components.csv --horizon 60 --occasion-cost 20 --start 100");
    assert_eq!(
        (&plan["status"], stops(&plan)),
        (&"optimal".into(), vec![125, 150])
    );
    desk.run("plan components.csv")
        .refusal(&["--horizon", "--occasion-cost"]);
}

#[test]
fn out_writes_what_standard_output_shows() {
    let desk = Desk::new();
    let run = desk
        .run("plan @data/bridge --out results --format csv")
        .success();
    assert_eq!(desk.read("results/plan.csv"), run.out);
    assert_eq!(
        serde_json::from_str::<Value>(&desk.read("results/summary.json")).unwrap(),
        desk.json("plan @data/bridge")
    );
    assert_contains(
        &desk.read("results/rules.csv"),
        &[
            "step,date,component,state,chance,wait,replace_step",
            ",bearings,fair,0.",
        ],
    );
}

#[test]
fn the_chances_of_each_inspection_sum_to_one() {
    let plan = Desk::new().json("plan @tests/cases/every-law --dated");
    let inspections = plan["inspections"].as_array().unwrap();
    assert_eq!(inspections.len(), 10);
    for inspection in inspections {
        let total: f64 = inspection["results"]
            .as_array()
            .unwrap()
            .iter()
            .map(|result| number(&result["chance"]))
            .sum();
        assert!((total - 1.0).abs() < 1e-9);
    }
}

#[test]
fn no_inspections_costs_more_and_has_none() {
    let plan = Desk::new().json("plan @tests/cases/every-law --no-inspections");
    assert!(number(&plan["cost"]["total"]) > 1257.6 && plan["cost"]["inspection"] == 0.0);
}

#[test]
fn bad_input_gives_every_problem_and_writes_nothing() {
    let desk = Desk::new();
    desk.write(
        "pump/components.csv",
        "component,model,life,replace_cost\nseal,fixd,25,NaN\nbelt,fixed,30,-1\n",
    );
    desk.write(
        "pump/history.csv",
        "component,step,event\nbellt,-1,replaced\nseal,4,replaced\n",
    );
    desk.write(
        "pump/case.toml",
        "horizon = 10\noccasion_cost = 5\ndiscount = 0.1\n",
    );
    let words = [
        "row 2, column model, value \"fixd\"",
        "\"NaN\"",
        "row 3, column replace_cost",
        "did you mean \"belt\"",
        "row 3, column step",
        "line 3",
    ];
    desk.run("plan pump --out results").refusal(&words);
    assert!(!desk.path("results").exists());
    let checked = desk.run("check pump --format json");
    assert_eq!(
        serde_json::from_str::<Value>(&checked.out).unwrap()["problems"]
            .as_array()
            .unwrap()
            .len(),
        6
    );
    checked.refusal(&words);
}

#[test]
fn bad_flags_are_refused() {
    for (flags, words) in [
        ("--gap NaN", "--gap"),
        ("--time-limit -1", "--time-limit"),
        ("--threads 0", "--threads"),
        ("--horizon 2001", "2000"),
    ] {
        Desk::new()
            .run(&format!("plan @data/four-states {flags}"))
            .refusal(&[words]);
    }
    Desk::new()
        .run("export @data/four-states model.txt")
        .refusal(&[".lp or .mps"]);
}

#[test]
fn export_writes_a_model_with_readable_names() {
    let desk = Desk::new();
    for file in ["unit.lp", "unit.mps"] {
        desk.run(&format!("export @data/four-states {file}"))
            .success();
        assert_contains(
            &desk.read(file),
            &["stop_19", "run_2_valve_3_to_10", "needs_stop_1_pump_0"],
        );
    }
}

#[test]
fn coefficients_has_every_table() {
    let desk = Desk::new();
    let valve =
        &desk.json("coefficients @data/four-states --component valve --steps 4")["components"][0];
    assert!((number(&valve["failure_chance"][4]) - 0.01585).abs() < 1e-12);
    assert_eq!(
        (&valve["delay_gain"], &valve["strategy"]),
        (&1.8.into(), &vec![5, 2, 1, 0].into())
    );
    let csv = desk
        .run("coefficients @data/four-states --format csv")
        .success()
        .out;
    assert_contains(
        &csv,
        &[
            "pump,g,2,,2,3,0.162",
            "pump,risk,",
            "pump,alpha,",
            "pump,c1,",
            "pump,c2,0,1,",
            "pump,beta,",
        ],
    );
    desk.run("coefficients @tests/cases/every-law --steps 0")
        .success()
        .snapshot("coefficients_of_no_steps");
}

#[test]
fn a_time_limit_gives_a_plan_that_is_not_called_best() {
    let desk = Desk::new();
    assert_eq!(
        desk.json("plan @data/ten-parts-100 --time-limit 0")["status"],
        "time_limit"
    );
    assert_contains(
        &desk
            .run("plan @data/ten-parts-100 --time-limit 0")
            .success()
            .out,
        &["Not proven best"],
    );
}

#[cfg(unix)]
#[test]
fn a_signal_after_the_first_progress_line_gives_the_best_plan_so_far() {
    for signal in ["INT", "TERM"] {
        let (progress, run) = Desk::new().interrupt(
            signal,
            "plan @data/ten-parts-100 --horizon 600 --solver highs --time-limit 1000 --format json",
        );
        assert_contains(&progress, &["the best plan costs"]);
        assert_eq!(run.success().document()["status"], "interrupted");
    }
}

#[test]
fn check_warns_as_a_plan_does() {
    let desk = Desk::new();
    let table = "component,model,shape,scale,max_life,age,replace_cost,failure_cost\n\
                 cheap to fail,weibull,2,10,,,50,20\n\
                 dear to fail,weibull,2,10,,,50,2000\n\
                 overdue,weibull,2,10,8,9,50,2000\n";
    desk.write("case/components.csv", table);
    desk.write("case/case.toml", "horizon = 12\noccasion_cost = 5");
    let warnings = &desk.json("check case")["warnings"];
    assert_eq!(warnings, &desk.json("plan case")["warnings"]);
    let text = warnings.to_string();
    assert_contains(&text, &["cheap to fail", "overdue"]);
    assert!(!text.contains("dear to fail"), "{text}");
}
