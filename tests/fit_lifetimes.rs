//! `fit lifetimes`, on tables as users keep them. The reference values are SciPy's.

use serde_json::{Value, json};

use crate::program::{Desk, assert_contains, items, number};

#[track_caller]
pub(crate) fn assert_law(fit: &Value, shape: f64, scale: f64) {
    for (name, expected) in [("shape", shape), ("scale", scale)] {
        let found = number(&fit["parameters"][name]);
        assert!(
            (found / expected - 1.0).abs() < 2e-5,
            "{name} {found} is not {expected}"
        );
    }
}

fn stored(arguments: &str) -> Value {
    Desk::new().json(&format!("fit lifetimes @tests/cases/records/{arguments}"))
}

fn desk_with(table: &str) -> Desk {
    let desk = Desk::new();
    desk.write("part.csv", table);
    desk
}

fn fitted(table: &str, flags: &str) -> Value {
    desk_with(table).json(&format!("fit lifetimes part.csv {flags}"))
}

#[track_caller]
fn refused(table: &str, flags: &str, words: &[&str]) {
    let run = desk_with(table).run(&format!("fit lifetimes part.csv {flags}"));
    run.refusal(words);
}

/// Five failures and two survivors, with these words for them.
fn worded(header: &str, failed: &str, working: &str) -> String {
    let failures = [120, 260, 300, 410, 480].map(|time| format!("{time},{failed}\n"));
    format!(
        "{header}\n{}500,{working}\n500,{working}\n",
        failures.concat()
    )
}

#[test]
fn counts_are_read() {
    let fit = stored("seals.csv");
    assert_law(&fit, 3.0573, 2652.75);
    assert_eq!(fit["counts"]["lifetimes"], 299);
    refused(
        "time,event,qty\n1,1,1.5\n2,1,\n3,1,-1\n",
        "",
        &[
            "row 2, column qty",
            "row 3, column qty",
            "row 4, column qty",
        ],
    );
}

#[test]
fn one_can_mean_censored() {
    for flags in ["", "--event censored", "--censored censored", "--failed 0"] {
        assert_law(&stored(&format!("pumps.csv {flags}")), 2.48431, 41.1856);
    }
    let unclear = worded("time,censor", "0", "1");
    refused(&unclear, "", &["--failed 1", "--failed 0"]);
    assert_law(&fitted(&unclear, "--working 1"), 2.27896, 459.455);
}

#[test]
fn the_usual_words_and_the_users_own_give_one_fit() {
    for (header, failed, working, flags) in [
        ("time,event", "F", "C", ""),
        ("Hours,Status", "Fail", "Suspended", ""),
        ("age (h),state", "f", "S", ""),
        ("time,censored", "Failed", "Right", ""),
        ("time,is_censored", "FALSE", "TRUE", ""),
        ("time,x", "2", "1", "--event x --failed 2"),
        ("time,event", "kaputt", "ok", "--failed kaputt --working OK"),
    ] {
        assert_law(
            &fitted(&worded(header, failed, working), flags),
            2.27896,
            459.455,
        );
    }
    refused(
        &worded("time,event", "F", "T"),
        "",
        &["row 7", "--working \"T\""],
    );
}

#[test]
fn rows_with_no_value_are_left_out_and_said_to_be() {
    let fit = stored("na.csv");
    assert_law(&fit, 2.27896, 459.455);
    assert_contains(
        &fit["warnings"].to_string(),
        &["row 2, column time", "left out"],
    );
    let coded = worded("time,event", "1", "0") + "-1,1\n9999.0,0\n77,NULL\n";
    refused(&coded, "", &["row 9", "--missing -1"]);
    assert_law(&fitted(&coded, "--missing -1,9999"), 2.27896, 459.455);
}

#[test]
fn all_failed_must_be_said_and_unused_columns_are_named() {
    let fit = stored("orders.csv --all-failed");
    assert_law(&fit, 2.82822, 353.289);
    assert_contains(&fit["warnings"].to_string(), &["not used: order"]);
    let fit = fitted(&worded("time,event,n,site", "1,2,a", "0,3,b"), "");
    assert_contains(
        &fit["warnings"].to_string(),
        &["column n", "--count", "not used: site"],
    );
    assert_eq!(fit["columns"], json!({ "time": "time", "event": "event" }));
}

