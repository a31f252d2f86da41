//! Bringing a case up to date with new results.
//!
//! The case's files are rewritten in memory and then read like any others. Recording writes those
//! same bytes, so a recorded case cannot plan differently.

mod beside;
mod previous;
mod recording;
mod results;
mod rewrite;
mod start;

use std::path::{Path, PathBuf};

use opportune_model::{Event, Record};

pub use previous::PreviousPlan;
pub use recording::Recording;

use crate::case::{Case, Files, Purpose};
use crate::cell;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics, Place, Reported, borrowed};
use crate::fleet::{self, Fleet};
use crate::folder::{HISTORY, SETTINGS};
use crate::history::{Entry, SCHEMA};
use crate::roster::{PartId, Roster};
use crate::setting_text::Overrides;
use crate::source::{File, Source};
use crate::table::Table;
use crate::timing::Timing;
use results::NewRow;
use rewrite::Move;

/// A case with results added to its history and its start moved, and the plan that it had before.
pub struct Update<'a> {
    origin: Origin<'a>,
    news: News,
    files: Files,
    fleet: Fleet,
    notes: Vec<Diagnostic>,
    /// Errors that stand only in the way of recording.
    unrecordable: Diagnostics,
}

/// The case as it is on disk.
struct Origin<'a> {
    path: &'a Path,
    overrides: &'a Overrides,
    source: Source<'a>,
    files: Files,
    /// The notes from opening the files.
    opening: Diagnostics,
    roster: Roster,
    fleet: Fleet,
}

/// What the results and the previous plan say.
struct News {
    shift: i64,
    rows: Vec<NewRow>,
    /// By unit, as are the previous plans.
    results: Vec<Vec<(usize, Record)>>,
    previous: Vec<PreviousPlan>,
}

impl<'a> Update<'a> {
    /// Reads the case at `path`, its `previous` plan and the `results`. The start moves to `at`, a
    /// step or a date as the user wrote it, or else to the latest result.
    ///
    /// # Errors
    /// Every problem in the case or, if it has none, in the rest.
    pub fn read(
        path: &'a Path,
        overrides: &'a Overrides,
        previous: &Path,
        results: &Path,
        at: Option<&str>,
    ) -> Result<Self, Diagnostics> {
        let origin = Origin::read(path, overrides)?;
        let (mut diagnostics, mut unrecordable) = (Diagnostics::default(), Diagnostics::default());
        let news = News::read(
            &origin,
            previous,
            results,
            at.map(str::trim),
            &mut diagnostics,
            &mut unrecordable,
        );
        let (news, notes) = diagnostics.finish(news)?;
        let (files, mut fleet) = origin.updated(&news)?;
        fleet.add_reading(&[], [previous, results]);
        Ok(Self {
            origin,
            news,
            files,
            fleet,
            notes,
            unrecordable,
        })
    }

    /// Adds replacements to the history, each as the positions of a unit and of its part, and how
    /// many steps ago. Committed work stays.
    ///
    /// # Errors
    /// If one is further back than a history can reach.
    ///
    /// # Panics
    /// If the fleet has no such part.
    pub fn add_replacements(
        &mut self,
        done: impl IntoIterator<Item = (usize, usize, usize)>,
    ) -> Result<(), Diagnostics> {
        let (shift, known) = (self.news.shift, self.news.rows.len());
        self.news
            .rows
            .extend(done.into_iter().map(|(unit, part, steps_ago)| NewRow {
                part: PartId { unit, part },
                offset: shift - steps_ago as i64,
                date: None,
                event: Event::Replaced,
                cells: Vec::new(),
            }));
        if self.news.rows.len() > known {
            let (files, mut fleet) = self.origin.updated(&self.news)?;
            fleet.inherit(&self.fleet);
            (self.files, self.fleet) = (files, fleet);
        }
        Ok(())
    }

    /// The fleet from its new start.
    pub fn fleet(&self) -> &Fleet {
        &self.fleet
    }

    /// The same, to [`commit`](Fleet::commit) work.
    pub fn fleet_mut(&mut self) -> &mut Fleet {
        &mut self.fleet
    }

    /// The steps by which the start has moved.
    pub fn moved_by(&self) -> usize {
        self.news.shift as usize
    }

    /// The plan that the `unit` at this position was following.
    ///
    /// # Panics
    /// If the fleet has no such unit.
    pub fn previous(&self, unit: usize) -> &PreviousPlan {
        &self.news.previous[unit]
    }

    /// The results of the `unit` at this position in order of time, each with the position of its part.
    ///
    /// # Panics
    /// If the fleet has no such unit.
    pub fn results(&self, unit: usize) -> &[(usize, Record)] {
        &self.news.results[unit]
    }

    /// The notes from reading the results and the previous plan. The fleet has its own.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The files on disk that were read.
    pub fn inputs(&self) -> &[PathBuf] {
        self.fleet.inputs()
    }
}

impl<'a> Origin<'a> {
    fn read(path: &'a Path, overrides: &'a Overrides) -> Result<Self, Diagnostics> {
        let mut opening = Diagnostics::default();
        let (source, files) = Files::at(path, Purpose::Plan, &mut opening);
        let fleet = fleet::read(files.clone(), source.clone(), overrides, opening.clone())?;
        let files = files
            .map_err(|Reported| opening.clone())?
            .read_as(fleet.cases()[0].reading);
        Ok(Self {
            path,
            overrides,
            source,
            files,
            opening,
            roster: Roster::of_cases(fleet.cases()),
            fleet,
        })
    }

