//! Redundant sets, from `redundancy.csv` to a plan.

use crate::program::{Desk, assert_close, assert_contains, number, total};

const HEADER: &str = "set,members,needs,failure_cost,downtime_cost";

/// Two pumps of four states that fail unseen.
fn desk_with(sets: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "case/case.toml",
        "horizon = 16\noccasion_cost = 0\ndiscount_rate = 0.02\nend = 'stop'",
    );
    desk.write(
        "case/components.csv",
        "component,copies,model,matrix,failure,replace_cost,failure_cost,inspect_cost\n\
         pump,2,markov,wear,hidden,40,0,3\n",
    );
    desk.write(
        "case/matrices/wear.csv",
        "state,1,2,3,4\n1,0.75,0.25,0,0\n2,0,0.75,0.25,0\n3,0,0,0.75,0.25\n4,0,0,0,1\n",
    );
    desk.write("case/redundancy.csv", &format!("{HEADER}\n{sets}\n"));
    desk
}

#[test]
fn planning_again_comes_near_the_joint_optimum() {
    // By dynamic programming on both pumps together, in `benchmarks/redundancy.py`.
    const BEST: f64 = 69.672376;
    let desk = desk_with("pumps,pump,1,1000,300");
    let plan = desk.json("plan case");
    assert!((1.0..1.13).contains(&(total(&plan) / BEST)));
    assert_eq!(plan["status"], "searched");
    assert!(number(&plan["bound"]) <= BEST);
    let set = &plan["sets"][0];
    assert_close(number(&set["cost"]), number(&plan["cost"]["risk"]));
    assert!((0.99..1.0).contains(&number(&set["availability"])));
    let replanned = desk.json("simulate case --react replan --runs 20000");
    assert!((0.98..1.04).contains(&(number(&replanned["mean"]) / BEST)));
}

#[test]
fn a_standby_makes_the_plan_cheaper_and_copies_may_be_named_one_by_one() {
    let cost = |sets| total(&desk_with(sets).json("plan case"));
    assert_eq!(
        cost("s,pump,1,1000,300"),
        cost("s,pump 1 | pump 2,1,1000,300")
    );
    assert_close(
        cost("s,pump,2,1000,300"),
        cost("s,pump 1 & pump 2,1,1000,300"),
    );
    assert!(cost("s,pump,1,1000,300") < 0.5 * cost("s,pump,2,1000,300"));
}

#[test]
fn every_plan_in_a_comparison_pays_for_the_set() {
    let desk = desk_with("pumps,pump,1,1000,300");
    let compared = desk.json("compare case --runs 20000");
    for plan in compared["plans"].as_array().unwrap() {
        let simulated = &plan["simulated"];
        let error = number(&simulated["mean"]) - total(plan);
        assert!(
            error.abs() <= 4.0 * number(&simulated["standard_error"]),
            "{plan}"
        );
        assert!(number(&plan["cost"]["risk"]) > 0.0);
    }
    assert_contains(
        &desk.run("check case").success().out,
        &["1 of 2", "pump 1 | pump 2"],
    );
}

#[test]
fn a_bad_set_is_refused_where_it_stands() {
    for (sets, words) in [
        ("s,pump,3,1000,", ["row 2, column needs", "only 2 members"]),
        ("s,pump,0,1000,", ["row 2, column needs", "at least 1"]),
        (
            "s,pump 1 | pumps 2,1,1000,",
            ["column members", "did you mean"],
        ),
        ("s,pump | pump 1,1,1000,", ["column members", "twice"]),
        ("s,pump,1,,", ["column failure_cost", "empty"]),
        ("s,pump,1,5,\nS,pump,2,5,", ["row 3, column set", "row 2"]),
    ] {
        desk_with(sets).run("plan case").refusal(&words);
    }
    desk_with("s,pump,1,5,")
        .run("plan case --dated")
        .refusal(&["redundancy"]);
}
