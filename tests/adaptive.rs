//! Adaptive plans in every command.

use serde_json::{Value, json};

use crate::program::{Desk, assert_contains, number, root};

const SMALL: &str = "@tests/cases/adaptive-small";

fn total(plan: &Value) -> f64 {
    number(&plan["cost"]["total"])
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-6 * expected.abs(),
        "{found} is not {expected}"
    );
}

/// Two units that can have adaptive plans, and one whose parts are tied together.
fn fleet() -> Desk {
    let desk = Desk::new();
    let rows = |unit: &str, life: usize, requires: &str| {
        format!("{unit},seal,fixed,12,,10,,,\n{unit},pump,stages,{life},5,20,300,1,{requires}\n")
    };
    let header =
        "unit,component,model,life,states,replace_cost,failure_cost,inspect_cost,requires\n";
    let free = format!("{header}{}{}", rows("north", 16, ""), rows("south", 20, ""));
    desk.write("free/components.csv", &free);
    desk.write("mixed/components.csv", &(free + &rows("west", 12, "seal")));
    for case in ["free", "mixed"] {
        desk.write(
            &format!("{case}/case.toml"),
            "horizon = 20\noccasion_cost = 40\nend = 'stop'\n",
        );
    }
    desk
}

#[test]
fn the_reference_case_has_its_expected_cost_and_calendar() {
    let expected =
        std::fs::read_to_string(root().join("tests/cases/adaptive-small/expected.json")).unwrap();
    let expected = &serde_json::from_str::<Value>(&expected).unwrap()["adaptive"];
    let plan = Desk::new().json(&format!("plan {SMALL} --adaptive"));
    assert_close(total(&plan), number(&expected["total"]));
    assert_eq!(
        (&plan["calendar"], &plan["cost"]["information"]),
        (&expected["calendar"], &json!(0.0))
    );
    assert!(number(&plan["bound"]) <= total(&plan));
    assert_eq!(items(&plan["actions"]).count(), 3);
    for inspection in items(&plan["inspections"]) {
        assert_close(
            items(&inspection["results"])
                .map(|result| number(&result["chance"]))
                .sum(),
            1.0,
        );
    }
}

#[test]
fn the_simulated_mean_and_the_shared_stops_make_up_the_cost() {
    let desk = fleet();
    for case in [SMALL, "@tests/cases/every-law", "free"] {
        let cost = total(&desk.json(&format!("plan {case} --adaptive")));
        let simulation = desk.json(&format!("simulate {case} --adaptive --runs 40000"));
        let [mean, shared, error] =
            ["mean", "shared_stops", "standard_error"].map(|key| number(&simulation[key]));
        assert!(
            (mean + shared - cost).abs() < 4.0 * error,
            "{case}: {mean} + {shared} against {cost}"
        );
        assert_close(number(&simulation["estimate"]["total"]), cost);
    }
}

#[test]
fn planning_again_can_be_simulated_over_the_horizon_and_in_the_long_run() {
    let run = |flags: &str| Desk::new().json(&format!("simulate {SMALL} --adaptive {flags}"));
    let finite = run("--react replan --runs 300");
    assert!(
        number(&finite["mean"])
            < number(&finite["estimate"]["total"]) + 4.0 * number(&finite["standard_error"])
    );
    for react in ["rules", "replan"] {
        let long_run = run(&format!("--end continue --react {react} --steps 400"));
        assert!(
            long_run["adaptive"] == true
                && long_run["react"] == react
                && number(&long_run["cost_per_step"]) > 0.0
        );
    }
}

#[test]
fn out_has_the_next_actions_the_rules_the_chances_and_the_spending() {
    let desk = Desk::new();
    let plan = desk.json(&format!(
        "plan {SMALL} --adaptive --discount-rate 0 --out out"
    ));
    let rows = |file: &str| desk.read(&format!("out/{file}")).lines().count() - 1;
    assert_eq!(rows("plan.csv"), items(&plan["actions"]).count());
    assert_eq!(rows("rules.csv"), items(&plan["rules"]).count());
    assert_eq!(
        rows("stop-chances.csv"),
        3 * items(&plan["calendar"]).count()
    );
    assert_eq!(
        (rows("spending.csv"), rows("spending-by-step.csv")),
        (12, 24)
    );
    assert_contains(
        &desk.read("out/rules.csv"),
        &[
            "event,state,age,chance,next_action",
            ",inspected,",
            ",renewed,,",
        ],
    );
    assert_close(
        items(&plan["spending"])
            .map(|period| number(&period["total"]))
            .sum(),
        total(&plan),
    );
}

