//! Whole reports of small made-up cases, against `tests/snapshots`.
//!
//! Snapshots of the examples, the studies and special situations stand with their own tests.

use crate::program::{Desk, assert_snapshot};

const REPLAN: &str = "--previous old/plan.csv --results results.csv";

const PADS: &str = "\
pad,date,mm
north,2024-01-15,12.0
north,2024-06-03,10.9
north,2024-11-20,10.4
north,2025-05-12,8.3
north,2025-12-01,7.1
south,2024-03-04,12.0
south,2024-06-10,11.2
south,2024-09-16,10.1
south,2025-08-25,7.9
south,2026-02-02,6.2
";

/// The dated unit `pump`, and a `fleet` of two with the same settings.
fn desk() -> Desk {
    let desk = Desk::new();
    let settings = "start = 2027-01-01\nstep = 'month'\nhorizon = 18\noccasion_cost = 200\n\
                    discount_rate = '5%'\ncurrency = 'EUR'\n";
    let header = "component,model,life,states,replace_cost,failure_cost,inspect_cost";
    desk.write("pump/case.toml", settings);
    desk.write(
        "pump/components.csv",
        &format!("{header}\nseal,fixed,9,,80,,\nimpeller,stages,20,5,400,6000,15\n"),
    );
    desk.write(
        "pump/history.csv",
        "component,date,event,state\nseal,2026-10-01,replaced,\nimpeller,2026-09-01,replaced,\n",
    );
    desk.write("fleet/case.toml", settings);
    desk.write(
        "fleet/components.csv",
        &format!(
            "unit,{header}\nnorth,seal,fixed,10,,80,,\nnorth,impeller,stages,20,5,400,6000,15\n\
             south,seal,fixed,12,,90,,\nsouth,impeller,stages,26,5,450,7000,15\n"
        ),
    );
    desk
}

#[track_caller]
fn assert_report(name: &str, arguments: &str) {
    desk().run(arguments).success().snapshot(name);
}

#[test]
fn plans() {
    assert_report("plan", "plan pump");
    assert_report("plan_dated", "plan pump --dated");
    assert_report("plan_adaptive", "plan pump --adaptive");
    assert_report("plan_fleet_adaptive", "plan fleet --adaptive");
    assert_report("sweep", "plan pump --sweep occasion_cost=100..500:3");
}

#[test]
fn the_page_and_the_calendar_of_a_plan() {
    let desk = desk();
    desk.run("plan pump --out out").success();
    let version = env!("CARGO_PKG_VERSION");
    for (name, file) in [("plan_page", "report.html"), ("plan_calendar", "plan.ics")] {
        let text = desk.read(&format!("out/{file}"));
        assert_snapshot(name, &text.replace(version, "VERSION"));
    }
}

#[test]
fn replans() {
    for (name, case, flags) in [
        ("replan", "pump", ""),
        ("replan_dated", "pump", "--dated"),
        ("replan_adaptive", "pump", "--adaptive"),
        ("replan_fleet", "fleet", ""),
    ] {
        let desk = desk();
        let results = match case {
            "pump" => "component,date,event,state\nimpeller,2027-02-10,inspected,4\n",
            _ => "unit,component,date,event,state\nnorth,impeller,2027-02-10,inspected,4\n",
        };
        desk.write("results.csv", results);
        desk.run(&format!("plan {case} {flags} --out old"))
            .success();
        let run = desk.run(&format!("replan {case} {flags} {REPLAN}"));
        run.success().snapshot(name);
    }
}

#[test]
fn comparisons_and_simulations() {
    assert_report("compare", "compare pump --runs 500");
    assert_report("compare_dated", "compare pump --dated --runs 500");
    assert_report("simulate", "simulate pump --runs 500");
    assert_report("simulate_dated", "simulate pump --dated --runs 500");
    assert_report("simulate_long_run", "simulate pump --steps 2000");
}

#[test]
fn checks() {
    assert_report("check", "check @tests/cases/site-rules");
    assert_report(
        "coefficients",
        "coefficients pump --component impeller --steps 4",
    );

    let desk = desk();
    desk.write(
        "parts.csv",
        "component,model,life,replace_cost,colour\nseal,fixd,9,80,red\nbelt,fixed,12,-1,black\n",
    );
    let run = desk.run("check parts.csv --horizon 18 --occasion-cost 200");
    run.snapshot("check_with_problems");
    run.refusal(&[]);
}

#[test]
fn no_plan() {
    let desk = desk();
    desk.write(
        "pump/budgets.csv",
        "from,to,limit\n2027-01-01,2027-12-31,250\n",
    );
    desk.run("plan pump").no_plan(&[]).snapshot("no_plan");
}

#[test]
fn fits() {
    let desk = Desk::new();
    desk.write("pads.csv", PADS);
    desk.write(
        "bearings.csv",
        "time,event,entry\n31,1,0\n44,1,10\n52,1,0\n58,1,20\n60,0,0\n25,0,5\n",
    );
    let series = "pads.csv --id pad --time date --value mm --step month";
    for (kind, arguments) in [
        (
            "lifetimes",
            "bearings.csv --replace-cost 10 --failure-cost 90",
        ),
        (
            "wear",
            &format!("{series} --new-level 12 --failure-level 4"),
        ),
        ("states", &format!("{series} --bands 11,9")),
    ] {
        let run = desk.run(&format!("fit {kind} {arguments}"));
        run.success().snapshot(&format!("fit_{kind}"));
    }
}
