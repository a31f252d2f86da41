//! Which known columns a table has, by the titles in its header.

use csv::StringRecord;
use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::spelling::{did_you_mean, misspelling_of, suggest};
use crate::base::text::alternatives;
use crate::sheet::reader::Sheet;
use crate::sheet::schema::Schema;
use crate::sheet::titles::{
    ADDED_LATER, Likeness, TitleMatch, VALUE, advice_on, recognise, split_unit,
};
use crate::value::column_kind::ColumnKind;
use crate::value::column_unit::ColumnUnit;
use crate::value::usage::counter_key;

pub(crate) struct Column {
    pub(super) index: usize,
    pub(crate) unit: ColumnUnit,
    /// Its cells in their plain form, unless all are written so.
    pub(super) plain: Option<StringRecord>,
    /// The columns that give the same duration by other counters. Their cells are joined to its own.
    pub(super) twins: Vec<(usize, ColumnUnit)>,
}

impl Column {
    fn includes(&self, index: usize) -> bool {
        self.index == index || self.twins.iter().any(|&(twin, _)| twin == index)
    }

    /// Whether a column of the same duration in this `unit` would add a counter to it.
    fn lacks(&self, unit: &ColumnUnit) -> bool {
        let key = |unit: &ColumnUnit| unit.counter.as_deref().map(counter_key);
        let mut own = self.twins.iter().map(|(_, unit)| unit).chain([&self.unit]);
        own.all(|own| key(own) != key(unit))
    }
}

/// A sound column of numbers or times.
pub(super) struct TypedColumn<'a> {
    pub(super) name: &'static str,
    pub(super) kind: ColumnKind,
    pub(super) title: &'a str,
    pub(super) index: usize,
    pub(super) unit: &'a ColumnUnit,
    pub(super) twins: &'a [(usize, ColumnUnit)],
}

pub(super) struct Columns {
    pub(super) titles: Vec<String>,
    /// Each known column that is there. One that is misspelt, doubled, in a wrong unit or
    /// missing though required is in error, and its cells give no further errors.
    /// Every cell that is read looks here, so the hash is a quick one.
    known: FxHashMap<&'static str, Checked<Column>>,
}

impl Columns {
    /// Fails if none of the `titles` is that of a known column.
    pub(super) fn find(
        sheet: &Sheet,
        titles: Vec<String>,
        schema: &Schema,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let known = known_columns(sheet, &titles, schema, diagnostics);
        if known.is_empty() {
            let names: Vec<&str> = schema.required.iter().map(|names| names[0]).collect();
            let message = format!(
                "the first row should name the columns, such as {}",
                names.join(",")
            );
            let place = sheet.header_place().value(sheet.header().cell(0));
            return Err(diagnostics.error(place, message));
        }
        let mut columns = Self { titles, known };
        columns.judge_others(sheet, schema, diagnostics);
        Ok(columns)
    }

    /// Notes the columns that are ignored, and refuses those that look like a misspelt known one.
    fn judge_others(&mut self, sheet: &Sheet, schema: &Schema, diagnostics: &mut Diagnostics) {
        let names = schema.known.iter().copied();
        let long_names = names.filter(|&name| name.len() > 2 && name != VALUE);
        for (index, title) in self.titles.iter().enumerate() {
            if title.is_empty() {
                if sheet.body().any(|line| !line.cell(index).is_empty()) {
                    let message = format!("column {} has no name, and was ignored", index + 1);
                    diagnostics.note(sheet.header_place(), message);
                }
                continue;
            }
            let place = sheet.header_place().column(title);
            if let Some(TitleMatch { name, .. }) = recognise(title, schema.known) {
                if self.get(name).is_some_and(|column| !column.includes(index)) {
                    let message =
                        format!("unknown column, ignored; the table has its {name} elsewhere");
                    diagnostics.note(place, message);
                }
                continue;
            }
            let (title, _) = split_unit(title);
            // Short words resemble each other by chance: "line" beside "life" is the user's own.
            let reserved = long_names
                .clone()
                .filter(|name| !ADDED_LATER.contains(name));
            let meant =
                misspelling_of(title, reserved).filter(|name| title.len() > 5 || !self.has(name));
            let absent = long_names.clone().filter(|name| !self.has(name));
            if let Some(name) = meant {
                let message = format!(
                    "unknown column; {} If it is a column of your own, give it a less similar name",
                    did_you_mean(name)
                );
                let reported = diagnostics.error(place, message);
                self.known.entry(name).or_insert(Err(reported));
            } else if let Some(advice) = advice_on(title, schema.known) {
                diagnostics.note(place, format!("unknown column, ignored; {advice}"));
            } else if let Some(name) = suggest(title, absent) {
                let message = format!("unknown column, ignored; {}", did_you_mean(name));
                diagnostics.note(place, message);
            } else {
                diagnostics.note(place, "unknown column, ignored");
            }
        }
    }

