//! Plan tables with a calendar.

use std::fs;

use opportune_model::{Action, ActionKind, Booking, Calendar, Plan, Step};
use opportune_tables::{
    Diagnostic, Diagnostics, Field, Fleet, ListedAction, ListedPlan, Overrides, PlanTable, Sheet,
    csv_text, read_fleet_from, read_listed_plans, read_plans, workbook_bytes,
};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use tempfile::{Builder, NamedTempFile};

use crate::support::*;
use crate::updates::{Folder, PLAN};

const GROUPS: &str = "groups.csv";
const SITE: [(&str, &str); 4] = [
    MONTHLY,
    (
        COMPONENTS,
        "component,model,life,states,replace_cost,failure_cost,inspect_cost,group,requires\n\
         seal,fixed,9,,81,,,seal,\npump,stages,20,4,10,900,1,crane,seal",
    ),
    (GROUPS, "group,setup_cost\ncrane,30\nseal,0"),
    (CALENDAR, "step,status\n7,closed"),
];
const WRITTEN: &str = "step,date,component,action,provisional,chance,stop_kind,booked\n\
    1,2027-02-28,pump,inspect,,0.9,,\n\
    2,2027-03-31,seal,replace,,1,planned,group:crane|part:seal\n\
    2,2027-03-31,pump,replace,yes,0.5,planned,\n\
    4,2027-05-31,,stop,,,planned,\n\
    6,2027-07-31,pump,replace,yes,0.25,extra,\n";

type Plans = Result<(Vec<ListedPlan>, Vec<Diagnostic>), Diagnostics>;

fn site() -> Fleet {
    read_fleet_from("", &SITE, &Overrides::default()).unwrap()
}

fn saved(suffix: &str, bytes: impl AsRef<[u8]>) -> NamedTempFile {
    let file = Builder::new().suffix(suffix).tempfile().unwrap();
    fs::write(&file, bytes).unwrap();
    file
}

fn read_text(text: &str) -> Plans {
    read_listed_plans(saved(".csv", text).path(), site().cases())
}

fn stops(steps: &[usize]) -> Calendar {
    Calendar::new(steps.iter().map(|&step| (Step(step), Booking::default())))
}

fn crane_and_seal() -> Option<Booking> {
    Some(Booking::new([0], [0]))
}

fn adaptive_plan() -> ListedPlan {
    ListedPlan::adaptive(
        stops(&[4]).with(Step(2), crane_and_seal()),
        [
            ListedAction::new(Action::replace(Step(6), 1), true, Some(0.25)),
            ListedAction::new(Action::inspect(Step(1), 1), false, Some(0.9)),
            ListedAction::new(Action::replace(Step(2), 0), false, Some(1.0)),
            ListedAction::new(Action::replace(Step(2), 1), true, Some(0.5)),
        ],
    )
}

#[test]
fn an_adaptive_plan_is_written_with_its_stops_and_bookings() {
    let fleet = site();
    let table = PlanTable::new([(&fleet.cases()[0], adaptive_plan())]);
    assert_eq!(table.csv(), WRITTEN);
}

#[test]
fn readers_of_work_skip_the_stops() {
    let file = saved(".csv", WRITTEN);
    let work = adaptive_plan().work();
    assert_eq!(
        read_plans(file.path(), &site()).unwrap(),
        (vec![work.clone()], Vec::new())
    );
    let mut fleet = site();
    fleet.commit(Some(file.path()), Some(file.path())).unwrap();
    assert_eq!(fleet.cases()[0].unit().fixed(), &work);
    assert_eq!(fleet.cases()[0].unit().forbidden(), &work);
    assert_says(fleet.notes(), &["row 5 … stops with none"]);
}

#[test]
fn a_typed_calendar_needs_only_its_dates() {
    for text in [
        "date,stop_kind\n2027-04-15,planned\n2027-06-01,planned",
        "date,action,stop_kind\n2027-03-31,stop,\n2027-05-31,,planned",
        "\u{feff}sep=;\r\nStop Kind;Date;\r\n Planned ;31.03.2027;\r\n;;\r\nPLANNED;31.05.2027;",
        "Outages\n\nstep\tStopKind\n4.0\tplanned\n2\tplanned\n2\tplanned\nTotal\t3",
    ] {
        let (plans, _) = read_text(text).unwrap();
        assert_eq!(plans, [ListedPlan::adaptive(stops(&[2, 4]), [])], "{text}");
    }
}

#[test]
fn bookings_may_be_bare_names_or_be_left_to_the_firm_work() {
    for text in [
        "step,stop_kind,booked\n2,planned,Crane | Part : seal|\n4,planned,",
        "step,stop_kind,component,action\n2,planned,seal,replace\n2,,pump,replace\n\
         3,,pump,inspect\n4,planned,pump,replace",
    ] {
        let (plans, notes) = read_text(text).unwrap();
        let expected = stops(&[4]).with(Step(2), crane_and_seal());
        assert_eq!(plans[0].calendar, Some(expected), "{text}");
        assert_says(&notes, &[]);
    }
}

#[test]
fn without_stop_kind_the_other_columns_are_the_users_own() {
    let text = "step,component,action,provisional,booked,change\n2,seal,replace,maybe,yes,1";
    let (plans, notes) = read_text(text).unwrap();
    let work = Plan::new([Action::replace(Step(2), 0)]);
    assert_eq!(plans, [ListedPlan::dated(&work)]);
    assert_says(&notes, &["booked … unknown", "change … unknown"]);
}

