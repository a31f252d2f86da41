//! Adaptive plans in every command.

use serde_json::{Value, json};

use crate::program::{Desk, assert_close, assert_contains, items, number, total};
use crate::references::assert_expected_cost;

const SMALL: &str = "@tests/cases/adaptive-small";

/// Two units with a part to inspect. `mixed` has a third with none.
fn fleet() -> Desk {
    let desk = Desk::new();
    let rows = |unit: &str, life: usize| {
        format!("{unit},seal,fixed,12,,10,,\n{unit},pump,stages,{life},5,20,300,1\n")
    };
    let header = "unit,component,model,life,states,replace_cost,failure_cost,inspect_cost\n";
    let free = format!("{header}{}{}", rows("north", 16), rows("south", 20));
    desk.write("free/components.csv", &free);
    desk.write(
        "mixed/components.csv",
        &(free + "west,seal,fixed,9,,10,,\n"),
    );
    for case in ["free", "mixed"] {
        desk.write(
            &format!("{case}/case.toml"),
            "horizon = 20\noccasion_cost = 40\nend = 'stop'\n",
        );
    }
    desk
}

#[test]
fn the_reference_cases_give_their_costs_by_the_sweep_and_on_highs() {
    for case in ["adaptive-small", "adaptive-groups"] {
        for flags in ["", "--adaptive", "--adaptive --solver highs"] {
            let plan = Desk::new().json(&format!("plan @tests/cases/{case} --gap 0 {flags}"));
            assert_expected_cost(case, &plan["cost"]);
            assert_eq!(plan["status"], "optimal", "{case} {flags}");
            assert_eq!(plan["cost"]["information"], 0.0);
            assert!(number(&plan["bound"]) <= total(&plan));
            for inspection in items(&plan["inspections"]) {
                let results = items(&inspection["results"]);
                assert_close(results.map(|result| number(&result["chance"])).sum(), 1.0);
            }
        }
    }
}

#[test]
fn the_flag_lists_the_next_actions_of_the_default_plan() {
    let desk = Desk::new();
    let whole = desk.json(&format!("plan {SMALL}"));
    let next = desk.json(&format!("plan {SMALL} --adaptive"));
    assert_eq!(whole["cost"], next["cost"]);
    assert_eq!(whole["calendar"], next["calendar"]);
    assert_eq!(items(&next["actions"]).count(), 3);
    for action in items(&next["actions"]) {
        let mut listed = items(&whole["actions"]);
        let first = listed.find(|listed| listed["component"] == action["component"]);
        assert_eq!(first, Some(action));
    }
}

#[test]
fn export_writes_the_adaptive_model_on_request() {
    let desk = Desk::new();
    desk.run(&format!("export {SMALL} dated.lp")).success();
    desk.run(&format!("export {SMALL} adaptive.lp --adaptive"))
        .success();
    assert_contains(&desk.read("adaptive.lp"), &["stop_3", "wait_"]);
    assert!(!desk.read("dated.lp").contains("wait_"));
}

#[test]
fn the_simulated_mean_and_the_shared_stops_make_up_the_cost() {
    let desk = fleet();
    for case in [SMALL, "@tests/cases/adaptive-groups", "free", "mixed"] {
        let cost = total(&desk.json(&format!("plan {case}")));
        let simulation = desk.json(&format!("simulate {case} --runs 40000"));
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
fn hours_and_budgets_hold_on_average_and_on_the_listed_course() {
    let plan = Desk::new().json("plan @tests/cases/site-rules --adaptive");
    assert_eq!(plan["model"], "adaptive");
    assert_ne!(plan["budgets"], json!([]));
    for budget in items(&plan["budgets"]) {
        let limit = number(&budget["limit"]) + 1e-6;
        assert!(number(&budget["planned"]) <= limit && number(&budget["expected"]) <= limit);
    }
}

#[test]
fn compare_lists_the_adaptive_plan_beside_a_dated_optimum() {
    let desk = fleet();
    let cost = total(&desk.json(&format!("plan {SMALL}")));
    for flags in ["", "--dated"] {
        let plans = &desk.json(&format!("compare {SMALL} --runs 500 {flags}"))["plans"];
        assert_eq!(plans[2]["name"], "adaptive plan");
        assert_eq!(plans[2]["priced_by"], "exact");
        assert_close(total(&plans[2]), cost);
        assert!(total(&plans[2]) <= total(&plans[1]) && plans[2]["simulated"]["runs"] == 500);
    }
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
fn each_unit_of_a_fleet_gets_the_model_that_suits_it() {
    let desk = fleet();
    let alone =
        ["north", "south", "west"].map(|unit| desk.json(&format!("plan mixed --unit {unit}")));
    let plan = desk.json("plan mixed --out out");
    assert_close(total(&plan), alone.iter().map(total).sum());
    assert_eq!(plan["units"][1]["calendar"], alone[1]["calendar"]);
    let models = Value::from_iter(items(&plan["units"]).map(|unit| unit["model"].clone()));
    assert_eq!(models, json!(["adaptive", "adaptive", "dated"]));
    assert_contains(
        &desk.read("out/stop-chances.csv"),
        &["unit,step,component,replaced,inspected,repaired\nnorth,"],
    );
    let compared = desk.json("compare mixed out/plan.csv --runs 100");
    assert_close(total(&compared["plans"][0]), total(&plan));
}

#[test]
fn a_freeze_holds_the_stops_and_a_change_cost_steadies_them() {
    let desk = fleet();
    let old = desk.json("plan free --unit north --out old");
    desk.write(
        "results.csv",
        "unit,component,step,event,state\nnorth,pump,1,inspected,3\n",
    );
    let new = |flags: &str| {
        desk.json(&format!(
            "replan free --unit north --previous old/plan.csv --results results.csv {flags}"
        ))
    };
    let free = new("--keep-rules");
    assert_ne!(free["calendar"], old["calendar"]);
    for flags in ["--freeze 20", "--change-cost 1000"] {
        let steady = new(flags);
        assert_eq!(steady["calendar"], old["calendar"], "{flags}");
        assert!(total(&free) < total(&steady));
    }
}

#[test]
fn a_sweep_gives_the_plan_of_each_value() {
    let desk = Desk::new();
    let swept = desk.json(&format!(
        "plan {SMALL} --gap 0 --sweep occasion_cost=47..247:3"
    ));
    for (point, value) in items(&swept["sweep"]["points"]).zip([47, 147, 247]) {
        let plan = desk.json(&format!("plan {SMALL} --gap 0 --occasion-cost {value}"));
        assert_close(number(&point["cost"]), total(&plan));
        assert!(number(&point["loss"]) >= 0.0);
    }
    assert_eq!(swept["sweep"]["points"][1]["loss"], 0.0);
}

/// A result in the worst band must stand for parts of that age, which are near its far end.
#[test]
fn a_gamma_part_that_is_older_than_the_horizon_is_long_keeps_its_wear() {
    let desk = Desk::new();
    desk.write(
        "c.csv",
        "component,model,states,rate,sigma,failure_level,age,replace_cost,failure_cost,\
         inspect_cost,inspect_every\ncoating,gamma,4,10,8,100,9,40,60,0,3\n",
    );
    let simulated = desk.json("simulate c.csv --horizon 2 --occasion-cost 0 --end stop");
    let printed = number(&simulated["estimate"]["total"]);
    // Four states are a coarse picture of the wear. A grid that is too short gives a quarter.
    assert!(
        (printed / number(&simulated["mean"]) - 1.0).abs() < 0.1,
        "{printed}"
    );
}
