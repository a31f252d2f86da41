//! Each rule of a site binds, changes the plan, and is named when it is broken.

use serde_json::{Value, json};

use crate::program::{Desk, assert_contains, number, stops, total};

const HEADER: &str = "component,model,life,replace_cost,hours,group,requires\n";

/// With no rules, both are replaced at step 6, for 10 + 20 + 50.
const PARTS: &str = "seal,fixed,6,10,4,,\nbelt,fixed,8,20,5,,\n";

/// Hidden, and worth inspecting.
const PUMP: &str = "component,model,life,states,failure,replace_cost,failure_cost,\
                    downtime_cost,inspect_cost,inspect_at\n\
                    pump,stages,14,5,hidden,20,300,30,1,";

fn desk(files: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    desk.write(
        "case/case.toml",
        "horizon = 12\noccasion_cost = 50\nend = 'stop'\n",
    );
    desk.write("case/components.csv", &format!("{HEADER}{PARTS}"));
    files.iter().for_each(|(name, text)| desk.write(name, text));
    desk
}

fn plan_table(rows: &str) -> String {
    format!("step,component,action\n{}\n", rows.replace(' ', "\n"))
}

/// Asserts the cost of the best plan, and the words for the rule that the plan with no rules
/// breaks.
#[track_caller]
fn assert_binds(desk: &Desk, flags: &str, cost: f64, broken: &str) -> Value {
    desk.write("free.csv", &plan_table("6,seal,replace 6,belt,replace"));
    assert_contains(
        &desk.json(&format!("compare case free.csv {flags}"))["plans"][0]["violations"].to_string(),
        &[broken],
    );
    let plan = desk.json(&format!("plan case {flags}"));
    assert_eq!((total(&plan), &plan["status"]), (cost, &json!("optimal")));
    plan
}

#[test]
fn with_no_rules_both_parts_share_one_stop() {
    let plan = desk(&[]).json("plan case");
    assert_eq!(
        (stops(&plan), total(&plan), &plan["budgets"]),
        (vec![6], 80.0, &json!([]))
    );
}

#[test]
fn no_work_is_done_at_a_closed_step() {
    let desk = desk(&[("case/calendar.csv", "step,status\n6,closed\n")]);
    let plan = assert_binds(
        &desk,
        "",
        140.0,
        "seal is replaced at step 6, when the site is closed",
    );
    assert!(!stops(&plan).contains(&6));
}

#[test]
fn work_moves_to_stops_that_happen_anyway() {
    let plan = desk(&[("case/calendar.csv", "step,occasion_cost\n4,0\n9,0\n")]).json("plan case");
    assert_eq!((stops(&plan), total(&plan)), (vec![4, 9], 40.0));
}

#[test]
fn too_few_hours_split_a_stop() {
    let desk = desk(&[]);
    let plan = assert_binds(
        &desk,
        "--hours 8",
        130.0,
        "the work at step 6 takes 9 hours, and the crew has 8",
    );
    assert_eq!(plan["stops"].as_array().unwrap().len(), 2);
    desk.run("plan case --hours 8")
        .success()
        .snapshot("plan_with_hours");
}

#[test]
fn a_set_up_draws_its_group_together() {
    let parts = format!("{HEADER}seal,fixed,6,10,,drive,\nbelt,fixed,8,20,,drive,\n");
    let desk = desk(&[
        ("case/components.csv", &parts),
        ("case/calendar.csv", "step,occasion_cost\n6,2\n"),
    ]);
    desk.write("case/groups.csv", "group,setup_cost\ndrive,0\n");
    let flags = "--occasion-cost 0 --discount-rate 0.05";
    assert_eq!(stops(&desk.json(&format!("plan case {flags}"))), [6, 8]);
    desk.write("case/groups.csv", "group,setup_cost\ndrive,30\n");
    assert_eq!(stops(&desk.json(&format!("plan case {flags}"))), [6]);
}

#[test]
fn a_part_brings_those_that_it_requires() {
    let parts =
        format!("{HEADER}seal,fixed,6,10,,,gasket\nbelt,fixed,8,20,,,\ngasket,fixed,40,3,,,\n");
    let desk = desk(&[("case/components.csv", &parts)]);
    assert_binds(
        &desk,
        "",
        83.0,
        "seal is replaced at step 6 without gasket, which it requires",
    );
}

