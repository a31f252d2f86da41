//! The `stages` study.

use serde_json::{Value, json};

use super::{assert_includes, assert_reference};
use crate::program::{Desk, Run, assert_contains, number};

const RATES: &str = "rates = [0.1, 0.1, 0.1, 0.1]\n";
const DURATIONS: &str = "[durations]\ninspect = 0.1\nminimal = 0.3\nmajor = 1\nrepair = 30\n";

fn desk(keys: &str) -> Desk {
    let desk = Desk::new();
    desk.write("unit.toml", &format!("study = \"stages\"\n{keys}"));
    desk
}

fn run(keys: &str) -> Run {
    desk(keys).run("study unit.toml")
}

fn result(keys: &str) -> Value {
    desk(keys).json("study unit.toml")
}

#[test]
fn the_reference_file_gives_its_json() {
    assert_reference("eleven-stages");
}

#[test]
fn the_papers_example_has_its_rising_thresholds_but_not_its_availabilities() {
    let found = Desk::new().json("study @data/studies/eleven-stages.toml");
    let sweep = found["sweep"].as_array().unwrap();
    assert!(
        sweep
            .iter()
            .all(|point| point["is_threshold"] == true && point["minimal_from"].is_null())
    );
    assert!(
        sweep
            .iter()
            .all(|point| number(&point["availability"]) > number(&point["threshold_availability"]))
    );
    assert!(sweep.is_sorted_by_key(|point| point["major_from"].as_u64()));
    assert_includes(
        &sweep[3],
        &json!({ "inspection_rate": 0.021, "availability": 0.9867, "major_from": 6 }),
        1e-4,
        "",
    );
    assert_includes(
        &sweep[4],
        &json!({ "inspection_rate": 0.032, "threshold_availability": 0.9721 }),
        1e-4,
        "",
    );
    let run = Desk::new()
        .run("study @data/studies/eleven-stages.toml")
        .success();
    run.snapshot("study_stages");
    let text = run.out;
    assert!(text.starts_with(
        "Inspect after every 116.9 time units of running, and do major maintenance in stages 3–11."
    ));
    assert!(text.lines().count() < 60 && text.lines().all(|line| line.chars().count() <= 100));
}

#[test]
fn every_cost_term_counts() {
    let found = Desk::new().json("study @data/studies/gearbox-stages.toml");
    let prices = [
        ("inspect", 250.0),
        ("minimal", 2000.0),
        ("major", 10_000.0),
        ("repair", 90_000.0),
        ("poisson", 3300.0),
    ];
    for policy in [
        "one_interval",
        "interval_per_stage",
        "threshold",
        "run_to_failure",
    ] {
        let cost: f64 = prices
            .iter()
            .map(|(work, price)| price * number(&found[policy]["frequencies"][work]))
            .sum();
        assert_includes(&found[policy]["cost"], &json!(cost), 1e-12, policy);
    }
    assert_includes(
        &found["threshold"],
        &json!({ "interval": 90, "minimal_from": null, "major_from": 4 }),
        0.0,
        "",
    );
}

#[test]
fn a_wear_section_stands_for_equal_rates() {
    let wear = "[wear]\nmodel = \"stages\"\nstates = 5\nlife = 40\n";
    assert_eq!(
        result(&format!("{wear}{DURATIONS}")),
        result(&format!("{RATES}{DURATIONS}"))
    );
    run(&format!("{RATES}{wear}{DURATIONS}")).refusal(&["line 2,", "not both"]);
    run(&format!("[wear]\nmodel = \"weibull\"\n{DURATIONS}"))
        .refusal(&["line 3,", "exponential stages"]);
}

#[test]
fn a_given_exponential_interval_has_its_closed_form() {
    // A spell lasts 5 on average, and ends in an inspection or a failure with equal chances.
    let found = result(&format!(
        "rates = [0.1]\n{DURATIONS}[inspection]\ntiming = \"exponential\"\ninterval = 10\n"
    ));
    assert_includes(
        &found["one_interval"],
        &json!({ "interval": 10, "availability": 5.0 / 20.05 }),
        1e-12,
        "",
    );
}

