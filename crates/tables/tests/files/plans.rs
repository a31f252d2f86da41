use std::fs;

use opportune_model::{Action, Plan, Step};
use opportune_tables::{Case, Diagnostic, Diagnostics, Field, csv_text, plan_csv, read_plan};
use tempfile::NamedTempFile;

use crate::support::*;

fn read_back(text: &str, case: &Case) -> Result<(Plan, Vec<Diagnostic>), Diagnostics> {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    read_plan(file.path(), case)
}

#[test]
fn a_dated_plan_marks_provisional_replacements() {
    let plan = Plan::new([
        Action::inspect(Step(1), 1),
        Action::replace(Step(2), 0),
        Action::replace(Step(2), 1),
    ]);
    assert_eq!(
        plan_csv(&plan, &read(&[MONTHLY]).unwrap()),
        "step,date,component,action,provisional\n1,2027-02-28,pump,inspect,\n\
         2,2027-03-31,seal,replace,\n2,2027-03-31,pump,replace,yes\n"
    );
}

#[test]
fn every_written_plan_reads_back_the_same() {
    let names = [
        "=A1",
        "+x",
        "-20 °C",
        "@b",
        "'=A1",
        "'c",
        "6\" pipe, bent",
        "two\nlines",
        "#2 pump",
        "# A",
    ];
    let rows = names.map(|name| {
        [name, "fixed", "9", "1"]
            .map(|text| Field::Text(text.to_owned()))
            .to_vec()
    });
    let table = csv_text(&["component", "model", "life", "replace_cost"], rows);
    for settings in [
        SOUND[0],
        MONTHLY,
        (SETTINGS, "horizon = 20\noccasion_cost = 1\nstart = -5"),
    ] {
        let case = read(&[settings, (COMPONENTS, &table)]).unwrap();
        assert!(parts(&case).iter().map(|part| &part.name).eq(names));
        let work = (0..names.len()).flat_map(|part| {
            [
                Action::inspect(Step(part), part),
                Action::replace(Step(19), part),
            ]
        });
        for plan in [Plan::new(work), Plan::default()] {
            assert_eq!(
                read_back(&plan_csv(&plan, &case), &case).unwrap(),
                (plan, Vec::new())
            );
        }
    }
}

#[test]
fn a_typed_plan_may_use_any_day_of_a_step() {
    let text = "Action,Component,Date\nREPLACE,seal,2027-03-15\nreplace,seal,2027-03-01";
    let (plan, notes) = read_back(text, &read(&[MONTHLY]).unwrap()).unwrap();
    assert_eq!(plan.actions(), [Action::replace(Step(1), 0)]);
    assert_says(&notes, &["row 3 … row 2 has the same work"]);
}

#[test]
fn bad_work_is_each_explained() {
    let text = "step,component,action\n-1,seal,replace\n20,Sael,inspekt";
    assert_says(
        &read_back(text, &read(&[]).unwrap()).unwrap_err(),
        &[
            "row 2, column step … from step 0 to step 19",
            "row 3, column step … outside the plan",
            "row 3, column component … did you mean \"seal\"?",
            "row 3, column action … did you mean \"inspect\"?",
        ],
    );
}
