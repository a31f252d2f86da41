//! What a workbook knows of a cell besides its text, and how that travels in a sheet's text.

use crate::base::diagnostic::{Diagnostics, Place, Reported};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellKind {
    /// Read as in a text file. Dates and booleans are too, since they are written in one way.
    Text,
    /// A true number, whose point is a decimal point whatever was typed into other cells.
    Number,
    /// A cell with no value, which is an error only if it is needed. Its text is its address, a
    /// space, and what it shows.
    Unusable(Fault),
}

/// Why a cell has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    /// Excel also stores a picture in a cell as an error.
    Error,
    NoResult,
    NoDate,
}

/// Unicode keeps these characters for a program's own use, so no text needs them.
const MARKS: [(char, CellKind); 4] = [
    ('\u{fdd0}', CellKind::Number),
    ('\u{fdd1}', CellKind::Unusable(Fault::Error)),
    ('\u{fdd2}', CellKind::Unusable(Fault::NoResult)),
    ('\u{fdd3}', CellKind::Unusable(Fault::NoDate)),
];

pub(crate) fn is_mark(character: char) -> bool {
    MARKS.iter().any(|&(mark, _)| mark == character)
}

impl CellKind {
    /// What goes before the cell's text.
    pub(crate) fn mark(self) -> Option<char> {
        let &(mark, _) = MARKS.iter().find(|&&(_, kind)| kind == self)?;
        Some(mark)
    }

    /// The kind of a `marked` cell, and its text.
    pub(crate) fn split(marked: &str) -> (Self, &str) {
        MARKS
            .iter()
            .find_map(|&(mark, kind)| Some((kind, marked.strip_prefix(mark)?)))
            .unwrap_or((Self::Text, marked))
    }

    pub(crate) fn fault(self) -> Option<Fault> {
        match self {
            Self::Unusable(fault) => Some(fault),
            Self::Text | Self::Number => None,
        }
    }
}

impl Fault {
    /// Refuses the unusable cell that has this `text`.
    pub(crate) fn report(
        self,
        text: &str,
        place: Place<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Reported {
        let (shown, message) = self.describe(text);
        diagnostics.error(place.value(shown), message)
    }

    /// What the unusable cell with this `text` shows, and what to say of it.
    pub(crate) fn describe(self, text: &str) -> (&str, String) {
        let (address, shown) = text.split_once(' ').unwrap_or((text, ""));
        let reason = match self {
            Self::Error => {
                "holds an error or a picture; mend its formula, type the value, or empty the cell"
            }
            Self::NoResult => {
                "has a formula with no stored result; open the workbook in a spreadsheet, \
                 recalculate and save it, or type the value"
            }
            Self::NoDate => {
                "is formatted as a date, but its number is not one; format it as a number, or \
                 type the date"
            }
        };
        (shown, format!("cell {address} {reason}"))
    }
}
