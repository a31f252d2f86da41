//! `plan --sweep`, against plans and prices of cases that were changed by hand.

use serde_json::Value;

use crate::program::{Desk, number, stops};

const PARTS: &str = "component,model,life,shape,scale,replace_cost,failure_cost\n\
                     seal,fixed,9,,,5,\n\
                     no.2 bearing,weibull,,3,14,10,100\n\
                     v1.2,weibull,,2.5,20,30,200\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("pump/case.toml", "horizon = 30\noccasion_cost = 20\n");
    desk.write("pump/components.csv", PARTS);
    desk
}

fn last_point(desk: &Desk, arguments: &str) -> Value {
    desk.json(&format!("plan pump --gap 0 {arguments}"))["sweep"]["points"]
        .as_array()
        .unwrap()
        .last()
        .unwrap()
        .clone()
}

#[track_caller]
fn assert_same_cost(one: &Value, other: &Value) {
    assert!(
        (number(one) - number(other)).abs() < 1e-7,
        "{one} is not {other}"
    );
}

#[test]
fn each_value_is_the_plan_of_that_value_and_the_loss_is_what_compare_gives() {
    let desk = desk();
    let swept = desk.json("plan pump --gap 0 --sweep occasion_cost=0..40:3 --out out");
    assert_eq!(swept["actions"], desk.json("plan pump --gap 0")["actions"]);
    let points = swept["sweep"]["points"].as_array().unwrap();
    assert_eq!(points.len(), 3);
    for (point, value) in points.iter().zip([0, 20, 40]) {
        let plan = desk.json(&format!("plan pump --gap 0 --occasion-cost {value}"));
        assert_same_cost(&point["cost"], &plan["cost"]["total"]);
        assert_eq!(point["stops"], stops(&plan).len());
        let kept = desk.json(&format!(
            "compare pump out/plan.csv --runs 2 --occasion-cost {value}"
        ));
        assert_same_cost(
            &point["loss"],
            &(number(&kept["plans"][0]["cost"]["total"]) - number(&point["cost"])).into(),
        );
    }
    assert!(number(&points[0]["loss"]) > 0.0);
    assert_eq!(points[1]["loss"], 0.0);
    assert_eq!(points[1]["first_step"], stops(&swept)[0]);
    assert_eq!(desk.read("out/sweep.csv").lines().count(), 4);
}

#[test]
fn a_discount_rate_means_what_its_flag_does() {
    let desk = desk();
    for step in [
        "",
        "--step day",
        "--step week",
        "--step month",
        "--step quarter",
        "--step year",
    ] {
        let plan = desk.json(&format!("plan pump --gap 0 {step} --discount-rate 8%"));
        for range in ["0%..8%:2", "0..0.08:2"] {
            let point = last_point(&desk, &format!("{step} --sweep discount_rate={range}"));
            assert_same_cost(&point["cost"], &plan["cost"]["total"]);
        }
    }
}

#[test]
fn columns_change_for_all_parts_or_one() {
    for (sweep, edited) in [
        (
            "failure_cost=50%..300%:2",
            PARTS.replace(",100", ",300").replace(",200", ",600"),
        ),
        ("v1.2.scale=5..10:2", PARTS.replace("2.5,20", "2.5,10")),
        (
            "shape=2..4:2",
            PARTS.replace(",3,", ",4,").replace("2.5", "4"),
        ),
    ] {
        let desk = desk();
        let point = last_point(&desk, &format!("--sweep {sweep}"));
        desk.write("pump/components.csv", &edited);
        assert_same_cost(
            &point["cost"],
            &desk.json("plan pump --gap 0")["cost"]["total"],
        );
    }
}

#[test]
fn a_broken_rule_or_a_value_with_no_plan_has_no_loss() {
    let desk = desk();
    desk.write(
        "pump/calendar.csv",
        "step,status\n3,closed\n4,closed\n5,closed\n",
    );
    let command = "plan pump --sweep seal.life=2..4:2";
    desk.run(command).success().snapshot("sweep_with_no_plan");
    let points = &desk.json(command)["sweep"]["points"];
    assert_eq!(
        [&points[0]["status"], &points[1]["status"]],
        ["infeasible", "optimal"]
    );
    assert_eq!(points[1]["base_plan"], "breaks_rule");
    assert!(points[0]["loss"].is_null() && points[1]["loss"].is_null());
}

#[test]
fn mistakes_are_refused_with_advice() {
    let desk = desk();
    for (sweep, advice) in [
        ("occasion_cost", "NAME=FROM..TO:N"),
        ("occasion_cost=1..2:1", "from 2 to 200"),
        ("occasion_cost=1..nan:3", "must be numbers"),
        ("occasion_cost=5..200%:3", "both ends"),
        ("occasion_cost=5..2:3", "below TO"),
        ("ocasion_cost=1..2:3", "did you mean \"occasion_cost\""),
        ("sael.life=1..2:3", "did you mean \"seal\""),
        ("v1.2=1..2:3", "v1.2.replace_cost"),
        ("seal.shape=1..2:3", "seal has no use for shape"),
        ("v1.2.scale=0..2:3", "at 0, v1.2: scale must be"),
        ("downtime_cost=50%..200%:3", "not per cents"),
        ("discount_rate=50%..200%:3", "the rates themselves"),
    ] {
        desk.run(&format!("plan pump --sweep {sweep}"))
            .refusal(&[advice]);
    }
}

#[test]
fn a_fleet_is_swept_one_unit_at_a_time() {
    let desk = desk();
    desk.write(
        "pump/components.csv",
        "unit,component,model,life,replace_cost\na,seal,fixed,9,5\nb,seal,fixed,7,5\n",
    );
    desk.run("plan pump --sweep occasion_cost=10..20:2")
        .refusal(&["--unit \"a\""]);
    let point = last_point(&desk, "--unit b --sweep occasion_cost=10..20:2");
    assert_same_cost(
        &point["cost"],
        &desk.json("plan pump --gap 0 --unit b")["cost"]["total"],
    );
}

#[test]
fn a_plan_that_the_estimate_no_longer_covers_is_simulated() {
    Desk::new()
        .run("plan @data/wind-turbine --dated --sweep failure_cost=100%..200%:2 --time-limit 1000")
        .success()
        .snapshot("sweep_simulated");
}