#[test]
fn the_edges_of_the_search_are_said_in_words() {
    for (inspect, word, advice) in [
        ("50", "never", "Never inspect"),
        ("0", "continuous", "Inspect continuously"),
    ] {
        let keys = format!("{RATES}{}", DURATIONS.replace("0.1", inspect));
        assert!(run(&keys).success().out.starts_with(advice));
        let found = result(&keys);
        assert_includes(
            &found["one_interval"],
            &json!({ "interval": word, "inspection_rate": null }),
            0.0,
            "",
        );
        assert_eq!(found["interval_per_stage"]["intervals"][2], word);
    }
}

#[test]
fn a_unit_that_is_cheapest_when_down_gets_a_warning() {
    let run = run(&format!(
        "objective = \"cost\"\n{RATES}{DURATIONS}[costs]\nminimal = 1\nmajor = 5\nrepair = 90\n"
    ));
    assert_contains(&run.out, &["the unit never runs"]);
    assert_contains(
        &run.success().err,
        &["costs.inspect is not given", "downtime_costs.inspect"],
    );
}

#[test]
fn value_iteration_that_is_cut_short_says_so() {
    let found = result(&format!("{RATES}{DURATIONS}[iteration]\nlimit = 3\n"));
    let (best, run) = (
        &found["one_interval"],
        &found["one_interval"]["value_iteration"],
    );
    assert_includes(
        run,
        &json!({ "converged": false, "iterations": 3 }),
        0.0,
        "",
    );
    assert!(
        (number(&run["lower"])..number(&run["upper"])).contains(&number(&best["availability"]))
    );
    assert_contains(
        &found["warnings"].to_string(),
        &["did not converge in 3 iterations"],
    );
}

#[test]
fn mistakes_are_refused_at_their_lines() {
    for (keys, words) in [
        ("[inspection]\ntimming = \"fixed\"", ["line 9,", "timing"]),
        ("[inspection]\ninterval = 0", ["line 9,", "above 0"]),
        ("[inspection]\nrates = [1, -1]", ["line 9,", "item 2"]),
        ("[costs]\nmajor = -5", ["line 9,", "from 0"]),
        ("[threshold]\nmajor_from = 5", ["line 9,", "there are 4"]),
        (
            "[threshold]\nminimal_from = 4\nmajor_from = 3",
            ["line 9,", "above major_from"],
        ),
        (
            "[threshold]\ninterval = 3",
            ["line 8,", "major_from is missing"],
        ),
        ("[iteration]\nlimit = 1000000000", ["line 9,", "from 1 to"]),
    ] {
        run(&format!("{RATES}{DURATIONS}{keys}")).refusal(&words);
    }
    run(DURATIONS).refusal(&["rates is missing"]);
    run(RATES).refusal(&["durations is missing"]);
    run(&format!("objective = \"cost\"\n{RATES}")).refusal(&["costs is missing"]);
    run(&format!("rates = [1e-9, 1e9]\n{DURATIONS}")).refusal(&["line 2,", "factor of 1e12"]);
    run(&format!("rates = {:?}\n{DURATIONS}", [0.1; 200])).refusal(&["line 2,", "1 to 199"]);
}

#[test]
fn out_writes_the_tables_and_every_curve() {
    let desk = Desk::new();
    let csv = desk
        .run("study @data/studies/eleven-stages.toml --out curves --format csv")
        .success()
        .out;
    assert!(
        csv.starts_with("policy,stage,action,next_inspection\none_interval,1,none,116.9"),
        "{csv}"
    );
    for (name, words) in [
        (
            "policy",
            ["interval_per_stage,4,major", "threshold,2,minimal"],
        ),
        ("sweep", ["threshold_availability", "0.021,"]),
        ("availability", ["Best actions", "Given thresholds"]),
        (
            "thresholds",
            ["inspection rate (per time unit)", "Major maintenance"],
        ),
        (
            "intervals",
            ["interval (time units)", "An interval per stage,11,"],
        ),
        ("bounds", ["lower bound", "upper bound"]),
    ] {
        assert_contains(&desk.read(&format!("curves/{name}.csv")), &words);
    }
}
