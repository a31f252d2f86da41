//! One unit of a case, and the files that a case has.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use opportune_model::Unit;

use crate::clock::Clock;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics, Place, Reported};
use crate::fleet::{Fleet, read_fleet, read_fleet_from};
use crate::folder::{
    BUDGETS, CALENDAR, COMPONENTS, Folder, GROUPS, HISTORY, SETTINGS, note_unread_neighbours,
};
use crate::journal;
use crate::setting_text::Overrides;
use crate::source::{File, Source};
use crate::workbook::{Book, is_workbook, read_case_sheets};

/// What a case is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Its parts share their stops over a horizon.
    Plan,
    /// Each part runs alone for ever, so nothing that ties parts together or to a date matters.
    StandAlone,
}

/// A checked unit, with what is needed to speak of it in the user's terms. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) unit: Unit,
    pub(crate) name: Option<Arc<str>>,
    pub(crate) clock: Clock,
    pub(crate) reading: crate::Reading,
    pub(crate) currency: Option<Arc<str>>,
    pub(crate) notes: Arc<[Diagnostic]>,
    pub(crate) inputs: Arc<[PathBuf]>,
}

impl Case {
    /// The parts and the settings.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// The user's numbers and dates for the steps.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// The name to show beside money.
    pub fn currency(&self) -> Option<&str> {
        self.currency.as_deref()
    }

    /// What was ignored, rounded or scaled in reading.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The files on disk that were read.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Its name in the `unit` column, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

/// Like [`read_fleet`], for a case of one unit.
///
/// # Errors
/// Every problem in the input, or that it has several units.
pub fn read_case(path: &Path, overrides: &Overrides) -> Result<Case, Diagnostics> {
    only_unit(read_fleet(path, overrides)?, &path.display().to_string())
}

/// Like [`read_fleet_from`], for a case of one unit.
///
/// # Errors
/// Every problem in the input, or that it has several units.
pub fn read_case_from(
    name: &str,
    files: &[(&str, &str)],
    overrides: &Overrides,
) -> Result<Case, Diagnostics> {
    only_unit(read_fleet_from(name, files, overrides)?, name)
}

fn only_unit(fleet: Fleet, name: &str) -> Result<Case, Diagnostics> {
    let units = fleet.cases().len();
    if units == 1 {
        return Ok(fleet.select(0));
    }
    let mut diagnostics = Diagnostics::default();
    let message =
        format!("this is a fleet of {units} units, where one unit is needed; keep the rows of one");
    diagnostics.error(Place::file(name), message);
    Err(diagnostics)
}

/// The files of a case, but for the matrices, which its parts name.
#[derive(Clone)]
pub(crate) struct Files {
    pub(crate) components: Checked<File>,
    pub(crate) history: Option<Checked<File>>,
    pub(crate) settings: Option<Checked<File>>,
    pub(crate) calendar: Option<Checked<File>>,
    pub(crate) groups: Option<Checked<File>>,
    pub(crate) budgets: Option<Checked<File>>,
}

impl Files {
    /// Opens a case's folder or workbook, or a single components table.
    pub(crate) fn at<'a>(
        path: &'a Path,
        purpose: Purpose,
        diagnostics: &mut Diagnostics,
    ) -> (Source<'a>, Checked<Self>) {
        let is_folder = path.is_dir();
        let mut source = Source::folder(if is_folder {
            path
        } else {
            path.parent().unwrap_or(Path::new(""))
        });
        let files = if is_folder {
            Self::in_folder(&mut source, purpose, diagnostics)
        } else {
            Self::in_file(path, &mut source, purpose, diagnostics)
        };
        (source, files)
    }

    pub(crate) fn in_folder(
        source: &mut Source<'_>,
        purpose: Purpose,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let folder = Folder::list(source, diagnostics)?;
        let mut recorded = source.on_disk().map_or(Ok(Vec::new()), |path| {
            journal::unfinished(path, diagnostics)
        })?;
        let mut open = |name: &str| {
            let on_disk = folder.open(name, source, diagnostics);
            let newer = recorded
                .iter()
                .position(|file| file.own_name().eq_ignore_ascii_case(name));
            newer
                .map(|position| Ok(recorded.swap_remove(position)))
                .or(on_disk)
        };
        let [components, history, settings] = [COMPONENTS, HISTORY, SETTINGS].map(&mut open);
        let [calendar, groups, budgets] = [CALENDAR, GROUPS, BUDGETS]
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
        Ok(Self {
            components,
            history,
            settings,
            calendar,
            groups,
            budgets,
        })
    }

    fn in_file(
        path: &Path,
        source: &mut Source<'_>,
        purpose: Purpose,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let file = File::load(path, diagnostics)?;
        if path
            .extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
        {
            let message = "this holds only settings; name the case's folder instead, or give a study to `opportune study`";
            return Err(diagnostics.error(Place::file(&file.name), message));
        }
        source.inputs.push(path.to_owned());
        let files;
        (files, source.sheets) = match is_workbook(&file.bytes) {
            true => read_case_sheets(Book::open(file, diagnostics)?, purpose, diagnostics)?,
            false => (Self::of_table(file), None),
        };
        if source.sheets.is_none() {
            note_unread_neighbours(source, diagnostics);
        }
        Ok(files)
    }

    pub(crate) fn of_table(table: File) -> Self {
        Self {
            components: Ok(table),
            history: None,
            settings: None,
            calendar: None,
            groups: None,
            budgets: None,
        }
    }
}
