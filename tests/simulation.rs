//! `compare` and `simulate`.

use crate::program::{Desk, assert_contains, number};
use crate::references::assert_expected_cost;

#[test]
fn the_reference_plans_price_at_their_expected_parts() {
    for case in ["four-states-tiny", "four-states", "every-law"] {
        let comparison = Desk::new().json(&format!(
            "compare @tests/cases/{case} @tests/cases/{case}/optimal-plan.csv --dated"
        ));
        assert_eq!(
            (
                &comparison["plans"][0]["feasible"],
                &comparison["plans"][1]["name"]
            ),
            (&true.into(), &"optimum".into())
        );
        assert_expected_cost(case, &comparison["plans"][0]["cost"]);
    }
}

#[test]
fn a_plan_that_breaks_rules_or_inspects_often_is_still_priced() {
    let desk = Desk::new();
    desk.write("late.csv", "step,component,action\n7,seal,replace\n");
    let yearly: String = (1..24)
        .step_by(4)
        .map(|step| format!("{step},lining,inspect\n"))
        .collect();
    desk.write("often.csv", &format!("step,component,action\n{yearly}"));
    let plans = &desk.json("compare @tests/cases/every-law late.csv often.csv --dated")["plans"];
    assert_eq!(
        (
            &plans[0]["name"],
            &plans[0]["feasible"],
            &plans[0]["priced_by"]
        ),
        (&"late.csv".into(), &false.into(), &"exact".into())
    );
    assert_contains(
        &plans[0]["violations"].to_string(),
        &[
            "seal is 11 steps old at step 7, past its max_life of 9 steps",
            "gearbox",
        ],
    );
    assert_eq!(plans[1]["priced_by"], "simulation");
    assert!(
        (number(&plans[1]["cost"]["total"]) - number(&plans[1]["simulated"]["mean"])).abs() < 1e-6
    );
    desk.run("compare @tests/cases/every-law late.csv often.csv")
        .success()
        .snapshot("compare_with_broken_rules");
}

#[test]
fn the_problems_of_all_plans_are_given_together() {
    let desk = Desk::new();
    desk.write("a.csv", "step,component,action\n3,sael,replace\n");
    desk.write("b.csv", "step,component,action\n3,seal,paint\n");
    desk.run("compare @tests/cases/every-law a.csv b.csv")
        .refusal(&["a.csv, row 2", "b.csv, row 2"]);
}

#[test]
fn common_random_numbers_sharpen_differences() {
    let plans = &Desk::new().json("compare @data/bridge --no-inspections --runs 4000")["plans"];
    assert_eq!(plans[1]["simulated"]["difference"], 0.0);
    let overhaul = &plans[3]["simulated"];
    assert!(number(&overhaul["difference_standard_error"]) < number(&overhaul["standard_error"]));
    assert!(
        (number(&overhaul["difference"]) - number(&plans[3]["difference"])).abs()
            < 4.0 * number(&overhaul["difference_standard_error"])
    );
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let desk = Desk::new();
    for flags in [
        "--runs 5000",
        "--react replan --runs 6",
        "--steps 3300",
        "--react none --steps 100",
    ] {
        let run = |more: &str| {
            desk.json(&format!(
                "simulate @tests/cases/four-states-tiny --end continue {flags} {more}"
            ))
        };
        assert_eq!(run("--threads 1"), run("--threads 3"));
        assert_ne!(run("--threads 1"), run("--seed 2"));
    }
}

#[test]
fn spending_by_period_adds_up_to_the_undiscounted_mean() {
    let simulation =
        Desk::new().json("simulate @data/bridge --discount-rate 0 --end stop --runs 500");
    let spent: f64 = simulation["spending"]
        .as_array()
        .unwrap()
        .iter()
        .map(|period| number(&period["total"]))
        .sum();
    assert!((spent / number(&simulation["mean"]) - 1.0).abs() < 1e-9);
    assert_eq!(simulation["spending"][0]["period"], "2027 to 2031");
    assert!(
        ["p10", "p50", "p90"]
            .map(|key| number(&simulation[key]))
            .is_sorted()
    );
    assert_eq!(simulation["estimate"]["information"], 0.0);
}
