//! The history's column `value`: the wear that inspections measured.
//!
//! A table may also have a `value` of its own, such as a cost. So only an inspection with no state
//! must have a sound one. The others count if the whole column reads as wear.

use opportune_deterioration::State;
use opportune_model::{Event, Part};

use crate::base::diagnostic::{Diagnostics, Place};
use crate::base::message::Message;
use crate::base::text::{quoted, rounded};
use crate::sheet::table::{Row, Table};
use crate::sheet::titles::VALUE;
use crate::value::cell;
use crate::value::numbers::NumberFormat;
use crate::value::parsed::{ParseError, Parsed, wrong};

/// A level of wear, and the state that it lies in.
pub(super) struct Measured {
    pub(super) level: f64,
    pub(super) state: State,
}

pub(super) struct ValueColumn<'a> {
    numbers: NumberFormat,
    /// Why none of its values is on the scale of the laws.
    unit_conflict: Option<String>,
    /// The first value that cannot be the wear of its row, and why.
    misfit: Option<(Place<'a>, Message)>,
}

impl<'a> ValueColumn<'a> {
    /// `wear_unit` is the one that the header of the components table gives.
    pub(super) fn of(table: &Table, wear_unit: Option<&str>) -> Self {
        let unit_conflict = match (table.wear_unit(VALUE), wear_unit) {
            (Some(own), Some(other)) if own != other => Some(format!(
                "this is in {}, but the components table has wear in {}; give all wear in one unit",
                quoted(&own),
                quoted(other)
            )),
            _ => None,
        };
        Self {
            numbers: table.number_format(VALUE),
            unit_conflict,
            misfit: None,
        }
    }

    pub(super) fn measured(&self, text: &str, part: &Part) -> Parsed<Measured> {
        let Some(wear) = part.law.continuous_wear() else {
            return wrong(
                "only a gamma or normal part has a measured value; give the state that the \
                 inspection found",
            );
        };
        if let Some(conflict) = &self.unit_conflict {
            return wrong(conflict.clone());
        }
        let level = cell::number(&self.numbers.plain(text)?)?;
        if level < 0.0 {
            return wrong(format!(
                "wear cannot be negative; write it from 0 (new) to the part's failure_level, {}",
                rounded(wear.process().failure_level)
            ));
        }
        let state = wear.state_at(level);
        Ok(Measured { level, state })
    }

    /// The wear in a `row` that tells its `event` without it, if the two agree.
    pub(super) fn beside(&mut self, row: Row<'a>, event: Event, part: &Part) -> Option<f64> {
        let text = Some(row.text(VALUE)).filter(|text| !text.is_empty())?;
        match self.agreeing(text, event, part) {
            Ok(level) => Some(level),
            Err(ParseError::Invalid(reason)) => {
                self.misfit.get_or_insert((row.place(VALUE), reason));
                None
            }
            Err(ParseError::AlreadyReported) => None,
        }
    }

    fn agreeing(&self, text: &str, event: Event, part: &Part) -> Parsed<f64> {
        let Event::Inspected(written) = event else {
            return wrong(
                "only an inspection has a measured value; give it a row of its own, or rename a \
                 column that holds something else",
            );
        };
        if part.law.continuous_wear().is_none() {
            return wrong(
                "only a gamma or normal part has a measured value; empty the cell, or rename a \
                 column that holds something else",
            );
        }
        let Measured { level, state } = self.measured(text, part)?;
        if state != written && part.result_labels() == part.state_labels {
            return wrong(format!(
                "this wear is in state {}, but the row says state {}; correct one of them, or \
                 empty it",
                state.number(),
                written.number()
            ));
        }
        Ok(level)
    }

    /// Whether the whole column reads as wear. If not, a note says why.
    pub(super) fn finish(self, diagnostics: &mut Diagnostics) -> bool {
        let Some((place, reason)) = self.misfit else {
            return true;
        };
        let outcome = ". Until then, values count only for inspections that have no state";
        diagnostics.note(place, reason.text(outcome));
        false
    }
}
