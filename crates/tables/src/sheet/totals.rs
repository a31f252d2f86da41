//! Rows of sums, which spreadsheets have below their tables.

use crate::base::diagnostic::Diagnostics;
use crate::base::spelling::compact;
use crate::sheet::reader::{Line, Sheet};
use crate::sheet::titles::split_unit;

/// Whether this labels a row or column of sums.
pub(crate) fn is_total(text: &str) -> bool {
    const WORDS: &str = "total totals sum sums subtotal grandtotal totalcost rowsum rowtotal \
                         summe gesamt summa totalt totaal totale somme suma σ";
    text.len() < 30 && !text.is_empty() && !text.starts_with(|c: char| c.is_ascii_digit()) && {
        let word = compact(split_unit(text).0);
        WORDS.split(' ').any(|known| known == word)
    }
}

/// Whether `line` holds sums. A real row has something in one of the columns `telling`, whatever
/// its name.
pub(crate) fn is_totals_row(line: Line<'_>, telling: &[usize]) -> bool {
    let (at, label) = line.first_filled();
    !telling.is_empty()
        && telling
            .iter()
            .all(|&index| index == at || line.cell(index).is_empty())
        && is_total(label)
}

pub(crate) fn note_totals_row(sheet: &Sheet, line: Line<'_>, diagnostics: &mut Diagnostics) {
    let place = sheet.place().row(line.number).value(line.first_filled().1);
    diagnostics.note(place, "this row was taken for a row of totals, and skipped");
}
