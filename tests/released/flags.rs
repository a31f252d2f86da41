//! Each command still takes the flags and values that the release's help showed.

use crate::desk::{Desk, assert_close};

/// The arguments before `--help` are parsed first, so this tries them and runs nothing.
fn is_accepted(desk: &Desk, arguments: &str) -> bool {
    desk.run(&format!("{arguments} --help")).code == Some(0)
}

#[test]
fn every_flag_and_value_is_accepted() {
    let desk = Desk::new();
    let mut command = "";
    let mut uses = Vec::new();
    for line in include_str!("commands/flags.txt").lines() {
        match line.split_once(' ') {
            Some(("command", name)) => command = name,
            Some((flag, values)) => {
                for value in values.split(' ') {
                    uses.push(format!("{command} {flag} {value}"));
                }
            }
            None => uses.push(format!("{command} {line}")),
        }
    }
    uses.retain(|arguments| !is_accepted(&desk, arguments));
    assert!(uses.is_empty(), "no longer accepted: {uses:#?}");
}

#[test]
fn a_lost_flag_or_value_would_be_noticed() {
    let desk = Desk::new();
    for arguments in ["gone", "plan --gone", "plan --solver gone", "plan --out"] {
        assert!(!is_accepted(&desk, arguments), "{arguments}");
    }
}

/// The values of settings are checked only once a case is read.
#[test]
fn every_setting_can_be_a_flag() {
    let desk = Desk::new();
    for step in ["day", "week", "month", "quarter", "year"] {
        let checked = desk.json(&format!(
            "check inputs/tight/components.csv --horizon 9 \
            --occasion-cost 5 --start 2027-02-28 --step {step} --end continue"
        ));
        assert_eq!(checked["settings"]["step"], step);
    }
    let checked = desk.json(
        "check pump --horizon 2y --occasion-cost 7 --start 2027-02-28 --step year --step-day 29 \
         --discount-rate 25% --end stop --hours 9 --currency SEK",
    );
    let settings = &checked["settings"];
    assert_eq!(settings["horizon"], 2);
    assert_eq!(settings["occasion_cost"], 7.0);
    assert_eq!(settings["start"], "2027-02-28");
    assert_eq!(settings["end"], "stop");
    assert_eq!(settings["hours"], 9.0);
    assert_eq!(settings["currency"], "SEK");
    let rate = settings["discount_rate_per_step"].as_f64().unwrap();
    assert_close(rate, 0.25, 1e-12);
}
