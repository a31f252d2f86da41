//! Every documented item of `opportune_tables`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::slice::Iter;
use std::str::FromStr;

use opportune_deterioration::fit::{Life, Measurement, Rating};
use opportune_model::{ActionKind, Part, Plan, Record, Unit};
use opportune_policy::standalone::Site;
use opportune_tables::{
    Bands, Case, Clock, DateOrder, DecimalMark, Diagnostic, Diagnostics, Encoding, Field, Fleet,
    Inventory, LifetimeColumns, Overrides, PreviousPlan, Reading, RecordUnit, Recording, Records,
    Scale, Separator, SeriesColumns, Severity, Sheet, StepSize, Study, Update, WorkbookError,
    WriteError, case_workbook, csv_text, plan_csv, plans_csv, printable, read_case, read_case_from,
    read_fleet, read_fleet_from, read_inventory, read_lifetimes, read_measurements, read_plan,
    read_plans, read_ratings, read_study, suggest, workbook_bytes, write_files,
};
use serde::Serialize;

signatures! {
    read_case: fn(&Path, &Overrides) -> Result<Case, Diagnostics>;
    read_case_from: fn(&str, &[(&str, &str)], &Overrides) -> Result<Case, Diagnostics>;
    read_fleet: fn(&Path, &Overrides) -> Result<Fleet, Diagnostics>;
    read_fleet_from: fn(&str, &[(&str, &str)], &Overrides) -> Result<Fleet, Diagnostics>;
    read_inventory: fn(&Path, &Overrides) -> Result<Inventory, Diagnostics>;
    write_files: fn(&[(PathBuf, Vec<u8>)], &[PathBuf]) -> Result<(), WriteError>;
    plan_csv: fn(&Plan, &Case) -> String;
    read_plan: fn(&Path, &Case) -> Result<(Plan, Vec<Diagnostic>), Diagnostics>;
    read_plans: fn(&Path, &Fleet) -> Result<(Vec<Plan>, Vec<Diagnostic>), Diagnostics>;
    read_lifetimes: fn(&Path, &Reading, &LifetimeColumns) -> Result<Records<Life>, Diagnostics>;
    read_measurements:
        fn(&Path, &Reading, &SeriesColumns) -> Result<Records<Measurement>, Diagnostics>;
    read_ratings:
        fn(&Path, &Reading, &SeriesColumns, &Scale) -> Result<Records<Rating>, Diagnostics>;
    read_study: fn(&Path) -> Result<(Study, Vec<Diagnostic>), Diagnostics>;
    printable: fn(&str) -> String;
    case_workbook: fn(&[(&str, &str)]) -> Result<Vec<u8>, WorkbookError>;
    workbook_bytes: fn(&[Sheet]) -> Result<Vec<u8>, WorkbookError>;
}

fn call_csv_text(header: &[&str], rows: impl IntoIterator<Item = Vec<Field>>) -> String {
    csv_text(header, rows)
}

fn call_plans_csv<'a>(plans: impl IntoIterator<Item = (&'a Case, &'a Plan)>) -> String {
    plans_csv(plans)
}

fn call_suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    suggest(word, known)
}

implements!(Case: Clone, Debug, Send, Sync);
signatures! {
    Case::unit: fn(&Case) -> &Unit;
    Case::clock: fn(&Case) -> &Clock;
    Case::currency: fn(&Case) -> Option<&str>;
    Case::notes: fn(&Case) -> &[Diagnostic];
    Case::inputs: fn(&Case) -> &[PathBuf];
    Case::name: fn(&Case) -> Option<&str>;
}

implements!(Clock: Clone, Debug, PartialEq, Eq, Send, Sync);
signatures! {
    Clock::number: fn(&Clock, i64) -> i64;
    Clock::date: fn(&Clock, i64) -> Option<String>;
    Clock::label: fn(&Clock, i64) -> String;
    Clock::period: fn(&Clock, Range<usize>) -> String;
    Clock::is_dated: fn(&Clock) -> bool;
    Clock::duration: fn(&Clock, usize) -> String;
    Clock::step_name: fn(&Clock) -> &'static str;
}

