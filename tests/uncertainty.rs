//! What `plan` says of laws that have intervals.

use serde_json::Value;

use crate::program::{Desk, assert_close, assert_contains, items, number, total};

const SETTINGS: &str = "horizon = 40\noccasion_cost = 30\nend = 'stop'\n";

fn desk_with(settings: &str, components: &str) -> Desk {
    let desk = Desk::new();
    desk.write("case/case.toml", settings);
    desk.write("case/components.csv", components);
    desk
}

fn weibull(shape: f64, scale: f64, intervals: &str) -> String {
    format!(
        "component,model,shape,scale,replace_cost,failure_cost,scale_low,scale_high,shape_low,\
         shape_high\nseal,weibull,{shape},{scale},20,400,{intervals}"
    )
}

fn end<'a>(plan: &'a Value, name: &str) -> &'a Value {
    let mut ends = items(&plan["uncertainty"]["ends"]);
    ends.find(|end| end["end"] == name).unwrap()
}

#[test]
fn the_loss_is_that_of_the_plan_in_a_case_with_the_other_law() {
    let desk = desk_with(SETTINGS, &weibull(3.0, 20.0, "14,30,2,4.5"));
    let plan = desk.json("plan case --out first");
    for (name, shape, scale) in [
        ("short_life", 3.0, 14.0),
        ("long_life", 3.0, 30.0),
        ("low_shape", 2.0, 20.0),
        ("high_shape", 4.5, 20.0),
    ] {
        desk.write("other/case.toml", SETTINGS);
        desk.write("other/components.csv", &weibull(shape, scale, ""));
        let best = desk.json("plan other");
        assert!(best.get("uncertainty").is_none());
        let priced = &desk.json("compare other first/plan.csv")["plans"][0];
        assert_close(number(&end(&plan, name)["kept"]), total(priced));
        assert_close(number(&end(&plan, name)["best"]), total(&best));
    }
    assert!(
        desk.json("plan case --no-uncertainty")
            .get("uncertainty")
            .is_none()
    );
}

#[test]
fn an_adaptive_plan_keeps_its_rules_and_not_only_its_stops() {
    let stages = |life, intervals| {
        format!(
            "component,model,states,life,replace_cost,failure_cost,inspect_cost,life_low,life_high\n\
             liner,stages,6,{life},20,400,2,{intervals}"
        )
    };
    // With free stops, only the rules can be wrong.
    let settings = SETTINGS.replace("30", "0");
    let plan = desk_with(&settings, &stages(30, "10,90")).json("plan case");
    let short = end(&plan, "short_life");
    assert!(
        number(&short["loss"]) > 5.0 * number(&short["margin"]),
        "{short}"
    );
    let best = desk_with(&settings, &stages(10, "")).json("plan case");
    assert_close(number(&short["best"]), total(&best));
    assert_eq!(items(&plan["uncertainty"]["ends"]).count(), 2);
}

fn fleet(units: usize) -> String {
    let rows =
        (0..units).map(|unit| format!("{unit},seal,weibull,3,20,{},20,400,14,30\n", unit % 7));
    let header =
        "unit,component,model,shape,scale,age,replace_cost,failure_cost,scale_low,scale_high";
    format!("{header}\n{}", String::from_iter(rows))
}

#[test]
fn a_large_fleet_is_judged_by_a_sample() {
    let [few, many] = [7, 1400].map(|units| desk_with(SETTINGS, &fleet(units)).json("plan case"));
    assert_eq!(few["uncertainty"]["sampled_units"], 7);
    assert!(number(&many["uncertainty"]["sampled_units"]) < 1400.0);
    let ratio = number(&many["uncertainty"]["loss"]) / number(&few["uncertainty"]["loss"]);
    assert!((ratio / 200.0 - 1.0).abs() < 0.02, "{ratio}");
}

#[test]
fn units_that_share_are_planned_again_together() {
    let settings =
        "horizon = 14\noccasion_cost = 30\nend = 'stop'\nfleet_stops = 2\ncampaign_cost = 25";
    let plan = desk_with(settings, &fleet(3)).json("plan case");
    let shorter = fleet(3).replace(",3,20,", ",3,14,");
    let best = desk_with(settings, &shorter).json("plan case --no-uncertainty");
    let ratio = number(&end(&plan, "short_life")["best"]) / total(&best);
    assert!((ratio - 1.0).abs() <= 0.001, "{ratio}");
}

#[test]
fn an_interval_that_does_not_hold_its_law_is_ignored_with_a_note() {
    for intervals in ["25,30", "14,", "about 14,30", "0,30"] {
        let run = desk_with(SETTINGS, &weibull(3.0, 20.0, intervals))
            .run("plan case")
            .success();
        assert_contains(&run.err, &["row 2, column scale_low", "were ignored"]);
        assert!(!run.out.contains("estimates"));
    }
}
