//! Several units in one case, their plans, and work that is fixed or ruled out.

use std::fs;

use opportune_model::{Action, Plan, Step};
use opportune_tables::{Diagnostics, Fleet, Overrides, plans_csv, read_fleet_from, read_plans};
use tempfile::NamedTempFile;

use crate::support::*;

fn fleet(files: &[(&str, &str)]) -> Result<Fleet, Diagnostics> {
    // The first file of a name counts.
    read_fleet_from(
        "",
        &[files, &[FLEET], &SOUND].concat(),
        &Overrides::default(),
    )
}

fn saved(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    file
}

#[test]
fn units_come_in_order_of_first_appearance_with_their_own_parts() {
    let history = "unit,component,step,event,by\nA,seal,-3,replaced\nB,seal,-1,replaced";
    let fleet = fleet(&[(HISTORY, history)]).unwrap();
    let [b, a] = fleet.cases() else {
        panic!("two units")
    };
    assert_eq!([b.name(), a.name()], [Some("B"), Some("A")]);
    assert_eq!(
        [&parts(b)[0], &parts(a)[1]].map(|seal| seal.origin().age),
        [1, 3]
    );
    assert_eq!([&parts(b)[1].requires, &parts(a)[0].requires], [&[0], &[1]]);
    assert!(std::ptr::eq(a.unit().site(), b.unit().site()));
    assert_says(a.notes(), &[]);
    assert_says(fleet.select(1).notes(), &["column by … ignored"]);
    assert_refused(&[FLEET], &["a fleet of 2 units"]);
}

#[test]
fn a_lone_unit_need_not_be_named_in_every_row() {
    let components = (
        COMPONENTS,
        "unit,component,model,life,replace_cost\nT1,a,fixed,9,1\n,b,fixed,9,1",
    );
    let case = read(&[components, (HISTORY, "component,step,event\nb,-2,replaced")]).unwrap();
    assert_eq!((case.name(), parts(&case)[1].origin().age), (Some("T1"), 2));
    let two_units = "unit,component,step,event\nA,seal,-2,replaced\nB,seal,-1,replaced";
    assert_refused(
        &[(HISTORY, two_units)],
        &["row 3, column unit … the case has only one"],
    );
}

#[test]
fn names_hold_within_a_unit() {
    let header = "unit,component,model,life,replace_cost,requires";
    let rows = "Pump 1,a,fixed,9,1\nPump 1,a,fixed,9,1\npump1,b,fixed,9,1,a";
    assert_says(
        &fleet(&[(COMPONENTS, &format!("{header}\n{rows}"))]).unwrap_err(),
        &[
            "row 3 … row 2 has this name too",
            "note … row 4 … another unit than \"Pump 1\"",
            "row 4 … the unit has no such part",
        ],
    );
    let unnamed = format!("{header}\nA,a,fixed,9,1\n,b,fixed,9,1\nB,a,fixed,9,1");
    assert_says(
        &fleet(&[(COMPONENTS, &unnamed)]).unwrap_err(),
        &["row 3, column unit … several units"],
    );
}

#[test]
fn the_history_of_a_fleet_needs_its_units() {
    let unnamed = "component,step,event\nseal,-1,replaced\nseal,-2,replaced";
    assert_says(
        &fleet(&[(HISTORY, unnamed)]).unwrap_err(),
        &["row 2 … no unit column; the case has several units"],
    );
    let wrong = "unit,component,step,event\nAa,seal,-1,replaced\nA,sael,-1,replaced";
    assert_says(
        &fleet(&[(HISTORY, wrong)]).unwrap_err(),
        &[
            "row 2, column unit … did you mean \"A\"?",
            "row 3 … no such part in \"A\"; did you mean \"seal\"?",
        ],
    );
}

#[test]
fn the_limit_on_parts_is_for_each_unit() {
    let table = |parts: usize| {
        let rows: String = (0..parts)
            .map(|part| format!("{},p{part},fixed,9,1\n", part % 2))
            .collect();
        format!("unit,component,model,life,replace_cost\n{rows}")
    };
    assert_eq!(
        parts(&fleet(&[(COMPONENTS, &table(10_000))]).unwrap().cases()[1]).len(),
        5000
    );
    assert_says(
        &fleet(&[(COMPONENTS, &table(10_001))]).unwrap_err(),
        &["row 2, column unit … 5001 parts"],
    );
}

#[test]
fn the_plans_of_a_fleet_read_back() {
    let fleet = fleet(&[MONTHLY]).unwrap();
    let plans = vec![
        Plan::new([Action::replace(Step(2), 0)]),
        Plan::new([Action::inspect(Step(1), 0)]),
    ];
    let text = plans_csv(fleet.cases().iter().zip(&plans));
    assert_eq!(
        text,
        "step,date,unit,component,action,provisional\n2,2027-03-31,B,seal,replace,\n\
         1,2027-02-28,A,pump,inspect,\n"
    );
    assert_eq!(
        read_plans(saved(&text).path(), &fleet).unwrap(),
        (plans, Vec::new())
    );
    let unnamed = saved("step,component,action\n1,seal,replace");
    assert_says(
        &read_plans(unnamed.path(), &fleet).unwrap_err(),
        &["no unit column"],
    );
}

#[test]
fn committed_work_is_cut_to_the_horizon() {
    let mut fleet = fleet(&[]).unwrap();
    let table = |rows| saved(&format!("unit,component,action,step\n{rows}"));
    let fix = table("A,seal,replace,-1\nA,pump,inspect,3\nB,seal,replace,20");
    let forbid = table("B,pump,replace,-4..1\nA,seal,replace,19-25\nA,seal,replace,-2");
    fleet.commit(Some(fix.path()), Some(forbid.path())).unwrap();
    let [b, a] = [0, 1].map(|unit| fleet.cases()[unit].unit());
    assert_eq!(
        (a.fixed().actions(), b.fixed().actions()),
        (&[Action::inspect(Step(3), 0)][..], &[][..])
    );
    assert_eq!(a.forbidden().actions(), [Action::replace(Step(19), 1)]);
    assert_eq!(
        b.forbidden().actions(),
        [0, 1].map(|step| Action::replace(Step(step), 1))
    );
    assert_eq!(fleet.inputs(), [fix.path(), forbid.path()]);
    let notes_on = |file: &NamedTempFile| {
        let name = file.path().display().to_string();
        fleet
            .notes()
            .iter()
            .filter(move |note| note.file.as_ref() == Some(&name))
    };
    assert_says(
        notes_on(&fix),
        &["row 2 … before the start", "row 4 … last step is step 19"],
    );
    assert_says(notes_on(&forbid), &["row 3 … last step is step 19"]);
}

#[test]
fn work_that_cannot_be_fixed_is_refused() {
    let fix = saved("unit,component,action,step\nA,seal,inspect,1\nA,seal,replace,2-4");
    assert_says(
        &fleet(&[])
            .unwrap()
            .commit(Some(fix.path()), None)
            .unwrap_err(),
        &[
            "row 2, column action … cannot be inspected",
            "row 3, column step … only --forbid takes ranges",
        ],
    );
}
