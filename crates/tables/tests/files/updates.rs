//! Adding results to a case, in memory and on record.

use std::fs;

use opportune_model::ActionKind::Replace;
use opportune_model::{Action, Step};
use opportune_tables::{Case, Diagnostics, Overrides, PreviousPlan, Update, read_case, read_fleet};
use tempfile::TempDir;

use crate::support::{
    BUDGETS, CALENDAR, COMPONENTS, FLEET, HISTORY, MONTHLY, SETTINGS, assert_says, sound_folder,
};

pub(crate) const RESULTS: &str = "results.csv";
pub(crate) const PLAN: &str = "plan.csv";

pub(crate) struct Folder(pub(crate) TempDir, Overrides);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = sound_folder();
        for (name, text) in [
            (PLAN, "step,component,action"),
            (RESULTS, "component,step,event"),
        ]
        .iter()
        .chain(files)
        {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder, Overrides::default())
    }

    pub(crate) fn update(&self, at: Option<&str>) -> Result<Update<'_>, Diagnostics> {
        let path = self.0.path();
        Update::read(path, &self.1, &path.join(PLAN), &path.join(RESULTS), at)
    }

    /// Records, and checks that the case then reads as the update did and that a second run adds
    /// nothing.
    #[track_caller]
    pub(crate) fn record(&self, at: Option<&str>) -> Case {
        let update = self.update(at).unwrap();
        update.recording().unwrap().write().unwrap();
        let case = read_case(self.0.path(), &self.1).unwrap();
        assert_eq!(
            (case.unit(), case.clock()),
            (update.fleet().cases()[0].unit(), update.fleet().clock())
        );
        assert_eq!(
            self.update(at)
                .unwrap()
                .recording()
                .unwrap()
                .files()
                .count(),
            0
        );
        case
    }

    pub(crate) fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub(crate) fn previous(&self, at: &str) -> PreviousPlan {
        self.update(Some(at)).unwrap().previous(0).clone()
    }

    #[track_caller]
    pub(crate) fn assert_refused(&self, at: Option<&str>, expected: &[&str]) {
        assert_says(
            &self
                .update(at)
                .and_then(|update| update.recording())
                .unwrap_err(),
            expected,
        );
    }
}

#[test]
fn recording_changes_only_what_it_must() {
    for line_end in ["\n", "\r\n", "\r"] {
        let saved = |text: &str| format!("\u{feff}{}", text.replace('\n', line_end));
        let settings = |start, horizon| {
            saved(&format!(
                "# Pump 4\nStart = '{start}' # now\nstep = 'month'\nhorizon = \"{horizon}\"\n\
                 occasion_cost = 5\nend = 'stop'"
            ))
        };
        let components = |ages: [&str; 2]| {
            saved(&format!(
                "# \"parts\nnote,component,model,life,Age,states,replace_cost,failure_cost\n\
                 \"a, \"\"b\"\"\nc\",seal,fixed,9,{},,81\n\n,\"#1, pump\",stages,30,{},4,10, 90\n",
                ages[0], ages[1]
            ))
        };
        let history = "Event,by,component,date,state\n# old\nreplaced,Åsa,seal,2026-12-01";
        let folder = Folder::with(&[
            (SETTINGS, &settings("2027-01-01", "2y")),
            (COMPONENTS, &components(["1 quarter", ""])),
            (HISTORY, &saved(history)),
            (
                RESULTS,
                "component,date,event,state,By\n\"#1, pump\",2027-04-09,inspected,2,=Bo\n\
                 seal,2026-12-01,replaced",
            ),
        ]);
        folder.record(None);
        assert_eq!(folder.text(SETTINGS), settings("2027-04-01", "21 months"));
        assert_eq!(folder.text(COMPONENTS), components(["6 months", "3"]));
        assert_eq!(
            folder.text(HISTORY),
            saved(&format!(
                "{history}\ninspected,'=Bo,\"#1, pump\",2027-04-09,2\n"
            ))
        );
    }
}

#[test]
fn missing_files_and_columns_are_added() {
    let folder = Folder::with(&[(
        RESULTS,
        "component,step,event,state\npump,4,inspected,worn\npump,4,inspected,2",
    )]);
    let case = folder.record(Some("6"));
    assert_eq!(
        folder.text(HISTORY),
        "component,step,event,state\npump,4,inspected,worn\n"
    );
    assert_eq!(
        folder.text(SETTINGS),
        "horizon = 20\noccasion_cost = 15\nstart = 6\n"
    );
    assert_eq!(
        case.unit()
            .parts()
            .iter()
            .map(|part| part.origin().age)
            .collect::<Vec<_>>(),
        [6, 6]
    );
}

