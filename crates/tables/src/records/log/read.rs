//! A log's tables, put together and cut to the time that the records cover.

use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::message::Message;
use crate::base::text::counted;
use crate::records::log::columns::{LogColumns, TableKind};
use crate::records::log::contents::{EventLog, GivenCosts, Renewal, label};
use crate::records::log::costs::read_costs;
use crate::records::log::events::{Events, merged, time};
use crate::records::log::options::LogOptions;
use crate::records::record_file::RecordFile;
use crate::value::currency::may_be_one_currency;
use crate::value::reading::Reading;

/// A last date is doubted if the one before it is this many days earlier, and by over half the log.
const LONGEST_SILENCE: i64 = 366;

/// Reads a log, with its tables of failures and of costs.
///
/// # Errors
/// Every problem in them.
#[doc(hidden)]
pub fn read_log(
    path: &Path,
    reading: &Reading,
    options: &LogOptions,
) -> Result<EventLog, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let log = assemble(path, reading, options, &mut diagnostics);
    let (log, notes) = diagnostics.finish(log)?;
    Ok(EventLog { notes, ..log })
}

fn assemble(
    path: &Path,
    reading: &Reading,
    options: &LogOptions,
    diagnostics: &mut Diagnostics,
) -> Checked<EventLog> {
    let source = RecordFile::open(path, reading, diagnostics)?;
    let columns = LogColumns::find(&source, TableKind::Log, options, diagnostics)?;
    let is_dated = columns.is_dated;
    let [since, until] =
        [("since", &options.since), ("until", &options.until)].map(|(name, text)| {
            let moment = text.as_ref().map(|text| {
                let place = Place::option(name).value(text);
                time(&source.table, text.trim(), is_dated)
                    .map_err(|own| own.report(place, diagnostics))
            });
            moment.transpose()
        });
    let mut events = Events::new(options);
    events.add_table(&source, TableKind::Log, &columns, diagnostics)?;
    if let Some(path) = &options.failures {
        add_failures(path, reading, options, &columns, &mut events, diagnostics)?;
    }
    let (since, given_until) = (since?, until?);
    // Both tables may give the cost of one job.
    let mut renewals = merged(std::mem::take(&mut events.renewals), f64::max);
    let until = given_until.or(events.last_time).unwrap_or_default();
    match given_until {
        Some(_) => cut_at(until, &mut renewals, diagnostics),
        None if is_dated => doubt_last_date(&source, until, &renewals, diagnostics),
        None => {}
    }
    if renewals.is_empty() {
        let message = "the log has no failure or replacement up to the end of its records";
        return Err(diagnostics.error(source.place(), message));
    }
    if since.is_some_and(|since| since >= until) {
        let end = label(until, is_dated);
        let message = format!("this must be before the end of the records, {end}");
        return Err(diagnostics.error(Place::option("since"), message));
    }
    let costs = given_costs(reading, options, &mut events, diagnostics)?;
    Ok(EventLog {
        units: events.units.list,
        parts: events.parts.list,
        groups: events.groups.list,
        renewals,
        is_dated,
        since,
        until,
        costs,
        currency: events.currency.map(str::to_uppercase),
        tables: events.tables,
        notes: Vec::new(),
    })
}

/// The table of failures must have units, and dates or steps, as the `log` has.
fn add_failures(
    path: &Path,
    reading: &Reading,
    options: &LogOptions,
    log: &LogColumns,
    events: &mut Events<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<()> {
    let source = RecordFile::open(path, reading, diagnostics)?;
    let columns = LogColumns::find(&source, TableKind::Failures, options, diagnostics)?;
    let message = if columns.unit.is_some() != log.unit.is_some() {
        "only one of the two tables says which unit a row is for; add that column to the other"
    } else if columns.is_dated != log.is_dated {
        "one table has dates and the other step numbers; use the same in both"
    } else {
        return events.add_table(&source, TableKind::Failures, &columns, diagnostics);
    };
    Err(diagnostics.error(source.place(), message))
}

fn cut_at(until: i64, renewals: &mut Vec<Renewal>, diagnostics: &mut Diagnostics) {
    let all = renewals.len();
    renewals.retain(|renewal| renewal.time <= until);
    if renewals.len() < all {
        let later = counted(all - renewals.len(), "later event");
        diagnostics.note(Place::option("until"), format!("this leaves out {later}"));
    }
}

/// One mistyped year would have every part work until then.
fn doubt_last_date(
    source: &RecordFile,
    last: i64,
    renewals: &[Renewal],
    diagnostics: &mut Diagnostics,
) {
    let earlier = renewals
        .iter()
        .map(|own| own.time)
        .filter(|&own| own < last);
    let (Some(first), Some(previous)) = (earlier.clone().min(), earlier.max()) else {
        return;
    };
    if last - previous > LONGEST_SILENCE.max(previous - first) {
        let message = format!(
            "the last date, {}, is long after the renewal before it, {}. Every part was taken to \
             work until then; if the records end earlier, give ",
            label(last, true),
            label(previous, true)
        );
        diagnostics.note(source.place(), Message::new(message).option("until"));
    }
}

fn given_costs(
    reading: &Reading,
    options: &LogOptions,
    events: &mut Events<'_>,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<GivenCosts>> {
    let Some(path) = &options.costs else {
        return Ok(vec![GivenCosts::default(); events.parts.list.len()]);
    };
    let table = read_costs(path, reading, &events.parts, diagnostics)?;
    if let (Some(own), Some(other)) = (events.currency, table.currency)
        && !may_be_one_currency(own, other)
    {
        let message = format!("these are in {other} and the log's in {own}; use one currency");
        return Err(diagnostics.error(Place::option("costs"), message));
    }
    events.currency = events.currency.or(table.currency);
    Ok(table.costs)
}
