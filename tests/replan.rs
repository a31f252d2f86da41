//! `replan`, from the results to the record, on dated plans. `adaptive.rs` has the others.

use serde_json::{Value, json};

use crate::program::{Desk, assert_contains, number};

const REPLAN: &str = "replan case --dated --previous old.csv --results results.csv";

const PARTS: &str = "component,model,life,states,failure,replace_cost,failure_cost,\
                     downtime_cost,inspect_cost\n\
                     seal,fixed,10,,,5,,,\npump,stages,30,5,hidden,20,300,30,1\n";

/// A small case, with the rows of its previous plan and of its results.
fn desk(end: &str, plan: &str, results: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "case/case.toml",
        &format!("horizon = 24\noccasion_cost = 40\nend = '{end}'\n"),
    );
    desk.write("case/components.csv", PARTS);
    desk.write(
        "old.csv",
        &format!("step,component,action\n{}", plan.replace(' ', "\n")),
    );
    desk.write(
        "results.csv",
        &format!("component,step,event,state\n{}", results.replace(' ', "\n")),
    );
    desk
}

const PLAN: &str = "8,seal,replace 8,pump,replace 16,seal,replace 16,pump,replace";

fn work_before(plan: &Value, step: i64) -> Vec<String> {
    let early = plan["actions"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|action| action["step"].as_i64().unwrap() < step);
    let text = |action: &Value| {
        format!(
            "{},{},{}",
            action["step"], action["component"], action["action"]
        )
        .replace('"', "")
    };
    early.map(text).collect()
}

fn warnings(plan: &Value) -> String {
    plan["warnings"].to_string()
}

#[test]
fn the_new_plan_is_that_of_the_case_with_the_results_in_its_history() {
    for (end, horizon) in [("continue", 24), ("stop", 21)] {
        let desk = desk(end, PLAN, "pump,3,inspected,4");
        let new = desk.json(REPLAN);
        assert_eq!(desk.read("case/components.csv"), PARTS);
        assert!(!desk.path("case/history.csv").exists());

        desk.write(
            "case/history.csv",
            "component,step,event,state\nseal,0,replaced\npump,0,replaced\npump,3,inspected,4",
        );
        let by_hand = desk.json(&format!("plan case --dated --start 3 --horizon {horizon}"));
        for key in ["actions", "cost", "settings"] {
            assert_eq!(new[key], by_hand[key]);
        }
        assert!(number(&new["previous_cost"]) > number(&new["cost"]["total"]));
        assert_eq!(
            new["previous"]["feasible"], true,
            "the added steps are filled in"
        );
    }
}

#[test]
fn changes_name_the_finding_behind_them() {
    let desk = desk("stop", PLAN, "pump,3,inspected,4");
    let changes = desk.json(&format!("{REPLAN} --no-inspections --out new"))["changes"].clone();
    let first = |part: &str| {
        changes
            .as_array()
            .unwrap()
            .iter()
            .find(|change| change["component"] == part)
            .unwrap()
    };
    assert!(number(&first("pump")["to"]) < number(&first("pump")["from"]));
    assert_eq!(first("pump")["finding"], "found in state 4 (step 3)");
    assert_eq!(first("seal")["finding"], "follows the stop for pump");
    assert!(
        desk.read("new/changes.csv")
            .starts_with("component,action,change,from,to,cause,finding,repair\n")
    );
}

#[test]
fn unreported_work_is_done_only_if_assumed() {
    let desk = desk(
        "stop",
        &format!("4,pump,inspect {PLAN}"),
        "pump,9,inspected,3",
    );
    let wary = desk.json(REPLAN);
    assert_contains(
        &warnings(&wary),
        &["not taken as done: seal (step 8), pump (step 8)"],
    );
    assert_contains(
        &wary["previous"]["violations"].to_string(),
        &["seal is 16 steps old"],
    );

    let trusting = desk.json(&format!("{REPLAN} --assume-done --record"));
    assert_contains(
        &warnings(&trusting),
        &[
            "taken as done, as planned: seal",
            "Check that it really was replaced",
        ],
    );
    assert_eq!(trusting["previous"]["feasible"], true);
    assert_contains(&desk.read("case/history.csv"), &["seal,8,replaced"]);
}

#[test]
fn work_counts_as_done_a_little_off_its_date() {
    let new = desk("stop", PLAN, "seal,7,replaced pump,9,replaced").json(REPLAN);
    assert_eq!(new["warnings"], json!([]));
    let new = desk("stop", PLAN, "seal,8,replaced pump,8,replaced")
        .json(&format!("{REPLAN} --freeze 99"));
    assert_eq!(new["changes"], json!([]));
    assert_eq!(
        work_before(&new, 99),
        ["16,seal,replace", "16,pump,replace"]
    );
    assert_eq!(new["previous_cost"], new["cost"]["total"]);
}

#[test]
fn a_missed_inspection_cannot_be_assumed() {
    let new = desk("stop", &format!("2,pump,inspect {PLAN}"), "")
        .json(&format!("{REPLAN} --at 4 --assume-done"));
    assert_contains(
        &warnings(&new),
        &[
            "planned inspections: pump (step 2)",
            "cannot supply a result",
        ],
    );
}