#[test]
fn a_dated_history_keeps_its_meaning_when_it_has_step_numbers() {
    let folder = Folder::with(&[
        MONTHLY,
        (HISTORY, "component,step,event\nseal,-2,replaced\n"),
        (
            RESULTS,
            "component,step,date,event,state\npump,2,2027-04-02,inspected,worn",
        ),
    ]);
    folder.record(None);
    assert_eq!(
        folder.text(HISTORY),
        "component,step,event,date,state\nseal,-4,replaced,,\npump,0,inspected,2027-04-02,worn\n"
    );
}

#[test]
fn steps_from_the_end_of_a_month_do_not_drift() {
    let folder = Folder::with(&[MONTHLY]);
    let clock = folder.record(Some("2027-03-05")).clock().clone();
    assert_eq!(
        [-1, 0, 1, 2].map(|step| clock.label(step)),
        ["2027-01-31", "2027-02-28", "2027-03-31", "2027-04-30"]
    );
    assert_eq!(
        folder.record(Some("2027-06-30")).clock().label(1),
        "2027-07-31"
    );
}

#[test]
fn a_previous_plan_may_be_from_another_start() {
    let folder = Folder::with(&[
        MONTHLY,
        (
            PLAN,
            "step,date,component,action\n3,2027-01-31,seal,replace\n1,,seal,replace",
        ),
    ]);
    let previous = folder.previous("1");
    assert_eq!(
        (previous.work, previous.steps),
        (vec![(-3, 0, Replace), (-1, 0, Replace)], -4..20)
    );

    let folder = Folder::with(&[(
        PLAN,
        "step,component,action\n-3,seal,replace\n12,seal,replace",
    )]);
    assert_eq!(folder.previous("2").steps.end, 11);
}

#[test]
fn a_start_that_cannot_be_is_refused() {
    let folder = Folder::with(&[]);
    folder.assert_refused(None, &["results.csv … no results … --at"]);
    folder.assert_refused(Some("-1"), &["--at … before the start"]);
    folder.assert_refused(
        Some("2027-01-01"),
        &["--at … needs the plan's start as a date"],
    );
    folder.assert_refused(Some("999999"), &["--at … more than 100000 steps"]);

    let retiring = (SETTINGS, "horizon = 20\noccasion_cost = 1\nend = 'stop'");
    let folder = Folder::with(&[
        retiring,
        (RESULTS, "component,step,event\nseal,20,replaced"),
    ]);
    folder.assert_refused(
        None,
        &["results.csv, row 2, column step … retires at step 20"],
    );
    folder.assert_refused(Some("5"), &["results.csv, row 2, column step … after --at"]);
}

#[test]
fn bad_results_are_reported_in_their_own_table() {
    let folder = Folder::with(&[
        (HISTORY, "component,step,event,state\npump,0,inspected,good"),
        (
            RESULTS,
            "component,step,event,state\npump,0,inspected,worn\npmup,1,failed\n\
             pump,2,inspected,bad",
        ),
    ]);
    folder.assert_refused(
        None,
        &[
            "row 2 … row 2 of the history",
            "row 3 … did you mean",
            "row 4 … no such state",
        ],
    );
}

#[test]
fn what_a_second_run_would_read_differently_is_not_recorded() {
    let mut folder = Folder::with(&[MONTHLY, (RESULTS, "component,step,event\nseal,2,replaced")]);
    folder.1.start = Some("2027-01-01".into());
    assert_eq!(
        folder.update(Some("3")).unwrap().fleet().clock().label(0),
        "2027-04-01"
    );
    folder.assert_refused(
        Some("3"),
        &[
            "--at … 2027-04-01",
            "--start … case.toml",
            "row 2 … write the date, 2027-03-01",
        ],
    );
}

#[test]
fn step_numbers_of_site_rules_keep_their_dates() {
    let folder = Folder::with(&[
        MONTHLY,
        (
            CALENDAR,
            "step,status\n1-4,closed\n7,closed\n2027-12-31,closed\n",
        ),
        (BUDGETS, "from,to,limit\n0,11,500\n"),
    ]);
    let case = folder.record(Some("2027-03-31"));
    assert_eq!(
        folder.text(CALENDAR),
        "step,status\n'-1..2,closed\n5,closed\n2027-12-31,closed\n"
    );
    assert_eq!(folder.text(BUDGETS), "from,to,limit\n-2,9,500\n");
    assert_eq!(
        Vec::from_iter((0..24).filter(|&step| case.unit().is_closed(Step(step)))),
        [0, 1, 2, 5, 9]
    );
    assert_says(case.notes(), &["budgets.csv, row 2 … what is left"]);
}