#[test]
fn a_budget_moves_work_to_another_period() {
    let desk = desk(&[("case/budgets.csv", "from,to,limit\n0,6,70\n")]);
    let plan = assert_binds(
        &desk,
        "",
        130.0,
        "the work costs 80, which is 10 over the budget for steps 0 to 6",
    );
    let budget = json!({
        "period": "steps 0 to 6",
        "from": 0,
        "to": 6,
        "limit": 70.0,
        "planned": 60.0,
        "left": 10.0,
    });
    assert_eq!(plan["budgets"], json!([budget]));
    desk.run("plan case --out out").success();
    assert_eq!(
        desk.read("out/budget-use.csv"),
        "period,from,to,limit,planned,left\nsteps 0 to 6,0,6,70,60,10\n"
    );
}

#[test]
fn fixed_and_forbidden_work_holds_in_every_command() {
    let desk = desk(&[
        ("fix.csv", &plan_table("2,belt,replace")),
        ("forbid.csv", &plan_table("6,belt,replace")),
    ]);
    assert_binds(
        &desk,
        "--fix fix.csv",
        150.0,
        "belt is not replaced at step 2, though that work is fixed",
    );
    assert_binds(
        &desk,
        "--forbid forbid.csv",
        130.0,
        "belt is replaced at step 6, though that work is forbidden",
    );
    assert_eq!(desk.json("simulate case --fix fix.csv")["mean"], 150.0);
    assert_eq!(
        desk.json("check case --fix fix.csv")["site_rules"],
        json!(["1 piece of fixed work"])
    );
    desk.run("export case free.lp").success();
    desk.run("export case held.lp --forbid forbid.csv")
        .success();
    assert_ne!(desk.read("free.lp"), desk.read("held.lp"));
    desk.write("out/plan.csv", &plan_table("2,belt,replace"));
    desk.run("plan case --fix out/plan.csv --out out")
        .refusal(&["is an input"]);
}

#[test]
fn an_inspection_that_needs_a_stop_pays_for_one() {
    let inspections = |place: &str| {
        let plan = desk(&[("case/components.csv", &format!("{PUMP}{place}"))])
            .json("plan case --horizon 30 --occasion-cost 90");
        number(&plan["cost"]["inspection"])
    };
    assert!(inspections("any") > 3.0 * inspections("occasion"));

    let desk = desk(&[
        ("case/components.csv", &format!("{PUMP}occasion")),
        ("fix.csv", &plan_table("1,pump,inspect")),
    ]);
    let plan = desk.json("plan case --dated --fix fix.csv");
    assert_eq!(
        plan["stops"][0],
        json!({ "step": 1, "spending": 51.0, "hours": 0.0, "hours_limit": null })
    );
}

#[test]
fn no_result_sends_work_to_a_closed_step() {
    let answers = |calendar: &str| {
        let desk = desk(&[
            ("case/components.csv", PUMP),
            ("fix.csv", &plan_table("4,pump,inspect")),
        ]);
        desk.write("case/calendar.csv", &format!("from,to,status\n{calendar}"));
        let plan = desk.json("plan case --horizon 30 --fix fix.csv");
        let results = plan["inspections"][0]["results"].as_array().unwrap();
        Vec::from_iter(
            results
                .iter()
                .map(|result| result["replace"]["step"].as_i64().unwrap()),
        )
    };
    let is_closed = |step: &i64| (5..=8).contains(step);
    assert!(answers("20,20,closed").iter().any(is_closed));
    assert!(!answers("5,8,closed").iter().any(is_closed));
}

#[test]
fn fixed_inspections_that_earn_nothing_get_a_warning() {
    let fix = plan_table("1,pump,inspect 2,pump,inspect");
    let desk = desk(&[
        ("case/components.csv", PUMP),
        ("fix.csv", &fix),
        ("forbid.csv", &plan_table("1..2,pump,replace")),
    ]);
    let warnings =
        desk.json("plan case --dated --fix fix.csv --forbid forbid.csv")["warnings"].to_string();
    assert_contains(
        &warnings,
        &["pump: the fixed inspection at step 1, step 2 is paid for but earns nothing"],
    );
}

