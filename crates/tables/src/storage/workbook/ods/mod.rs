//! OpenDocument spreadsheets: calamine's values, with what a survey of the file adds to them.

mod cell;
mod survey;

use std::io::Cursor;
use std::ops::ControlFlow;

use calamine::{Data, DataRef, Dimensions, Ods, Reader, Sheet};

use crate::storage::workbook::archive::damaged;
use crate::storage::workbook::grid::Position;
use crate::storage::workbook::ods::survey::Survey;
use crate::storage::workbook::value::Content;
use crate::value::day_numbers::DateSystem;

pub(super) struct OdsBook {
    reader: Ods<Cursor<Vec<u8>>>,
    survey: Survey,
}

impl OdsBook {
    pub(super) fn open(bytes: Vec<u8>) -> Result<Self, String> {
        let survey = Survey::of(&bytes)?;
        let reader = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
        Ok(Self { reader, survey })
    }

    pub(super) fn sheets(&self) -> &[Sheet] {
        self.reader.sheets_metadata()
    }

    pub(super) fn date_system(&self) -> DateSystem {
        self.survey.date_system
    }

    pub(super) fn merges(&self, sheet: &str) -> Vec<Dimensions> {
        let surveyed = self.survey.sheets.get(sheet);
        surveyed.map_or_else(Vec::new, |sheet| sheet.merges.clone())
    }

    pub(super) fn visit_cells<Reason>(
        &mut self,
        sheet: &str,
        mut visit: impl FnMut(Position, Content<'_>) -> ControlFlow<Reason>,
    ) -> Result<Option<Reason>, String> {
        let values = self.reader.worksheet_range(sheet).map_err(damaged)?;
        let Some(surveyed) = self.survey.sheets.get(sheet) else {
            return Err(damaged("a sheet lies within another"));
        };
        for row in 0..surveyed.rows {
            for column in 0..surveyed.columns {
                let position = (row, column);
                let value = values.get_value(position).map_or(DataRef::Empty, borrowed);
                let content = match surveyed.amendments.get(&position) {
                    Some(amended) => amended.clone(),
                    None => Content::of(&value, true),
                };
                if let ControlFlow::Break(reason) = visit(position, content) {
                    return Ok(Some(reason));
                }
            }
        }
        Ok(None)
    }
}

fn borrowed(value: &Data) -> DataRef<'_> {
    match value {
        Data::Empty => DataRef::Empty,
        Data::Int(number) => DataRef::Int(*number),
        Data::Float(number) => DataRef::Float(*number),
        Data::String(text) => DataRef::SharedString(text),
        Data::Bool(holds) => DataRef::Bool(*holds),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::DateTimeIso(text) => DataRef::DateTimeIso(text.clone()),
        Data::DurationIso(text) => DataRef::DurationIso(text.clone()),
        Data::Error(error) => DataRef::Error(error.clone()),
    }
}
