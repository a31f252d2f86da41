//! Finding and opening the files of a case.

use std::path::Path;

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::message::Message;
use crate::case::files::case_files::CaseFiles;
use crate::case::files::folder::{
    BUDGETS, CALENDAR, COMPONENTS, FLEET, Folder, GROUPS, HISTORY, PRACTICE, REDUNDANCY, REPAIRS,
    SETTINGS, note_unread_neighbours,
};
use crate::case::files::journal;
use crate::case::files::sheets::read_case_sheets;
use crate::case::purpose::Purpose;
use crate::storage::file::File;
use crate::storage::source::Source;
use crate::storage::workbook::archive::is_workbook;
use crate::storage::workbook::book::Book;

/// Opens a case's folder or workbook, or a single components table.
pub(crate) fn open_case(
    path: &Path,
    source: &mut Source<'_>,
    purpose: Purpose,
    diagnostics: &mut Diagnostics,
) -> Checked<CaseFiles> {
    if path.is_dir() {
        open_folder(source, purpose, diagnostics)
    } else {
        open_file(path, source, purpose, diagnostics)
    }
}

pub(crate) fn open_folder(
    source: &mut Source<'_>,
    purpose: Purpose,
    diagnostics: &mut Diagnostics,
) -> Checked<CaseFiles> {
    let folder = Folder::list(source, diagnostics)?;
    let mut recorded = source.on_disk().map_or(Ok(Vec::new()), |path| {
        journal::unfinished(path, diagnostics)
    })?;
    let mut open = |name: &str| {
        let on_disk = folder.open(name, source, diagnostics);
        take_file(&mut recorded, name).map(Ok).or(on_disk)
    };
    let [components, history, settings] = [COMPONENTS, HISTORY, SETTINGS].map(&mut open);
    let [fleet, repairs, redundancy] = [FLEET, REPAIRS, REDUNDANCY].map(&mut open);
    let [calendar, groups, budgets, practice] = [CALENDAR, GROUPS, BUDGETS, PRACTICE]
        .map(|name| (purpose == Purpose::Plan).then(|| open(name))?);
    let components = components.unwrap_or_else(|| {
        let mut message =
            "there is no such file; a case's folder needs this table of its parts".to_owned();
        if let Some(workbook) = folder.workbook() {
            message += &format!(
                ". If {} holds the case, name that file instead",
                source.shown(workbook)
            );
        }
        Err(diagnostics.error(Place::file(&source.shown(COMPONENTS)), message))
    });
    if components.is_err() && history.is_none() && settings.is_none() {
        // This is no case at all, so its settings aren't worth asking for.
        return Err(Reported);
    }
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

fn take_file(files: &mut Vec<File>, name: &str) -> Option<File> {
    let position = files
        .iter()
        .position(|file| file.own_name().eq_ignore_ascii_case(name))?;
    Some(files.swap_remove(position))
}

fn open_file(
    path: &Path,
    source: &mut Source<'_>,
    purpose: Purpose,
    diagnostics: &mut Diagnostics,
) -> Checked<CaseFiles> {
    let file = File::load(path, diagnostics)?;
    if path
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
    {
        let message = Message::new(
            "this holds only settings; name the case's folder instead, or give a study to ",
        )
        .phrase("`read_study`");
        return Err(diagnostics.error(Place::file(&file.name), message));
    }
    source.inputs.push(path.to_owned());
    let files = if is_workbook(&file.bytes) {
        read_case_sheets(Book::open(file, diagnostics)?, source, purpose, diagnostics)?
    } else {
        CaseFiles::of_table(file)
    };
    if source.sheets.is_none() {
        note_unread_neighbours(source, diagnostics);
    }
    Ok(files)
}
