//! `fit log`, from work orders to a plan.

use serde_json::{Value, json};

use crate::fit_lifetimes::assert_law;
use crate::program::{Desk, assert_close, assert_contains, items, number, root, total};

/// SciPy's fit of the stored history up to 2026, in days.
const LAW: [f64; 2] = [2.659, 238.814];
const FIT: &str = "fit log log.csv --until 2026-01-01 --step day";
const COSTS: &str = "--replace-cost 100 --failure-cost 900 --occasion-cost 50";

/// The stored history's rows, as unit, date and whether it is a failure.
fn events() -> Vec<(String, String, bool)> {
    let text = std::fs::read_to_string(root().join("tests/cases/records/history.csv")).unwrap();
    let rows = text
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split(',')));
    rows.map(|cells| {
        (
            cells[0].to_owned(),
            cells[2].to_owned(),
            cells[3] == "failed",
        )
    })
    .collect()
}

/// Those rows in another form, last first.
fn log(header: &str, row: impl Fn(&str, &str, bool) -> String) -> String {
    let events = events();
    let rows = events
        .iter()
        .rev()
        .map(|(unit, date, failed)| row(unit, date, *failed));
    let rows = Vec::from_iter(rows.filter(|row| !row.is_empty()));
    format!("{header}\n{}\n", rows.join("\n"))
}

fn word(failed: bool, words: [&str; 2]) -> &str {
    words[usize::from(failed)]
}

fn history() -> String {
    log("unit,component,date,event", |unit, date, failed| {
        format!(
            "{unit},seal,{date},{}",
            word(failed, ["replaced", "failed"])
        )
    })
}

fn desk_with(log: &str) -> Desk {
    let desk = Desk::new();
    desk.write("log.csv", log);
    desk
}

#[track_caller]
fn assert_reference(fit: &Value) {
    assert_law(&fit["components"][0], LAW[0], LAW[1]);
}

#[test]
fn a_history_becomes_a_case_with_each_parts_age() {
    let desk =
        desk_with(&(history() + "P1,seal,2025-06-01,inspected\nP2,seal,2025-08-01,repaired\n"));
    assert_reference(&desk.json(&format!("{FIT} {COSTS} --out case")));
    let checked = desk.run("check case --unit P2").success();
    assert_eq!(checked.err, "");
    // From 2025-07-12.
    assert_contains(&checked.out, &["173 days"]);
    assert_eq!(
        desk.read("case/fleet.csv"),
        "unit,type\nP3,standard\nP2,standard\nP1,standard\n"
    );
    // Its own history gives the same law.
    assert_reference(&desk.json(&FIT.replace("log.csv", "case/history.csv")));
}

#[test]
fn the_law_at_any_step_is_the_same_law() {
    let desk = desk_with(&history());
    let fit = desk.json(&format!(
        "fit log log.csv --until 2026-01-01 {COSTS} --out case"
    ));
    assert_law(&fit["components"][0], LAW[0], LAW[1] / 7.0);
    assert_contains(
        &desk.read("case/case.toml"),
        &["step = \"week\"", "start = 2026-01-01"],
    );
    assert!(total(&desk.json("plan case")) > 0.0);
    desk.run("fit log log.csv --step hour")
        .refusal(&["--step must be day"]);
}

#[test]
fn an_export_is_understood_by_its_titles_and_says_how() {
    let export = log(
        "WO;Equipment No.;Object Part;Actual Finish;Order Type;Total cost (€);Text",
        |unit, date, failed| {
            let day = format!("{}.{}.{} 14:05", &date[8..], &date[5..7], &date[..4]);
            let row = |kind, cost| format!("7;{unit};Seal;{day};{kind};{cost};x");
            let mut rows = vec![row("Preventive inspection", "5,00")];
            match failed {
                true => rows.extend([
                    row("Breakdown", "1.000,50"),
                    row("Planned replacement", "200,00"),
                ]),
                false => rows.push(row("PM", "150,00")),
            }
            rows.join("\n")
        },
    );
    let desk = desk_with(&export);
    let fit = desk.json(&format!("{FIT} --out case"));
    assert_reference(&fit);
    assert_close(number(&fit["components"][0]["failure_cost"]), 1200.5);
    assert_close(number(&fit["components"][0]["replace_cost"]), 150.0);
    assert_eq!(fit["tables"][0]["unused"], json!(["WO", "Text"]));
    assert_contains(&desk.read("case/case.toml"), &["currency = \"€\""]);
    assert_contains(
        &desk.run(FIT).success().out,
        &[
            "unit from \"Equipment No.\"",
            "\"Breakdown\" (12)",
            "\"Preventive inspection\" (17)",
        ],
    );
}

