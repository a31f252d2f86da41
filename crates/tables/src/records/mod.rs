//! Users' own records of lifetimes, measurements and ratings, read for a fit.

mod lifetimes;
mod scale;
mod series;
mod units;
mod wide;

use std::path::Path;

use opportune_deterioration::fit::{Life, Measurement, Rating};

pub use lifetimes::LifetimeColumns;
pub use scale::{Bands, Scale};
pub use series::SeriesColumns;
pub use units::{RecordUnit, StepSize};

use crate::Reading;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics, Place};
use crate::loose::LooseTable;
use crate::source::File;
use crate::spelling::{did_you_mean, suggest};
use crate::text::{quoted, shortened};

/// The most titles or values that a message lists.
const MOST_LISTED: usize = 15;

/// What a table of records holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Records<T> {
    /// One for each life or reading.
    pub items: Vec<T>,
    /// Whether the times are dates or calendar years. They are then counted in years.
    pub is_dated: bool,
    /// The names of the states, best first, if these are ratings.
    pub labels: Vec<String>,
    /// What was ignored or assumed.
    pub notes: Vec<Diagnostic>,
}

/// Reads a table with one row for each part's life.
///
/// # Errors
/// Every problem in it.
pub fn read_lifetimes(
    path: &Path,
    reading: &Reading,
    columns: &LifetimeColumns,
) -> Result<Records<Life>, Diagnostics> {
    read(path, reading, |source, diagnostics| {
        Ok(Records::new(
            lifetimes::read(source, columns, diagnostics)?,
            false,
        ))
    })
}

/// Reads repeated measurements of wear.
///
/// # Errors
/// Every problem in them.
pub fn read_measurements(
    path: &Path,
    reading: &Reading,
    columns: &SeriesColumns,
) -> Result<Records<Measurement>, Diagnostics> {
    read(path, reading, |source, diagnostics| {
        let series = series::read(
            source,
            columns,
            |text| series::number(source, text),
            diagnostics,
        )?;
        let measurement = |entry: &series::Entry<f64>| Measurement {
            asset: entry.asset,
            time: entry.time,
            value: entry.value,
        };
        Ok(Records::new(
            series.entries.iter().map(measurement).collect(),
            series.is_dated,
        ))
    })
}

/// Reads repeated ratings, and turns them into states.
///
/// # Errors
/// Every problem in them.
pub fn read_ratings(
    path: &Path,
    reading: &Reading,
    columns: &SeriesColumns,
    scale: &Scale,
) -> Result<Records<Rating>, Diagnostics> {
    read(path, reading, |source, diagnostics| {
        scale::read(source, columns, scale, diagnostics)
    })
}

impl<T> Records<T> {
    fn new(items: Vec<T>, is_dated: bool) -> Self {
        Self {
            items,
            is_dated,
            labels: Vec::new(),
            notes: Vec::new(),
        }
    }
}

fn read<T>(
    path: &Path,
    reading: &Reading,
    parse: impl FnOnce(&Source, &mut Diagnostics) -> Checked<Records<T>>,
) -> Result<Records<T>, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let records = File::open(path, &mut diagnostics).and_then(|file| {
        let source = Source {
            table: LooseTable::read(&file, reading, &mut diagnostics)?,
            name: file.name,
        };
        parse(&source, &mut diagnostics)
    });
    diagnostics
        .finish(records)
        .map(|(records, notes)| Records { notes, ..records })
}

struct Source {
    name: String,
    table: LooseTable,
}

impl Source {
    fn place(&self) -> Place<'_> {
        Place::file(&self.name)
    }

    fn titles(&self) -> impl Iterator<Item = &str> {
        self.table
            .header()
            .iter()
            .map(String::as_str)
            .filter(|title| !title.is_empty())
    }

    /// The column that `flag` names.
    fn column(&self, name: &str, flag: &str, diagnostics: &mut Diagnostics) -> Checked<usize> {
        self.table.find(name).ok_or_else(|| {
            let message = match suggest(name, self.titles()) {
                _ if self
                    .titles()
                    .filter(|title| title.eq_ignore_ascii_case(name))
                    .count()
                    > 1 =>
                {
                    format!(
                        "several columns are called {}; give each its own title",
                        quoted(name)
                    )
                }
                Some(close) => {
                    format!(
                        "there is no column {}; {} Name it with {flag}",
                        quoted(name),
                        did_you_mean(close)
                    )
                }
                None => {
                    format!(
                        "there is no column {}; with {flag}, name one of {}",
                        quoted(name),
                        listed(self.titles())
                    )
                }
            };
            diagnostics.error(self.place(), message)
        })
    }

    /// Refuses one column in two roles.
    fn distinct(&self, columns: &[usize], diagnostics: &mut Diagnostics) -> Checked<()> {
        match (1..columns.len()).find(|&index| columns[..index].contains(&columns[index])) {
            Some(index) => {
                let place = self.place().column(&self.table.header()[columns[index]]);
                Err(diagnostics.error(
                    place,
                    "this column is named for two purposes; give each flag its own",
                ))
            }
            None => Ok(()),
        }
    }
}

fn listed<'a>(mut items: impl Iterator<Item = &'a str>) -> String {
    let shown = Vec::from_iter(items.by_ref().take(MOST_LISTED).map(shortened)).join(", ");
    if items.next().is_some() {
        format!("{shown}, …")
    } else {
        shown
    }
}
