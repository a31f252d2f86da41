//! The rows of a log's tables, as renewals.

use jiff::civil::{Date, date};
use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::limits::LARGEST_AMOUNT;
use crate::base::message::Message;
use crate::base::text::{counted, quoted};
use crate::records::codes::{Codes, LeftOut};
use crate::records::days::day_number;
use crate::records::log::columns::{LogColumns, TableKind};
use crate::records::log::contents::{EventMeaning, LogTable, Renewal};
use crate::records::log::options::LogOptions;
use crate::records::log::words::read_words;
use crate::records::names::Names;
use crate::records::record_file::{RecordFile, listed};
use crate::sheet::free_form::{FreeFormRow, FreeFormTable};
use crate::sheet::titles::split_unit;
use crate::value::cell;
use crate::value::column_unit::{ColumnUnit, money_unit};
use crate::value::currency::{may_be_one_currency, without_currency};
use crate::value::dates::without_time;
use crate::value::parsed::{Parsed, wrong};

/// What databases write for "no date".
const NO_DATES: [Date; 5] = [
    date(1753, 1, 1),
    date(1899, 12, 30),
    date(1900, 1, 1),
    date(1970, 1, 1),
    date(9999, 12, 31),
];

/// What has been read of all the tables so far.
pub(super) struct Events<'a> {
    options: &'a LogOptions,
    missing: Codes,
    pub(super) units: Names,
    pub(super) parts: Names,
    pub(super) groups: Names,
    pub(super) currency: Option<&'static str>,
    /// Each table's, with those of one part and day put together.
    pub(super) renewals: Vec<Renewal>,
    /// The latest time in any row, be it one that is ignored.
    pub(super) last_time: Option<i64>,
    pub(super) tables: Vec<LogTable>,
}

/// One table, as it is being read.
struct Pass<'a> {
    source: &'a RecordFile,
    columns: &'a LogColumns,
    money: ColumnUnit,
    /// A log has few dates and many rows. `None` stands for no date.
    times: FxHashMap<&'a str, Checked<Option<i64>>>,
    left_out: LeftOut<'a>,
}

/// A date's number, or else a step.
pub(super) fn time(table: &FreeFormTable, text: &str, is_dated: bool) -> Parsed<i64> {
    match is_dated {
        true => table.date(text).map(day_number),
        false => cell::whole(text),
    }
}

impl<'a> Events<'a> {
    pub(super) fn new(options: &'a LogOptions) -> Self {
        Self {
            options,
            missing: Codes::of_missing(&options.missing),
            units: Names::new("unit"),
            parts: Names::new("part"),
            groups: Names::new("group"),
            currency: None,
            renewals: Vec::new(),
            last_time: None,
            tables: Vec::new(),
        }
    }

    pub(super) fn add_table(
        &mut self,
        source: &RecordFile,
        kind: TableKind,
        columns: &LogColumns,
        diagnostics: &mut Diagnostics,
    ) -> Checked<()> {
        let words = columns.event.map_or(Ok(Vec::new()), |column| {
            read_words(source, column, self.options, diagnostics)
        })?;
        let of_all = match kind == TableKind::Failures || self.options.all_failed {
            true => EventMeaning::Failed,
            false => EventMeaning::Replaced,
        };
        let meanings = words.iter().map(|own| (own.word.as_str(), own.meaning));
        let meanings = FxHashMap::from_iter(meanings);
        let mut pass = Pass {
            source,
            columns,
            money: self.money_of_title(source, columns, diagnostics)?,
            times: FxHashMap::default(),
            left_out: LeftOut::default(),
        };
        let known = [self.units.list.len(), self.parts.list.len()];
        let errors = diagnostics.error_count();
        let mut renewals = Vec::new();
        for row in source.table.rows() {
            let meaning = columns.event.map_or(of_all, |own| meanings[row.text(own)]);
            if let Ok(Some(renewal)) = self.renewal(row, meaning, &mut pass, diagnostics) {
                renewals.push(renewal);
            }
        }
        if diagnostics.error_count() > errors {
            return Err(Reported);
        }
        pass.left_out.note("this has no value", diagnostics);
        if kind == TableKind::Failures {
            self.check_overlap(source, &renewals, known, diagnostics)?;
        }
        // The rows of one job, such as its labour and its material, add up.
        self.renewals
            .extend(merged(renewals, |one, other| one + other));
        let unused = source.unused(&columns.used()).into_iter();
        self.tables.push(LogTable {
            file: source.name.clone(),
            rows: source.table.rows().len(),
            columns: source.taken(columns.by_purpose()),
            unused: unused.map(|own| source.title(own).to_owned()).collect(),
            meaning: columns.event.is_none().then_some(of_all),
            words,
        });
        Ok(())
    }

