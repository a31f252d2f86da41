//! A case's files, with rows added to the history and the start moved.

use std::collections::HashSet;

use opportune_model::{End, Event};

use crate::base::diagnostic::{Checked, Reported};
use crate::case::parts::components;
use crate::case::parts::history;
use crate::case::parts::name_index::NameIndex;
use crate::case::settings::texts::AS_OF;
use crate::case::unit::Case;
use crate::sheet::titles::VALUE;
use crate::storage::file::File;
use crate::update::results::NewRow;
use crate::update::settings_edit::SettingsEdit;
use crate::update::table_edit::{PERIODS, TableEdit};
use crate::value::cell;
use crate::value::clock::Clock;

/// What changes in a case.
pub(super) struct Rewriter<'a> {
    pub(super) old: &'a [Case],
    pub(super) name_index: &'a NameIndex,
    /// The clock from the new start.
    pub(super) clock: Clock,
    pub(super) shift: i64,
    pub(super) rows: &'a [NewRow],
    /// Whether the ages stay as they are, and a setting says when they were read. One cell can
    /// stand for many parts and counters, which no rewriting could keep apart.
    pub(super) dates_ages: bool,
}

impl Rewriter<'_> {
    /// The components table, with every `age` counted to the new start.
    pub(super) fn components(&self, file: &File) -> Checked<File> {
        if self.shift == 0 || self.dates_ages {
            return Ok(file.clone());
        }
        // A part with no age was new at the old start, unless a record tells when it was fitted.
        let tells_age =
            |row: &&NewRow| row.offset <= 0 || row.part.of(self.old).is_renewed_by(row.event);
        let newly_dated: HashSet<_> = self
            .rows
            .iter()
            .filter(tells_age)
            .map(|row| row.part)
            .collect();
        let mut edit = TableEdit::new(file, &components::SCHEMA)?;
        let names = edit
            .column("unit")
            .into_iter()
            .zip(edit.column("component"));
        for ((row, written), ((_, unit), (_, name))) in edit.column("age").into_iter().zip(names) {
            let id = self.name_index.find(&unit, &name).ok_or(Reported)?;
            let part = id.of(self.old);
            if part.age.is_some() || (part.history.is_empty() && !newly_dated.contains(&id)) {
                edit.set(
                    row,
                    "age",
                    &self.duration_like(&written, part.age.unwrap_or(0) + self.shift as usize),
                );
            }
        }
        edit.finish()
    }

    pub(super) fn history(&self, file: &File) -> Checked<File> {
        let has_costs = self.rows.iter().any(|row| row.cost.is_some());
        let with_costs = has_costs.then(|| TableEdit::new(file, &history::SCHEMA_WITH_COST).ok());
        let mut edit = match with_costs.flatten() {
            Some(edit) => edit,
            None => TableEdit::new(file, &history::SCHEMA)?,
        };
        self.renumber(&mut edit, "step");
        let numbers = edit.number_format(VALUE);
        for row in self.rows {
            let offset = row.offset - self.shift;
            let number = self.clock.number(offset).to_string();
            let date = row.date.map(|date| date.to_string());
            let date = date.or_else(|| self.clock.date(offset).filter(|_| !edit.has("step")));
            let event = match row.event {
                Event::Inspected(_) => "inspected",
                Event::Failed => "failed",
                Event::Repaired { .. } => "repaired",
                _ => "replaced",
            };
            let mut cells = vec![
                ("component", row.part.of(self.old).name.as_str()),
                ("event", event),
            ];
            let needs_unit = self.old.len() > 1 || edit.has("unit");
            cells.extend(
                self.old[row.part.unit]
                    .name()
                    .filter(|_| needs_unit)
                    .map(|name| ("unit", name)),
            );
            cells.extend(
                (edit.has("step") || !self.clock.is_dated()).then_some(("step", number.as_str())),
            );
            cells.extend(date.as_deref().map(|date| ("date", date)));
            if let Event::Repaired { repair, .. } = row.event {
                cells.push(("repair", &row.part.of(self.old).repairs[repair].name));
            }
            let others = row
                .cells
                .iter()
                .filter(|(title, _)| title == "state" || edit.has(title));
            cells.extend(others.map(|(title, text)| (title.as_str(), text.as_str())));
            let value = row.level.map(|level| numbers.write(level));
            cells.extend(value.as_deref().map(|value| (VALUE, value)));
            let cost = row.cost.map(|cost| edit.money(history::COST, cost));
            cells.extend(cost.as_deref().map(|cost| (history::COST, cost)));
            edit.add_row(&cells);
        }
        edit.finish()
    }

    /// The calendar or the budgets, with the same periods as before.
    pub(super) fn periods(&self, file: &File) -> Checked<File> {
        let mut edit = TableEdit::new(file, &PERIODS)?;
        for column in ["step", "from", "to"] {
            self.renumber(&mut edit, column);
        }
        edit.finish()
    }

    /// In a dated case the start is always step 0, so step numbers fall as it moves on.
    fn renumber(&self, edit: &mut TableEdit<'_>, column: &str) {
        if !self.clock.is_dated() || self.shift == 0 {
            return;
        }
        for (row, written) in edit.column(column) {
            let ends = cell::range_ends(&written).map_or_else(|| vec![written.as_str()], Vec::from);
            if ends.iter().any(|end| cell::whole(end).is_ok()) {
                let moved = |end: &str| {
                    cell::whole(end)
                        .map_or_else(|_| end.to_owned(), |step| (step - self.shift).to_string())
                };
                edit.set(
                    row,
                    column,
                    &ends.into_iter().map(moved).collect::<Vec<_>>().join(".."),
                );
            }
        }
    }

    /// The header of a history that does not exist yet.
    pub(super) fn empty_history(&self) -> String {
        let unit = if self.old.len() > 1 { "unit," } else { "" };
        format!(
            "{unit}component,{},event,state\n",
            if self.clock.is_dated() {
                "date"
            } else {
                "step"
            }
        )
    }

    pub(super) fn settings(&self, file: &File) -> Checked<File> {
        let mut edit = SettingsEdit::new(file)?;
        if self.shift == 0 {
            return Ok(edit.finish());
        }
        edit.set(
            "start",
            &self
                .clock
                .date(0)
                .unwrap_or_else(|| self.clock.number(0).to_string()),
        );
        if self.dates_ages && edit.written(AS_OF).is_none() {
            let old_start = self.clock.date(-self.shift);
            let number = self.clock.number(-self.shift).to_string();
            edit.set(AS_OF, &old_start.unwrap_or(number));
        }
        if let Some(day) = self.clock.step_day()
            && (self.clock.needs_step_day() || edit.written("step_day").is_some())
        {
            edit.set("step_day", &day.to_string());
        }
        if self.shortens_horizon() {
            let written = edit
                .written("horizon")
                .unwrap_or_default()
                .trim_matches(['"', '\'']);
            let horizon =
                self.duration_like(written, self.old[0].unit().horizon() - self.shift as usize);
            edit.set("horizon", &horizon);
        }
        Ok(edit.finish())
    }

    pub(super) fn shortens_horizon(&self) -> bool {
        self.old[0].unit().settings().end == End::Stop
    }

    /// A number of steps, with a unit if the duration that it replaces had one.
    fn duration_like(&self, written: &str, steps: usize) -> String {
        match cell::duration_unit(written.trim()) {
            Some(_) => self.clock.duration(steps),
            None => steps.to_string(),
        }
    }
}
