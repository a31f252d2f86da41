//! Each command still gives the exit code, JSON keys, files and CSV columns of the release.

use serde_json::{Value, json};

use crate::desk::Desk;
use crate::promise::Promise;

#[track_caller]
fn assert_kept(recorded: &str) {
    let mut report = String::new();
    for block in recorded.replace("\r\n", "\n").split("\n\n") {
        let promise = Promise::parse(block);
        for breach in promise.breaches() {
            report += &format!("\nopportune {}: {breach}", promise.arguments);
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn plan() {
    assert_kept(include_str!("commands/plan.txt"));
}

#[test]
fn adaptive() {
    assert_kept(include_str!("commands/adaptive.txt"));
}

#[test]
fn sweep() {
    assert_kept(include_str!("commands/sweep.txt"));
}

#[test]
fn no_plan() {
    assert_kept(include_str!("commands/no_plan.txt"));
}

#[test]
fn replan() {
    assert_kept(include_str!("commands/replan.txt"));
}

#[test]
fn compare() {
    assert_kept(include_str!("commands/compare.txt"));
}

#[test]
fn simulate() {
    assert_kept(include_str!("commands/simulate.txt"));
}

#[test]
fn check() {
    assert_kept(include_str!("commands/check.txt"));
}

#[test]
fn policy() {
    assert_kept(include_str!("commands/policy.txt"));
}

#[test]
fn study() {
    assert_kept(include_str!("commands/study.txt"));
}

#[test]
fn fit() {
    assert_kept(include_str!("commands/fit.txt"));
}

#[test]
fn other() {
    assert_kept(include_str!("commands/other.txt"));
}

/// The value of `key` in each item of an array.
fn each(array: &Value, key: &str) -> Value {
    let items = array.as_array().unwrap().iter();
    items.map(|item| item[key].clone()).collect()
}

/// A life of 6 steps in a horizon of 12 leaves one best plan: to replace at step 6.
#[test]
fn the_only_best_plan_has_the_released_words_and_numbers() {
    let desk = Desk::new();
    let case = "inputs/tight/components.csv --horizon 12 --occasion-cost 20 --end stop";
    let plan = desk.json(&format!("plan {case}"));
    assert_eq!(plan["status"], "optimal");
    assert_eq!(each(&plan["actions"], "step"), json!([6]));
    assert_eq!(each(&plan["actions"], "action"), json!(["replace"]));
    assert_eq!(plan["cost"]["replacement"], 100.0);
    assert_eq!(plan["cost"]["occasion"], 20.0);
    assert_eq!(plan["cost"]["total"], 120.0);
    assert_eq!(
        desk.json(&format!("simulate {case} --runs 5"))["mean"],
        120.0
    );
}

/// That replacement and its stop cost 600, and the budget is 450.
#[test]
fn the_only_conflict_has_the_released_words_and_numbers() {
    let run = Desk::new().run("plan inputs/tight --format json");
    let answer: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!(answer["status"], "infeasible");
    let rules = each(&answer["conflict"], "rule");
    assert!(rules == json!(["max_life", "budget"]) || rules == json!(["budget", "max_life"]));
    let remedies = answer["remedies"].as_array().unwrap();
    let budget = remedies.iter().find(|remedy| remedy["rule"] == "budget");
    assert_eq!(budget.unwrap()["amount"], 150.0);
}