#[test]
fn frozen_steps_give_way_only_to_a_rule() {
    let plan = format!("5,pump,inspect 6,pump,inspect {PLAN}");
    let frozen = [
        "5,pump,inspect",
        "6,pump,inspect",
        "8,seal,replace",
        "8,pump,replace",
    ];
    let worn = desk("continue", &plan, "pump,3,inspected,4");
    assert_eq!(
        work_before(&worn.json(&format!("{REPLAN} --freeze 6")), 9),
        frozen
    );
    worn.run(&format!("{REPLAN} --freeze 6"))
        .success()
        .snapshot("replan_frozen");

    let failed = desk("continue", &plan, "pump,3,failed").json(&format!("{REPLAN} --freeze 6"));
    assert_eq!(
        work_before(&failed, 9),
        [&["3,pump,replace"][..], &frozen].concat()
    );
    assert_contains(
        &warnings(&failed),
        &["had to give: replace pump (added at step 3)"],
    );
    assert_eq!(failed["previous"]["feasible"], false);
}

#[test]
fn a_change_is_made_only_where_it_pays() {
    let desk = desk("stop", PLAN, "pump,3,inspected,4");
    let with = |cost: f64| desk.json(&format!("{REPLAN} --change-cost {cost}"));
    let (free, cheap, dear) = (with(0.0), with(5.0), with(1e4));
    let total = |plan: &Value| number(&plan["cost"]["total"]);
    assert_eq!(dear["changes"], json!([]));
    assert_eq!(dear["previous_cost"], dear["cost"]["total"]);
    assert!(
        total(&free) <= total(&cheap)
            && total(&cheap) + number(&cheap["change_charge"]) < total(&dear)
    );
}

#[test]
fn a_better_result_is_used_with_a_warning() {
    let new = desk("stop", PLAN, "pump,2,inspected,4 pump,3,inspected,1").json(REPLAN);
    assert_contains(&warnings(&new), &["state 1 after state 4"]);
    assert_eq!(work_before(&new, 4), [""; 0]);
}

#[test]
fn a_recorded_case_plans_as_the_replan_did_and_is_recorded_once() {
    let desk = Desk::new();
    desk.run("example wind-turbine case").success();
    desk.write(
        "old.csv",
        &desk
            .run("plan case --dated --horizon 3y --format csv")
            .success()
            .out,
    );
    desk.write(
        "results.csv",
        "component,date,event,state\nmain bearing,2027-08-10,inspected,4\n",
    );
    let record = || desk.json(&format!("{REPLAN} --horizon 3y --assume-done --record"));
    let files = || {
        ["case/case.toml", "case/components.csv", "case/history.csv"].map(|name| desk.read(name))
    };

    let (first, recorded) = (record(), files());
    let (second, planned) = (record(), desk.json("plan case --dated --horizon 3y"));
    assert_eq!(files(), recorded);
    assert_contains(&warnings(&first), &["--horizon", "not recorded"]);
    assert_eq!(
        (&first["actions"], &first["cost"]),
        (&planned["actions"], &planned["cost"])
    );
    assert_eq!(
        (&first["changes"], &first["previous_cost"]),
        (&second["changes"], &second["previous_cost"])
    );
}

#[cfg(unix)]
#[test]
fn an_interrupted_replan_records_nothing() {
    let desk = Desk::new();
    let parts = crate::program::root().join("tests/cases/ten-parts-100/components.csv");
    desk.write(
        "case/components.csv",
        &std::fs::read_to_string(parts).unwrap(),
    );
    let settings = "horizon = 600\noccasion_cost = 20";
    desk.write("case/case.toml", settings);
    desk.write("old.csv", "component,step,action\n");
    desk.write("results.csv", "component,step,event\npart-1,1,replaced\n");
    let (_, run) = desk.interrupt(
        "TERM",
        &format!("{REPLAN} --record --solver highs --time-limit 1000"),
    );
    assert_contains(&run.success().err, &["Nothing was recorded"]);
    assert_eq!(desk.read("case/case.toml"), settings);
    assert!(!desk.path("case/history.csv").exists());
}

#[test]
fn nothing_is_recorded_or_overwritten_by_a_run_that_fails() {
    let desk = desk("stop", PLAN, "pump,3,inspected,4");
    desk.write("out/plan.csv", &desk.read("old.csv"));
    desk.run("replan case --previous out/plan.csv --results results.csv --record --out out")
        .refusal(&["is an input"]);
    assert_eq!(desk.read("out/plan.csv"), desk.read("old.csv"));
    assert!(!desk.path("case/history.csv").exists());

    let single = "replan case/components.csv --horizon 24 --occasion-cost 40 \
                  --previous old.csv --results results.csv";
    assert_eq!(desk.json(single)["settings"]["start"], 3);
    desk.run(&format!("{single} --record"))
        .refusal(&["needs a case folder"]);
    desk.run(&format!("{REPLAN} --change-cost -1"))
        .refusal(&["--change-cost"]);
}
