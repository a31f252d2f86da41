//! `study` on `whatif` files.

use super::assert_reference;
use crate::program::{Desk, assert_contains, number, root};

/// A desk with the reference file as `study.toml`, after one replacement and with `more` at its
/// end.
fn desk_with((old, new): (&str, &str), more: &str) -> Desk {
    let text =
        std::fs::read_to_string(root().join("tests/cases/studies/three-repairs.toml")).unwrap();
    assert!(text.contains(old), "no {old:?}");
    let desk = Desk::new();
    desk.write(
        "study.toml",
        &format!("{}\n{more}\n", text.replacen(old, new, 1)),
    );
    desk
}

#[test]
fn the_reference_file_gives_its_figures() {
    assert_reference("three-repairs");
}

#[test]
fn the_example_has_the_published_lives_and_scenarios_that_add_up() {
    let study = Desk::new().json("study @data/studies/three-repairs.toml");
    let life = |policy: &str| number(&study["policies"][policy]["life"]);
    assert!(
        (life("current") - 18.7).abs() < 0.05
            && (1.0 - life("do-nothing") / life("current") - 0.46).abs() < 0.01
    );
    assert!(
        ["do-nothing", "medium-only", "no-major", "current"]
            .map(life)
            .is_sorted()
    );
    let before = number(&study["policies"]["current"]["present_value"]["total"]);
    for scenario in study["scenarios"].as_object().unwrap().values() {
        let cost = |part: &str| number(&scenario["present_value"][part]);
        assert!(
            (cost("maintenance") + cost("action") + cost("failure") + number(&scenario["npv"])
                - before)
                .abs()
                < 1e-6
        );
        assert_eq!(scenario["sweep"][20]["npv"], scenario["npv"]);
        assert_eq!(
            (
                number(&scenario["sweep"][40]["percent"]),
                number(&scenario["sweep"][40]["delay"])
            ),
            (200.0, 6.0)
        );
    }
    let at_once = &study["scenarios"]["replace"]["sweep"][0]["present_value"];
    assert_eq!(
        (number(&at_once["maintenance"]), number(&at_once["action"])),
        (0.0, 100_000.0)
    );
}

#[test]
fn the_answer_comes_first_and_every_curve_is_written() {
    let desk = Desk::new();
    let run = desk
        .run("study @data/studies/three-repairs.toml --out curves")
        .success();
    assert!(
        run.out
            .starts_with("As maintained today the equipment lasts 18.73 years"),
        "{}",
        run.out
    );
    assert!(run.out.lines().all(|line| line.chars().count() <= 100));
    run.snapshot("study_whatif");
    assert_contains(
        &desk.read("curves/life-curves.csv"),
        &["curve,age (years),condition", "do-nothing,7.5,50"],
    );
    assert_contains(
        &desk.read("curves/states.csv"),
        &["current,repair,3,major,"],
    );
    assert_contains(&desk.read("curves/choices.csv"), &["current,minor,2,0.8"]);
    for name in [
        "scenario-curves",
        "delay-failure",
        "delay-failure-parts",
        "delay-cost",
        "delay-npv",
    ] {
        assert_contains(
            &desk.read(&format!("curves/{name}.csv")),
            &["replace", "refurbish"],
        );
    }
    for name in ["options", "failure-chance", "first-passage", "tuning"] {
        assert_contains(&desk.read(&format!("curves/{name}.csv")), &["all-halved"]);
    }
}

#[test]
fn a_goal_out_of_reach_is_reported_with_the_nearest() {
    let run = Desk::new()
        .run("study @data/studies/saturation.toml")
        .success();
    assert_contains(
        &run.err,
        &[
            "minor-200-plain: the goal cannot be reached",
            "extend = true",
            "minor-200: the goal needs repairs in stage 1",
        ],
    );

    let goal = "[policy.lots]\nfrequency = { minor = 5 }";
    let policy = &desk_with(("", ""), goal).json("study study.toml")["policies"]["lots"];
    assert_eq!(policy["tuning"]["reached"], false);
    assert!(
        (0.4..0.53).contains(&number(&policy["frequencies"]["minor"])),
        "{policy}"
    );
    let policy = &desk_with(("", ""), &format!("{goal}\ninspection_rate = 12"))
        .json("study study.toml")["policies"]["lots"];
    assert!(
        (number(&policy["frequencies"]["minor"]) - 5.0).abs() < 1e-6,
        "{policy}"
    );
}

#[test]
fn every_method_can_be_chosen_and_says_when_it_does_not_converge() {
    for method in ["nola", "secant", "false_position"] {
        let study = desk_with(
            ("", ""),
            &format!("[tuning]\nmethod = \"{method}\"\nmax_iterations = 2"),
        )
        .json("study study.toml");
        let policy = &study["policies"]["half-minor"];
        assert!(policy["tuning"]["method"] == method && policy["tuning"]["converged"] == false);
        assert!((number(&policy["life"]) - 15.587097).abs() < 1e-5);
        assert_contains(
            &study["warnings"].to_string(),
            &[&format!("{method} did not converge in 2 iterations")],
        );
    }
}

#[test]
fn doubtful_results_come_with_warnings() {
    let more =
        "[scenario.late]\ndelay = 12\n[scenario.worse]\naction = \"refurbish\"\ncondition = 10";
    let run = desk_with(("condition = 80", "condition = 40"), more)
        .run("study study.toml")
        .success();
    assert_contains(
        &run.err,
        &[
            "counts 20.0% of the equipment as failed",
            "late: the delay lasts",
            "makes the equipment worse",
        ],
    );
}

#[test]
fn mistakes_are_refused_at_their_lines() {
    let many = format!("[{}]", ["1"; 200].join(", "));
    for (change, line, words) in [
        (("horizon", "horizn"), 5, "horizon"),
        (("[4, 3.5, 2.5]", "[4, 0, 2.5]"), 2, "above 0"),
        (("[4, 3.5, 2.5]", many.as_str()), 2, "1001 states"),
        (
            ("[100, 75, 50, 0]", "[100, 50, 75, 0]"),
            3,
            "4 falling numbers",
        ),
        (("condition = 80", "condition = 120"), 4, "at most 100"),
        (
            ("duration = 0.002", "duration = 1e-14"),
            5,
            "negligible duration as 0",
        ),
        (("rate = 0.53", "rate = [1, 2]"), 8, "each of the 3 stages"),
        (("[0.4, 0.55, 0.05]", "[0.4, 0.5, 0.05]"), 19, "add up to 1"),
        (("[0, 0.05, 0.3]", "[0, 0.05, 0.4]"), 28, "stage 3 to 1.1"),
        (("minor = 0.5", "minro = 0.5"), 33, "minor"),
        (("minor = 0.5", "minor = -1"), 33, "must be 0, or"),
        (("policy.half-minor", "policy.current"), 32, "always exists"),
        (
            ("then = \"do-nothing\"", "then = \"do-nothin\""),
            40,
            "no policy has this name",
        ),
        (("delay = 3", "condition = 85"), 39, "refurbish"),
        (("delay = 3", "after_failure = 20"), 39, "from 50 to 100"),
    ] {
        desk_with(change, "")
            .run("study study.toml")
            .refusal(&[&format!("line {line},"), words]);
    }
}
