//! `study` for age replacement.

use super::assert_reference;
use crate::program::{Desk, assert_contains, number, root};

/// A desk with the paper's cylinder as `study.toml`, after each of `edits`.
fn cylinder(edits: &[(&str, &str)]) -> Desk {
    let text = std::fs::read_to_string(root().join("tests/cases/studies/cylinder.toml")).unwrap();
    let desk = Desk::new();
    desk.write(
        "study.toml",
        &edits
            .iter()
            .fold(text, |text, (old, new)| text.replace(old, new)),
    );
    desk
}

#[test]
fn the_reference_files_give_their_figures() {
    [
        "cylinder",
        "cylinder-extended",
        "weibull",
        "weibull-no-wear",
    ]
    .into_iter()
    .for_each(assert_reference);
}

#[test]
fn the_published_ages_are_found() {
    let desk = Desk::new();
    assert_eq!(desk.json("study @data/studies/cylinder.toml")["age"], 13);
    let extended = desk.json("study @data/studies/cylinder-extended.toml");
    assert_eq!(extended["age"], 10);
    assert_eq!(
        number(&extended["life_cycle_cost"]),
        30_000.0 + number(&extended["discounted_cost"])
    );
    let natural = cylinder(&[("0.05", "0.05\nresolution = \"natural\"")]).json("study study.toml");
    assert_eq!(number(&natural["age"]).round(), 13.0);
    assert_eq!(format!("{:.3}", number(&natural["resolution"])), "0.074");
}

#[test]
fn the_text_leads_with_the_answer() {
    let run = Desk::new()
        .run("study @data/studies/cylinder.toml")
        .success();
    assert!(
        run.out.starts_with("Replace at age 13,") && run.err.is_empty(),
        "{}{}",
        run.err,
        run.out
    );
    run.snapshot("study_age");
    assert!(
        run.out.lines().count() <= 30 && run.out.lines().all(|line| line.chars().count() <= 100)
    );
    assert!(
        Desk::new()
            .run("study @tests/cases/studies/weibull-no-wear.toml")
            .out
            .starts_with("Run to failure")
    );
}

#[test]
fn every_curve_is_written() {
    let desk = Desk::new();
    let run = desk
        .run("study @data/studies/cylinder.toml --out out --format csv")
        .success();
    assert_eq!(run.out, desk.read("out/ages.csv"));
    assert_contains(&run.out, &["\n13,2440.81", "\n75,"]);
    for name in [
        "discounted-cost",
        "cost-per-step",
        "lifetime",
        "horizon-by-age",
        "horizon-by-length",
    ] {
        assert!(
            desk.read(&format!("out/{name}.csv")).lines().count() > 20,
            "{name}"
        );
    }
}

#[test]
fn mistakes_are_refused_at_their_lines() {
    for (edit, words) in [
        (("replace =", "replase ="), ["line 11", "did you mean"]),
        (("30000", "0"), ["line 11", "above 0"]),
        (("0.05", "5"), ["line 2", "write 0.05 for 5%"]),
        (
            ("0.05", "0.05\nresolution = \"smooth\""),
            ["line 3", "continuous"],
        ),
        (("0.05", "0.05\nresolution = 0"), ["line 3", "above 0"]),
        (
            ("0.05", "0.05\nhorizon = 0.5"),
            ["line 3", "at least the resolution"],
        ),
        (
            ("0.05", "0.05\nhorizon = 1e9"),
            ["line 3", "too many lives"],
        ),
        (
            ("0.05", "0.05\ncompare = [3, -1]"),
            ["line 3", "must have ages"],
        ),
        (
            ("[costs]", "[extension]\nevery = 1e-9\ncost = 1\n[costs]"),
            ["line 11", "a million extensions"],
        ),
    ] {
        cylinder(&[edit]).run("study study.toml").refusal(&words);
    }
    let edits = [
        ("0.05", "0.05\nresolution = \"natural\""),
        ("gamma", "normal"),
    ];
    cylinder(&edits)
        .run("study study.toml")
        .refusal(&["line 3", "needs a gamma law"]);
}

#[test]
fn doubtful_figures_come_with_a_warning() {
    let warnings =
        |edits: &[(&str, &str)]| cylinder(edits).json("study study.toml")["warnings"].to_string();
    assert_contains(
        &warnings(&[("gamma", "normal"), ("sigma", "exponent = 0.5\nsigma")]),
        &["never fail", "sums stop at age"],
    );
    assert_contains(
        &warnings(&[("0.05", "0.05\nresolution = 20")]),
        &["lower resolution"],
    );
    assert_contains(
        &warnings(&[("0.05", "0"), ("[costs]", "[costs]\ninvestment = 5")]),
        &["give a discount_rate"],
    );
}
