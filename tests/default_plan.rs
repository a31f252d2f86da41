//! The default plan on cases where a dated one misleads. All their numbers are made up.

use serde_json::Value;

use crate::program::{Desk, assert_close, items, number, root, total};

fn count(plan: &Value, kind: &str) -> usize {
    let of_kind = items(&plan["actions"]).filter(|action| action["action"] == kind);
    of_kind.count()
}

fn named<'a>(comparison: &'a Value, name: &str) -> &'a Value {
    let mut plans = items(&comparison["plans"]);
    plans.find(|plan| plan["name"] == name).unwrap()
}

#[test]
fn an_inspection_that_changes_nothing_is_not_made() {
    for flags in ["", "--dated", "--no-inspections"] {
        let plan = Desk::new().json(&format!("plan @tests/cases/pointless-inspections {flags}"));
        assert_eq!(count(&plan, "inspect"), 0, "{flags}");
        assert!((total(&plan) - 4455.38).abs() < 0.005, "{flags}: {plan}");
    }
}

#[test]
fn a_part_is_inspected_as_often_as_pays() {
    let plan = Desk::new().json("plan @tests/cases/one-inspection-gap");
    assert!((total(&plan) - 31_812.0).abs() < 0.5, "{}", total(&plan));
    assert_eq!(plan["status"], "optimal");
}

#[test]
fn inspections_do_not_keep_a_part_young() {
    let desk = Desk::new();
    let cost = total(&desk.json("plan @tests/cases/ageless-gamma"));
    // Between the cost if the wear were always seen for nothing, and that of never looking.
    assert!((4060.0..5487.0).contains(&cost), "{cost}");
    let simulated = desk.json("simulate @tests/cases/ageless-gamma --runs 20000");
    assert!((number(&simulated["mean"]) / cost - 1.0).abs() < 0.03);
}

#[test]
fn no_replacement_hides_from_a_budget_behind_an_inspection() {
    let desk = Desk::new();
    let plan = desk.json("plan @tests/cases/budget-dodged");
    for key in ["planned", "expected"] {
        assert!(number(&plan["budgets"][0][key]) <= 100_000.0, "{key}");
    }
    let simulated = desk.json("simulate @tests/cases/budget-dodged --runs 20000");
    assert_eq!(items(&simulated["broken_rules"]).count(), 0);
}

#[test]
fn a_budget_holds_against_a_likely_result_that_a_dated_plan_overlooks() {
    let desk = Desk::new();
    let case = root().join("tests/cases/budget-dodged");
    for file in [
        "case.toml",
        "components.csv",
        "history.csv",
        "matrices/nbi.csv",
    ] {
        let text = std::fs::read_to_string(case.join(file)).unwrap();
        desk.write(&format!("case/{file}"), &text);
    }
    desk.write("case/budgets.csv", "from,to,limit\n0,1,100000\n");
    let dated = desk.json("simulate case --dated");
    assert!(number(&dated["broken_rules"][0]["frequency"]) > 0.8);
    let default = desk.json("simulate case");
    assert_eq!(items(&default["broken_rules"]).count(), 0);
}

#[test]
fn a_part_that_its_rule_condemns_is_replaced() {
    let desk = Desk::new();
    desk.json("plan @tests/cases/bearings --out old");
    for flags in ["", "--keep-rules"] {
        let new = desk.json(&format!(
            "replan @tests/cases/bearings --previous old/plan.csv \
             --results @tests/cases/bearings/results.csv {flags}"
        ));
        let mut actions = items(&new["actions"]);
        let next = actions.find(|action| action["component"] == "Bearing 4");
        assert_eq!(next.unwrap()["action"], "replace", "{flags}");
        assert_eq!(next.unwrap()["date"], "2027-01-01", "{flags}");
    }
}

#[test]
fn a_plan_cut_short_is_no_dearer_than_the_usual_practices() {
    let case = "@benchmarks/cases/inspected-turbine";
    let comparison = Desk::new().json(&format!("compare {case} {case}/today.csv --time-limit 2"));
    let optimum = total(named(&comparison, "optimum"));
    let today = &comparison["plans"][0];
    assert_eq!(today["feasible"], true);
    assert!(optimum <= total(today));
    assert!(optimum <= total(named(&comparison, "run to failure")));
}

#[test]
fn a_comparison_has_one_basis_and_takes_a_plan_as_written() {
    let desk = Desk::new();
    let today = root().join("tests/cases/bearings/today.csv");
    desk.write("today.csv", &std::fs::read_to_string(today).unwrap());
    let command = "compare @tests/cases/bearings today.csv --runs 4000";
    let comparison = desk.json(command);
    assert_eq!(comparison["plans"][0]["stops"], 2);
    let optimum = total(named(&comparison, "optimum"));
    assert_close(optimum, total(&desk.json("plan @tests/cases/bearings")));
    for plan in items(&comparison["plans"]) {
        assert_close(total(plan), optimum + number(&plan["difference"]));
    }
    desk.run(command).success().snapshot("compare_one_basis");
}

#[test]
fn a_written_plan_reads_back_at_its_cost() {
    for case in ["adaptive-groups", "every-law", "bearings"] {
        let desk = Desk::new();
        let plan = desk.json(&format!("plan @tests/cases/{case} --out out"));
        for table in ["plan.csv", "plan.xlsx"] {
            let priced = desk.json(&format!(
                "compare @tests/cases/{case} out/{table} --runs 10"
            ));
            assert_close(total(&priced["plans"][0]), total(&plan));
        }
    }
}

#[test]
fn what_only_the_dated_model_uses_chooses_it_with_a_note() {
    let desk = Desk::new();
    let case = "@tests/cases/adaptive-small";
    for (flags, model) in [
        ("", "adaptive"),
        ("--adaptive --solver highs", "adaptive"),
        ("--dated", "dated"),
        ("--no-inspections", "dated"),
    ] {
        let plan = desk.json(&format!("plan {case} {flags}"));
        assert_eq!(plan["model"], model, "{flags}");
        assert!(!plan["warnings"].to_string().contains("dated"), "{flags}");
    }
    for (arguments, cause) in [
        (format!("{case} --solver highs"), "--solver"),
        (format!("{case} --formulation interval"), "--formulation"),
        ("@tests/cases/four-states-tiny".to_owned(), "the column"),
    ] {
        let run = desk.run(&format!("plan {arguments}")).success();
        assert!(run.err.contains(cause), "{}", run.err);
        assert!(run.out.contains("In simulation, following it costs"));
        assert!(!run.out.contains("Proven best"), "{}", run.out);
    }
}

#[test]
fn a_plan_that_may_not_inspect_is_called_best_only_among_such_plans() {
    let verdict = |case: &str| {
        let run = Desk::new().run(&format!("plan {case} --no-inspections"));
        run.success().out.lines().nth(1).unwrap().to_owned()
    };
    assert!(verdict("@data/bridge").ends_with("among plans without inspections."));
    assert!(!verdict("@tests/cases/ten-parts-100").contains("among"));
}
