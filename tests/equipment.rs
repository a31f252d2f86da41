//! Equipment as its owners describe it: usage, types, copies, repairs, required work and practice.

use serde_json::Value;

use crate::program::{Desk, assert_close, assert_contains, items, number, stops, total};

const MONTHLY: &str = "start = 2027-01-01\nstep = 'month'\nhorizon = '6y'\noccasion_cost = 900\n";

fn write(desk: &Desk, case: &str, files: &[(&str, &str)]) {
    for (name, text) in files {
        desk.write(&format!("{case}/{name}"), text);
    }
}

fn steps_of(plan: &Value, component: &str, action: &str) -> Vec<i64> {
    let own = items(&plan["actions"])
        .filter(|work| work["component"] == component && work["action"] == action);
    own.map(|work| work["step"].as_i64().unwrap()).collect()
}

#[test]
fn types_copies_and_usage_give_the_plan_of_their_long_form() {
    let desk = Desk::new();
    write(
        &desk,
        "short",
        &[
            (
                "case.toml",
                &format!("{MONTHLY}usage = '6000 h/year, 120 starts/year'"),
            ),
            (
                "fleet.csv",
                "unit,type,age,usage,size\nA,big,1y,,\nB,big,,12000 h/year,2",
            ),
            (
                "components.csv",
                "type,unit,component,copies,model,life,pf_interval,replace_cost,failure_cost,inspect_cost\n\
          big,,liner,,fixed,12000 h | 200 starts,,400,,\n\
          big,,bearing,2,stages,24000 h,12000 h,100,3000,10\n\
          ,B,liner,,,,,450,,",
            ),
        ],
    );
    write(
        &desk,
        "long",
        &[
            ("case.toml", MONTHLY),
            (
                "components.csv",
                "unit,component,model,life,states,age,replace_cost,failure_cost,inspect_cost\n\
          A,liner,fixed,20,,12,400,,\nA,bearing 1,stages,48,3,12,100,3000,10\n\
          A,bearing 2,stages,48,3,12,100,3000,10\nB,liner,fixed,12,,,900,,\n\
          B,bearing 1,stages,24,3,,200,6000,20\nB,bearing 2,stages,24,3,,200,6000,20",
            ),
        ],
    );
    let (short, long) = (desk.json("plan short"), desk.json("plan long"));
    assert_close(total(&short), total(&long));
    let work = |plan: &Value| {
        Vec::from_iter(
            items(&plan["actions"])
                .map(|work| ["unit", "step", "component", "action"].map(|key| work[key].clone())),
        )
    };
    assert!(work(&short).len() > 10);
    assert_eq!(work(&short), work(&long));
}

#[test]
fn a_part_is_repaired_as_often_as_it_may_be_and_then_replaced() {
    let desk = Desk::new();
    write(
        &desk,
        "case",
        &[
            (
                "case.toml",
                "horizon = 45\noccasion_cost = 10\nend = 'stop'\ndiscount_rate = 0.01",
            ),
            (
                "components.csv",
                "component,model,life,replace_cost\nliner,fixed,10,100",
            ),
            (
                "repairs.csv",
                "component,repair,cost,restores,max_repairs\nliner,weld,20,100%,2",
            ),
        ],
    );
    let plan = desk.json("plan case");
    assert_eq!(steps_of(&plan, "liner", "repair"), [10, 20, 40]);
    assert_eq!(steps_of(&plan, "liner", "replace"), [30]);
    let present_value = |step: i32, cost: f64| cost / 1.01_f64.powi(step);
    let repairs: f64 = [10, 20, 40]
        .map(|step| present_value(step, 20.0))
        .iter()
        .sum();
    assert_close(number(&plan["cost"]["repair"]), repairs);
    assert_close(total(&plan), 1.5 * repairs + present_value(30, 110.0));
    desk.run("plan case --dated").refusal(&["repairs", "liner"]);
}

#[test]
fn a_valve_with_a_constant_hazard_is_tested_on_time_and_kept_if_it_passes() {
    let desk = Desk::new();
    write(
        &desk,
        "case",
        &[
            ("case.toml", MONTHLY),
            (
                "components.csv",
                "component,model,shape,scale,failure,replace_cost,failure_cost,downtime_cost,inspect_cost,inspect_every,age\n\
          valve,weibull,1,25y,hidden,900,0,8,250,1y,3y",
            ),
        ],
    );
    for flags in ["", "--no-inspections"] {
        let plan = desk.json(&format!("plan case {flags}"));
        assert_eq!(steps_of(&plan, "valve", "inspect"), [0, 12, 24, 36, 48, 60]);
        assert!(steps_of(&plan, "valve", "replace").is_empty());
    }
    let plan = desk.json("plan case");
    let failed = &plan["inspections"][1]["results"][1];
    assert_eq!(failed["label"], "fail");
    assert_close(number(&failed["chance"]), 1.0 - (-1.0_f64 / 25.0).exp());
}