    pub(super) fn check_required(
        &mut self,
        sheet: &Sheet,
        schema: &Schema,
        diagnostics: &mut Diagnostics,
    ) {
        for names in schema.required {
            if !names.iter().any(|name| self.has(name)) {
                let names_shown = alternatives(names.iter().copied());
                let message = format!("the table has no {names_shown} column; add one");
                let reported = diagnostics.error(sheet.header_place(), message);
                self.known.insert(names[0], Err(reported));
            }
        }
    }

    /// A known column that is there, and sound.
    pub(super) fn get(&self, name: &str) -> Option<&Column> {
        self.known.get(name)?.as_ref().ok()
    }

    /// The name of the sound, known column at this position.
    pub(super) fn name_at(&self, index: usize) -> Option<&'static str> {
        let mut names = self.known.keys().copied();
        names.find(|name| self.get(name).is_some_and(|column| column.includes(index)))
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.known.contains_key(name)
    }

    pub(super) fn is_in_error(&self, name: &str) -> bool {
        self.known.get(name).is_some_and(Result::is_err)
    }

    pub(super) fn respell(&mut self, name: &str, texts: StringRecord) {
        if let Some(Ok(column)) = self.known.get_mut(name) {
            column.plain = Some(texts);
        }
    }

    pub(super) fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.titles.iter().map(String::as_str).collect();
        for (name, column) in &self.known {
            if let Ok(column) = column {
                names[column.index] = name;
            }
        }
        names
    }

    /// The sound columns that hold something other than text, from left to right.
    pub(super) fn typed(&self) -> Vec<TypedColumn<'_>> {
        let mut typed = Vec::new();
        for (&name, column) in &self.known {
            let kind = ColumnKind::of(name);
            if let Ok(column) = column
                && kind != ColumnKind::Text
            {
                typed.push(TypedColumn {
                    name,
                    kind,
                    title: &self.titles[column.index],
                    index: column.index,
                    unit: &column.unit,
                    twins: &column.twins,
                });
            }
        }
        typed.sort_by_key(|column| column.index);
        typed
    }
}

/// Of several titles for one column, only the closest counts.
fn known_columns(
    sheet: &Sheet,
    titles: &[String],
    schema: &Schema,
    diagnostics: &mut Diagnostics,
) -> FxHashMap<&'static str, Checked<Column>> {
    let mut matches: Vec<_> = titles
        .iter()
        .enumerate()
        .filter_map(|(index, title)| Some((index, recognise(title, schema.known)?)))
        .collect();
    matches.sort_by_key(|(index, found)| (found.likeness, *index));
    let mut closest = FxHashMap::default();
    let mut columns: FxHashMap<_, Checked<Column>> = FxHashMap::default();
    let mut has_value = false;
    for (index, TitleMatch { name, likeness }) in matches {
        let unit = ColumnUnit::parse(split_unit(&titles[index]).1, name, &sheet.counters);
        if let (Some(Ok(column)), Ok(unit)) = (columns.get_mut(name), &unit)
            && ColumnKind::of(name) == ColumnKind::Duration
            && column.lacks(unit)
        {
            column.twins.push((index, unit.clone()));
            continue;
        }
        if *closest.entry(name).or_insert(likeness) < likeness {
            continue;
        }
        let place = sheet.header_place().column(&titles[index]);
        if name == VALUE && std::mem::replace(&mut has_value, true) {
            columns.remove(name);
            diagnostics.note(
                place,
                "this column is there twice, and was ignored; rename one",
            );
            continue;
        }
        let column = if columns.contains_key(name) {
            Err(diagnostics.error(place, "this column is there twice; remove or rename one"))
        } else {
            if likeness == Likeness::Synonym {
                diagnostics.note(place, format!("this was read as the column {name}"));
            }
            match unit {
                Ok(unit) => Ok(Column {
                    index,
                    unit,
                    plain: None,
                    twins: Vec::new(),
                }),
                Err(error) => Err(error.report(place, diagnostics)),
            }
        };
        columns.insert(name, column);
    }
    columns
}
