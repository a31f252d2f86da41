//! Measured wear in the history and in results.

use std::fs;

use opportune_deterioration::State;
use opportune_model::{Event, Measurement};
use opportune_tables::{Case, Overrides, Update, read_fleet};

use crate::support::*;
use crate::updates::{Folder, PLAN, RESULTS};
use crate::workbooks;

/// The liner's states are 2,500 wide.
const PARTS: (&str, &str) = (
    COMPONENTS,
    "component,model,matrix,states,rate,sigma,failure_level (µm),replace_cost,failure_cost\n\
     liner,gamma,,5,200,100,10000,10,90\npump,markov,wear,,,,,10,90\n",
);

fn with_history(text: &str) -> Case {
    read(&[PARTS, (HISTORY, text)]).unwrap()
}

fn measurements(case: &Case) -> &[Measurement] {
    &parts(case)[0].measurements
}

#[test]
fn a_value_gives_a_state_and_a_measurement() {
    let case = with_history(
        "component,step,event,state,Value (µm)\nliner,-9,inspected,,0\nliner,-7,inspected,2,2500\n\
         liner,-5,inspected,3,\nliner,-1,inspected,,10000\npump,-1,inspected,worn,",
    );
    let events = parts(&case)[0].history.iter().map(|record| record.event);
    assert!(events.eq([0, 1, 2, 4].map(|index| Event::Inspected(State::from_index(index)))));
    let expected = [(9, 0.0), (7, 2500.0), (1, 10000.0)];
    assert_eq!(
        measurements(&case),
        expected.map(|(steps_ago, level)| Measurement::new(steps_ago, level))
    );
    assert_says(case.notes(), &[]);
}

#[test]
fn a_value_that_stands_alone_must_be_wear() {
    let history = "component;step;event;value\npump;-1;inspected;2\nliner;-2;inspected;-1\n\
                   liner;-3;inspected;thin\nliner;-4;inspected;\nliner;-5;inspected;1,234\n\
                   liner;-6;inspected;10\nliner;-6;inspected;9000";
    assert_refused(
        &[PARTS, (HISTORY, history)],
        &[
            "error … row 2, column value … only a gamma or normal part",
            "error … row 3, column value … cannot be negative … 10000",
            "error … row 4, column value … not a number",
            "error … row 5, column value … the cell is empty",
            "error … row 6, column value … --decimal",
            "error … row 8, column value … row 7 has another result",
        ],
    );
    let history = "component,step,event,value\n,,,mm\nliner,-1,inspected,2";
    assert_refused(&[PARTS, (HISTORY, history)], &["row 3 … \"mm\" … \"µm\""]);
}

#[test]
fn a_value_column_of_the_users_own_changes_nothing() {
    let rows = "liner,-3,inspected,1,{}\nliner,-2,inspected,2,{}\npump,-2,inspected,2,{}\n\
                liner,-4,replaced,,{}";
    let history = |titles: &str, cells: [&str; 4]| {
        let rows = cells
            .iter()
            .fold(rows.to_owned(), |rows, cell| rows.replacen("{}", cell, 1));
        with_history(&format!("component,step,event,state,{titles}\n{rows}"))
    };
    let plain = history("remark", [""; 4]);
    for (titles, cells, note) in [
        ("value", ["9", "9", "", ""], "row 3 … state 1 … state 2"),
        ("value", ["9", "", "9", ""], "row 4 … only a gamma"),
        ("value", ["9", "", "", "9"], "row 5 … only an inspection"),
        ("value", ["9", "ok", "", ""], "row 3 … not a number"),
        ("value", ["\"1,234\"", "", "", ""], "row 2 … decimal mark"),
        ("value (€)", ["9", "", "", ""], "unknown column"),
        ("value (mm/year)", ["9", "", "", ""], "unknown column"),
        ("valve", ["9", "", "", ""], "unknown column"),
        ("value,value", ["9,9", "", "", ""], "there twice"),
    ] {
        let case = history(titles, cells);
        assert_eq!(case.unit(), plain.unit(), "{titles} {cells:?}");
        assert_says(case.notes(), &[note]);
    }
}

