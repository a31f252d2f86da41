//! The three kinds of record, each read by one call.

use std::path::Path;

use opportune_deterioration::fit::{Life, LifeEnd, LifeRecord, Measurement, Rating};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::base::limits::MOST_ROWS;
use crate::records::contents::Records;
use crate::records::lifetimes::columns::LifetimeColumns;
use crate::records::lifetimes::rows;
use crate::records::record_file::RecordFile;
use crate::records::scale::{self, Scale};
use crate::records::series::{self, SeriesColumns};
use crate::value::reading::Reading;

/// Reads a table of lifetimes, with counts and any kind of censoring.
///
/// # Errors
/// Every problem in it.
pub fn read_life_records(
    path: &Path,
    reading: &Reading,
    columns: &LifetimeColumns,
) -> Result<Records<LifeRecord>, Diagnostics> {
    read(path, reading, |source, diagnostics| {
        rows::read(source, columns, diagnostics)
    })
}

/// Like [`read_life_records`], with one item for each part.
///
/// # Errors
/// Every problem in the table; or that it has what a [`Life`] cannot hold.
pub fn read_lifetimes(
    path: &Path,
    reading: &Reading,
    columns: &LifetimeColumns,
) -> Result<Records<Life>, Diagnostics> {
    read(path, reading, |source, diagnostics| {
        let records = rows::read(source, columns, diagnostics)?;
        let lives = plain_lives(&records.items).ok_or_else(|| {
            let message = "the table has failures between two times, or too many parts to list; \
                           use read_life_records";
            diagnostics.error(source.place(), message)
        })?;
        Ok(Records {
            columns: records.columns,
            ..Records::new(lives, records.is_dated)
        })
    })
}

fn plain_lives(records: &[LifeRecord]) -> Option<Vec<Life>> {
    let mut lives = Vec::new();
    for record in records {
        let (LifeEnd::Failed(age) | LifeEnd::Working(age)) = record.end else {
            return None;
        };
        if lives.len() + record.count > 10 * MOST_ROWS {
            return None;
        }
        let life = Life {
            entry: record.entry,
            age,
            failed: record.has_failed(),
        };
        lives.extend(std::iter::repeat_n(life, record.count));
    }
    Some(lives)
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

fn read<T>(
    path: &Path,
    reading: &Reading,
    parse: impl FnOnce(&RecordFile, &mut Diagnostics) -> Checked<Records<T>>,
) -> Result<Records<T>, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let records = RecordFile::open(path, reading, &mut diagnostics)
        .and_then(|source| parse(&source, &mut diagnostics));
    diagnostics
        .finish(records)
        .map(|(records, notes)| Records { notes, ..records })
}