#[test]
fn flags_name_other_columns_and_codes_and_none_is_guessed() {
    let coded = log("a,b,c,d", |unit, date, failed| {
        let code = word(failed, ["ZM01", "ZM02"]);
        format!("{unit},seal,{date},{code}\n{unit},seal,2024-01-01,oil change")
    });
    let desk = desk_with(&coded);
    desk.run(FIT).refusal(&["--part", "--event", "a, b, c, d"]);
    let named = format!("{FIT} --part b --event d");
    desk.run(&named).refusal(&["--unit", "--one-unit"]);
    let named = format!("{named} --unit a");
    desk.run(&named)
        .refusal(&["--failed \"ZM02\"", "in 12 rows"]);
    desk.run(&format!("{named} --failed ZM02"))
        .refusal(&["ZM01", "oil change"]);
    for words in [
        "--failed zm02 --replaced ZM01",
        "--failed *02 --ignore oil*",
    ] {
        assert_reference(&desk.json(&format!("{named} {words}")));
    }
}

#[test]
fn failures_may_be_in_a_second_table_and_in_both() {
    let desk = desk_with(&log(
        "datetime,machineID,comp",
        |unit, date, failed| match failed && unit == "P1" {
            true => String::new(),
            false => format!("{date} 06:00:00,{unit},seal"),
        },
    ));
    desk.run(FIT).refusal(&["--failures", "--all-failed"]);
    let failures = |header, part| {
        log(header, |unit, date, failed| match failed {
            true => format!("{date} 03:00:00,{unit},{part}"),
            false => String::new(),
        })
    };
    let fit = format!("{FIT} --failures failures.csv");
    desk.write(
        "failures.csv",
        &failures("datetime,machineID,failure", "SEAL"),
    );
    assert_reference(&desk.json(&fit));
    desk.write("failures.csv", &failures("day,machineID,broke", "seal"));
    assert_reference(&desk.json(&format!("{fit} --part comp --part broke")));
    desk.write("failures.csv", &failures("day,machineID,failure", "leak"));
    desk.run(&fit).refusal(&["failures.csv", "leak", "--part"]);
}

/// Lives in whole days from a Weibull law of shape 3, spread evenly over its quantiles.
fn lives(scale: f64, count: usize) -> impl Iterator<Item = i64> {
    (0..count).map(move |at| {
        let share = ((at * (count * 37 / 100) % count) as f64 + 0.5) / count as f64;
        (scale * (-(1.0 - share).ln()).cbrt()).ceil() as i64
    })
}

/// One life of each of 100 units of a `make`, in step numbers.
fn one_life_each(make: &str, part: &str, scale: f64) -> String {
    let rows = lives(scale, 100).enumerate().map(|(unit, life)| {
        let row = |step, event| format!("{make}{unit},{make},{part},{step},{event}\n");
        row(0, "replaced") + &row(life, "failed")
    });
    rows.collect()
}

#[test]
fn since_has_lives_enter_late() {
    let desk = desk_with(&history());
    let fit = desk.json(&format!("{FIT} --since 2025-01-01"));
    // The lives that reach into 2025, worked out from the dates.
    let lives =
        "entry,time,event\n61,173,1\n0,253,0\n108,300,0\n0,173,0\n121,179,1\n0,141,1\n0,166,0";
    desk.write("lives.csv", lives);
    let expected = &desk.json("fit lifetimes lives.csv")["parameters"];
    assert_law(
        &fit["components"][0],
        number(&expected["shape"]),
        number(&expected["scale"]),
    );
    desk.run(&format!("{FIT} --since 2026-01-01"))
        .refusal(&["--since", "before the end"]);
    desk.run(&format!("{FIT} --since spring"))
        .refusal(&["--since", "not a date"]);
}

#[test]
fn a_long_time_without_failures_is_taken_as_unrecorded() {
    // Every failure before step 300 is on record only as a replacement.
    let mut rows = String::from("unit,component,step,event\n");
    let mut lives = lives(50.0, 997);
    for unit in 0..40 {
        let mut step = 0;
        while step < 600 {
            let event = word(step >= 300, ["replaced", "failed"]);
            rows += &format!("{unit},seal,{step},{event}\n");
            step += lives.next().unwrap();
        }
    }
    let fit = desk_with(&rows).json("fit log log.csv");
    assert_contains(
        &fit["warnings"].to_string(),
        &["no failure until 30", "--since"],
    );
    assert!((number(&fit["components"][0]["parameters"]["scale"]) - 50.5).abs() < 2.0);
}

#[test]
fn makes_get_their_own_laws_only_where_they_differ() {
    let mut rows = String::from("unit,make,component,step,event\n");
    for (make, belt) in [("A", 40.0), ("B", 80.0)] {
        rows += &(one_life_each(make, "belt", belt) + &one_life_each(make, "seal", 60.0));
    }
    let desk = desk_with(&rows);
    let fit = desk.json(&format!(
        "fit log log.csv --by make --until 45 {COSTS} --out case"
    ));
    let [belt, seal] = [0, 1].map(|at| &fit["components"][at]);
    assert_eq!(
        [&belt["groups_differ"], &seal["groups_differ"]],
        [true, false]
    );
    let scales =
        Vec::from_iter(items(&belt["groups"]).map(|own| number(&own["parameters"]["scale"])));
    assert!(scales[1] > 1.5 * scales[0], "{scales:?}");
    let components = desk.read("case/components.csv");
    assert_contains(
        &components,
        &["\nA,belt,weibull", "\nB,belt,weibull", "\n,seal,weibull"],
    );
    assert_contains(&desk.read("case/fleet.csv"), &["A7,A\n", "B7,B\n"]);
    assert_eq!(desk.run("check case").success().err, "");
}

