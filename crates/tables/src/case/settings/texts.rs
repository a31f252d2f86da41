//! The text of each setting, from the overrides or else from `case.toml`.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::str::FromStr;

use toml::de::{DeTable, DeValue};

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::spelling::{did_you_mean, folded, suggest};
use crate::base::text::alternatives;
use crate::case::purpose::Purpose;
use crate::case::settings::overrides::Overrides;
use crate::storage::encoding::decode;
use crate::storage::file::File;
use crate::value::cell::Cell;
use crate::value::cell_format::{self, CellFormat};
use crate::value::column_kind::ColumnKind;
use crate::value::column_unit::ColumnUnit;
use crate::value::dates::DateFormat;
use crate::value::day_numbers::DateSystem;
use crate::value::numbers::{DecimalEvidence, NumberFormat};
use crate::value::parsed::ParseError;
use crate::value::reading::Reading;

/// The settings that make up a [`Reading`].
const READING: [&str; 4] = ["encoding", "separator", "decimal", "date_order"];

/// The setting that names the case. It has no override, since it must be the same in every run.
pub(crate) const NAME: &str = "name";
/// The setting that dates the case's ages. It has no override either.
pub(crate) const AS_OF: &str = "as_of";

/// The settings that are numbers or dates.
const TYPED: [(&str, ColumnKind); 9] = [
    ("life_left", ColumnKind::Duration),
    (AS_OF, ColumnKind::Moment),
    ("horizon", ColumnKind::Duration),
    ("occasion_cost", ColumnKind::Money),
    ("start", ColumnKind::Moment),
    ("hours", ColumnKind::Hours),
    ("fleet_stops", ColumnKind::Number),
    ("fleet_hours", ColumnKind::Hours),
    ("campaign_cost", ColumnKind::Money),
];

/// Pasted text brings no-break spaces, which TOML refuses. Two spaces are as many bytes, so spans
/// still hold.
pub(crate) fn with_plain_spaces(source: String) -> String {
    if source.contains('\u{a0}') && DeTable::parse(&source).is_err() {
        source.replace('\u{a0}', "  ")
    } else {
        source
    }
}

struct Entry {
    line: usize,
    text: String,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// An override or a TOML file, in which a point is always a decimal point.
    Typed,
    NumberCell,
    TextCell,
}

pub(crate) struct SettingTexts<'a> {
    pub(crate) purpose: Purpose,
    overrides: &'a Overrides,
    file: String,
    date_system: DateSystem,
    entries: HashMap<&'static str, Checked<Entry>>,
    /// In error if the file is so broken that settings in it may have been lost.
    is_whole: Checked<()>,
    pub(crate) reading: Reading,
    /// The plain form of the settings that are numbers or dates.
    plain: HashMap<&'static str, Checked<String>>,
}

impl<'a> SettingTexts<'a> {
    pub(crate) fn read(
        file: Option<Checked<File>>,
        overrides: &'a Overrides,
        purpose: Purpose,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut texts = Self {
            purpose,
            overrides,
            file: String::new(),
            date_system: DateSystem::default(),
            entries: HashMap::new(),
            is_whole: Ok(()),
            reading: overrides.reading,
            plain: HashMap::new(),
        };
        if let Some(file) = file {
            texts.is_whole =
                file.and_then(|file| texts.add_file(&file.read_as(overrides.reading), diagnostics));
        }
        let given = overrides.reading;
        let [encoding, separator, decimal, date_order] = READING;
        texts.reading = Reading {
            encoding: given.encoding.or(texts.choice(encoding, diagnostics)),
            separator: given.separator.or(texts.choice(separator, diagnostics)),
            decimal: given.decimal.or(texts.choice(decimal, diagnostics)),
            date_order: given.date_order.or(texts.choice(date_order, diagnostics)),
        };
        texts.make_plain(diagnostics);
        texts.read_day_number(diagnostics);
        texts
    }

