//! Which files of a case's folder are read, and which must not be passed over in silence.

use crate::base::diagnostic::{Checked, Diagnostics, Place};
use crate::base::spelling::{did_you_mean, misspelling_of};
use crate::storage::file::File;
use crate::storage::source::{Source, find_name};
use crate::storage::workbook::archive::ENDINGS;

pub(crate) const COMPONENTS: &str = "components.csv";
pub(crate) const HISTORY: &str = "history.csv";
pub(crate) const SETTINGS: &str = "case.toml";
pub(crate) const CALENDAR: &str = "calendar.csv";
pub(crate) const GROUPS: &str = "groups.csv";
pub(crate) const BUDGETS: &str = "budgets.csv";
pub(crate) const FLEET: &str = "fleet.csv";
pub(crate) const REPAIRS: &str = "repairs.csv";
pub(crate) const PRACTICE: &str = "practice.csv";
pub(crate) const REDUNDANCY: &str = "redundancy.csv";
pub(crate) const READ: [&str; 10] = [
    COMPONENTS, SETTINGS, FLEET, REPAIRS, HISTORY, PRACTICE, CALENDAR, GROUPS, BUDGETS, REDUNDANCY,
];

/// Cases could have files of their own with names like these before they had a meaning.
const ADDED_LATER: [&str; 4] = [FLEET, REPAIRS, PRACTICE, REDUNDANCY];

/// The names in a case's folder.
pub(crate) struct Folder {
    names: Vec<String>,
}

impl Folder {
    pub(crate) fn list(source: &Source<'_>, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let names = source.list("").map_err(|error| {
            let message = format!("the folder cannot be read: {error}");
            diagnostics.error(Place::file(&source.shown("")), message)
        })?;
        Ok(Self { names })
    }

    /// The first workbook in it, but for the lock files that spreadsheets leave.
    pub(crate) fn workbook(&self) -> Option<&String> {
        self.names.iter().find(|name| {
            let (_, ending) = name.rsplit_once('.').unwrap_or_default();
            ENDINGS.contains(&ending.to_lowercase().as_str()) && !name.starts_with('~')
        })
    }

    /// Opens a file if it is there. One that seems to be there under a wrong name is an error.
    pub(crate) fn open(
        &self,
        wanted: &str,
        source: &mut Source<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Checked<File>> {
        let found = find_name(&self.names, wanted);
        let mut misnamed = None;
        for name in self
            .names
            .iter()
            .filter(|name| Some(name.as_str()) != found)
        {
            let shown = source.shown(name);
            let place = Place::file(&shown);
            match (likeness(name, wanted), found) {
                (Likeness::Misspelt, None) if !ADDED_LATER.contains(&wanted) => {
                    let message = format!(
                        "a case has no file of this name; {} Save it under that name, or move it \
                         out of the folder",
                        did_you_mean(wanted)
                    );
                    misnamed = Some(Err(diagnostics.error(place, message)));
                }
                (Likeness::Misspelt, _) | (Likeness::Related, None) => {
                    diagnostics.note(place, format!("this file was not read; only {wanted} is"));
                }
                _ => {}
            }
        }
        found
            .map(|name| source.open(name.as_ref(), diagnostics))
            .or(misnamed)
    }
}

/// Says which files of a case lie unread beside a table that was named on its own.
pub(crate) fn note_unread_neighbours(source: &Source<'_>, diagnostics: &mut Diagnostics) {
    // A folder that can't be listed may still let its files be read.
    let names = source.list("").unwrap_or_default();
    let others = READ.into_iter().filter(|&name| name != COMPONENTS);
    for name in others.filter_map(|name| find_name(&names, name)) {
        diagnostics.note(
            Place::file(&source.shown(name)),
            "this file was not read, because a single table was named; name the folder to read it",
        );
    }
}

#[derive(PartialEq)]
enum Likeness {
    /// `histroy.csv`, `history.xlsx`, `history.csv.txt`, and the name itself.
    Misspelt,
    /// `history 2026.csv`.
    Related,
    Unrelated,
}

fn likeness(name: &str, wanted: &str) -> Likeness {
    let name = name.to_lowercase();
    let (Some((stem, ending)), Some((wanted_stem, wanted_ending))) =
        (name.split_once('.'), wanted.split_once('.'))
    else {
        return Likeness::Unrelated;
    };
    let is_data = ending.split('.').all(|ending| {
        ["csv", "cvs", "tsv", "txt", "xls", "toml", "tml"].contains(&ending)
            || ENDINGS.contains(&ending)
    });
    let same_ending = ending == wanted_ending;
    // A workbook of the whole case may well be called case.xlsx.
    let is_whole_case = wanted == SETTINGS && ENDINGS.contains(&ending);
    let wrong_format = stem == wanted_stem && is_data && !is_whole_case;
    if wrong_format || (same_ending && misspelling_of(stem, [wanted_stem]).is_some()) {
        Likeness::Misspelt
    } else if same_ending && stem.contains(wanted_stem) && !stem.starts_with('~') {
        Likeness::Related
    } else {
        Likeness::Unrelated
    }
}
