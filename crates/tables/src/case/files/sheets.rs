//! Which sheets of a workbook are a case's files, and which must not be passed over in silence.

use std::collections::HashSet;

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::sheet_names::{
    BUDGETS, CALENDAR, COMPONENTS, FLEET, GROUPS, HISTORY, KNOWN, PRACTICE, REDUNDANCY, REPAIRS,
    SETTINGS, is_known, is_notes, is_one_of, key, without_ending,
};
use crate::base::spelling::{did_you_mean, misspelling_of};
use crate::base::text::{alternatives, quoted};
use crate::case::files::case_files::CaseFiles;
use crate::case::files::settings_sheet::settings_file;
use crate::case::purpose::Purpose;
use crate::storage::file::File;
use crate::storage::source::Source;
use crate::storage::workbook::book::Book;
use crate::storage::workbook::grid::{Grid, HEADROOM};
use crate::storage::workbook::matrix_sheets::MatrixSheets;

/// The files of the case in `book`. Its other sheets become the matrices of `source`, but a lone
/// sheet is a single table, and has none.
pub(super) fn read_case_sheets(
    mut book: Book,
    source: &mut Source<'_>,
    purpose: Purpose,
    diagnostics: &mut Diagnostics,
) -> Checked<CaseFiles> {
    let tables = book.tables();
    let sheet = match (find(&book, COMPONENTS, diagnostics), tables.as_slice()) {
        (Some(sheet), _) => sheet?,
        (None, [only]) => only.clone(),
        (None, _) => return Err(no_components(&book, diagnostics)),
    };
    let grid = book.grid(&sheet, diagnostics);
    let mut named = grid.as_ref().map(named_matrices).ok();
    let components = grid.and_then(|grid| book.table_of(&sheet, &grid, diagnostics));
    book.sheets.retain(|other| *other != sheet);
    if book.sheets.iter().all(|other| is_notes(other)) {
        return Ok(CaseFiles::of_table(components?));
    }

    let unheard = &mut Diagnostics::default();
    if let (Some(named), Some(Ok(repairs))) = (&mut named, find(&book, REPAIRS, unheard)) {
        named.extend(book.grid(&repairs, unheard).iter().flat_map(named_matrices));
    }
    let mut matrices = MatrixSheets::of(book);
    let used: HashSet<_> = named
        .iter()
        .flatten()
        .filter_map(|name| matrices.sheet(name))
        .map(str::to_owned)
        .collect();
    let book = &mut matrices.book;
    let mut unread: Vec<_> = book.sheets.clone();
    unread.retain(|sheet| !is_known(sheet) && !is_notes(sheet) && !used.contains(sheet));
    let mut open = |names: &[&str]| open_sheet(book, names, &mut unread, diagnostics);
    let [history, settings] = [HISTORY, SETTINGS].map(&mut open);
    let [calendar, groups, budgets] =
        [CALENDAR, GROUPS, BUDGETS].map(|names| (purpose == Purpose::Plan).then(|| open(names))?);
    let [fleet, repairs, practice, redundancy] =
        [FLEET, REPAIRS, PRACTICE, REDUNDANCY].map(|names| {
            // A part may name a sheet that is called so as its matrix.
            let position = unread.iter().position(|sheet| is_one_of(sheet, names))?;
            Some(book.table(&unread.remove(position), diagnostics))
        });
    // Without the parts, there is no telling which sheets are their matrices.
    for sheet in unread.iter().filter(|_| named.is_some()) {
        let message = format!(
            "this sheet was not read: no part names it as its matrix, and it is not called {}",
            alternatives(
                KNOWN
                    .iter()
                    .chain(&[FLEET, REPAIRS, PRACTICE, REDUNDANCY])
                    .map(|names| names[0])
            )
        );
        diagnostics.note(Place::file(&book.shown(sheet)), message);
    }
    source.sheets = Some(matrices);
    Ok(CaseFiles {
        components,
        history,
        settings,
        calendar,
        groups,
        budgets,
        fleet,
        repairs,
        practice,
        redundancy,
    })
}

/// Opens the sheet with one of these `names`. Failing that, one of the `unread` sheets whose name
/// is nearly right is an error.
fn open_sheet(
    book: &mut Book,
    names: &[&str],
    unread: &mut Vec<String>,
    diagnostics: &mut Diagnostics,
) -> Option<Checked<File>> {
    let Some(sheet) = find(book, names, diagnostics) else {
        let position = unread
            .iter()
            .position(|sheet| meant(sheet, names).is_some())?;
        let sheet = unread.remove(position);
        return Some(Err(misspelt(book, &sheet, names, diagnostics)));
    };
    Some(sheet.and_then(|sheet| {
        if names == SETTINGS {
            let grid = book.grid(&sheet, diagnostics)?;
            settings_file(book.shown(&sheet), &grid, book.date_system, diagnostics)
        } else {
            book.table(&sheet, diagnostics)
        }
    }))
}

fn find(book: &Book, names: &[&str], diagnostics: &mut Diagnostics) -> Option<Checked<String>> {
    let mut found = book.sheets.iter().filter(|sheet| is_one_of(sheet, names));
    let first = found.next()?;
    Some(found.next().map_or(Ok(first.clone()), |second| {
        let message = format!(
            "this sheet and {} stand for the same table; remove or rename one",
            quoted(first)
        );
        Err(diagnostics.error(Place::file(&book.shown(second)), message))
    }))
}

fn meant<'a>(sheet: &str, names: &[&'a str]) -> Option<&'a str> {
    misspelling_of(&key(sheet), names.iter().copied())
}

fn misspelt(book: &Book, sheet: &str, names: &[&str], diagnostics: &mut Diagnostics) -> Reported {
    // Excel keeps the name "history" for itself.
    let name = if names == HISTORY {
        "history.csv"
    } else {
        meant(sheet, names).unwrap_or(names[0])
    };
    let message = format!(
        "a case has no sheet of this name; {} Rename the sheet, or remove it",
        did_you_mean(name)
    );
    diagnostics.error(Place::file(&book.shown(sheet)), message)
}

fn no_components(book: &Book, diagnostics: &mut Diagnostics) -> Reported {
    if let Some(sheet) = book
        .sheets
        .iter()
        .find(|sheet| meant(sheet, COMPONENTS).is_some())
    {
        return misspelt(book, sheet, COMPONENTS, diagnostics);
    }
    let message = format!(
        "no sheet called \"components\" has anything in it; give that name to whichever of {} \
         lists the parts",
        alternatives(book.sheets.iter().map(String::as_str))
    );
    diagnostics.error(Place::file(&book.name), message)
}

/// What is written under the heading `matrix` or `accuracy`, so that a matrix called `base` is no
/// misspelt `case`.
fn named_matrices(components: &Grid) -> HashSet<String> {
    let mut columns = HashSet::new();
    let mut names = HashSet::new();
    for (index, row) in components.rows().enumerate() {
        for cell in row {
            let text = components.text(cell);
            if columns.contains(&cell.column) {
                names.insert(without_ending(text).to_owned());
            } else if index < HEADROOM && (key(text).contains("matri") || key(text) == "accuracy") {
                columns.insert(cell.column);
            }
        }
    }
    names
}