    fn choice<T: FromStr<Err = &'static str>>(
        &self,
        name: &'static str,
        diagnostics: &mut Diagnostics,
    ) -> Option<T> {
        let parse = |text: &str| {
            text.parse()
                .map_err(|why: &str| ParseError::Invalid(why.into()))
        };
        // A tab is a separator, so the text is taken untrimmed.
        let cell = self.get(name).ok()??;
        let entry = self.entries.get(name)?.as_ref().ok()?;
        cell.parse(
            |text| parse(if text.is_empty() { &entry.text } else { text }),
            diagnostics,
        )
        .ok()
    }

    fn origin(&self, name: &str) -> Origin {
        match self.entries.get(name) {
            Some(Ok(entry)) if self.overrides.get(name).is_none() => entry.origin,
            _ => Origin::Typed,
        }
    }

    fn make_plain(&mut self, diagnostics: &mut Diagnostics) {
        let decimal = self.reading.decimal;
        let mut dates = DateFormat::given(self.reading.date_order, self.date_system);
        let mut marks = DecimalEvidence::default();
        for (name, kind) in TYPED {
            if let (Origin::TextCell, Ok(Some(cell))) = (self.origin(name), self.get(name)) {
                cell_format::observe(kind, cell.text, &mut marks, &mut dates);
            }
        }
        for (name, kind) in TYPED {
            let Ok(Some(cell)) = self.get(name) else {
                continue;
            };
            let numbers = match self.origin(name) {
                Origin::TextCell => NumberFormat::of(marks, marks, decimal, None),
                Origin::Typed | Origin::NumberCell => NumberFormat::given(decimal),
            };
            let format = CellFormat {
                kind,
                unit: ColumnUnit::default(),
                numbers,
                dates,
            };
            let plain = cell.parse(|text| format.plain(text).map(String::from), diagnostics);
            self.plain.insert(name, plain);
        }
    }

    /// Once steps have a length, a large `start` may be a date that has lost its format. In a
    /// number cell it is taken for one, and elsewhere for a step; a note says which.
    fn read_day_number(&mut self, diagnostics: &mut Diagnostics) {
        let (Ok(Some(start)), Ok(Some(_))) = (self.get("start"), self.get("step")) else {
            return;
        };
        let Some(date) = self.date_system.read(start.text) else {
            return;
        };
        if self.origin("start") == Origin::NumberCell {
            let message = format!(
                "this was read as the spreadsheet's number for {date}; format the cell as a date \
                 or, if it is a step number, enter it as text"
            );
            diagnostics.note(start.place, message);
            self.plain.insert("start", Ok(date.to_string()));
        } else {
            let message = format!(
                "this was read as a step number; if it is a spreadsheet's number for a day, write \
                 {date}"
            );
            diagnostics.note(start.place, message);
        }
    }

    /// The setting, if it is given.
    pub(crate) fn get(&self, name: &'static str) -> Checked<Option<Cell<'_>>> {
        let (text, place) = match self.overrides.get(name) {
            Some(text) => (text.trim(), Place::option(name)),
            None => match self.entries.get(name) {
                Some(Ok(Entry { line, text, .. })) => {
                    (text.trim(), Place::file(&self.file).row(*line).column(name))
                }
                Some(Err(reported)) => return Err(*reported),
                None => return self.is_whole.map(|()| None),
            },
        };
        let place = place.value(text);
        let text = self.plain.get(name).map_or(Ok(text), |plain| {
            plain.as_deref().map_err(|&reported| reported)
        })?;
        Ok(Some(Cell { text, place }))
    }

    fn add_file(&mut self, file: &File, diagnostics: &mut Diagnostics) -> Checked<()> {
        self.file.clone_from(&file.name);
        self.date_system = file.date_system;
        let source =
            with_plain_spaces(decode(file, "save it as UTF-8 text", diagnostics)?.into_owned());
        let lines: Vec<&str> = source.split('\n').collect();
        let line_ends: Vec<usize> = source.match_indices('\n').map(|(at, _)| at).collect();
        let line_of = |span: Range<usize>| line_ends.partition_point(|&end| end < span.start) + 1;

        let (table, errors) = DeTable::parse_recoverable(&source);
        let mut broken_lines = BTreeSet::new();
        for error in &errors {
            let line = error.span().map_or(1, line_of);
            if broken_lines.insert(line) {
                let message = format!(
                    "this line cannot be read ({}); write each setting once, as name = value, \
                     with words in quotes: step = \"month\"",
                    error.message()
                );
                let place = Place::file(&file.name).row(line);
                diagnostics.error(place.value(lines[line - 1].trim()), message);
            }
        }

        let mut is_whole = if errors.is_empty() {
            Ok(())
        } else {
            Err(Reported)
        };
        for (key, value) in table.get_ref() {
            let line = line_of(key.span());
            if broken_lines.contains(&line) {
                continue;
            }
            let written = source.get(value.span()).unwrap_or_default();
            let text = match value.get_ref() {
                DeValue::String(text) => Some(text.to_string()),
                DeValue::Integer(_) | DeValue::Float(_) => Some(written.replace('_', "")),
                DeValue::Boolean(_) | DeValue::Datetime(_) => Some(written.to_owned()),
                DeValue::Array(_) => None,
                DeValue::Table(_) => {
                    let place = Place::file(&file.name).row(line).column(key.get_ref());
                    let message = "settings have no sections; write each as name = value";
                    is_whole = Err(diagnostics.error(place, message));
                    continue;
                }
            };
            let place = Place::file(&file.name).row(line).column(key.get_ref());
            let place = place.value(text.as_deref().unwrap_or(written));
            let origin = match value.get_ref() {
                _ if !file.is_sheet => Origin::Typed,
                DeValue::String(_) => Origin::TextCell,
                _ => Origin::NumberCell,
            };
            let entry = text.clone().map(|text| Entry { line, text, origin });
            self.add_entry(key.get_ref(), entry, place, diagnostics);
        }
        is_whole
    }

    fn add_entry(
        &mut self,
        key: &str,
        entry: Option<Entry>,
        place: Place<'_>,
        diagnostics: &mut Diagnostics,
    ) {
        let names = Overrides::names()
            .into_iter()
            .chain([NAME, AS_OF])
            .chain(READING);
        let key = folded(key);
        if let Some(name) = names.clone().find(|&name| name == key) {
            let entry = match entry {
                _ if self.entries.get(name).is_some_and(Result::is_ok) => {
                    Err(diagnostics.error(place, "this setting is there twice; remove one"))
                }
                Some(entry) => Ok(entry),
                None => Err(diagnostics.error(place, "write one value, not a list")),
            };
            self.entries.insert(name, entry);
        } else if key.contains("_per_") {
            let message =
                "unknown setting; give the pace of a counter as in usage = \"6000 h/year\"";
            diagnostics.error(place, message);
        } else if let Some(name) = suggest(&key, names.clone()) {
            let message = format!("unknown setting; {}", did_you_mean(name));
            let reported = diagnostics.error(place, message);
            self.entries.entry(name).or_insert(Err(reported));
        } else {
            let message = format!(
                "unknown setting; use {}",
                alternatives(names.filter(|name| !READING.contains(name)))
            );
            diagnostics.error(place, message);
        }
    }
}
