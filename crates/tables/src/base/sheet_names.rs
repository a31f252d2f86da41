//! What the name of a sheet means, and how messages show it.

use crate::base::spelling::folded;

const BEFORE_SHEET: &str = ", sheet \"";

/// The names of a case's sheets. Of each one's, the first is the usual one.
pub(crate) const COMPONENTS: &[&str] = &["components"];
pub(crate) const HISTORY: &[&str] = &["history"];
pub(crate) const SETTINGS: &[&str] = &["case", "settings"];
pub(crate) const CALENDAR: &[&str] = &["calendar"];
pub(crate) const GROUPS: &[&str] = &["groups"];
pub(crate) const BUDGETS: &[&str] = &["budgets"];
pub(crate) const FLEET: &[&str] = &["fleet"];
pub(crate) const REPAIRS: &[&str] = &["repairs"];
pub(crate) const PRACTICE: &[&str] = &["practice"];
pub(crate) const REDUNDANCY: &[&str] = &["redundancy"];

/// The sheets whose names no matrix and no other table can have.
pub(crate) const KNOWN: [&[&str]; 6] = [COMPONENTS, HISTORY, SETTINGS, CALENDAR, GROUPS, BUDGETS];

/// The form in which names are compared: `History.csv` is `history`.
pub(crate) fn key(sheet: &str) -> String {
    folded(without_ending(sheet))
}

pub(crate) fn without_ending(sheet: &str) -> &str {
    match sheet.trim().rsplit_once('.') {
        Some((stem, ending))
            if ["csv", "toml"]
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known)) =>
        {
            stem
        }
        _ => sheet.trim(),
    }
}

pub(crate) fn is_one_of(sheet: &str, names: &[&str]) -> bool {
    names.contains(&key(sheet).as_str())
}

/// Whether the sheet is meant for people only.
pub(crate) fn is_notes(sheet: &str) -> bool {
    is_one_of(sheet, &["notes", "readme", "read_me", "readme.md"])
}

/// The `wear` of `matrix wear`, `Matrices.wear.csv`, `matrix (wear)` or `wear matrix`.
pub(crate) fn marked_matrix(sheet: &str) -> Option<&str> {
    let sheet = without_ending(sheet);
    let name = match sheet.split_once(is_gap) {
        Some((first, name)) if is_matrix_word(first) => name,
        _ => {
            let (name, last) = sheet.trim_end_matches(')').rsplit_once(is_gap)?;
            is_matrix_word(last).then_some(name)?
        }
    };
    Some(name.trim_matches(is_gap)).filter(|name| !name.is_empty())
}

fn is_gap(character: char) -> bool {
    character.is_whitespace() || "._-–|>()".contains(character)
}

fn is_matrix_word(word: &str) -> bool {
    word.eq_ignore_ascii_case("matrix") || word.eq_ignore_ascii_case("matrices")
}

pub(crate) fn shown_sheet(workbook: &str, sheet: &str) -> String {
    format!("{workbook}{BEFORE_SHEET}{sheet}\"")
}

/// The sheet's own name, if `shown` is how messages show one.
pub(crate) fn sheet_of(shown: &str) -> Option<&str> {
    shown.rsplit_once(BEFORE_SHEET)?.1.strip_suffix('"')
}

pub(crate) fn is_settings_sheet(shown: &str) -> bool {
    sheet_of(shown).is_some_and(|sheet| is_one_of(sheet, SETTINGS))
}

/// Whether the sheet is one of a case's own tables.
pub(crate) fn is_known(sheet: &str) -> bool {
    KNOWN.iter().any(|names| is_one_of(sheet, names))
}
