//! Inspections that can be wrong, and matrices by age, from the files to a new plan.

use serde_json::Value;

use crate::program::{Desk, assert_close, assert_contains, items, number, root, total};
use crate::references::assert_expected_cost;

const WEAR: &str = "state,good,worn,failed\ngood,0.8,0.2,0\nworn,0,0.7,0.3\nfailed,0,0,1\n";
const DETECTION: &str = "state,clear,indication\ngood,0.9,0.1\nworn,0.3,0.7\nfailed,0.1,0.9\n";

/// A weld of age 4 with these matrices, and this `accuracy`.
fn desk_with(wear: &str, detection: &str, accuracy: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "case/case.toml",
        "horizon = 12\noccasion_cost = 10\nstep = 'month'",
    );
    desk.write(
        "case/components.csv",
        &format!(
            "component,model,matrix,failure,age,replace_cost,failure_cost,downtime_cost,\
             inspect_cost,accuracy\nweld,markov,wear,hidden,4,50,300,100,2,{accuracy}\n"
        ),
    );
    desk.write("case/matrices/wear.csv", wear);
    desk.write("case/matrices/pod.csv", detection);
    desk
}

fn belief(desk: &Desk) -> Vec<f64> {
    let checked = desk.json("check case");
    let states = items(&checked["components"][0]["belief"]);
    states.map(|state| number(&state["chance"])).collect()
}

fn assert_agrees(simulated: &Value, plan: &Value) {
    let error = number(&simulated["mean"]) - total(plan);
    assert!(
        error.abs() < 4.0 * number(&simulated["standard_error"]),
        "{error}"
    );
}

#[test]
fn the_reference_case_gives_the_cost_of_the_whole_tree() {
    let plan = Desk::new().json("plan @tests/cases/noisy-inspections");
    assert_expected_cost("noisy-inspections", &plan["cost"]);
    assert!(number(&plan["bound"]) <= total(&plan));
}

#[test]
fn an_accuracy_of_one_gives_the_plan_without_it() {
    let path = root().join("tests/cases/noisy-inspections/components.csv");
    let components = std::fs::read_to_string(path).unwrap();
    let plan = |accuracy: &str| {
        let desk = Desk::new();
        desk.write("c.csv", &components.replace("0.75", accuracy));
        desk.json("plan c.csv --horizon 8 --occasion-cost 0 --discount-rate 0.02 --end stop")
    };
    assert_close(total(&plan("1")), 133.631117);
    assert_eq!(plan("100%"), plan(""));
}

#[test]
fn results_have_their_own_names_and_a_better_one_is_ordinary() {
    let desk = desk_with(WEAR, DETECTION, "pod");
    desk.write(
        "case/history.csv",
        "component,step,event,state\nweld,-3,inspected,indication\nweld,-2,inspected,clear\n",
    );
    // (0.8, 0.2, 0) × (0.1, 0.7, 0.9), a step on, × (0.9, 0.3, 0.1), and two steps on.
    let mass = [0.036864, 0.034038, 0.025098];
    for (found, own) in belief(&desk).into_iter().zip(mass) {
        assert_close(found, own / mass.iter().sum::<f64>());
    }
    let run = desk.run("plan case --out out").success();
    assert_eq!(run.err, "");
    assert_contains(
        &run.out,
        &["38% good, 35% worn, 26% failed", "clear", "indication"],
    );
    assert_contains(
        &desk.read("out/all-rules.csv"),
        &[",branch,next_branch\n", ",indication,"],
    );
    let plan = desk.json("plan case");
    assert_agrees(&desk.json("simulate case out/plan.csv"), &plan);
    desk.run("compare case out/plan.csv").success();
}

#[test]
fn a_new_plan_starts_from_all_results() {
    let desk = desk_with(WEAR, DETECTION, "pod");
    desk.run("plan case --out out").success();
    let first_action = |result: &str| {
        let rows = format!("component,step,event,state\nweld,1,inspected,{result}\n");
        desk.write("results.csv", &rows);
        let new = desk.json("replan case --previous out/plan.csv --results results.csv");
        (
            new["actions"][0].clone(),
            number(&new["beliefs"][0]["belief"][0]["chance"]),
        )
    };
    let (after_clear, good_if_clear) = first_action("clear");
    let (after_indication, good_otherwise) = first_action("indication");
    // At age 5, the states have the chances (0.32768, 0.31922, 0.3531).
    assert_close(good_if_clear, 0.294912 / (0.294912 + 0.095766 + 0.03531));
    assert_close(good_otherwise, 0.032768 / (0.032768 + 0.223454 + 0.31779));
    assert_eq!(after_indication["action"], "replace");
    assert_ne!(after_clear, after_indication);

    // With one part, the rules already are what planning again would do.
    let settings = "case --end stop --horizon 6";
    let replanned = desk.json(&format!("simulate {settings} --react replan --runs 3000"));
    assert_agrees(&replanned, &desk.json(&format!("plan {settings}")));
}