#[test]
fn a_lease_ends_with_the_life_that_must_be_left() {
    let desk = Desk::new();
    desk.write(
        "parts.csv",
        "component,model,life,replace_cost\ndisc,fixed,10,100",
    );
    let plan = "plan parts.csv --horizon 18 --occasion-cost 5 --end stop --discount-rate 0.01";
    assert_eq!(stops(&desk.json(plan)), [10]);
    assert_eq!(
        stops(&desk.json(&format!("{plan} --life-left 4"))),
        [10, 17]
    );
}

#[test]
fn rules_that_repairs_cannot_keep_are_explained() {
    let desk = Desk::new();
    let files = [
        ("case.toml", "horizon = 12\noccasion_cost = 500"),
        (
            "components.csv",
            "component,model,life,replace_cost\nseal,fixed,6,100",
        ),
        (
            "repairs.csv",
            "component,repair,cost,restores\nseal,lap,30,100%",
        ),
    ];
    write(&desk, "poor", &files);
    desk.write("poor/budgets.csv", "from,to,limit\n0,6,450");
    desk.run("plan poor")
        .no_plan(&["seal has a life of 6 steps", "needs 80 more"]);
    desk.write("poor/budgets.csv", "from,to,limit\n0,6,530");
    assert_eq!(steps_of(&desk.json("plan poor"), "seal", "repair")[0], 6);

    write(&desk, "shut", &files);
    desk.write(
        "shut/components.csv",
        "component,model,life,replace_cost,inspect_cost,inspect_every\nseal,fixed,6,100,1,2",
    );
    desk.write("shut/calendar.csv", "step,status\n3..5,closed");
    desk.run("plan shut")
        .no_plan(&["closed", "inspected", "2 steps longer"]);
}

#[test]
fn the_saving_is_against_the_practice_as_it_is_written() {
    let desk = Desk::new();
    write(
        &desk,
        "case",
        &[
            (
                "case.toml",
                "horizon = 25\noccasion_cost = 10\nend = 'stop'",
            ),
            (
                "components.csv",
                "component,model,life,replace_cost\nseal,fixed,10,100",
            ),
            ("practice.csv", "component,action,every\nall,replace,6"),
        ],
    );
    let plan = desk.json("plan case");
    assert_close(number(&plan["practice"]["cost"]), 4.0 * 110.0);
    assert_close(number(&plan["practice"]["saving"]), 2.0 * 110.0);
    assert_contains(
        &desk.run("plan case").success().out,
        &["(50.0%) less than today's practice"],
    );
    desk.write("lax.csv", "component,action,every\nseal,replace,12");
    let compared = desk.json("compare case --practice lax.csv");
    assert_eq!(compared["plans"][0]["name"], "today's practice");
    assert_eq!(compared["plans"][0]["feasible"], false);
}

#[test]
fn the_examples_plan_alike_as_folders_and_workbooks_and_their_plans_read_back() {
    let desk = Desk::new();
    for example in ["gas-turbine", "pump-station"] {
        let run = desk
            .run(&format!("plan @data/{example} --time-limit 1000 --out out"))
            .success();
        run.snapshot(&format!("plan_{}", example.replace('-', "_")));
        assert!(!run.err.contains("warning"), "{}", run.err);
        assert_contains(&desk.read("out/report.html"), &["repair", "practice"]);
        assert_contains(&desk.read("out/plan.ics"), &["repair "]);
        let plan: Value = serde_json::from_str(&desk.read("out/summary.json")).unwrap();
        desk.run(&format!("example {example} {example}.xlsx"))
            .success();
        let simulated = desk.json(&format!("simulate {example}.xlsx out/plan.csv --runs 2000"));
        let read_back = number(&simulated["estimate"]["total"]);
        if example == "pump-station" {
            // The rules of a redundant set are searched for again, from another start.
            assert!((read_back / total(&plan) - 1.0).abs() < 1e-3, "{read_back}");
        } else {
            assert_close(read_back, total(&plan));
        }
    }
}

