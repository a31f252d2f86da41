//! Bringing a table's numbers and dates to their plain form, by what the whole file shows.

use csv::StringRecord;

use super::{AMBIGUOUS, Column, Table};
use crate::diagnostic::Diagnostics;
use crate::dialect::dates::Dates;
use crate::dialect::numbers::{Marks, Numbers, without_currency};
use crate::layout::titles::heading_unit;
use crate::reader::Line;
use crate::text::quoted;
use crate::values::{Kind, Spelling};

impl Table {
    pub(super) fn make_plain(&mut self, diagnostics: &mut Diagnostics) {
        let mut columns: Vec<(&'static str, &Column)> = self
            .columns
            .iter()
            .filter_map(|(&name, column)| Some((name, column.as_ref().ok()?)))
            .collect();
        columns.retain(|(name, _)| Kind::of(name) != Kind::Text);
        columns.sort_by_key(|(_, column)| column.index);
        self.check_headings(&columns, diagnostics);
        self.check_units(&columns, diagnostics);
        self.check_currencies(&columns, diagnostics);

        let declared = columns
            .iter()
            .find_map(|(_, column)| column.unit.date_order);
        let mut dates = Dates::given(declared.or(self.sheet.reading.date_order));
        let mut marks = vec![Marks::default(); columns.len()];
        for line in self.sound_lines() {
            for ((name, column), marks) in columns.iter().zip(&mut marks) {
                Kind::of(name).observe(
                    line.cell(column.index),
                    self.sheet.is_sheet,
                    marks,
                    &mut dates,
                );
            }
        }
        if dates.overrules_given() {
            let message = "its own dates rule out the order of day and month that was given, so theirs was used";
            diagnostics.note(self.place(), message);
        }
        let of_file = marks.iter().copied().fold(Marks::default(), Marks::join);
        let mut plain = Vec::new();
        for (&(name, column), marks) in columns.iter().zip(marks) {
            let numbers = Numbers::of(marks, of_file, &self.sheet);
            let spelling = Spelling {
                kind: Kind::of(name),
                unit: column.unit.clone(),
                numbers,
                dates,
            };
            plain.push((
                name,
                self.plain_cells(name, column.index, &spelling, diagnostics),
            ));
        }
        self.dates = dates;
        for (name, cells) in plain {
            if let Some(cells) = cells {
                self.respell(name, cells);
            }
        }
    }

    /// The cells of a row that is too wide are out of place, and prove nothing.
    fn sound_lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.sheet
            .body()
            .filter(|line| line.width <= self.sheet.columns())
    }

    /// `None` if all are plain as they are. One flag settles a whole column, so it gets one error.
    fn plain_cells(
        &self,
        name: &str,
        index: usize,
        spelling: &Spelling,
        diagnostics: &mut Diagnostics,
    ) -> Option<StringRecord> {
        let (mut cells, mut reported) = (None::<StringRecord>, None);
        for (done, line) in self.sheet.body().enumerate() {
            let written = line.cell(index);
            let plain = spelling.plain(written).unwrap_or_else(|fault| {
                let place = self.place().row(line.number).column(name).value(written);
                reported.get_or_insert_with(|| fault.report(place, diagnostics));
                AMBIGUOUS.into()
            });
            if cells.is_some() || plain != written {
                let earlier = || {
                    self.sheet
                        .body()
                        .take(done)
                        .map(|line| line.cell(index))
                        .collect()
                };
                cells.get_or_insert_with(earlier).push_field(&plain);
            }
        }
        cells
    }

    /// A title such as "Costs in k€" does not say which columns it is about.
    fn check_headings(&self, columns: &[(&str, &Column)], diagnostics: &mut Diagnostics) {
        let titles = self.sheet.lines().take(self.sheet.header().index);
        for (line, text) in titles.flat_map(|line| line.cells().map(move |text| (line, text))) {
            let Some(unit) = heading_unit(text) else {
                continue;
            };
            let kind = if crate::layout::titles::time_unit(unit).is_some() {
                Kind::Duration
            } else {
                Kind::Money
            };
            let is_bare = |&&(name, column): &&(&str, &Column)| {
                Kind::of(name) == kind && !self.titles[column.index].ends_with([')', ']'])
            };
            if let Some((name, _)) = columns.iter().find(is_bare) {
                let message = format!(
                    "this heading gives a unit, but not the columns that have it; put it in their headers, as in \
                     {}, or start this row with #",
                    quoted(&format!("{name} ({unit})"))
                );
                diagnostics.error(self.place().row(line.number).value(text), message);
                return;
            }
        }
    }

    fn check_units(&self, columns: &[(&str, &Column)], diagnostics: &mut Diagnostics) {
        let place = |column: &Column| self.header_place().column(&self.titles[column.index]);
        for (_, column) in columns
            .iter()
            .filter(|(_, column)| column.unit.power_of_ten > 0)
        {
            let message = format!(
                "these amounts were multiplied by {}; those of other columns and of the settings are taken as written",
                10_u32.pow(column.unit.power_of_ten.unsigned_abs())
            );
            diagnostics.note(place(column), message);
        }
        let mut wear = columns
            .iter()
            .filter_map(|&(name, column)| Some((name, column, column.unit.wear.as_ref()?)));
        if let Some((name, _, first)) = wear.next()
            && let Some((_, column, _)) = wear.find(|(.., unit)| *unit != first)
        {
            diagnostics.error(
                place(column),
                format!("{name} is in {}; give all wear in one unit", quoted(first)),
            );
        }
    }

    fn check_currencies(&self, columns: &[(&str, &Column)], diagnostics: &mut Diagnostics) {
        let money = columns
            .iter()
            .filter(|(name, _)| Kind::of(name) == Kind::Money);
        let mut signs = money.flat_map(|&(name, column)| {
            let cells = self.sound_lines().filter_map(move |line| {
                let text = line.cell(column.index);
                Some((
                    without_currency(text).1?,
                    self.place().row(line.number).column(name).value(text),
                ))
            });
            let title = self.header_place().column(&self.titles[column.index]);
            column
                .unit
                .currency
                .map(|sign| (sign, title))
                .into_iter()
                .chain(cells)
        });
        // A bare $ fits any dollar.
        let is_dollar = |sign| ["$", "cad", "aud", "nzd", "sgd", "mxn"].contains(&sign);
        let agree = |one, other| {
            one == other || is_dollar(one) && is_dollar(other) && (one == "$" || other == "$")
        };
        if let Some((first, _)) = signs.next()
            && let Some((_, place)) = signs.find(|&(sign, _)| !agree(first, sign))
        {
            diagnostics.error(
                place,
                format!("the table also has amounts in {first}; convert all to one currency"),
            );
        }
    }
}
