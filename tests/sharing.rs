//! Fleets that share budgets, places, hours and campaigns, as a planner meets them.

use serde_json::{Value, json};

use crate::program::{Desk, assert_close, assert_contains, items, number, total};

/// Alone, each pump has one stop, at step 4 or at step 3, for 20 + 10.
fn pumps(settings: &str) -> Desk {
    let desk = Desk::new();
    desk.write(
        "pumps/case.toml",
        &format!("horizon = 7\noccasion_cost = 20\nend = 'stop'\n{settings}"),
    );
    desk.write(
        "pumps/components.csv",
        "unit,component,model,life,replace_cost,hours\nA,seal,fixed,4,10,3\nB,seal,fixed,4,10,3\nC,seal,fixed,4,10,3",
    );
    desk
}

fn steps(plan: &Value) -> Vec<i64> {
    let mut steps =
        Vec::from_iter(items(&plan["actions"]).map(|work| work["step"].as_i64().unwrap()));
    steps.sort_unstable();
    steps
}

#[test]
fn a_campaign_is_paid_once_and_counts_under_stops() {
    let plan = pumps("campaign_cost = 100").json("plan pumps");
    assert_close(total(&plan), 3.0 * 30.0 + 100.0);
    assert_close(number(&plan["cost"]["occasion"]), 3.0 * 20.0 + 100.0);
    assert_eq!(items(&plan["fleet"]["campaigns"]).count(), 1);
}

#[test]
fn places_and_hours_spread_the_stops() {
    for limit in ["fleet_stops = 2", "fleet_hours = 6"] {
        let plan = pumps(&format!("campaign_cost = 100\n{limit}")).json("plan pumps");
        assert_close(total(&plan), 3.0 * 30.0 + 2.0 * 100.0);
    }
}

#[test]
fn the_calendar_sets_the_values_of_its_own_steps() {
    let desk = pumps("campaign_cost = 100\nfleet_stops = 1");
    desk.write(
        "pumps/calendar.csv",
        "from,to,fleet_stops,campaign_cost\n3,3,3,5",
    );
    let plan = desk.json("plan pumps");
    assert_eq!(steps(&plan), [3, 3, 3]);
    assert_close(total(&plan), 95.0);
    assert_contains(
        &desk.run("check pumps").success().out,
        &[
            "a campaign costs 5 in step 3",
            "at most 3 units can be stopped at once in step 3",
        ],
    );
}

#[test]
fn a_budget_is_shared_only_if_its_scope_says_so() {
    let desk = pumps("");
    desk.write("pumps/budgets.csv", "from,to,limit,scope\n0,6,70,");
    let plan = desk.json("plan pumps");
    assert!(plan.get("fleet").is_none() && total(&plan) == 90.0);
    desk.write("pumps/budgets.csv", "from,to,limit,scope\n0,6,70,fleet");
    let run = desk
        .run("plan pumps --format json")
        .no_plan(&["needs 20 more"]);
    let remedy = &run.document()["remedies"][0];
    assert_close(number(&remedy["amount"]), 20.0);
    assert_eq!(
        (&remedy["rule"], &remedy["least"]),
        (&json!("budget"), &json!(true))
    );
}

#[test]
fn an_impossible_fleet_is_told_how_many_places_it_lacks() {
    let run = pumps("fleet_stops = 0").run("plan pumps");
    let run = run.no_plan(&["fleet_stops needs 1 place more in each step"]);
    assert!(!run.err.contains("less may do"), "{}", run.err);
}

#[test]
fn bad_shared_values_are_located() {
    pumps("fleet_stops = 1.5").run("plan pumps").refusal(&[
        "case.toml",
        "fleet_stops",
        "whole number",
    ]);
    pumps("")
        .run("plan pumps --campaign-cost=-1")
        .refusal(&["--campaign-cost"]);
    let desk = pumps("");
    desk.write(
        "pumps/budgets.csv",
        "from,to,limit,scope,unit\n0,3,70,feet,\n4,6,70,fleet,A",
    );
    desk.run("plan pumps").refusal(&[
        "row 2, column scope",
        "\"feet\"",
        "row 3, column scope",
        "shares with no other",
    ]);
}

#[test]
fn recorded_work_comes_off_a_budget_that_has_begun() {
    let desk = pumps("");
    desk.write("pumps/budgets.csv", "from,to,limit,scope\n0,6,200,fleet");
    desk.run("plan pumps --out first").success();
    for (results, left, source) in [
        (
            "unit,component,step,event\nA,seal,2,replaced",
            170.0,
            "at the case's prices",
        ),
        (
            "unit,component,step,event,cost\nA,seal,2,replaced,45",
            155.0,
            "by the history's cost column",
        ),
    ] {
        desk.write("results.csv", results);
        let replan = "replan pumps --previous first/plan.csv --results results.csv --format json";
        let run = desk.run(replan).success();
        assert_contains(&run.err, &[source, "was taken off this limit"]);
        assert_close(number(&run.document()["fleet"]["limits"][0]["limit"]), left);
    }
    desk.run("replan pumps --previous first/plan.csv --results results.csv --record")
        .success();
    assert_close(
        number(&desk.json("plan pumps")["fleet"]["limits"][0]["limit"]),
        155.0,
    );
}

