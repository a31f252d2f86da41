//! Which column of a log holds what.

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::message::Message;
use crate::base::spelling::compact;
use crate::records::log::options::LogOptions;
use crate::records::log::words::usual_meaning;
use crate::records::record_file::{RecordFile, listed};
use crate::sheet::titles::split_unit;

const UNITS: &[&str] = &[
    "unit",
    "asset",
    "assetnum",
    "assettag",
    "machine",
    "equipment",
    "equip",
    "equnr",
    "vehicle",
    "turbine",
    "pump",
    "train",
    "bridge",
    "engine",
    "tag",
    "functionallocation",
    "funcloc",
];
const PARTS: &[&str] = &[
    "component",
    "componenttype",
    "part",
    "parttype",
    "comp",
    "objectpart",
    "sparepart",
    "item",
    "itemnum",
    "subassembly",
];
/// More titles of that column, in a table of failures.
const FAILED_PARTS: &[&str] = &["failedcomponent", "failedpart", "failure"];
/// What may follow one of those titles. A name says more to a planner than a number.
const ENDINGS: [&str; 7] = ["", "name", "id", "no", "nr", "number", "code"];

const DATES: &[&str] = &[
    "date",
    "eventdate",
    "datetime",
    "timestamp",
    "failuredate",
    "workdate",
    "actualfinish",
    "actfinish",
    "completed",
    "completiondate",
    "datecompleted",
    "completeddate",
    "finishdate",
    "closed",
    "closeddate",
    "dateclosed",
    "actualstart",
    "actstart",
    "startdate",
    "reportdate",
    "reported",
    "datereported",
    "day",
    "time",
];
const STEPS: &[&str] = &["step", "timestep"];
const EVENTS: &[&str] = &[
    "event",
    "eventtype",
    "worktype",
    "workordertype",
    "wotype",
    "ordertype",
    "maintenancetype",
    "mainttype",
    "jobtype",
    "activitytype",
    "action",
    "activity",
    "whathappened",
    "reason",
];
const COSTS: &[&str] = &[
    "cost",
    "totalcost",
    "actualcost",
    "totalactualcost",
    "totalactualcosts",
    "acttotalcost",
    "costs",
];
/// The history's other columns, none of which can name a unit.
const OF_HISTORY: &[&str] = &["step", "state", "value", "repair"];

/// The rows that are looked at to tell what a column holds.
const SAMPLED_ROWS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TableKind {
    Log,
    Failures,
}

pub(super) struct LogColumns {
    pub(super) unit: Option<usize>,
    pub(super) part: Option<usize>,
    pub(super) date: usize,
    pub(super) event: Option<usize>,
    pub(super) cost: Option<usize>,
    pub(super) by: Option<usize>,
    pub(super) is_dated: bool,
}

struct Finder<'a> {
    source: &'a RecordFile,
    kind: TableKind,
    diagnostics: &'a mut Diagnostics,
}

impl LogColumns {
    pub(super) fn find(
        source: &RecordFile,
        kind: TableKind,
        options: &LogOptions,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let mut finder = Finder {
            source,
            kind,
            diagnostics,
        };
        let unit = finder.unit(options);
        let part = finder.part(options);
        let date = finder.date(options);
        let cost = finder.named_or_usual(&options.cost, COSTS, "cost");
        let by = finder.named_or_usual(options.by.as_slice(), &[], "by");
        let event = finder.event(options);
        let date = date?;
        let columns = Self {
            unit: unit?,
            part: part?,
            date,
            event: event?,
            cost: cost?,
            by: by?,
            is_dated: !source.is_titled(date, STEPS),
        };
        let mut used = columns.used();
        // Each unit may be fitted apart.
        if columns.by.is_some() && columns.by == columns.unit {
            used.pop();
        }
        source.check_columns(&used, diagnostics)?;
        let others = source.unused(&used);
        let may_name_unit = others.iter().any(|&own| !source.is_titled(own, OF_HISTORY));
        if columns.unit.is_none() && !options.one_unit && may_name_unit {
            let message = not_found(source, "the unit", "unit")
                .text("; or, if the log is of one unit, give ")
                .option("one_unit");
            return Err(diagnostics.error(source.place(), message));
        }
        Ok(columns)
    }

    pub(super) fn by_purpose(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let all = [
            ("unit", self.unit),
            ("part", self.part),
            ("date", Some(self.date)),
            ("event", self.event),
            ("cost", self.cost),
            ("by", self.by),
        ];
        all.into_iter()
            .filter_map(|(purpose, column)| Some((purpose, column?)))
    }

    pub(super) fn used(&self) -> Vec<usize> {
        self.by_purpose().map(|(_, column)| column).collect()
    }
}

