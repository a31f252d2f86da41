//! Many units in one case.

use serde_json::{Value, json};

use crate::program::{Desk, assert_close, assert_contains, number};

const UNITS: [&str; 3] = ["north", "south", "west"];

const REPLAN: &str = "replan fleet --previous old/plan.csv --results results.csv";

/// A fleet, and each of its units as a case of its own.
fn desk() -> Desk {
    let desk = Desk::new();
    let header = "unit,component,model,life,states,failure,replace_cost,failure_cost,\
                  downtime_cost,inspect_cost,hours\n";
    let rows = |unit: &str, life: usize| {
        format!(
            "{unit},seal,fixed,{life},,,5,,,,{life}\n\
             {unit},pump,stages,{},5,hidden,20,300,30,1,0\n",
            2 * life
        )
    };
    let rows = [rows(UNITS[0], 8), rows(UNITS[1], 10), rows(UNITS[2], 13)];
    for (folder, rows) in UNITS
        .into_iter()
        .zip(rows.clone())
        .chain([("fleet", rows.concat())])
    {
        desk.write(
            &format!("{folder}/components.csv"),
            &format!("{header}{rows}"),
        );
        desk.write(
            &format!("{folder}/case.toml"),
            "horizon = 24\noccasion_cost = 40\nend = 'stop'\n",
        );
    }
    desk
}

#[track_caller]
fn assert_sums(fleet: &Value, units: &[Value], path: &str) {
    let figure = |document: &Value| number(document.pointer(path).unwrap());
    let sum: f64 = units.iter().map(figure).sum();
    assert!(
        (figure(fleet) - sum).abs() <= 1e-9 * sum.abs(),
        "{path}: {} and {sum}",
        figure(fleet)
    );
}

fn by_unit(plan: &Value, key: &str) -> Value {
    plan["units"]
        .as_array()
        .unwrap()
        .iter()
        .map(|unit| unit[key].clone())
        .collect()
}

#[test]
fn a_fleet_is_the_sum_of_its_units() {
    let desk = desk();
    let (fleet, alone) = (
        desk.json("plan fleet"),
        UNITS.map(|unit| desk.json(&format!("plan {unit}"))),
    );
    assert_sums(&fleet, &alone, "/cost/total");
    assert_sums(&fleet, &alone, "/bound");
    let actions = alone
        .iter()
        .flat_map(|plan| plan["actions"].as_array().unwrap().clone());
    assert_eq!(fleet["actions"], actions.collect::<Value>());
    assert_eq!(
        (&fleet["status"], by_unit(&fleet, "unit")),
        (&json!("optimal"), json!(UNITS))
    );
    assert_eq!(fleet["units"][1]["next_stop"], alone[1]["stops"][0]["step"]);
    assert_eq!(fleet, desk.json("plan fleet --threads 1"));

    let spending = |records: &Value, key| {
        records
            .as_array()
            .unwrap()
            .iter()
            .map(|record| number(&record[key]))
            .sum::<f64>()
    };
    let cost = &fleet["cost"];
    let planned =
        number(&cost["replacement"]) + number(&cost["inspection"]) + number(&cost["occasion"]);
    assert_close(spending(&fleet["spending"], "planned"), planned);
}

#[test]
fn unit_gives_the_details_of_one() {
    let desk = desk();
    let result = |arguments: String| desk.run(&format!("{arguments} --all")).success().out;
    for command in ["plan", "check", "coefficients", "policy"] {
        assert_eq!(
            result(format!("{command} fleet --unit south")),
            result(format!("{command} south"))
        );
    }
    desk.run("plan fleet --unit suoth")
        .refusal(&["did you mean \"south\""]);
    desk.run("plan @data/four-states --unit south")
        .refusal(&["`unit` column"]);
    desk.run("export fleet model.lp")
        .refusal(&["3 units", "--unit \"north\""]);
    desk.run("export fleet model.lp --unit west").success();
    desk.run("check fleet").success().snapshot("check_fleet");
}

