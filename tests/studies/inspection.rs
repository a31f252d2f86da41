//! The `inspection` study.

use serde_json::{Value, json};

use super::assert_reference;
use crate::program::{Desk, Run, assert_contains, number, root};

const SMALL: &str = "study = 'inspection'
discount_rate = 0.05
[wear]
model = 'stages'
states = 5
life = 30
[costs]
inspect = 2
replace = 50
damage = 400
";

fn run(text: &str, options: &str) -> Run {
    let desk = Desk::new();
    desk.write("part.toml", text);
    desk.run(&format!("study part.toml {options}"))
}

fn summary(text: &str) -> Value {
    serde_json::from_str(&run(text, "--format json").success().out).unwrap()
}

#[test]
fn the_reference_files_give_their_answers() {
    for name in [
        "carbonation",
        "carbonation-hidden",
        "carbonation-hidden-costly",
        "carbonation-undiscounted",
    ] {
        assert_reference(name);
    }
}

#[test]
fn the_costs_and_life_times_of_table_1_are_reproduced() {
    for (file, policy, cost, life) in [
        ("carbonation", "age", 17_034.65, 14.0),
        ("carbonation", "condition", 15_738.33, 22.0),
        ("carbonation", "five-yearly", 19_271.94, 21.7),
        ("carbonation", "best-at-0", 15_835.22, 20.5),
        ("carbonation-hidden", "age", 12_329.55, 21.4),
        ("carbonation-hidden", "condition", 11_945.85, 28.2),
        ("carbonation-hidden-costly", "age", 15_159.00, 15.95),
        ("carbonation-hidden-costly", "condition", 13_818.84, 24.5),
    ] {
        let found =
            &Desk::new().json(&format!("study @data/studies/{file}.toml"))["policies"][policy];
        assert!(
            (number(&found["life"]) - life).abs() <= 0.1,
            "{file}: {found}"
        );
        assert!(
            (number(&found["cost"]) / cost - 1.0).abs() <= 2e-4,
            "{file}: {found}"
        );
    }
    let undiscounted =
        &Desk::new().json("study @tests/cases/studies/carbonation-undiscounted.toml")["policies"];
    assert!((number(&undiscounted["condition"]["life"]) - 20.5).abs() <= 0.1);
    assert!((number(&undiscounted["age"]["life"]) - 14.0).abs() <= 0.1);
}

#[test]
fn the_text_leads_with_the_answer_and_fits_the_screen() {
    let run = Desk::new()
        .run("study @data/studies/carbonation.toml")
        .success();
    run.snapshot("study_inspection");
    let out = run.out;
    assert!(
        out.starts_with(
            "Best policy (condition): inspect after 3 to 13 steps, replace from state 17."
        ),
        "{out}"
    );
    assert!(
        out.lines().count() < 70 && out.lines().all(|line| line.chars().count() <= 100),
        "{out}"
    );
}

#[test]
fn out_writes_every_table_and_curve() {
    let desk = Desk::new();
    desk.run("study @data/studies/carbonation.toml --out curves")
        .success();
    for (name, line) in [
        (
            "policies",
            "policy,concept,cost,cost_per_step,repair_limit,age,cycle,",
        ),
        ("rules", "condition,16,inspect,3,2530"),
        ("forecast", "\n50,"),
        ("intervals", "condition,1,13"),
        ("values", "condition,22,1257"),
        ("cost-by-age", "age,14,1703"),
        ("cost-by-repair-limit", "condition,17,1573"),
        ("wear", "mean state,0,1"),
        ("failure-chance", "left alone,0,0"),
        ("forecast-actions", "inspections,13,0.99"),
        ("forecast-costs", "total,0,250"),
    ] {
        assert_contains(&desk.read(&format!("curves/{name}.csv")), &[line]);
    }
}

#[test]
fn an_optimum_that_is_not_a_control_limit_rule_is_reported_with_its_cost() {
    let text = SMALL.replace(
        "replace = 50\ndamage = 400",
        "replace = [10, 10, 300, 50, 50]\ndamage = 400",
    );
    let found = summary(&text);
    let (free, limited) = (
        &found["policies"]["unrestricted"],
        &found["policies"]["condition"],
    );
    assert_eq!(found["control_limit_is_optimal"], false);
    assert_eq!(
        free["actions"],
        json!(["inspect", "replace", "inspect", "replace"])
    );
    assert!(number(&free["cost"]) < number(&limited["cost"]));
    assert_contains(&run(&text, "").success().out, &["not a control-limit rule"]);
}

