//! The three kinds of record, each read by one call.

use std::path::Path;

use opportune_deterioration::fit::{Life, Measurement, Rating};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::records::contents::Records;
use crate::records::lifetimes::{self, LifetimeColumns};
use crate::records::record_file::RecordFile;
use crate::records::scale::{self, Scale};
use crate::records::series::{self, SeriesColumns};
use crate::sheet::free_form::FreeFormTable;
use crate::storage::table_file::open_table;
use crate::value::reading::Reading;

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

fn read<T>(
    path: &Path,
    reading: &Reading,
    parse: impl FnOnce(&RecordFile, &mut Diagnostics) -> Checked<Records<T>>,
) -> Result<Records<T>, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let records = open_table(path, &[], &mut diagnostics).and_then(|file| {
        let source = RecordFile {
            table: FreeFormTable::read(&file, reading, &mut diagnostics)?,
            name: file.name,
        };
        parse(&source, &mut diagnostics)
    });
    diagnostics
        .finish(records)
        .map(|(records, notes)| Records { notes, ..records })
}