    fn updated(&self, news: &News) -> Result<(Files, Fleet), Diagnostics> {
        let clock = self
            .fleet
            .clock()
            .moved(news.shift)
            .expect("the new start was checked");
        let change = Move {
            old: self.fleet.cases(),
            roster: &self.roster,
            clock,
            shift: news.shift,
            rows: &news.rows,
        };
        let files = self
            .rewritten(&change)
            .expect("these files have been read before");
        let mut overrides = self.overrides.clone();
        if news.shift > 0 {
            // The rewritten settings have taken these in.
            (overrides.start, overrides.step_day) = (None, None);
            overrides.horizon.take_if(|_| change.shortens_horizon());
        }
        let mut fleet = fleet::read(
            Ok(files.clone()),
            self.source.clone(),
            &overrides,
            self.opening.clone(),
        )?;
        fleet.moved_by = news.shift as usize;
        Ok((files, fleet))
    }

    fn rewritten(&self, change: &Move<'_>) -> Checked<Files> {
        let &File {
            is_sheet, reading, ..
        } = borrowed(&self.files.components)?;
        let or_new = |file, is_needed: bool, name, text: String| {
            let new = || {
                is_needed.then(|| File {
                    name: self.source.shown(name),
                    bytes: text.into(),
                    is_sheet,
                    reading,
                })
            };
            opened(file).cloned().or_else(new)
        };
        let history = or_new(
            &self.files.history,
            !change.rows.is_empty(),
            HISTORY,
            change.empty_history(),
        );
        let settings = or_new(
            &self.files.settings,
            change.shift > 0,
            SETTINGS,
            String::new(),
        );
        let renumbered = |file| {
            opened(file)
                .map(|file| change.periods(file).map(Ok))
                .transpose()
        };
        Ok(Files {
            calendar: renumbered(&self.files.calendar)?,
            budgets: renumbered(&self.files.budgets)?,
            groups: self.files.groups.clone(),
            components: Ok(change.components(borrowed(&self.files.components)?)?),
            history: history
                .map(|file| change.history(&file))
                .transpose()?
                .map(Ok),
            settings: settings
                .map(|file| change.settings(&file))
                .transpose()?
                .map(Ok),
        })
    }
}

fn opened(file: &Option<Checked<File>>) -> Option<&File> {
    file.as_ref()?.as_ref().ok()
}

impl News {
    fn read(
        origin: &Origin<'_>,
        previous: &Path,
        results: &Path,
        at: Option<&str>,
        diagnostics: &mut Diagnostics,
        unrecordable: &mut Diagnostics,
    ) -> Checked<Self> {
        let (cases, roster) = (origin.fleet.cases(), &origin.roster);
        // The units share their steps.
        let case = &cases[0];
        let table = File::open_preferring(results, &["results"], diagnostics).and_then(|file| {
            Table::read(
                &file.read_as(origin.fleet.cases()[0].reading),
                &SCHEMA,
                diagnostics,
            )
        });
        let entries =
            borrowed(&table).and_then(|table| results::entries(table, cases, roster, diagnostics));
        let shift = match (&table, &entries) {
            // Rows in error may have held the latest result.
            (Ok(table), Ok(entries)) if at.is_some() || diagnostics.error_count() == 0 => {
                start::shift(case, at, entries, table.place(), diagnostics)
            }
            _ => Err(Reported),
        };
        let previous = File::open_preferring(previous, &["previous", "plan"], diagnostics)
            .and_then(|file| {
                previous::read_previous(&file, cases, roster, shift.unwrap_or(0), diagnostics)
            });
        let mut entries = entries?;
        let rows = results::new_rows(
            &entries,
            opened(&origin.files.history),
            cases,
            roster,
            diagnostics,
        )?;
        let shift = shift?;
        if case.clock().is_dated() && shift > 0 {
            require_dates(case, borrowed(&table)?, &entries, at, unrecordable);
        }
        entries.sort_by_key(|entry| (entry.when.offset, entry.when.date));
        let mut results = vec![Vec::new(); cases.len()];
        for Entry {
            part: id,
            when,
            event,
            ..
        } in entries
        {
            results[id.unit].push((
                id.part,
                Record {
                    steps_ago: shift.abs_diff(when.offset) as usize,
                    event,
                },
            ));
        }
        Ok(Self {
            shift,
            rows,
            results,
            previous: previous?,
        })
    }
}

/// A second run would read step numbers from the moved start, and record everything again.
fn require_dates(
    case: &Case,
    table: &Table,
    entries: &[Entry<'_>],
    at: Option<&str>,
    errors: &mut Diagnostics,
) {
    let timing = Timing::of(table, case.clock());
    let rows = entries
        .iter()
        .filter(|entry| timing.moves_with_start(entry.when));
    let flag = at.and_then(|text| {
        Some((
            Place::default().column("--at").value(text),
            cell::whole(text).ok()?,
        ))
    });
    for (place, offset) in rows
        .map(|entry| (entry.when.place(entry.row), entry.when.offset))
        .chain(flag)
    {
        let date = case.clock().label(offset);
        errors.error(
            place,
            format!(
                "this number counts from the start, which --record moves; write the date, {date}"
            ),
        );
    }
}