#[test]
fn a_touched_longest_interval_is_widened_or_warned_of() {
    let narrow = format!("{SMALL}[search]\nlongest_interval = 1\n");
    assert_contains(&run(&narrow, "").success().out, &["widened to"]);
    assert_eq!(
        summary(&narrow)["policies"]["condition"],
        summary(SMALL)["policies"]["condition"]
    );
    let held = summary(&format!("{narrow}widen = false"));
    assert_eq!(held["policies"]["condition"]["at_longest"], true);
    assert_contains(&held["warnings"].to_string(), &["set widen = true"]);
}

#[test]
fn a_failure_that_is_never_worth_finding_ends_with_a_warning() {
    let found = summary(&format!(
        "{}[failure]\nevident = 0",
        SMALL.replace("0.05", "0")
    ));
    assert!(found["policies"].get("failure").is_none());
    assert_contains(
        &found["warnings"].to_string(),
        &["condition: an interval is the longest", "downtime"],
    );
}

#[test]
fn bands_so_wide_that_a_sighting_undoes_wear_are_warned_of() {
    let gamma = "'gamma'\nstates = 5\nrate = 1\nsigma = 1\nfailure_level = 30";
    let found = summary(&SMALL.replace("'stages'\nstates = 5\nlife = 30", gamma));
    assert_contains(
        &found["warnings"].to_string(),
        &["monitored", "use more states"],
    );
    assert_eq!(summary(SMALL)["warnings"], json!([]));
}

#[test]
fn every_key_is_read() {
    let text = std::fs::read_to_string(root().join("data/studies/sluice-gate.toml")).unwrap();
    let found = summary(&text);
    assert_eq!(
        (&found["forecast"]["policy"], &found["forecast"]["from"]),
        (&json!("half-yearly"), &json!(3))
    );
    assert_eq!(found["forecast"]["steps"].as_array().unwrap().len(), 121);
    let cycle = ["uptime", "life", "cycle"].map(|key| number(&found["policies"]["condition"][key]));
    assert!(cycle[0] < cycle[1] && cycle[1] < cycle[2], "{cycle:?}");
    for key in [
        "evident =",
        "reveal =",
        "inspect = 1",
        "delay = [",
        "replace = [1,",
        "wear_during_delay",
        "operating",
    ] {
        let without = summary(&text.replace(&format!("\n{key}"), &format!("\n# {key}")));
        assert_ne!(
            without["policies"]["half-yearly"]["cost"], found["policies"]["half-yearly"]["cost"],
            "{key}"
        );
    }
}

#[test]
fn mistakes_are_refused_at_their_lines() {
    for (more, line, words) in [
        ("downtim = 3", 11, "did you mean"),
        ("operating = [1, 2]", 11, "a list of 4"),
        ("downtime = -1", 11, "from 0 to 1e15"),
        ("[failure]\nevident = 1.5", 12, "a chance from 0 to 1"),
        ("[durations]\ndelay = 100000", 12, "at most 500 steps"),
        ("[durations]\nreplace = []", 12, "a list of 5"),
        ("[search]\nlongest_interval = 0", 12, "from 1 to 20000"),
        ("[practice.own]\nintervals = [3, 0]", 12, "from 1 to 20000"),
        (
            "[practice.own]\nintervals = [3, 3, 3, 3, 3]",
            12,
            "from 1 to 4 intervals",
        ),
        (
            "[practice.own]\nintervals = [3, 3]\nrepair_limit = 2",
            13,
            "must be 3",
        ),
        (
            "[practice.own]\ninterval = 3\nrepair_limit = 1",
            13,
            "a state from 2 to 5",
        ),
        ("[practice.own]\ninterval = 3", 11, "with a repair_limit"),
        ("[practice.age]\nage = 3", 11, "a name of its own"),
        ("[forecast]\npolicy = 'other'", 12, "the name of a practice"),
        ("[forecast]\nsteps = 1000000", 12, "from 1 to 2000"),
        (
            "[forecast]\npolicy = 'age'\nfrom = 2",
            13,
            "never sees the state",
        ),
    ] {
        run(&format!("{SMALL}{more}"), "").refusal(&[&format!("part.toml, line {line},"), words]);
    }
    let weibull = SMALL.replace("'stages'\nstates = 5\nlife", "'weibull'\nshape = 2\nscale");
    run(&weibull, "").refusal(&["part.toml, line 4,", "a condition to observe"]);
}
