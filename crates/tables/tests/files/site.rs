//! The calendar, groups, budgets, crew hours and `requires`.

use std::ops::Range;

use opportune_model::{Budget, Group, Step};
use opportune_tables::{Case, Overrides};

use crate::support::*;

const GROUPS: &str = "groups.csv";
const QUARTERLY: (&str, &str) = (
    SETTINGS,
    "horizon = 12\noccasion_cost = 5\nstart = 2027-01-01\nstep = 'quarter'",
);

fn closed(case: &Case) -> Vec<usize> {
    (0..30)
        .filter(|&step| case.unit().is_closed(Step(step)))
        .collect()
}

fn periods(case: &Case) -> Vec<Range<usize>> {
    case.unit()
        .site()
        .budgets
        .iter()
        .map(|budget| budget.steps.clone())
        .collect()
}

fn with_ties(rows: &str) -> String {
    format!("component,model,life,replace_cost,hours,group,requires,inspect_at\n{rows}")
}

#[test]
fn every_rule_reaches_the_model() {
    let mut flags = Overrides::default();
    flags.hours = Some("22".into());
    let files = [
        (
            COMPONENTS,
            &*with_ties(
                "a,fixed,9,1,5,crane,c | b|c,Occasion\nb,fixed,9,1,,rig\nc,fixed,9,1,2.5,,,any",
            ),
        ),
        (GROUPS, "group,setup_cost\nrig,7\ncrane,35"),
        (
            CALENDAR,
            "step,status,occasion_cost,hours\n8,closed\n13,,0,30",
        ),
        (BUDGETS, "from,to,limit\n0,9,478\n5,29,900"),
    ];
    let case = read_with(&files, &flags).unwrap();
    let ties = parts(&case).iter().map(|part| {
        (
            part.hours,
            part.group,
            &part.requires[..],
            part.inspection_needs_stop,
        )
    });
    assert_eq!(
        Vec::from_iter(ties),
        [
            (5.0, Some(1), &[1, 2][..], true),
            (0.0, Some(0), &[], false),
            (2.5, None, &[], false)
        ]
    );
    let unit = case.unit();
    assert_eq!(
        unit.site().groups,
        [Group::new("rig", 7.0), Group::new("crane", 35.0)]
    );
    assert_eq!(
        unit.site().budgets,
        [Budget::new(0..10, 478.0), Budget::new(5..30, 900.0)]
    );
    assert_eq!(
        [12, 13].map(|step| (unit.occasion_cost(Step(step)), unit.hours(Step(step)))),
        [(15.0, 22.0), (0.0, 30.0)]
    );
    assert_eq!(closed(&case), [8]);
    assert_says(case.notes(), &[]);
}

#[test]
fn ranges_include_both_ends_and_are_cut_only_at_the_start() {
    let table = "step,from,to,status\n-9--5,,,closed\n-3..1,,,closed\n4-5,,,closed\n,8,9,closed\n\
                 19 to 21,,,closed\n-7,,,open";
    let case = read(&[(CALENDAR, table)]).unwrap();
    assert_eq!(closed(&case), [0, 1, 4, 5, 8, 9, 19, 20, 21]);
    assert_says(case.notes(), &[]);

    let by_year = (SETTINGS, "horizon = 9\noccasion_cost = 1\nstart = 2027");
    assert_eq!(
        closed(&read(&[by_year, (CALENDAR, "step,status\n2028-2029,closed")]).unwrap()),
        [1, 2]
    );
}

#[test]
fn a_range_of_dates_covers_the_steps_that_begin_in_it() {
    let table = "date,status\n2027-11-01..2028-04-15,closed\n2029-02-03 - 2029-02-20,closed\n\
                 2029-08-09,closed";
    let case = read(&[QUARTERLY, (CALENDAR, table)]).unwrap();
    assert_eq!(closed(&case), [4, 5, 8, 10]);
    assert_says(
        case.notes(),
        &["row 2 … within a quarter … taken as 2028-01-01 to 2028-06-30; 1 more row"],
    );
}

#[test]
fn rows_that_contradict_each_other_name_both() {
    let table = "step,status,occasion_cost\n2-9,closed,4\n3,closed,4\n9,open\n5-6,,0\n10,open,0";
    assert_refused(
        &[(CALENDAR, table)],
        &[
            "row 4, column status … row 2 says \"closed\" for step 9",
            "row 5, column occasion_cost … row 2 says \"4\" for step 5",
        ],
    );
}