#[test]
fn bad_calendars_are_each_explained() {
    let text = "step,component,action,provisional,stop_kind,booked\n\
                1,,stop,,planed,\n2,,,,planned,crame|seal|group:pump\n3,seal,stop,,planned,\n\
                4,,,,,\n5,seal,replace,,extra,crane\n6,,stop,,,\n6,seal,replace,,extra,\n\
                7,,stop,,,\n8,seal,replace,,,\n9,,stop,,extra,\n10,seal,replace,maybe,planned,\n\
                24,,stop,,,";
    assert_says(
        &read_text(text).unwrap_err(),
        &[
            "error … row 2, column stop_kind … did you mean \"planned\"?",
            "error … row 3, column booked, value \"crame\" … did you mean \"crane\"?",
            "error … row 3, column booked … \"group:seal\" or \"part:seal\"",
            "error … row 3, column booked … no such group;",
            "error … row 4, column action … whole unit",
            "error … row 5, column stop_kind … the cell is empty",
            "error … row 6, column booked … only a planned stop",
            "error … row 8, column stop_kind … row 7 has a planned stop",
            "note … row 9, column step … closed",
            "note … row 10, column stop_kind … none is planned",
            "note … row 11, column stop_kind … ignored",
            "error … row 12, column provisional … write yes",
            "error … row 13, column step … outside the plan",
        ],
    );
}

#[test]
fn a_previous_calendar_moves_with_the_start() {
    let text = format!("{WRITTEN}25,,,stop,,,planned,\n26,,,stop,,,planned,\n");
    let folder = Folder::with(&[&SITE[..], &[(PLAN, &text)]].concat());
    let previous = folder.previous("2");
    let steps = previous.work.iter().map(|&(step, ..)| step);
    assert!(steps.eq([-1, 0, 0, 4]));
    assert_eq!(previous.provisional, [false, false, true, true]);
    let expected = stops(&[2, 23]).with(Step(0), crane_and_seal());
    assert_eq!(previous.calendar, Some(expected));
    assert_eq!(folder.previous("3").calendar, Some(stops(&[1, 22, 23])));

    let dated = "step,component,action\n1,pump,inspect\n5,pump,replace";
    let previous = Folder::with(&[(PLAN, dated)]).previous("2");
    assert_eq!(previous.provisional, [false, true]);
    assert_eq!(previous.calendar, None);
}

/// Each is the name of a unit, of a group and of a part.
const NAMES: [&str; 12] = [
    "=A1",
    "'c",
    "a",
    "A",
    "a|A",
    "|a||",
    "group:a",
    "part:a|part:A",
    "6\" pipe, bent; #2",
    "two\nlines",
    "stop",
    "007",
];

fn awkward_fleet() -> Fleet {
    let row = |cells: &[&str]| Vec::from_iter(cells.iter().map(|&cell| Field::Text(cell.into())));
    let mut rows = Vec::new();
    for unit in &NAMES[..3] {
        for (name, inspect_at) in NAMES.iter().zip(["any", "occasion"].iter().cycle()) {
            rows.push(row(&[
                unit, name, "stages", "9", "3", "1", "5", "1", inspect_at, name,
            ]));
        }
    }
    let header = "unit,component,model,life,states,replace_cost,failure_cost,inspect_cost,\
                  inspect_at,group";
    let components = csv_text(&Vec::from_iter(header.split(',')), rows);
    let groups = csv_text(
        &["group", "setup_cost"],
        NAMES.map(|name| row(&[name, "1"])),
    );
    let files = [MONTHLY, (COMPONENTS, &components), (GROUPS, &groups)];
    read_fleet_from("", &files, &Overrides::default()).unwrap()
}

fn any_plan() -> impl Strategy<Value = ListedPlan> {
    let kind = prop_oneof![Just(ActionKind::Inspect), Just(ActionKind::Replace)];
    let action = (0..8_usize, 0..NAMES.len(), kind).prop_map(|(step, part, kind)| Action {
        step: Step(step),
        part,
        kind,
    });
    // A dated plan is told by its replacements.
    let dated = vec(action.clone(), 0..8).prop_map(|mut actions| {
        actions.push(Action::replace(Step(23), 0));
        ListedPlan::dated(&Plan::new(actions))
    });
    let listed = (action, any::<bool>())
        .prop_map(|(action, is_provisional)| ListedAction::new(action, is_provisional, None));
    let positions = || vec(0..NAMES.len(), 0..3);
    let booking =
        (positions(), positions()).prop_map(|(groups, parts)| Booking::new(groups, parts));
    let stops = btree_map((0..8_usize).prop_map(Step), booking, 0..5);
    let adaptive = (stops, vec(listed, 0..8))
        .prop_map(|(stops, actions)| ListedPlan::adaptive(Calendar::new(stops), actions));
    prop_oneof![1 => dated, 3 => adaptive]
}

fn as_workbook(table: &PlanTable<'_>) -> Vec<u8> {
    let rows = table.rows().map(|row| {
        let unit = Field::Text(row.case.name().unwrap().to_owned());
        let date = Field::Date(row.case.clock().label(row.step.0 as i64));
        [vec![unit, date], row.cells].concat()
    });
    let header = [vec!["unit", "date"], table.columns()].concat();
    workbook_bytes(&[Sheet::new("plan", &header, rows.collect())]).unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_table_reads_back_the_same(plans in vec(any_plan(), 3)) {
        let fleet = awkward_fleet();
        let table = PlanTable::new(fleet.cases().iter().zip(plans.clone()));
        for file in [saved(".csv", table.csv()), saved(".xlsx", as_workbook(&table))] {
            let (found, notes) = read_listed_plans(file.path(), fleet.cases()).unwrap();
            prop_assert_eq!(&found, &plans);
            prop_assert_eq!(notes, []);
        }
    }
}
