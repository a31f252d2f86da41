//! A whole case, put together from its files.

use std::path::{Path, PathBuf};

use opportune_model::Unit;

use crate::clock::Clock;
use crate::components::read_components;
use crate::diagnostic::{Checked, Diagnostic, Diagnostics, Place, Reported, borrowed};
use crate::folder::{COMPONENTS, Folder, HISTORY, SETTINGS, note_unread_neighbours};
use crate::history::read_history;
use crate::journal;
use crate::setting_text::{Overrides, SettingTexts};
use crate::settings::CaseSettings;
use crate::source::{File, Source};

/// What a case is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Its parts share their stops over a horizon.
    Plan,
    /// Each part runs alone for ever, so nothing that ties parts together or to a date matters.
    StandAlone,
}

/// A checked unit, with what is needed to speak of it in the user's terms.
#[derive(Clone, Debug)]
pub struct Case {
    unit: Unit,
    unit_name: Option<String>,
    clock: Clock,
    currency: Option<String>,
    notes: Vec<Diagnostic>,
    inputs: Vec<PathBuf>,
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

    pub(crate) fn unit_name(&self) -> Option<&str> {
        self.unit_name.as_deref()
    }
}

/// Reads a case's folder, or a single components table with its settings in `overrides`.
///
/// # Errors
/// Every problem in the input.
pub fn read_case(path: &Path, overrides: &Overrides) -> Result<Case, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let (source, files) = Files::at(path, Purpose::Plan, &mut diagnostics);
    read(files, source, overrides, diagnostics)
}

/// Reads a case from memory. Each of `files` is a path within the case's folder and its content;
/// messages call that folder `name`.
///
/// # Errors
/// Every problem in the input.
pub fn read_case_from(name: &str, files: &[(&str, &str)], overrides: &Overrides) -> Result<Case, Diagnostics> {
    let (mut source, mut diagnostics) = (Source::built_in(name, files), Diagnostics::default());
    let files = Files::in_folder(&mut source, Purpose::Plan, &mut diagnostics);
    read(files, source, overrides, diagnostics)
}

/// Reads `files`. The `diagnostics` are those from opening them.
pub(crate) fn read(
    files: Checked<Files>,
    source: Source<'_>,
    overrides: &Overrides,
    mut diagnostics: Diagnostics,
) -> Result<Case, Diagnostics> {
    let case = files.and_then(|files| assemble(files, source, overrides, &mut diagnostics));
    let (case, notes) = diagnostics.finish(case)?;
    Ok(Case { notes, ..case })
}

/// The files of a case, but for the matrices, which its parts name.
#[derive(Clone)]
pub(crate) struct Files {
    pub(crate) components: Checked<File>,
    pub(crate) history: Option<Checked<File>>,
    pub(crate) settings: Option<Checked<File>>,
}

impl Files {
    /// Opens a case's folder, or a single components table.
    pub(crate) fn at<'a>(
        path: &'a Path,
        purpose: Purpose,
        diagnostics: &mut Diagnostics,
    ) -> (Source<'a>, Checked<Self>) {
        let is_folder = path.is_dir();
        let mut source = Source::folder(if is_folder { path } else { path.parent().unwrap_or(Path::new("")) });
        let files = if is_folder {
            Self::in_folder(&mut source, purpose, diagnostics)
        } else {
            Self::single(path, &mut source, diagnostics)
        };
        (source, files)
    }

    fn in_folder(source: &mut Source<'_>, purpose: Purpose, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let folder = Folder::list(source, diagnostics)?;
        if purpose == Purpose::Plan {
            folder.refuse_site_rules(source, diagnostics);
        }
        let mut recorded = source.on_disk().map_or(Ok(Vec::new()), |path| journal::unfinished(path, diagnostics))?;
        let [components, history, settings] = [COMPONENTS, HISTORY, SETTINGS].map(|name| {
            let on_disk = folder.open(name, source, diagnostics);
            let newer = recorded.iter().position(|file| file.own_name().eq_ignore_ascii_case(name));
            newer.map(|position| Ok(recorded.swap_remove(position))).or(on_disk)
        });
        let components = components.unwrap_or_else(|| {
            let message = "there is no such file; a case's folder needs this table of its parts";
            Err(diagnostics.error(Place::file(&source.shown(COMPONENTS)), message))
        });
        if components.is_err() && history.is_none() && settings.is_none() {
            // This is no case at all, so its settings aren't worth asking for.
            return Err(Reported);
        }
        Ok(Self { components, history, settings })
    }

    fn single(path: &Path, source: &mut Source<'_>, diagnostics: &mut Diagnostics) -> Checked<Self> {
        let file = File::open(path, diagnostics)?;
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
            let message = "this holds only settings; name the case's folder instead";
            return Err(diagnostics.error(Place::file(&file.name), message));
        }
        source.inputs.push(path.to_owned());
        note_unread_neighbours(source, diagnostics);
        Ok(Self { components: Ok(file), history: None, settings: None })
    }
}

fn assemble(
    files: Files,
    mut source: Source<'_>,
    overrides: &Overrides,
    diagnostics: &mut Diagnostics,
) -> Checked<Case> {
    let texts = SettingTexts::read(files.settings, overrides, Purpose::Plan, diagnostics);
    let settings = CaseSettings::parse(&texts, diagnostics);
    let components = (files.components)
        .and_then(|file| read_components(&file, settings.step, Purpose::Plan, &mut source, diagnostics));
    let records = files.history.map_or(Ok(Vec::new()), |file| {
        read_history(&file?, borrowed(&components), borrowed(&settings.clock), diagnostics)
    });
    if diagnostics.error_count() > 0 {
        return Err(Reported);
    }

    let components = components?;
    let mut parts = (components.list.into_iter().map(|row| row.part)).collect::<Checked<Vec<_>>>()?;
    for (part, record) in records? {
        parts[part].history.push(record);
    }
    let unit = Unit::new(parts, settings.model?).map_err(|problems| {
        for problem in problems {
            diagnostics.error(Place::default(), problem.to_string());
        }
        Reported
    })?;
    Ok(Case {
        unit,
        unit_name: components.unit_name,
        clock: settings.clock?,
        currency: settings.currency?,
        notes: Vec::new(),
        inputs: source.inputs,
    })
}
