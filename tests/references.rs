//! Cases whose costs come from a separate implementation, or from the literature.

use serde_json::Value;

use crate::program::{Desk, number, root};

#[track_caller]
pub(crate) fn assert_expected_cost(case: &str, cost: &Value) {
    let expected =
        std::fs::read_to_string(root().join(format!("tests/cases/{case}/expected.json"))).unwrap();
    let expected: Value = serde_json::from_str(&expected).unwrap();
    for (part, amount) in expected["cost"].as_object().unwrap() {
        assert!(
            (number(&cost[part]) - number(amount)).abs() < 1e-5,
            "{case}, {part}: {cost}"
        );
    }
}

fn assert_proves(case: &str, flags: &str) {
    let plan = Desk::new().json(&format!(
        "plan @tests/cases/{case} --dated --time-limit 1000 {flags}"
    ));
    assert_eq!(plan["status"], "optimal");
    assert!(
        number(&plan["gap"]) <= 1e-4 && number(&plan["bound"]) <= number(&plan["cost"]["total"])
    );
    assert_expected_cost(case, &plan["cost"]);
}

#[test]
fn the_stochastic_cases_give_their_costs() {
    for case in ["four-states-tiny", "four-states", "every-law"] {
        assert_proves(case, "");
        assert_proves(case, "--solver highs");
    }
    assert_proves("four-states-tiny", "--formulation bohlin");
}

#[test]
fn the_case_with_every_site_rule_gives_its_cost() {
    assert_proves("site-rules", "");
    assert_proves("site-rules", "--solver highs");
    let compared = Desk::new()
        .json("compare @tests/cases/site-rules @tests/cases/site-rules/optimal-plan.csv --dated");
    assert_eq!(compared["plans"][0]["feasible"], true);
    assert_expected_cost("site-rules", &compared["plans"][0]["cost"]);
}

#[test]
fn the_case_with_repairs_and_proof_tests_gives_its_cost() {
    let plan = Desk::new().json("plan @tests/cases/repairs-and-tests --gap 0");
    assert_eq!(plan["status"], "optimal");
    assert_expected_cost("repairs-and-tests", &plan["cost"]);
}

#[test]
fn ten_parts_over_100_steps_cost_615() {
    assert_proves("ten-parts-100", "");
}

#[test]
fn ten_parts_over_125_steps_cost_762() {
    assert_proves("ten-parts-125", "");
}