#[test]
fn dates_become_ages_however_they_are_written() {
    for table in ["fans.csv", "fans-by-day-number.csv"] {
        for flags in ["", "--time last_seen --entry fitted --event failed"] {
            assert_law(
                &stored(&format!("{table} {flags} --step day")),
                2.00915,
                1329.68,
            );
        }
    }
    let open = "installed,removed\n2020-01-01,2020-04-30\n2020-01-01,2020-09-17\n\
                2020-01-01,2020-10-27\n2020-01-01,2021-02-14\n2020-01-01,2021-04-25\n\
                2020-01-01,\n2020-01-01,NA\n";
    assert_law(
        &fitted(open, "--step day --until 2021-05-15"),
        2.27896,
        459.455,
    );
    assert_contains(
        &fitted(open, "")["warnings"].to_string(),
        &["2021-04-25", "--until"],
    );
    refused(
        "time,event\n2021-01-01,1\n",
        "",
        &["these are dates", "--fitted"],
    );
    refused(
        "fitted,removed\n2021-01-01,2020-01-01\n",
        "",
        &["row 2", "before the part was new"],
    );
    let doubtful = "time,entry,event\n44500,44100,1\n44700,44200,1\n44900,44000,1\n45000,44300,0\n";
    assert_contains(
        &fitted(doubtful, "")["warnings"].to_string(),
        &["numbers for dates"],
    );
}

#[test]
fn a_failure_may_lie_between_two_times_or_before_one() {
    let fit = stored("tubes.csv");
    assert_law(&fit, 2.60652, 8.31163);
    let plot = &fit["probability_plot"];
    assert_eq!(plot["estimator"], "turnbull");
    let shares = items(&plot["points"]).map(|point| (30.0 * number(&point["observed"])).round());
    assert_eq!(Vec::from_iter(shares), [1.0, 4.0, 10.0, 18.0]);
    for table in [
        "left,right,count\n,2,1\n2,4,3\n4,6,6\n6,8,8\n8,Inf,12\n",
        "last ok,time,event,count\n,2,Left,1\n2,4,Interval,3\n4,6,F,6\n6,8,I,8\n,8,Right,12\n",
    ] {
        assert_law(&fitted(table, ""), 2.60652, 8.31163);
    }
    refused(
        "last_ok,found_failed\n5,4\n",
        "",
        &["row 2", "before it was last seen"],
    );
    refused(
        "time,event\n4,interval\n",
        "",
        &["--last-ok", "--found-failed"],
    );
}

#[test]
fn a_shape_lets_one_failure_give_a_law() {
    let thin = "time,event,count\n30,1,1\n40,0,4\n";
    refused(thin, "", &["too little data", "--shape"]);
    refused(thin, "--shape 0", &["--shape"]);
    let held = fitted(thin, "--shape 2");
    assert_law(&held, 2.0, 7300_f64.sqrt());
    let doubted = fitted(thin, "--shape 1.2..3.5");
    // B10 lies before all that was seen, so doubt about the shape widens its interval.
    assert!(number(&doubted["intervals"]["b10"][0]) < number(&held["intervals"]["b10"][0]));
    let warnings = stored("tubes.csv --shape 9")["warnings"].to_string();
    assert_contains(&warnings, &["do not bear out a shape of 9"]);
}

#[test]
fn the_page_has_a_probability_plot() {
    let desk = Desk::new();
    desk.run("fit lifetimes @tests/cases/records/seals.csv --out fit")
        .success();
    assert_contains(
        &desk.read("fit/report.html"),
        &["Weibull probability plot", "Kaplan–Meier", ">1%<"],
    );
    assert_contains(
        &desk.read("fit/probability-plot.csv"),
        &["curve,age,share failed", "310,0.00334"],
    );
}