    /// `None` if the row renews nothing, or is left out.
    fn renewal<'t>(
        &mut self,
        row: FreeFormRow<'t>,
        meaning: EventMeaning,
        pass: &mut Pass<'t>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Option<Renewal>> {
        let columns = pass.columns;
        let time = self.time_of(row, pass, diagnostics)?;
        self.last_time = self.last_time.max(time);
        if meaning == EventMeaning::Ignored {
            return Ok(None);
        }
        let mut names = columns.unit.into_iter().chain(columns.part);
        let nameless = names.find(|&column| self.is_blank(row, column));
        let (Some(time), None) = (time, nameless) else {
            pass.left_out
                .add(row.place(nameless.unwrap_or(columns.date)));
            return Ok(None);
        };
        let cost = columns.cost.filter(|&column| !self.is_blank(row, column));
        let cost = cost.map(|column| {
            let parse = |text| self.cost(&pass.source.table, text, &pass.money);
            row.cell(column).parse(parse, diagnostics)
        });
        let group = columns.by.filter(|&column| !self.is_blank(row, column));
        Ok(Some(Renewal {
            part: match columns.part {
                Some(column) => self.parts.number(row, column, diagnostics),
                None => self.parts.only(self.options.name.as_deref().unwrap_or("")),
            },
            unit: match columns.unit {
                Some(column) => self.units.number(row, column, diagnostics),
                None => self.units.only(""),
            },
            time,
            has_failed: meaning == EventMeaning::Failed,
            group: group.map(|column| self.groups.number(row, column, diagnostics)),
            cost: cost.transpose()?,
        }))
    }

    fn is_blank(&self, row: FreeFormRow<'_>, column: usize) -> bool {
        row.text(column).is_empty() || self.missing.has(row, column)
    }

    fn time_of<'t>(
        &self,
        row: FreeFormRow<'t>,
        pass: &mut Pass<'t>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Option<i64>> {
        let &LogColumns { date, is_dated, .. } = pass.columns;
        let cell = row.cell(date);
        *pass
            .times
            .entry(without_time(cell.text))
            .or_insert_with(|| {
                if self.is_blank(row, date) {
                    return Ok(None);
                }
                let time =
                    cell.parse(|text| time(&pass.source.table, text, is_dated), diagnostics)?;
                let is_no_date = is_dated && NO_DATES.map(day_number).contains(&time);
                Ok((!is_no_date).then_some(time))
            })
    }

    fn money_of_title(
        &mut self,
        source: &RecordFile,
        columns: &LogColumns,
        diagnostics: &mut Diagnostics,
    ) -> Checked<ColumnUnit> {
        let Some(title) = columns.cost.map(|column| source.title(column)) else {
            return Ok(ColumnUnit::default());
        };
        let place = source.place().column(title);
        let written = split_unit(title).1;
        let unit = money_unit(written).map_or_else(|| ColumnUnit::parse(written, "cost", &[]), Ok);
        let unit = unit.and_then(|unit| self.keep_currency(unit.currency).map(|()| unit));
        unit.map_err(|error| error.report(place, diagnostics))
    }

    fn keep_currency(&mut self, sign: Option<&'static str>) -> Parsed<()> {
        match (self.currency, sign) {
            (Some(first), Some(sign)) if !may_be_one_currency(first, sign) => wrong(format!(
                "the log also has amounts in {first}; convert all to one currency"
            )),
            _ => {
                self.currency = self.currency.or(sign);
                Ok(())
            }
        }
    }

    /// It may be negative, as a credit is.
    fn cost(&mut self, table: &FreeFormTable, text: &str, money: &ColumnUnit) -> Parsed<f64> {
        let (amount, sign) = without_currency(text);
        self.keep_currency(sign)?;
        match table.number(amount)? * 10f64.powi(money.power_of_ten) {
            cost if cost.abs() > LARGEST_AMOUNT => {
                wrong(format!("this is too large; the most is {LARGEST_AMOUNT:e}"))
            }
            cost => Ok(cost),
        }
    }

    /// Two tables that name things differently would give laws from neither. The log itself had so
    /// many `known` units and parts.
    fn check_overlap(
        &self,
        source: &RecordFile,
        failures: &[Renewal],
        known: [usize; 2],
        diagnostics: &mut Diagnostics,
    ) -> Checked<()> {
        let least_unit = failures.iter().map(|own| own.unit).min();
        let least_part = failures.iter().map(|own| own.part).min();
        let kinds = [
            ("unit", &self.units, least_unit),
            ("part", &self.parts, least_part),
        ];
        let mut verdict = Ok(());
        for ((option, names, least), known) in kinds.into_iter().zip(known) {
            let (old, new) = names.list.split_at(known);
            if new.is_empty() || old.is_empty() {
                continue;
            }
            let found = format!(
                "the log has no work on {} of this table: {}",
                counted(new.len(), option),
                listed(new.iter().map(String::as_str))
            );
            if least.is_some_and(|least| least < known) {
                diagnostics.note(source.place(), found);
            } else {
                let message = Message::new(format!(
                    "{found}. Its own are called like {}; use the same names, or give each \
                     table's column with ",
                    quoted(&old[0])
                ));
                verdict = Err(diagnostics.error(Place::file(&source.name), message.option(option)));
            }
        }
        verdict
    }
}

/// The `renewals` in order, with those of one part and day as one. Their costs are `joined`.
pub(super) fn merged(mut renewals: Vec<Renewal>, joined: fn(f64, f64) -> f64) -> Vec<Renewal> {
    renewals.sort_by_key(|own| (own.part, own.unit, own.time));
    renewals.dedup_by(|later, kept| {
        let is_same = (later.part, later.unit, later.time) == (kept.part, kept.unit, kept.time);
        if is_same {
            kept.has_failed |= later.has_failed;
            kept.group = kept.group.or(later.group);
            kept.cost = kept.cost.into_iter().chain(later.cost).reduce(joined);
        }
        is_same
    });
    renewals
}