open_enum!(Field {
    Text(value: String),
    Number(value: f64),
    Integer(value: i64),
    Date(value: String),
    Empty,
});
implements!(Field: Clone, Debug, PartialEq, Send, Sync);

open_struct!(Diagnostic {
    severity: Severity,
    file: Option<String>,
    row: Option<usize>,
    column: Option<String>,
    value: Option<String>,
    message: String,
});
implements!(Diagnostic: Clone, Debug, PartialEq, Eq, Serialize, Display, Send, Sync);
signatures! {
    Diagnostic::line: fn(&Diagnostic) -> String;
}

implements!(Diagnostics: Clone, Debug, Default, Display, Error, Send, Sync);
implements! {
    &'a Diagnostics: IntoIterator<Item = &'a Diagnostic, IntoIter = Iter<'a, Diagnostic>>
}
signatures! {
    Diagnostics::iter: fn(&Diagnostics) -> Iter<'_, Diagnostic>;
    Diagnostics::error_count: fn(&Diagnostics) -> usize;
}

open_enum!(Severity { Error, Note });
implements!(Severity: Clone, Copy, Debug, PartialEq, Eq, Serialize, Send, Sync);

exhaustive_enum!(DateOrder {
    DayFirst,
    MonthFirst,
    YearFirst,
});
implements!(DateOrder: Clone, Copy, Debug, PartialEq, Eq, FromStr<Err = &'static str>, Send, Sync);

exhaustive_enum!(DecimalMark { Point, Comma });
implements! {
    DecimalMark: Clone, Copy, Debug, PartialEq, Eq, FromStr<Err = &'static str>, Send, Sync
}

implements!(Encoding: Clone, Copy, Debug, PartialEq, Eq, FromStr<Err = &'static str>, Send, Sync);

open_struct!(Reading {
    encoding: Option<Encoding>,
    separator: Option<Separator>,
    decimal: Option<DecimalMark>,
    date_order: Option<DateOrder>,
});
implements!(Reading: Clone, Copy, Debug, Default, PartialEq, Eq, Send, Sync);

implements!(Separator: Clone, Copy, Debug, PartialEq, Eq, FromStr<Err = &'static str>, Send, Sync);

implements!(Fleet: Clone, Debug, Send, Sync);
signatures! {
    Fleet::commit: fn(&mut Fleet, Option<&Path>, Option<&Path>) -> Result<(), Diagnostics>;
    Fleet::cases: fn(&Fleet) -> &[Case];
    Fleet::clock: fn(&Fleet) -> &Clock;
    Fleet::currency: fn(&Fleet) -> Option<&str>;
    Fleet::notes: fn(&Fleet) -> &[Diagnostic];
    Fleet::inputs: fn(&Fleet) -> &[PathBuf];
    Fleet::select: fn(Fleet, usize) -> Case;
}

open_struct!(Inventory {
    parts: Vec<Part>,
    units: Vec<String>,
    site: Site,
    clock: Clock,
    currency: Option<String>,
    notes: Vec<Diagnostic>,
    inputs: Vec<PathBuf>,
});
implements!(Inventory: Clone, Debug, Send, Sync);

open_enum!(WriteError {
    IsInput { path: PathBuf },
    Io { path: PathBuf, cause: std::io::Error },
});
implements!(WriteError: Debug, Error, Display, Send, Sync);

implements!(Bands: Debug, Clone, FromStr<Err = String>, Send, Sync);

open_struct!(LifetimeColumns {
    time: Option<String>,
    event: Option<String>,
    entry: Option<String>,
});
implements!(LifetimeColumns: Debug, Clone, Default, Send, Sync);

implements!(RecordUnit: Debug, Clone, Copy, PartialEq, FromStr<Err = &'static str>, Send, Sync);
signatures! {
    RecordUnit::year: fn() -> RecordUnit;
    RecordUnit::name: fn(RecordUnit) -> &'static str;
}

open_struct!(Records<Life> {
    items: Vec<Life>,
    is_dated: bool,
    labels: Vec<String>,
    notes: Vec<Diagnostic>,
});
implements!(Records<Life>: Debug, Clone, Send, Sync);

open_enum!(Scale {
    Numbers,
    Bands(value: Bands),
    Labels(value: Vec<String>),
});
implements!(Scale: Debug, Clone, Send, Sync);

open_struct!(SeriesColumns {
    id: String,
    time: Option<String>,
    value: Option<String>,
    missing: Vec<String>,
});
implements!(SeriesColumns: Debug, Clone, Default, Send, Sync);

implements!(StepSize: Debug, Clone, Copy, PartialEq, FromStr<Err = &'static str>, Send, Sync);
signatures! {
    StepSize::length: fn(StepSize, Option<RecordUnit>) -> Option<f64>;
    StepSize::describe: fn(StepSize, Option<RecordUnit>) -> String;
}

open_struct!(Overrides {
    horizon: Option<String>,
    occasion_cost: Option<String>,
    start: Option<String>,
    step: Option<String>,
    step_day: Option<String>,
    discount_rate: Option<String>,
    end: Option<String>,
    currency: Option<String>,
    hours: Option<String>,
    reading: Reading,
});
implements!(Overrides: Clone, Debug, Default, PartialEq, Eq, Send, Sync);

open_enum!(Study {
    Inspection(value: Box<opportune_policy::inspection::Study>),
    Stages(value: Box<opportune_policy::stages::Study>),
    WhatIf(value: Box<opportune_policy::whatif::Study>),
    Age(value: Box<opportune_policy::age::Study>),
});
implements!(Study: Debug, Clone, Send, Sync);

open_struct!(PreviousPlan {
    work: Vec<(i64, usize, ActionKind)>,
    steps: Range<i64>,
});
implements!(PreviousPlan: Clone, Debug, PartialEq, Eq, Send, Sync);

implements!(Recording: Clone, Debug, Send, Sync);
signatures! {
    Recording::notes: fn(&Recording) -> &[Diagnostic];
    Recording::write: fn(&Recording) -> Result<Option<String>, WriteError>;
}

fn recording_files(this: &Recording) -> impl Iterator<Item = &str> {
    Recording::files(this)
}

implements!(Update<'a>: Send);
signatures! {
    Update::recording: fn(&Update<'a>) -> Result<Recording, Diagnostics>;
    Update::read:
        fn(&'a Path, &'a Overrides, &Path, &Path, Option<&str>) -> Result<Update<'a>, Diagnostics>;
    Update::fleet: for<'s> fn(&'s Update<'a>) -> &'s Fleet;
    Update::fleet_mut: for<'s> fn(&'s mut Update<'a>) -> &'s mut Fleet;
    Update::moved_by: fn(&Update<'a>) -> usize;
    Update::previous: for<'s> fn(&'s Update<'a>, usize) -> &'s PreviousPlan;
    Update::results: for<'s> fn(&'s Update<'a>, usize) -> &'s [(usize, Record)];
    Update::notes: for<'s> fn(&'s Update<'a>) -> &'s [Diagnostic];
    Update::inputs: for<'s> fn(&'s Update<'a>) -> &'s [PathBuf];
}

fn update_add_replacements<'a>(
    this: &mut Update<'a>,
    done: impl IntoIterator<Item = (usize, usize, usize)>,
) -> Result<(), Diagnostics> {
    Update::add_replacements(this, done)
}

implements!(Sheet: Clone, Debug, PartialEq, Send, Sync);

fn sheet_new(name: impl Into<String>, header: &[&str], rows: Vec<Vec<Field>>) -> Sheet {
    Sheet::new(name, header, rows)
}

implements!(WorkbookError: Debug, Error, Display, Send, Sync);
