//! `fit`, from users' tables to a case.

use serde_json::{Value, json};

use crate::program::{Desk, assert_contains, number};

const LIVES: &str = "time,event,entry\n31,1,0\n44,1,10\n52,1,\n58,1,20\n60,0,0\n25,0,5\n";
const COSTS: &str = "--replace-cost 10 --failure-cost 90";
const SERIES: &str = "--id id --time time --value value";
/// An index in 2020, 2021, 2023 and 2026. One pair improves, and 0 is no reading.
const INDEX: [[u32; 4]; 5] = [
    [90, 80, 79, 70],
    [85, 0, 72, 55],
    [75, 65, 95, 88],
    [71, 70, 0, 59],
    [99, 75, 74, 69],
];
const YEARS: [u32; 4] = [2020, 2021, 2023, 2026];

fn desk_with(table: &str) -> Desk {
    let desk = Desk::new();
    desk.write("part.csv", table);
    desk
}

/// [`INDEX`] as a long table, latest readings first.
fn long(cells: impl Fn(u32, u32) -> String) -> Desk {
    let places = (0..4)
        .rev()
        .flat_map(|year| (0..5).map(move |asset| (asset, year)));
    let rows = places
        .map(|(asset, year)| format!("a{asset},{}\n", cells(YEARS[year], INDEX[asset][year])));
    desk_with(&("id,time,value\n".to_owned() + &rows.collect::<String>()))
}

#[track_caller]
fn assert_ratio(found: &Value, other: &Value, ratio: f64) {
    assert!(
        (number(found) / number(other) / ratio - 1.0).abs() < 1e-7,
        "{found} against {ratio} × {other}"
    );
}

#[test]
fn lifetimes_read_alike_in_a_users_own_words_and_convert_to_a_step() {
    let plain = desk_with(LIVES).json("fit lifetimes part.csv");
    let own = "Age (years);Status;From\n31,0;Failed;0\n44;failed;10\n52;yes;\n\
               58;1;20\n60;Censored;0\n25;no;5\n";
    let desk = desk_with(own);
    let command = "fit lifetimes part.csv --time age --event status --entry from --step month";
    desk.run(command).refusal(&["--time-unit"]);
    let monthly = desk.json(&format!("{command} --time-unit year"));
    assert_eq!(monthly["model"], "weibull");
    assert_eq!(monthly["log_likelihood"], plain["log_likelihood"]);
    assert_ratio(
        &monthly["parameters"]["scale"],
        &plain["parameters"]["scale"],
        12.0,
    );
}

#[test]
fn bad_records_are_named_by_row_and_column() {
    let refused = |table, words: &[&str]| {
        desk_with(table)
            .run("fit lifetimes part.csv")
            .refusal(words)
    };
    refused(
        "time,event,entry\n-1,1,0\n5,2,0\n5,1,6\n",
        &[
            "row 2, column time",
            "row 3, column event",
            "row 4, column entry",
        ],
    );
    refused(
        "time,kind\n1,0\n",
        &["no column \"event\"", "--event", "kind", "--all-failed"],
    );
    refused("time,event,entyr\n1,0,0\n", &["did you mean \"entyr\""]);
    refused("time,event\n1,0\n2,0\n", &["no failures"]);
    refused("time,event\n1,1\n2,0\n", &["too little data"]);
    let desk = desk_with("id,time,value\na,0,1\n,1,2\na,,2\na,3,NA\n");
    let command = format!("fit wear part.csv {SERIES} --failure-level 9");
    desk.run(&command)
        .refusal(&["row 3, column id", "row 4, column time", "--missing \"NA\""]);
}

#[test]
fn wide_long_numbered_and_worded_ratings_give_one_fit() {
    let rows = INDEX
        .map(|[a, b, c, d]| format!("same,1990,{d},{c},{b},{a}\n"))
        .concat();
    let wide = desk_with(&format!(
        ",,Index,,,\nID,\"YEAR\nBUILT\",2026,2023,2021,2020\n{rows}"
    ));
    let wide = wide.json("fit states part.csv --id id --bands 80,70 --missing 0");
    assert_eq!(
        wide["states"],
        json!(["80 or more", "70 to 80", "below 70"])
    );
    assert_eq!(
        [&wide["counts"]["pairs"], &wide["counts"]["improving"]],
        [12, 1]
    );
    assert_contains(&wide["warnings"].to_string(), &["repeated from row 3"]);

    let named = |names: [&'static str; 4]| {
        long(move |year, index| {
            format!(
                "{year},{}",
                names[[1, 70, 80].iter().filter(|&&limit| index >= limit).count()]
            )
        })
    };
    for (desk, flags) in [
        (
            long(|year, index| format!("{year},{index}.0")),
            "--bands 80,70 --missing 0",
        ),
        (named(["", "3", "2", "1"]), ""),
        (named(["-1", "7", "8", "9"]), "--missing -1"),
        (
            named(["n/a", "Poor", "fair", "GOOD"]),
            "--states good,fair,poor --missing n/a",
        ),
    ] {
        let fit = desk.json(&format!("fit states part.csv {SERIES} {flags}"));
        (0..2).for_each(|state| {
            assert_ratio(
                &fit["parameters"]["rates"][state],
                &wide["parameters"]["rates"][state],
                1.0,
            )
        });
    }
    named(["", "4", "2", "1"])
        .run(&format!("fit states part.csv {SERIES}"))
        .refusal(&["state \"3\" is never seen"]);
}