#[test]
fn a_conflict_is_named_with_a_remedy_that_works() {
    let desk = desk(&[("case/budgets.csv", "from,to,limit\n0,6,45\n")]);
    let words = [
        "seal has a life of 6 steps",
        "the budget for steps 0 to 6 needs 15 more",
    ];
    let answer = desk
        .run("plan case --format json --out out")
        .no_plan(&words)
        .document();
    assert_eq!(
        (
            &answer["status"],
            answer["conflict"].as_array().unwrap().len()
        ),
        (&json!("infeasible"), 2)
    );
    let remedy = answer["remedies"]
        .as_array()
        .unwrap()
        .iter()
        .find(|remedy| remedy["rule"] == "budget")
        .unwrap();
    assert!((number(&remedy["amount"]) - 15.0).abs() < 1e-6 && remedy["enough"] == true);
    assert!(!desk.path("out").exists());
    for command in ["compare", "simulate"] {
        assert_eq!(desk.run(&format!("{command} case")).no_plan(&words).out, "");
    }
    desk.write("case/budgets.csv", "from,to,limit\n0,6,60\n");
    desk.run("plan case").success();
}

#[test]
fn fixed_work_at_a_closed_step_is_a_conflict() {
    let desk = desk(&[
        ("case/calendar.csv", "step,status\n2-3,closed\n"),
        ("fix.csv", &plan_table("2,belt,replace")),
    ]);
    desk.run("plan case --fix fix.csv").no_plan(&[
        "replacing belt at step 2 is fixed",
        "closed in steps 2 to 3",
    ]);
}

#[test]
fn a_time_out_is_not_called_infeasible() {
    // Twelve parts need a stop each in eleven steps, which only a search can tell.
    let parts: String = (0..12)
        .map(|part| format!("p{part},fixed,10,10,5,,\n"))
        .collect();
    let desk = desk(&[("case/components.csv", &format!("{HEADER}{parts}"))]);
    let run = desk
        .run("plan case --hours 9 --time-limit 0 --format json")
        .no_plan(&["time ran out", "--time-limit"]);
    assert_eq!(run.document()["status"], "no_plan_in_time");
    assert!(!run.err.contains("infeasible") && !run.out.contains("infeasible"));
}

#[test]
fn simulate_says_how_often_a_budget_was_broken() {
    let desk = desk(&[
        ("case/components.csv", PUMP),
        ("case/budgets.csv", "from,to,limit\n0,5,10\n"),
    ]);
    desk.write("mine.csv", &plan_table("5,pump,inspect 7,pump,replace"));
    let broken = &desk.json("simulate case mine.csv")["broken_rules"][0];
    assert!(
        broken["rule"] == "budget" && (0.01..0.99).contains(&number(&broken["frequency"])),
        "{broken}"
    );
    assert_eq!(
        desk.json("simulate case mine.csv --react none")["broken_rules"],
        json!([])
    );
}

#[test]
fn site_rules_and_commitments_outrank_a_freeze() {
    let desk = desk(&[
        ("old.csv", &plan_table("6,seal,replace 6,belt,replace")),
        ("none.csv", "component,step,event\n"),
    ]);
    desk.write("fix.csv", &plan_table("2,belt,replace"));
    desk.write("forbid.csv", &plan_table("6,belt,replace"));
    let changes = |flags: &str| {
        let new = desk.json(&format!(
            "replan case --previous old.csv --results none.csv --at 0 --freeze 12 {flags}"
        ));
        assert_contains(&new["warnings"].to_string(), &["this had to give"]);
        let change = |change: &Value| {
            format!("{} {}", change["component"], change["change"]).replace('"', "")
        };
        Vec::from_iter(new["changes"].as_array().unwrap().iter().map(change))
    };
    assert_eq!(changes("--fix fix.csv"), ["belt added"]);
    assert_eq!(changes("--forbid forbid.csv"), ["belt moved"]);
    assert_eq!(changes("--hours 8"), ["belt moved"]);
}