#[test]
fn a_fleet_is_updated_unit_by_unit() {
    let folder = Folder::with(&[
        FLEET,
        (
            PLAN,
            "unit,step,component,action\nA,1,seal,replace\nB,6,seal,replace",
        ),
        (RESULTS, "unit,component,step,event\nB,seal,4,replaced"),
        ("fix.csv", "unit,step,component,action\nA,9,seal,replace"),
    ]);
    let mut update = folder.update(None).unwrap();
    assert_eq!(
        (
            update.moved_by(),
            update.results(0).len(),
            update.results(1).len()
        ),
        (4, 1, 0)
    );
    assert_eq!(
        [0, 1].map(|unit| update.previous(unit).work.clone()),
        [[(2, 0, Replace)], [(-3, 1, Replace)]]
    );

    let fix = folder.0.path().join("fix.csv");
    update.fleet_mut().commit(Some(&fix), None).unwrap();
    update.add_replacements([(1, 1, 3)]).unwrap();
    assert_eq!(
        update.fleet().cases()[1].unit().fixed().actions(),
        [Action::replace(Step(5), 1)]
    );
    assert_eq!(update.inputs().last(), Some(&fix));

    update.recording().unwrap().write().unwrap();
    assert_eq!(
        folder.text(HISTORY),
        "unit,component,step,event,state\nB,seal,4,replaced,\nA,seal,1,replaced,\n"
    );
    let fleet = read_fleet(folder.0.path(), &folder.1).unwrap();
    let ages = fleet
        .cases()
        .iter()
        .flat_map(|case| case.unit().parts())
        .map(|part| part.origin().age);
    assert_eq!(Vec::from_iter(ages), [0, 4, 4, 3]);
}

#[test]
fn committed_steps_count_from_the_start_on_disk() {
    let folder = Folder::with(&[
        MONTHLY,
        ("fix.csv", "step,component,action\n5,seal,replace"),
    ]);
    let mut update = folder.update(Some("2027-03-31")).unwrap();
    update
        .fleet_mut()
        .commit(Some(&folder.0.path().join("fix.csv")), None)
        .unwrap();
    assert_eq!(
        update.fleet().cases()[0].unit().fixed().actions(),
        [Action::replace(Step(3), 0)]
    );
    assert_says(
        update.fleet().notes(),
        &["fix.csv … counted from the case's start, 2027-01-31"],
    );
}

#[test]
fn recording_keeps_a_files_dialect() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let history = |added: &str| {
        utf16(&format!(
            "\u{feff}sep=;\r\nLog\r\nPart;Date;Event\r\nväxel;13.06.2026;replaced\r\n\
             {added}Total;;\r\n"
        ))
    };
    let components = |ages: [&str; 2]| {
        let rows = format!(
            "\tfixed\t3\t1,5\t{}\nseal\tfixed\t3\t2\t{}\nSum\t\t\t3,5\n",
            ages[0], ages[1]
        );
        [
            b"part\tmodel\tlife (years)\treplace_cost\tage (years)\nv\xe4xel",
            rows.as_bytes(),
        ]
        .concat()
    };
    let folder = Folder::with(&[
        (
            SETTINGS,
            "horizon = 24\noccasion_cost = 5\nstart = 2027-01-01\nstep = 'month'",
        ),
        (BUDGETS, "from;to;limit\n6;46752;9"),
        (RESULTS, "item,date,event\nVÄXEL,1 April 2027,replaced"),
    ]);
    let path = |name| folder.0.path().join(name);
    fs::write(path(HISTORY), history("")).unwrap();
    fs::write(path(COMPONENTS), components(["0,5", ""])).unwrap();
    folder.record(None);
    assert_eq!(
        fs::read(path(HISTORY)).unwrap(),
        history("växel;01.04.2027;replaced\r\n")
    );
    assert_eq!(
        fs::read(path(COMPONENTS)).unwrap(),
        components(["9 months", "3 steps"])
    );
    assert_eq!(folder.text(BUDGETS), "from;to;limit\n3;46752;9");
}