fn not_found(source: &RecordFile, what: &str, option: &'static str) -> Message {
    Message::new(format!("no column has a usual title for {what}; with "))
        .option(option)
        .text(format!(", name one of {}", listed(source.titles())))
}

impl Finder<'_> {
    /// Titles that were named must be in the log itself, but a table of failures may have others.
    fn named_or_usual(
        &mut self,
        named: &[String],
        usual: &[&str],
        option: &'static str,
    ) -> Checked<Option<usize>> {
        let found = named.iter().find_map(|name| self.source.table.find(name));
        match (found, named.first()) {
            (Some(column), _) => Ok(Some(column)),
            (None, Some(name)) if self.kind == TableKind::Log => {
                self.source.column(name, option, self.diagnostics).map(Some)
            }
            (None, _) => Ok(self.source.usual(usual)),
        }
    }

    /// A column of names, whose usual titles are these `stems` with any ending.
    fn of_names(
        &mut self,
        named: &[String],
        stems: &[&str],
        option: &'static str,
    ) -> Checked<Option<usize>> {
        let endings = |stem| ENDINGS.map(|ending| format!("{stem}{ending}"));
        let mut titles = Vec::from_iter(stems.iter().map(endings));
        // Several units can have one name, such as "feed pump", but not one number.
        if option == "unit" {
            titles.iter_mut().for_each(|own| own[1..].rotate_left(1));
        }
        let titles = Vec::from_iter(titles.iter().flatten().map(String::as_str));
        self.named_or_usual(named, &titles, option)
    }

    fn unit(&mut self, options: &LogOptions) -> Checked<Option<usize>> {
        match options.one_unit {
            true => Ok(None),
            false => self.of_names(&options.unit, UNITS, "unit"),
        }
    }

    fn part(&mut self, options: &LogOptions) -> Checked<Option<usize>> {
        if options.name.is_some() {
            return Ok(None);
        }
        let stems = match self.kind {
            TableKind::Log => PARTS.to_vec(),
            TableKind::Failures => [PARTS, FAILED_PARTS].concat(),
        };
        let part = self.of_names(&options.part, &stems, "part")?;
        part.map(Some).ok_or_else(|| {
            let message = not_found(self.source, "the kind of part", "part")
                .text("; or, if the log is of one kind, give its ")
                .option("name");
            self.diagnostics.error(self.source.place(), message)
        })
    }

    fn date(&mut self, options: &LogOptions) -> Checked<usize> {
        let source = self.source;
        if !options.date.is_empty()
            && let Some(column) = self.named_or_usual(&options.date, &[], "date")?
        {
            return Ok(column);
        }
        let mut titled = DATES.iter().filter_map(|title| source.usual(&[title]));
        let dated = source.unused(&[]).into_iter();
        let dated = Vec::from_iter(dated.filter(|&column| source.holds_dates(column, false)));
        let only_dated = (dated.len() == 1).then(|| dated[0]);
        let found = titled.clone().find(|&own| source.holds_dates(own, true));
        (found.or(source.usual(STEPS)).or(only_dated))
            .or_else(|| titled.next())
            .ok_or_else(|| {
                let message = not_found(source, "the date", "date");
                self.diagnostics.error(source.place(), message)
            })
    }

    /// Beside a table of failures, a log may hold nothing but replacements.
    fn event(&mut self, options: &LogOptions) -> Checked<Option<usize>> {
        if self.kind == TableKind::Failures || options.all_failed {
            return Ok(None);
        }
        let source = self.source;
        let event = self.named_or_usual(options.event.as_slice(), EVENTS, "event")?;
        let mut columns = source.unused(&[]).into_iter();
        let event = event.or_else(|| columns.find(|&column| holds_events(source, column)));
        let has_words = !(options.failed.is_empty() && options.replaced.is_empty());
        if event.is_some() || options.failures.is_some() && !has_words {
            return Ok(event);
        }
        let message = not_found(source, "what happened", "event")
            .text(". If the failures are in another table, give ")
            .option("failures")
            .text("; if every row is one, give ")
            .option("all_failed");
        Err(self.diagnostics.error(source.place(), message))
    }
}

/// Whether most of a column's first cells are usual words for work. A status such as "planned" or
/// "new" says how far an order has come, and not what was done.
fn holds_events(source: &RecordFile, column: usize) -> bool {
    let cells = source.table.rows().take(SAMPLED_ROWS);
    let sampled = cells.len();
    let known = cells.filter(|row| usual_meaning(row.text(column)).is_some());
    let is_status = compact(split_unit(source.title(column)).0).contains("status");
    !is_status && 2 * known.count() > sampled
}