#[test]
fn bad_calendar_rows_are_each_explained() {
    let table = "step,from,to,status,hours\n9-8,,,closed\n,3,,clsoed\n1,1,2,,-1\n\
                 2028,,,closed\n2027-11,,,closed\n,,,closed";
    assert_refused(
        &[QUARTERLY, (CALENDAR, table)],
        &[
            "row 2, column step … ends before it begins",
            "row 3, column to … empty",
            "row 3, column status … did you mean \"closed\"?",
            "row 4, column from … its time twice",
            "row 4, column hours … negative",
            "row 5, column step … if it is a year",
            "row 6, column step … write a whole date",
            "row 7, column step … empty",
        ],
    );
    assert_refused(
        &[(CALENDAR, "step,closed\n1,yes")],
        &[
            "column closed … ignored",
            "no status, occasion_cost, hours, fleet_stops, fleet_hours or campaign_cost column",
        ],
    );
}

#[test]
fn adjacent_budgets_never_share_a_step() {
    let weekly = (
        SETTINGS,
        "horizon = 80\noccasion_cost = 1\nstart = 2027-03-01\nstep = 'week'",
    );
    let table =
        "from,to,limit\n2026-01-01,2026-12-31,1\n2027-01-01,2027-12-31,2\n2028-01-01,2028-12-31,3";
    let case = read(&[weekly, (BUDGETS, table)]).unwrap();
    assert_eq!(periods(&case), [0..44, 44..96]);
    assert_says(
        case.notes(),
        &["row 3, column limit … before the start (2027-03-01) … what is left"],
    );
}

#[test]
fn bad_budgets_are_each_explained() {
    let table = "from,to,limit\n2027-02-01,2027-02-28,5\n2028,2028,5\n0,3,\n4,7,1e16";
    assert_refused(
        &[QUARTERLY, (BUDGETS, table)],
        &[
            "row 2 … no quarter of the plan begins in this period",
            "row 3, column from … if it is a year",
            "row 3, column to … if it is a year",
            "row 4, column limit … empty",
            "row 5, column limit … too large",
        ],
    );
}

#[test]
fn unknown_groups_and_parts_get_a_suggestion() {
    let components = with_ties("seal,fixed,9,1,,crnae\npump,fixed,9,1,,,sael|hose,never");
    assert_refused(
        &[
            (COMPONENTS, &components),
            (GROUPS, "group,setup_cost\ncrane,1\ncrane,2"),
        ],
        &[
            "row 2, column group … did you mean \"crane\"?",
            "row 3, column inspect_at … no such group … any or occasion",
            "row 3, column requires, value \"sael\" … did you mean \"seal\"?",
            "row 3, column requires, value \"hose\" … with | between them",
            "groups.csv, row 3 … row 2 has this group too",
        ],
    );
    assert_refused(
        &[(COMPONENTS, &with_ties("seal,fixed,9,1,,crane"))],
        &["column group … groups.csv"],
    );
}

#[test]
fn rules_that_do_nothing_get_a_note() {
    let case = read(&[
        (COMPONENTS, &with_ties("seal,fixed,9,1,4,,seal")),
        (GROUPS, "group,setup_cost\ncrane,1"),
    ])
    .unwrap();
    assert!(parts(&case)[0].requires.is_empty());
    assert_says(
        case.notes(),
        &[
            "column hours … no step has a limit",
            "need not require itself",
            "groups.csv, row 2 … no part",
        ],
    );
    assert_says(
        read(&[(CALENDAR, "step,hours\n1,8")]).unwrap().notes(),
        &["no part has crew hours"],
    );
    assert_says(
        read(&[(CALENDAR, "step,status\n1\n2")]).unwrap().notes(),
        &["calendar.csv … write closed as its status"],
    );
}

#[test]
fn a_period_has_a_short_name() {
    let [dated, numbered] = [QUARTERLY, SOUND[0]].map(|settings| read(&[settings]).unwrap());
    let names = [4..8, 4..6, 0..8].map(|steps| dated.clock().period(steps));
    assert_eq!(
        names,
        [
            "2028",
            "2028-01-01 to 2028-06-30",
            "2027-01-01 to 2028-12-31"
        ]
    );
    assert_eq!(
        [0..10, 3..4].map(|steps| numbered.clock().period(steps)),
        ["steps 0 to 9", "step 3"]
    );
}