#[test]
fn a_part_with_too_few_failures_needs_a_shape() {
    let desk = desk_with(&(history() + "P1,belt,2023-01-09,replaced\nP1,belt,2025-01-09,failed\n"));
    let run = desk.run(&format!("{FIT} {COSTS} --out case")).success();
    assert_contains(&run.err, &["belt has no law", "--shape \"belt=1.5..3\""]);
    desk.run("check case").success();

    let fit = desk.json(&format!("{FIT} {COSTS} --shape belt=2 --out case"));
    assert_law(&fit["components"][0], 2.0, f64::hypot(731.0, 357.0));
    assert_law(&fit["components"][1], LAW[0], LAW[1]);
    assert!(
        !desk
            .run("check case --unit P2")
            .success()
            .out
            .contains("belt")
    );
    desk.run(&format!(
        "{FIT} {COSTS} --shape belt=2 --same-parts --out case"
    ))
    .success();
    assert_contains(
        &desk.run("check case --unit P2").success().out,
        &["belt", "1088 days"],
    );
    desk.run(&format!("{FIT} --shape blet=2"))
        .refusal(&["belt"]);
    desk_with("component,date,event\nbelt,2023-01-09,replaced\nbelt,2025-01-09,failed\n")
        .run("fit log log.csv")
        .refusal(&["gives no law", "--shape"]);
}

#[test]
fn missing_costs_are_named_by_cell_and_a_table_fills_them() {
    let desk = desk_with(&history());
    let fit = desk.json(&format!("{FIT} --out case"));
    let blanks = items(&fit["to_fill_in"])
        .map(|own| format!("{} {} {}", own["file"], own["row"], own["column"]));
    assert_eq!(
        Vec::from_iter(blanks).join(", ").replace('"', ""),
        "components.csv 2 replace_cost, components.csv 2 failure_cost, case.toml 7 occasion_cost"
    );
    desk.run("plan case").refusal(&[
        "row 2, column replace_cost",
        "row 2, column failure_cost",
        "occasion_cost",
    ]);
    desk.write(
        "costs.csv",
        "Part;PM cost;Breakdown cost (k€)\nSEAL;100;0,9\nsael;1;1",
    );
    let run = desk
        .run(&format!(
            "{FIT} --costs costs.csv --occasion-cost 50 --out case"
        ))
        .success();
    assert_contains(&run.err, &["row 3", "did you mean \"seal\""]);
    assert_contains(&desk.read("case/components.csv"), &[",100,900,"]);
    desk.run("check case").success();
}

#[test]
fn a_case_that_was_edited_is_never_overwritten() {
    let desk = desk_with(&history());
    desk.run(&format!("{FIT} --out case")).success();
    let edited = desk.read("case/case.toml").replace("\"\"", "50");
    desk.write("case/case.toml", &edited);
    desk.run(&format!("{FIT} --out case"))
        .refusal(&["case.toml", "not overwritten"]);
    assert_eq!(desk.read("case/case.toml"), edited);
    desk.write("own/history.csv", &history());
    desk.run("fit log own/history.csv --out own")
        .refusal(&["history.csv", "not overwritten"]);
}

#[test]
fn rows_that_cannot_be_used_are_named() {
    let gaps = "P1,,2024-01-01,failed\nP1,seal,,failed\nP1,seal,1900-01-01,failed\nP9,seal,2026-01-02,failed\n";
    let fit = desk_with(&(history() + gaps)).json(FIT);
    assert_reference(&fit);
    assert_contains(
        &fit["warnings"].to_string(),
        &[
            "row 19, column component",
            "likewise 2 more rows",
            "leaves out 1 later event",
        ],
    );
    desk_with(&(history() + "P1,seal,2024-02-30,failed\n"))
        .run(FIT)
        .refusal(&["row 19, column date", "no such day"]);
    let run = desk_with(&(history() + "P1,seal,2052-01-01,replaced\n")).run("fit log log.csv");
    assert_contains(
        &run.success().err,
        &["2052-01-01, is long after", "--until"],
    );
}

#[test]
fn names_stay_text_in_the_case_and_on_the_page() {
    let desk = desk_with(
        &history()
            .replace("seal", "=<b>seal")
            .replace("P1", "\"#1, @\""),
    );
    desk.run(&format!("{FIT} {COSTS} --out case")).success();
    assert_contains(&desk.read("case/components.csv"), &["\n'=<b>seal,"]);
    assert!(!desk.read("case/report.html").contains("<b>seal"));
    assert_contains(&desk.run("check case").success().out, &["#1, @"]);
}