#[test]
fn a_frozen_step_keeps_its_work_in_a_fleet() {
    let desk = pumps("fleet_stops = 2");
    desk.write("previous.csv", "unit,component,step,action\nA,seal,1,replace\nA,seal,5,replace\nB,seal,3,replace\nC,seal,3,replace");
    desk.write("results.csv", "unit,component,step,event\n");
    let replan = "replan pumps --previous previous.csv --results results.csv --at 0";
    assert_close(total(&desk.json(replan)), 90.0);
    assert_close(total(&desk.json(&format!("{replan} --freeze 2"))), 120.0);
}

#[test]
fn a_given_plan_is_held_against_the_limits_and_pays_its_campaigns() {
    let desk = pumps("fleet_stops = 2\ncampaign_cost = 100");
    desk.write(
        "all-at-once.csv",
        "unit,component,step,action\nA,seal,4,replace\nB,seal,4,replace\nC,seal,4,replace",
    );
    let compared = desk.run("compare pumps all-at-once.csv").success();
    assert_contains(
        &compared.out,
        &[
            "190",
            "the units need 3 places, which is 1 over fleet_stops",
        ],
    );
    let simulated = desk.json("simulate pumps all-at-once.csv");
    let broken =
        items(&simulated["fleet"]["limits"]).filter(|limit| limit["overrun_chance"] == 1.0);
    assert_eq!(
        Vec::from_iter(broken.map(|limit| number(&limit["mean"]))),
        [3.0]
    );
}

#[test]
fn a_sweep_gives_the_whole_fleets_cost_at_each_level() {
    let desk = pumps("fleet_stops = 2\ncampaign_cost = 100");
    let sweep = &desk.json("plan pumps --sweep fleet_stops=0..3:4")["sweep"];
    let costs = Vec::from_iter(items(&sweep["points"]).map(|point| point["cost"].as_f64()));
    // With one place, a pump that goes early needs a second stop.
    assert_eq!(costs, [None, Some(520.0), Some(290.0), Some(190.0)]);
}

#[test]
fn the_exported_program_is_that_of_the_whole_fleet() {
    let desk = pumps("fleet_stops = 2\ncampaign_cost = 100");
    desk.run("export pumps all.lp").success();
    assert_contains(
        &desk.read("all.lp"),
        &["unit_3_C_stop_4", "campaign_4", "fleet_stops_4"],
    );
    let one = desk.run("export pumps one.lp --unit A").success();
    assert_contains(&one.err, &["none of the limits and campaigns", "--unit"]);
    assert_close(total(&desk.json("plan pumps --solver highs")), 290.0);
}

#[test]
fn what_takes_one_unit_at_a_time_is_refused() {
    let desk = pumps("fleet_stops = 2");
    for command in [
        "plan pumps --will-replan",
        "compare pumps --unit A",
        "simulate pumps --unit A",
    ] {
        desk.run(command).refusal(&["share"]);
    }
}

#[test]
fn the_bridge_stock_puts_off_what_its_budget_cannot_pay_for() {
    let desk = Desk::new();
    let run = desk
        .run("plan @data/bridge-stock --time-limit 1000 --out out")
        .success();
    assert_contains(
        &run.out,
        &[
            "Proven best to within",
            "Work that the limits put off",
            "from 2027-01-01 to 2028-01-01",
            "1 more saves",
        ],
    );
    assert!(!run.err.contains("warning"), "{}", run.err);
    let simulated = desk.json("simulate @data/bridge-stock out/plan.csv --time-limit 1000");
    for year in items(&simulated["fleet"]["limits"]) {
        let noise = 4.0 * number(&year["standard_error"]);
        assert!(
            number(&year["mean"]) <= number(&year["limit"]) + noise,
            "{year}"
        );
    }
    for file in [
        "shared-limits.csv",
        "put-off.csv",
        "forecast.csv",
        "condition.csv",
    ] {
        assert!(desk.read(&format!("out/{file}")).lines().count() > 1);
    }
}

#[test]
fn work_that_no_budget_can_pay_for_does_not_hide_the_other_plans() {
    let desk = Desk::new();
    desk.write("stock/case.toml", "horizon = 30\noccasion_cost = 20");
    let parts = (1..=3).map(|unit| {
        format!(
            "{unit},deck,weibull,4,20,{},{},2000\n",
            14 + unit,
            150 * unit
        )
    });
    let header = "unit,component,model,shape,scale,age,replace_cost,failure_cost\n".to_owned();
    desk.write(
        "stock/components.csv",
        &(header + &parts.collect::<String>()),
    );
    let years = (0..30).map(|year| format!("{year},{year},330,fleet\n"));
    desk.write(
        "stock/budgets.csv",
        &("from,to,limit,scope\n".to_owned() + &years.collect::<String>()),
    );
    for kind in ["--dated", "--adaptive"] {
        let plan = desk.json(&format!("plan stock {kind} --gap 0.05"));
        let replaces = |unit: &str| items(&plan["actions"]).any(|work| work["unit"] == unit);
        assert!(replaces("1") && replaces("2") && !replaces("3"), "{kind}");
    }
}

#[test]
fn the_wind_farm_gathers_its_work_into_campaigns() {
    let plan = Desk::new().json("plan @data/wind-farm --gap 0.005 --time-limit 1000");
    let campaigns = Vec::from_iter(items(&plan["fleet"]["campaigns"]));
    assert!(
        plan["status"] == "optimal" && (3..=5).contains(&campaigns.len()),
        "{}",
        plan["fleet"]
    );
    for step in items(&plan["fleet"]["limits"]) {
        let most = if campaigns.contains(&&step["from"]) {
            6.0 + 1e-6
        } else {
            1.0
        };
        assert!(number(&step["expected"]) <= most, "{step}");
    }
}
