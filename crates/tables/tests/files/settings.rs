use opportune_model::End;
use opportune_tables::{Overrides, suggest};

use crate::support::*;

#[test]
fn flags_override_the_file_and_the_yearly_rate_compounds() {
    let file = "horizon = 1_0\noccasion_cost = 1_500\nstep = 'Quarter'\ndiscount_rate = 0.05\n\
                currency = 'EUR'";
    let mut flags = Overrides::default();
    flags.horizon = Some("8y".into());
    flags.end = Some("stop".into());
    let case = read_with(&[(SETTINGS, file)], &flags).unwrap();
    let settings = case.unit().settings();
    assert_eq!(
        (settings.horizon, settings.occasion_cost, settings.end),
        (32, 1500.0, End::Stop)
    );
    assert!(((1.0 + settings.discount_rate).powi(4) - 1.05).abs() < 1e-12);
    assert_eq!(case.currency(), Some("EUR"));
}

#[test]
fn the_clock_converts_a_rate_as_the_settings_do() {
    for (step, steps_a_year) in [
        (None, 1.0),
        (Some("year"), 1.0),
        (Some("quarter"), 4.0),
        (Some("month"), 12.0),
        (Some("week"), 365.25 / 7.0),
        (Some("day"), 365.25),
    ] {
        let mut overrides = Overrides::default();
        overrides.step = step.map(str::to_owned);
        overrides.discount_rate = Some("0.06".into());
        let case = read_with(&[], &overrides).unwrap();
        let rate = case.clock().rate_per_step(0.06);
        assert_eq!(rate, case.unit().settings().discount_rate);
        assert!(((1.0 + rate).powf(steps_a_year) - 1.06).abs() < 1e-12);
    }
}

#[test]
fn without_a_step_the_rate_is_per_step() {
    for rate in ["0.01", "1%"] {
        let mut flags = Overrides::default();
        flags.discount_rate = Some(rate.into());
        assert_eq!(
            read_with(&[], &flags)
                .unwrap()
                .unit()
                .settings()
                .discount_rate,
            0.01
        );
    }
}

#[test]
fn an_error_in_a_flag_names_the_flag() {
    let mut flags = Overrides::default();
    flags.horizon = Some("2001".into());
    flags.occasion_cost = Some("-1".into());
    assert_says(
        &read_with(&[], &flags).unwrap_err(),
        &[
            "error: --occasion-cost, value \"-1\" … negative",
            "error: --horizon, value \"2001\" … 2000",
        ],
    );
}

#[test]
fn missing_settings_say_both_ways_to_give_them() {
    assert_refused(
        &[(SETTINGS, "")],
        &[
            "--horizon 60 … horizon = 60",
            "--occasion-cost 20 … occasion_cost = 20",
        ],
    );
}

#[test]
fn each_bad_setting_is_one_error() {
    let file = "horizn = 5\noccasion_cost = nan\nhours = -8\ncolour = 1\nend = [1]\n\
                discount_rate = 5\nstart = 2027-01-01";
    assert_refused(
        &[(SETTINGS, file)],
        &[
            "line 1, setting horizn … did you mean \"horizon\"?",
            "line 2 … not a finite number",
            "line 3 … negative",
            "line 4 … unknown setting",
            "line 5 … not a list",
            "line 6 … write 0.05 for 5%",
            "line 7 … needs the length of a step",
        ],
    );
    assert_refused(
        &[(SETTINGS, "[plan]\nhorizon = 5")],
        &["line 1 … no sections"],
    );
}

#[test]
fn a_broken_file_hides_no_other_error() {
    let table = (
        COMPONENTS,
        "component,model,life,replace_cost\na,fixed,8y,x",
    );
    assert_refused(
        &[
            (SETTINGS, "horizon = '5y'\nstep = month\noccasion_cost = -1"),
            table,
        ],
        &[
            "line 2, value \"step = month\" … words in quotes",
            "line 3 … negative",
            "column replace_cost",
        ],
    );
}

#[test]
fn a_dated_clock_keeps_to_month_ends() {
    let case = read(&[MONTHLY]).unwrap();
    let clock = case.clock();
    assert_eq!(
        [-2, 1, 2, 13].map(|offset| clock.label(offset)),
        ["2026-11-30", "2027-02-28", "2027-03-31", "2028-02-29"]
    );
    assert_eq!(
        [clock.duration(1), clock.duration(3)],
        ["1 month", "3 months"]
    );
    assert_eq!(
        (clock.number(4), clock.date(i64::MAX), clock.date(i64::MIN)),
        (4, None, None)
    );
}

#[test]
fn a_plain_clock_counts_from_the_start() {
    let case = read(&[(SETTINGS, "horizon = 5\noccasion_cost = 1\nstart = 10")]).unwrap();
    let clock = case.clock();
    assert_eq!([clock.label(2), clock.duration(1)], ["step 12", "1 step"]);
    assert_eq!((clock.is_dated(), clock.date(0)), (false, None));
}

#[test]
fn the_plan_must_fit_the_calendar() {
    let file = "horizon = 2\noccasion_cost = 1\nstart = 9999-12-31\nstep = 'day'";
    assert_refused(&[(SETTINGS, file)], &["setting start … year 9999"]);
}

#[test]
fn only_close_names_are_suggested() {
    assert_eq!(
        suggest("wind-turbin", ["bridge", "wind-turbine"]),
        Some("wind-turbine")
    );
    assert_eq!(suggest("crane", ["bridge", "wind-turbine"]), None);
}