#[test]
fn of_one_steps_values_the_latest_counts_and_then_the_highest() {
    let history = "component,date,event,value\nliner,2027-01-20,inspected,30\n\
                   liner,2027-01-20,inspected,20\nliner,2027-01-02,inspected,40";
    let case = read(&[PARTS, MONTHLY, (HISTORY, history)]).unwrap();
    assert_eq!(measurements(&case), [Measurement::new(1, 30.0)]);
    assert_says(case.notes(), &["row 3 … the higher one counts"]);
}

#[test]
fn recording_adds_the_column_and_moves_measurements_with_the_start() {
    let folder = Folder::with(&[
        PARTS,
        (HISTORY, "component,step,event,state\nliner,0,inspected,1\n"),
        (
            RESULTS,
            "value,component,step,event,state\n7.5,liner,0,inspected,\n2600,liner,4,inspected,2",
        ),
    ]);
    let case = folder.record(Some("6"));
    assert_eq!(
        folder.text(HISTORY),
        "component,step,event,state,value\nliner,0,inspected,1,\nliner,0,inspected,,7.5\n\
         liner,4,inspected,2,2600\n"
    );
    assert_eq!(
        measurements(&case),
        [Measurement::new(6, 7.5), Measurement::new(2, 2600.0)]
    );
}

#[test]
fn a_recorded_value_keeps_its_size_in_any_history() {
    let results = "component,step,event,state,value\nliner,1,inspected,,1.234\n\
                   liner,2,inspected,1,2.5";
    for (title, cell, written) in [
        ("value", "0,5", "1,2340"),
        ("value", "5", "1.2340"),
        ("value", "paid", "1.2340"),
        ("value (€)", "1.000,50", ";1.2340"),
    ] {
        let history = format!("component;step;event;state;{title}\nliner;0;inspected;1;{cell}\n");
        let folder = Folder::with(&[PARTS, (HISTORY, &history), (RESULTS, results)]);
        let case = folder.record(None);
        assert!(measurements(&case).contains(&Measurement::new(1, 1.234)));
        let row = format!("liner;1;inspected;;{written}\n");
        assert!(folder.text(HISTORY).contains(&row), "{title} {cell}");
    }
}

#[test]
fn a_fleets_workbook_is_told_of_the_new_column() {
    let folder = Folder::with(&[(
        RESULTS,
        "unit,component,step,event,value\nB,liner,0,inspected,3.5",
    )]);
    let path = |name: &str| folder.0.path().join(name);
    let save = |history: &str| {
        let components = "unit,component,model,states,rate,sigma,failure_level,replace_cost,\
                          failure_cost\nA,liner,gamma,5,1,1,10,1,9\nB,liner,normal,5,1,1,10,1,9";
        let sheets = [
            ("components", components),
            ("case", "horizon,12\noccasion_cost,20"),
            ("history.csv", history),
        ];
        fs::write(path("case.xlsx"), workbooks::bytes(&sheets)).unwrap();
    };
    let book = path("case.xlsx");
    let overrides = Overrides::default();
    let record = || {
        let update = Update::read(&book, &overrides, &path(PLAN), &path(RESULTS), None).unwrap();
        update.recording().unwrap().write().unwrap()
    };
    save("unit,component,step,event\nA,liner,-1,replaced");
    assert!(record().unwrap().contains("the new heading value"));
    save(&folder.text("case-new-history.csv"));
    assert_eq!(record(), None);
    let fleet = read_fleet(&book, &overrides).unwrap();
    assert_eq!(measurements(&fleet.cases()[0]), []);
    assert_eq!(measurements(&fleet.cases()[1]), [Measurement::new(0, 3.5)]);
}
