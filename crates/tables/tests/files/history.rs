use opportune_deterioration::State;
use opportune_model::Event;

use crate::support::*;

fn pump_history(files: &[(&str, &str)]) -> Vec<(usize, Event)> {
    let case = read(files).unwrap();
    let records = parts(&case)[1].history.iter();
    records
        .map(|record| (record.steps_ago, record.event))
        .collect()
}

fn found(number: usize) -> Event {
    Event::Inspected(State::from_number(number).unwrap())
}

#[test]
fn steps_count_back_from_the_start() {
    let settings = (SETTINGS, "horizon = 9\noccasion_cost = 1\nstart = 100");
    let history = "component,step,event,state\npump,100,Inspected,WORN\npump,90,failed\n\
                   pump,97,inspected,1.0\npump,95,replaced\npump,95,replaced\n";
    assert_eq!(
        pump_history(&[settings, (HISTORY, history)]),
        [
            (10, Event::Failed),
            (5, Event::Replaced),
            (3, found(1)),
            (0, found(2))
        ]
    );
}

#[test]
fn a_date_belongs_to_the_step_that_contains_it() {
    for (date, steps_ago) in [
        ("2027-02-27", 0),
        ("2027-01-31", 0),
        ("2027-01-30", 1),
        ("2026-11-30", 2),
        ("2026-11-29", 3),
    ] {
        let history = format!("component,date,event\npump,{date},replaced");
        assert_eq!(
            pump_history(&[MONTHLY, (HISTORY, &history)]),
            [(steps_ago, Event::Replaced)],
            "{date}"
        );
    }
    let weekly = (
        SETTINGS,
        "horizon = 9\noccasion_cost = 1\nstart = 2027-01-04\nstep = 'week'",
    );
    let history = (HISTORY, "component,date,event\npump,2026-12-27,replaced");
    assert_eq!(pump_history(&[weekly, history]), [(2, Event::Replaced)]);
}

#[test]
fn numeric_labels_win_over_state_numbers() {
    let matrix = (MATRIX, "rating,9,5,2\n9,0.9,0.1,0\n5,0,0.9,0.1\n2,0,0,1");
    let history = "component,step,event,state\npump,-1,inspected,9\npump,0,inspected,2.0\n";
    assert_eq!(
        pump_history(&[matrix, (HISTORY, history)]),
        [(1, found(1)), (0, found(3))]
    );
    let history = format!("{history}pump,-2,inspected,1");
    assert_refused(&[matrix, (HISTORY, &history)], &["row 4 … write 9, 5 or 2"]);
}

#[test]
fn results_in_one_step_need_dates_to_order_them() {
    let header = "component,step,date,event,state";
    let dated = format!("{header}\npump,,2027-01-20,inspected,1\npump,,2027-01-05,inspected,2\n");
    assert_eq!(pump_history(&[MONTHLY, (HISTORY, &dated)]), [(1, found(1))]);
    for (first, second) in [
        ("-1,", "-1,"),
        (",2027-01-05", ",2027-01-05"),
        ("-1,", ",2027-01-05"),
    ] {
        let history = format!("{header}\npump,{first},inspected,1\npump,{second},inspected,2\n");
        assert_refused(
            &[MONTHLY, (HISTORY, &history)],
            &["row 3, column state … row 2 has another result"],
        );
    }
}

#[test]
fn a_finding_in_the_step_of_a_renewal_gets_a_note() {
    let history =
        "component,date,event,state\npump,2027-01-02,replaced\npump,2027-01-20,inspected,worn";
    let case = read(&[MONTHLY, (HISTORY, history)]).unwrap();
    assert_says(case.notes(), &["row 3 … renewal in row 2 … counts as new"]);
}

#[test]
fn bad_rows_are_each_explained() {
    let history = "component,step,date,event,state\npmup,0,,replaced\npump,,2027-02-28,replaced\n\
                   pump,,01/02/2026,replaced\npump,,2026-02-30,replaced\npump,0,,inspected\n\
                   pump,0,,inspected,wron\nseal,0,,inspected,3\npump,-1,2020-01-01,replaced\n\
                   pump,,,replace\npump,-1e8,,failed\n";
    assert_refused(
        &[MONTHLY, (HISTORY, history)],
        &[
            "row 2, column component, value \"pmup\" … did you mean \"pump\"?",
            "row 3, column date … after the start of the plan (2027-01-31)",
            "row 4, column date … year-month-day",
            "row 5, column date … no such day",
            "row 6, column state … empty",
            "row 7, column state … did you mean \"worn\"?",
            "row 8, column state … from 1 (new) to 2 (failed)",
            "row 9, column date … the row says step -1",
            "row 10, column step … give a step or a date",
            "row 10, column event … did you mean \"replaced\"?",
            "row 11, column step … 100000 steps",
        ],
    );
}

#[test]
fn dates_need_a_dated_start() {
    let history = (HISTORY, "component,date,event\npump,2026-01-01,replaced");
    assert_refused(&[history], &["column date … --start"]);
}