#[test]
fn a_matrix_goes_by_age_and_a_new_part_may_be_flawed() {
    let by_age = "age (years),state,new,worn,failed\n,new,0.9,0.1,0\n0,new,1,0,0\n,worn,0,1,0\n\
                  ,failed,0,0,1\n0.25,new,0.5,0.5,0\n,worn,0,0.6,0.4\n,failed,0,0,1\n";
    let desk = desk_with(by_age, DETECTION, "");
    // Three months with no wear, and then one with.
    for (found, expected) in belief(&desk).into_iter().zip([0.45, 0.51, 0.04]) {
        assert_close(found, expected);
    }
    assert_agrees(&desk.json("simulate case"), &desk.json("plan case"));
    let flawed = desk_with(&format!("{WEAR}new,0,1,0\n"), DETECTION, "");
    assert_close(belief(&flawed)[1], 0.7_f64.powi(4));
}

#[test]
fn titles_and_remarks_beside_the_results_are_passed_over() {
    let plan = |detection: &str| total(&desk_with(WEAR, detection, "pod").json("plan case"));
    let with_remarks = "From the trials\nstate,clear,indication,source\ngood,90%,10%,maker\n\
                        worn,30%,70%,\nfailed,10%,90%,guess\n";
    assert_close(plan(with_remarks), plan(DETECTION));
}

#[test]
fn bad_input_is_refused_where_it_stands() {
    let refused = |wear: &str, detection: &str, accuracy: &str, words: &[&str]| {
        desk_with(wear, detection, accuracy)
            .run("plan case")
            .refusal(words);
    };
    let cell = "components.csv, row 2, column accuracy";
    refused(WEAR, DETECTION, "75", &[cell, "75%"]);
    refused(WEAR, DETECTION, "120%", &[cell, "100%"]);
    refused(WEAR, DETECTION, "pods", &[cell, "did you mean"]);
    refused(
        WEAR,
        "state,a,b\ngood,1,0\nworn,0,1\n",
        "pod",
        &[cell, "good, worn, failed"],
    );
    refused(
        WEAR,
        &DETECTION.replace("0.7", "0.6"),
        "pod",
        &["pod.csv, row 3", "add up to 0.9"],
    );
    refused(
        &format!("{WEAR}new,0.9,0,0.1\n"),
        DETECTION,
        "",
        &["row 5, column failed"],
    );
    let aged = |first: &str, second: &str| {
        format!("age,state,a,b\n{first},a,0.9,0.1\n{first},b,0,1\n{second},a,0.8,0.2\n")
    };
    refused(
        &aged("1", "2"),
        DETECTION,
        "",
        &["row 2, column age", "age 0"],
    );
    refused(
        &aged("0", "2"),
        DETECTION,
        "",
        &["row 4, column age", "each of the 2 states"],
    );

    let desk = desk_with(
        WEAR,
        &DETECTION.replace("0.9,0.1\nworn", "1,0\nworn"),
        "pod",
    );
    desk.write(
        "case/history.csv",
        "component,step,event,state\nweld,-4,inspected,indication\n",
    );
    desk.run("plan case")
        .refusal(&["history.csv, row 2, column state", "no chance"]);
    desk.write(
        "case/history.csv",
        "component,step,event,state\nweld,-1,inspected,worn\n",
    );
    desk.run("plan case")
        .refusal(&["no such result", "clear or indication"]);
}

#[test]
fn what_cannot_honour_it_says_so() {
    let desk = desk_with(WEAR, DETECTION, "0.8");
    desk.run("plan case --dated").refusal(&["accuracy", "weld"]);
    desk.run("plan case --solver highs").refusal(&["accuracy"]);
    desk.run("export case m.lp --adaptive")
        .refusal(&["accuracy"]);
    desk.run("policy case").refusal(&["make a plan"]);
}

#[test]
fn the_welds_plan_alike_as_a_folder_and_a_workbook() {
    let desk = Desk::new();
    let run = desk.run("plan @data/welds --time-limit 1000").success();
    run.snapshot("plan_welds");
    desk.run("example welds welds.xlsx").success();
    assert_eq!(
        desk.run("plan welds.xlsx --time-limit 1000").success().out,
        run.out
    );
}