#[test]
fn what_an_adaptive_plan_cannot_do_is_refused() {
    let desk = Desk::new();
    for command in ["plan", "simulate"] {
        desk.run(&format!("{command} @tests/cases/site-rules --adaptive"))
            .refusal(&["hours", "budget"]);
    }
    desk.run(&format!("plan {SMALL} --will-replan"))
        .refusal(&["--adaptive"]);
    desk.run(&format!("simulate {SMALL} plan.csv --adaptive"))
        .refusal(&["makes its own plan"]);
    desk.run(&format!("simulate {SMALL} --adaptive --react none"))
        .refusal(&["--react none"]);
    for flag in ["--freeze", "--change-cost"] {
        desk.run(&format!(
            "replan {SMALL} --previous a.csv --results b.csv --adaptive {flag} 2"
        ))
        .refusal(&[flag]);
    }
}

#[test]
fn compare_lists_the_adaptive_plan_or_says_why_not() {
    let desk = fleet();
    let plans = &desk.json(&format!("compare {SMALL} --runs 500"))["plans"];
    assert_eq!(
        (&plans[2]["name"], &plans[2]["priced_by"]),
        (&json!("adaptive plan"), &json!("exact"))
    );
    assert_close(
        total(&plans[2]),
        total(&desk.json(&format!("plan {SMALL} --adaptive"))),
    );
    assert!(total(&plans[2]) <= total(&plans[1]) && plans[2]["simulated"]["runs"] == 500);

    let mixed = desk.json("compare mixed --runs 100");
    assert!(items(&mixed["plans"]).all(|plan| plan["name"] != "adaptive plan"));
    desk.run("compare mixed --runs 100")
        .success()
        .snapshot("compare_fleet_with_no_adaptive_plan");
}

#[test]
fn replan_gives_the_changes_to_the_next_actions() {
    let desk = fleet();
    desk.write(
        "old.csv",
        "step,unit,component,action\n9,north,pump,replace\n18,north,pump,replace\n",
    );
    desk.write(
        "results.csv",
        "unit,component,step,event,state\nnorth,pump,2,inspected,4\n",
    );
    let command = "replan free --unit north --adaptive --previous old.csv --results results.csv";
    let new = desk.json(command);
    assert!(number(&new["previous_cost"]) > total(&new));
    let of_pump: Vec<_> = items(&new["changes"])
        .filter(|change| change["component"] == "pump")
        .collect();
    assert!(
        matches!(of_pump[..], [change] if change["from"] == 9 && change["cause"] == "result"),
        "{of_pump:?}"
    );
    assert_eq!(
        desk.json(&format!("{command} --will-replan"))["will_replan"],
        true
    );

    desk.write("free/calendar.csv", "step,status\n9,closed\n");
    let closed = desk.json(command);
    assert!(closed["previous_cost"].is_null() && closed["previous"]["reason"].is_string());
}

#[test]
fn a_fleet_keeps_the_plans_of_the_units_that_suit() {
    let desk = fleet();
    let alone =
        ["north", "south"].map(|unit| desk.json(&format!("plan free --adaptive --unit {unit}")));
    let run = desk.run("plan mixed --adaptive --out out --format json");
    let plan = run.document();
    run.refusal(&["no plan for 1 of the 3 units", "Unit west"]);
    assert_close(total(&plan), alone.iter().map(total).sum());
    assert_eq!(plan["units"][1]["calendar"], alone[1]["calendar"]);
    assert_eq!(plan["units"][2]["status"], "unsuitable");
    assert_eq!(
        plan["rules"],
        alone
            .iter()
            .flat_map(|plan| items(&plan["rules"]).cloned())
            .collect::<Value>()
    );
    assert_contains(
        &desk.read("out/stop-chances.csv"),
        &["unit,step,component,replaced,inspected\nnorth,"],
    );
}