#[test]
fn written_plans_read_back_and_are_summed() {
    let desk = desk();
    let plan = desk.json("plan fleet --out out");
    assert!(
        desk.read("out/rules.csv")
            .starts_with("unit,step,component,state,")
    );
    assert_contains(
        &desk.read("out/units.csv"),
        &["unit,status,cost,", "\nwest,optimal,"],
    );
    let run = |command: &str| {
        let alone = UNITS.map(|unit| desk.json(&format!("{command} --unit {unit}")));
        (desk.json(command), alone)
    };

    let (compared, alone) = run("compare fleet out/plan.csv --runs 500");
    assert_eq!(
        (
            &compared["plans"][0]["cost"],
            &compared["plans"][0]["difference"]
        ),
        (&plan["cost"], &json!(0.0))
    );
    for path in [
        "/plans/3/cost/total",
        "/plans/4/cost/total",
        "/plans/4/stops",
        "/plans/1/simulated/mean",
        "/plans/2/simulated/difference",
    ] {
        assert_sums(&compared, &alone, path);
    }
    let (simulated, alone) = run("simulate fleet out/plan.csv --runs 500");
    assert_sums(&simulated, &alone, "/mean");
    assert_sums(&simulated, &alone, "/failures/1/failures");
    let [p10, mean, p90] = ["p10", "mean", "p90"].map(|key| number(&simulated[key]));
    assert!(p10 < mean && mean < p90 && simulated["runs"] == 500);
    assert_eq!(
        simulated,
        desk.json("simulate fleet out/plan.csv --runs 500 --threads 1")
    );
    let (long_run, alone) = run("simulate fleet --steps 500");
    assert_sums(&long_run, &alone, "/cost_per_step");
}

#[test]
fn equal_units_have_luck_of_their_own() {
    let desk = desk();
    let north = desk.read("north/components.csv");
    let twin = north.split_once('\n').unwrap().1.replace("north", "twin");
    desk.write("fleet/components.csv", &(north + &twin));
    let mean = |unit| desk.json(&format!("simulate fleet --unit {unit}"))["mean"].clone();
    assert_ne!(mean("north"), mean("twin"));
}

#[test]
fn a_unit_with_no_plan_does_not_lose_the_others() {
    let desk = desk();
    let words = [
        "no plan for 1 of the 3 units",
        "Unit west",
        "the crew needs 1 hour more a step",
    ];
    let plan = desk
        .run("plan fleet --hours 12 --out out --format json")
        .no_plan(&words)
        .document();
    assert_eq!(
        (&plan["status"], by_unit(&plan, "status")),
        (
            &json!("infeasible"),
            json!(["optimal", "optimal", "infeasible"])
        )
    );
    assert_eq!(plan["units"][2]["conflict"].as_array().unwrap().len(), 2);
    assert_sums(
        &plan,
        &[desk.json("plan north"), desk.json("plan south")],
        "/cost/total",
    );
    assert!(
        desk.read("out/plan.csv").contains("south") && !desk.read("out/plan.csv").contains("west")
    );
    for command in ["compare", "simulate"] {
        desk.run(&format!("{command} fleet --hours 12"))
            .no_plan(&words)
            .snapshot(&format!("{command}_fleet_with_no_plan_for_one"));
    }
    let none = desk
        .run("plan fleet --hours 1 --out none --format json")
        .no_plan(&["3 of the 3 units"])
        .document();
    assert!(none["status"] == "infeasible" && !desk.path("none").exists());
}

#[test]
fn a_large_fleet_has_few_warnings_and_leads_with_its_problems() {
    let desk = desk();
    let rows: String = (0..60)
        .map(|unit| {
            format!(
                "u{unit},seal,fixed,9,5,{},{}\n",
                10 + unit / 5,
                unit / 59 * 9
            )
        })
        .collect();
    desk.write(
        "fleet/components.csv",
        &format!("unit,component,model,life,replace_cost,age,hours\n{rows}"),
    );
    let run = desk.run("plan fleet --hours 8").no_plan(&[
        "u0 / seal, u1 / seal, u2 / seal and 2 more",
        "55 more parts",
    ]);
    assert_eq!(run.err.matches("warning").count(), 1, "{}", run.err);
    assert!(
        run.out
            .split_once("Status\n")
            .unwrap()
            .1
            .starts_with("  u59 "),
        "{}",
        run.out
    );
}