#[test]
fn a_recorded_repair_counts_in_later_plans() {
    let desk = Desk::new();
    write(
        &desk,
        "case",
        &[
            (
                "case.toml",
                &format!("{MONTHLY}usage = '6000 h/year'\ndiscount_rate = 0.05"),
            ),
            (
                "components.csv",
                "component,model,life (h),age (h),replace_cost\nliner,fixed,12000,9000,1000",
            ),
            (
                "repairs.csv",
                "component,repair,cost,restores,max_repairs\nliner,weld,200,100%,1",
            ),
        ],
    );
    desk.run("plan case --out first").success();
    desk.write(
        "done.csv",
        "component,date,event,repair\nliner,2027-07-09,repaired,weld",
    );
    let replanned = desk.json("replan case --previous first/plan.csv --results done.csv --record");
    assert_eq!(replanned["actions"][0]["action"], "replace");
    assert_eq!(replanned["actions"][0]["date"], "2029-07-01");
    assert_contains(&desk.read("case/history.csv"), &["repaired", "weld"]);
    assert_eq!(desk.json("plan case")["actions"], replanned["actions"]);
}

#[test]
fn units_of_a_type_get_the_plans_that_they_would_alone() {
    let desk = Desk::new();
    let units = (0..12).map(|unit| format!("u{unit},pump,{}\n", 2 + 3 * unit));
    let findings = (0..12).map(|unit| format!("u{unit},gear,-1,inspected,{}\n", 1 + unit % 4));
    write(
        &desk,
        "case",
        &[
            ("case.toml", "horizon = 36\noccasion_cost = 100"),
            (
                "fleet.csv",
                &format!("unit,type,age\n{}", String::from_iter(units)),
            ),
            (
                "history.csv",
                &format!(
                    "unit,component,step,event,state\n{}",
                    String::from_iter(findings)
                ),
            ),
            (
                "components.csv",
                "type,component,model,life,states,replace_cost,failure_cost,inspect_cost\n\
          pump,gear,stages,30,5,60,700,4\npump,seal,fixed,20,,30,,",
            ),
        ],
    );
    let fleet = desk.json("plan case --gap 0");
    for unit in items(&fleet["units"]) {
        let alone = desk.json(&format!(
            "plan case --gap 0 --unit {}",
            unit["unit"].as_str().unwrap()
        ));
        assert_eq!(unit["status"], "optimal");
        assert!((total(unit) / total(&alone) - 1.0).abs() < 1e-6, "{unit}");
    }
}

#[test]
fn calendar_and_budget_rows_hold_for_their_type_or_unit_alone() {
    let desk = Desk::new();
    write(
        &desk,
        "case",
        &[
            (
                "case.toml",
                "horizon = 15\noccasion_cost = 10\nend = 'stop'\ndiscount_rate = 0.01",
            ),
            ("fleet.csv", "unit,type\nA,coast\nB,inland\nC,inland"),
            (
                "components.csv",
                "component,model,life,replace_cost\nseal,fixed,10,100",
            ),
            ("calendar.csv", "type,step,status\ncoast,9..10,closed"),
            ("budgets.csv", "unit,from,to,limit\nC,7,14,50"),
        ],
    );
    for (unit, step) in [("A", 8), ("B", 10), ("C", 6)] {
        assert_eq!(
            stops(&desk.json(&format!("plan case --unit {unit}"))),
            [step]
        );
    }
}

#[test]
fn a_table_that_is_followed_as_written_gets_none_of_the_optimisers_rules() {
    let desk = Desk::new();
    write(
        &desk,
        "case",
        &[
            (
                "case.toml",
                "horizon = 24\noccasion_cost = 50\nend = 'stop'",
            ),
            (
                "components.csv",
                "component,model,life,states,replace_cost,failure_cost,inspect_cost\n\
                            gear,stages,14,5,60,700,4",
            ),
        ],
    );
    desk.write(
        "mine.csv",
        "step,component,action,stop_kind\n8,gear,replace,planned\n16,gear,replace,planned",
    );
    desk.write(
        "dates.csv",
        "step,component,action\n8,gear,replace\n16,gear,replace",
    );
    let cost =
        |arguments: &str| total(&desk.json(&format!("compare case {arguments}"))["plans"][0]);
    assert_close(cost("mine.csv --as-written"), cost("dates.csv"));
    assert!(cost("mine.csv") < 0.99 * cost("dates.csv"));
}