#[test]
fn dates_count_in_years_and_are_never_guessed() {
    let command = format!("fit states part.csv {SERIES} --bands 80,70 --missing 0");
    let rate = |fit: Value| fit["parameters"]["rates"][0].clone();
    let yearly = rate(long(|year, index| format!("{year}-02-01,{index}")).json(&command));
    let slashed = long(|year, index| format!("01/02/{year},{index}"));
    slashed.run(&command).refusal(&["--date-order"]);
    assert_ratio(
        &yearly,
        &rate(slashed.json(&format!("{command} --date-order dmy --step quarter"))),
        4.0,
    );
}

#[test]
fn each_kind_of_fit_goes_straight_into_a_case() {
    let wear =
        "id,time,value\na,0,12\na,2,11.5\na,4,10\na,6,8.4\nb,0,12\nb,3,10.9\nb,5,9.8\nb,8,6\n";
    for (desk, kind) in [
        (desk_with(LIVES), "lifetimes".to_owned()),
        (
            desk_with(wear),
            format!("wear {SERIES} --failure-level 4 --power --inspect-cost 1"),
        ),
        (
            long(|year, index| format!("{year},{index}")),
            format!("states {SERIES} --bands 80,70 --missing 0"),
        ),
    ] {
        let fit = desk.json(&format!(
            "fit {kind} part.csv --step 0.5 {COSTS} --out case"
        ));
        assert!(
            number(&desk.json("plan case --horizon 20 --occasion-cost 5")["cost"]["total"]) > 0.0
        );
        assert_contains(&desk.read("case/fit.csv"), &["from,to,observed,fitted"]);
        assert_contains(&desk.read("case/fit-chart.csv"), &["observed", "fitted"]);
        if fit["model"] == "gamma" {
            let law = &fit["parameters"];
            assert_contains(
                &desk.read("case/components.csv"),
                &[&format!("gamma,{},{},", law["rate"], law["sigma"])],
            );
            assert_eq!(law["failure_level"], 8.0);
        }
    }
}

#[test]
fn out_replaces_only_its_own_untouched_files() {
    let desk = desk_with(LIVES);
    desk.run("fit lifetimes part.csv --out case").success();
    desk.run(&format!("fit lifetimes part.csv {COSTS} --out case"))
        .success();
    desk.run("fit lifetimes part.csv --name other --out case")
        .refusal(&["components.csv", "not overwritten"]);
    let edited = desk.read("case/components.csv").replace(",90", ",95");
    desk.write("case/components.csv", &edited);
    desk.run("fit lifetimes part.csv --out case")
        .refusal(&["components.csv", "not overwritten"]);
    assert_eq!(desk.read("case/components.csv"), edited);

    desk.write("fit.csv", LIVES);
    desk.run("fit lifetimes fit.csv --out .")
        .refusal(&["is an input"]);
    assert_eq!(desk.read("fit.csv"), LIVES);
}

#[test]
fn one_rating_of_each_asset_with_its_age_gives_stays() {
    let desk = Desk::new();
    let survey = "fit states @tests/cases/records/pipes.csv --value grade";
    for flags in [
        "--id pipe --time age",
        "--age age",
        "--age age --states 1,2,3",
    ] {
        let fit = desk.json(&format!(
            "{survey} {flags} {COSTS} --inspect-cost 1 --out case"
        ));
        for (state, rate) in [0.069738, 0.043394].into_iter().enumerate() {
            assert!((number(&fit["parameters"]["rates"][state]) - rate).abs() < 1e-6);
        }
    }
    assert_contains(
        &desk.read("case/components.csv"),
        &["stays", "stages,14.339", " 23.04"],
    );
    let plan = desk
        .run("plan case --horizon 30 --occasion-cost 5")
        .success();
    assert_contains(&plan.out, &["The laws are estimates"]);

    // Years of a survey are no ages.
    desk_with("id,time,value\na,2019,1\nb,2020,2\nc,2021,3\nd,2021,2\n")
        .run(&format!("fit states part.csv {SERIES}"))
        .refusal(&["too little data"]);
    desk_with("age,value\n10,1\n10,2\n20,1\n20,2\n")
        .run("fit states part.csv --age age")
        .refusal(&["which end is best", "--states"]);
}

#[test]
fn wear_that_speeds_up_is_told_to_fit_a_power() {
    let desk = Desk::new();
    let fit = "fit wear @tests/cases/records/cracks.csv --id plate --time kcycles --value mm \
               --failure-level 5";
    assert_contains(
        &desk.run(fit).success().err,
        &["not steady: it rises", "--power"],
    );
    assert!(desk.json(&format!("{fit} --power"))["pace_trend"].is_null());
}

#[test]
fn a_coarse_gauge_shows_a_steady_pace_as_steady() {
    let fit = Desk::new().json(
        "fit wear @tests/cases/records/spans.csv --id span --time year --value loss \
         --failure-level 9",
    );
    let periods = fit["comparison"].as_array().unwrap();
    assert!(fit["pace_trend"].is_null() && periods.len() == 10);
    for period in periods {
        assert_ratio(&period["observed"], &json!(1.0), 1.0 / 6.0);
    }
}