#[test]
fn with_no_time_every_unit_still_gets_a_plan() {
    let plan = Desk::new().json("plan @data/pump-fleet --time-limit 0");
    assert_eq!(plan["status"], "time_limit");
    assert!(
        by_unit(&plan, "stops")
            .as_array()
            .unwrap()
            .iter()
            .all(|stops| number(stops) > 0.0)
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_every_unit_a_plan() {
    let desk = Desk::new();
    let parts =
        std::fs::read_to_string(crate::program::root().join("data/ten-parts-100/components.csv"))
            .unwrap();
    let (header, rows) = parts.split_once('\n').unwrap();
    let rows: String = (0..5)
        .flat_map(|unit| rows.lines().map(move |row| format!("u{unit},{row}\n")))
        .collect();
    desk.write("fleet.csv", &format!("unit,{header}\n{rows}"));
    let (progress, run) = desk.interrupt(
        "INT",
        "plan fleet.csv --horizon 600 --occasion-cost 20 --gap 0 --threads 2 --format json",
    );
    assert_contains(&progress, &["of 5 units"]);
    let plan = run.success().document();
    assert_eq!(plan["status"], "interrupted");
    assert!(
        by_unit(&plan, "stops")
            .as_array()
            .unwrap()
            .iter()
            .all(|stops| number(stops) > 0.0)
    );
}

#[test]
fn replan_solves_only_the_units_with_news() {
    let desk = desk();
    let old = desk.json("plan fleet --out old");
    desk.write(
        "results.csv",
        "unit,component,step,event,state\nsouth,pump,0,inspected,5\n",
    );
    let new = desk.json(REPLAN);
    assert_eq!(by_unit(&new, "status"), json!(["kept", "optimal", "kept"]));
    assert_eq!(
        (&new["status"], &new["bound"], &new["units_kept"]),
        (&json!("searched"), &Value::Null, &json!(2))
    );
    assert_eq!(new["units"][0]["cost"], old["units"][0]["cost"]);
    let changes = new["changes"].as_array().unwrap();
    assert!(!changes.is_empty() && changes.iter().all(|change| change["unit"] == "south"));
    let alone = UNITS.map(|unit| desk.json(&format!("{REPLAN} --unit {unit}")));
    assert_sums(&new, &alone, "/cost/total");
    assert_sums(&new, &alone, "/previous_cost");

    desk.write(
        "fix.csv",
        "unit,step,component,action\nwest,1,seal,replace\n",
    );
    assert_eq!(
        by_unit(&desk.json(&format!("{REPLAN} --fix fix.csv")), "status"),
        json!(["kept", "optimal", "optimal"])
    );
}

#[test]
fn time_alone_is_news_unless_nothing_can_be_learnt_from_it() {
    let desk = desk();
    desk.write(
        "results.csv",
        "unit,component,step,event,state\nsouth,pump,1,inspected,2\n",
    );
    let kept = |flags: &str| {
        desk.run(&format!("plan fleet --out old {flags}")).success();
        let new = desk.json(&format!("{REPLAN} {flags}"));
        assert_sums(
            &new,
            &UNITS.map(|unit| desk.json(&format!("{REPLAN} {flags} --unit {unit}"))),
            "/cost/total",
        );
        new["units_kept"].clone()
    };
    assert_eq!(
        (kept("--gap 0"), kept("--end continue")),
        (json!(2), json!(0))
    );
    desk.write(
        "fleet/components.csv",
        &desk
            .read("fleet/components.csv")
            .replace("hidden,20,300,30", "evident,20,300,"),
    );
    assert_eq!(kept(""), 0);
}

#[test]
fn a_fleet_is_recorded_whole_or_not_at_all() {
    let desk = desk();
    desk.run("plan fleet --out old").success();
    desk.write(
        "results.csv",
        "unit,component,step,event,state\nsouth,pump,1,inspected,2\n",
    );
    desk.run(&format!("{REPLAN} --record --unit south"))
        .refusal(&["--unit"]);
    desk.run(&format!("{REPLAN} --record --hours 12"))
        .no_plan(&["Nothing was recorded"]);
    assert!(!desk.path("fleet/history.csv").exists());
    let new = desk.json(&format!("{REPLAN} --record --gap 0"));
    assert_sums(&new, &[desk.json("plan fleet --gap 0")], "/cost/total");
}
