//! A case's files, with rows added to the history and the start moved.

use opportune_model::{End, Event};

use super::results::NewRow;
use crate::case::Case;
use crate::cell;
use crate::clock::Clock;
use crate::diagnostic::Checked;
use crate::edit::{SettingsEdit, TableEdit};
use crate::history::renews;
use crate::source::File;

/// What changes in a case.
pub(super) struct Move<'a> {
    pub(super) old: &'a Case,
    /// The clock from the new start.
    pub(super) clock: Clock,
    pub(super) shift: i64,
    pub(super) rows: &'a [NewRow],
}

impl Move<'_> {
    /// The components table, with every `age` counted to the new start.
    pub(super) fn components(&self, file: &File) -> Checked<File> {
        let parts = self.old.unit().parts();
        // A part with no age was new at the old start, unless a record tells when it was fitted.
        let mut is_dated_by_history: Vec<_> = parts.iter().map(|part| !part.history.is_empty()).collect();
        for row in self.rows {
            is_dated_by_history[row.part] |= row.offset <= 0 || renews(row.event, &parts[row.part]);
        }
        let mut edit = TableEdit::new(file)?;
        for (((row, written), part), is_dated) in edit.column("age").into_iter().zip(parts).zip(is_dated_by_history) {
            if self.shift > 0 && (part.age.is_some() || !is_dated) {
                edit.set(row, "age", &self.duration_like(&written, part.age.unwrap_or(0) + self.shift as usize));
            }
        }
        edit.finish()
    }

    pub(super) fn history(&self, file: &File) -> Checked<File> {
        let mut edit = TableEdit::new(file)?;
        if self.clock.is_dated() && self.shift > 0 {
            // The start is always step 0 here, so the past moves further back.
            for (row, written) in edit.column("step") {
                if let Ok(number) = cell::whole(&written) {
                    edit.set(row, "step", &(number - self.shift).to_string());
                }
            }
        }
        for row in self.rows {
            let offset = row.offset - self.shift;
            let number = self.clock.number(offset).to_string();
            let date = row.date.map(|date| date.to_string());
            let date = date.or_else(|| self.clock.date(offset).filter(|_| !edit.has("step")));
            let event = match row.event {
                Event::Inspected(_) => "inspected",
                Event::Failed => "failed",
                _ => "replaced",
            };
            let mut cells = vec![("component", self.old.unit().parts()[row.part].name.as_str()), ("event", event)];
            cells.extend((edit.has("step") || !self.clock.is_dated()).then_some(("step", number.as_str())));
            cells.extend(date.as_deref().map(|date| ("date", date)));
            let others = row.cells.iter().filter(|(title, _)| title == "state" || edit.has(title));
            cells.extend(others.map(|(title, text)| (title.as_str(), text.as_str())));
            edit.add_row(&cells);
        }
        edit.finish()
    }

    /// The header of a history that does not exist yet.
    pub(super) fn empty_history(&self) -> String {
        format!("component,{},event,state\n", if self.clock.is_dated() { "date" } else { "step" })
    }

    pub(super) fn settings(&self, file: &File) -> Checked<File> {
        let mut edit = SettingsEdit::new(file)?;
        if self.shift == 0 {
            return Ok(edit.finish());
        }
        edit.set("start", &self.clock.date(0).unwrap_or_else(|| self.clock.number(0).to_string()));
        if let Some(day) = self.clock.step_day()
            && (self.clock.needs_step_day() || edit.written("step_day").is_some())
        {
            edit.set("step_day", &day.to_string());
        }
        if self.shortens_horizon() {
            let written = edit.written("horizon").unwrap_or_default().trim_matches(['"', '\'']);
            let horizon = self.duration_like(written, self.old.unit().horizon() - self.shift as usize);
            edit.set("horizon", &horizon);
        }
        Ok(edit.finish())
    }

    pub(super) fn shortens_horizon(&self) -> bool {
        self.old.unit().settings().end == End::Stop
    }

    /// A number of steps, with a unit if the duration that it replaces had one.
    fn duration_like(&self, written: &str, steps: usize) -> String {
        match cell::duration(written.trim()) {
            Ok((_, Some(_))) => self.clock.duration(steps),
            _ => steps.to_string(),
        }
    }
}
