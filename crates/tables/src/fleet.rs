//! The units of a case, put together from its files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use opportune_model::{Part, Plan, Settings, Site, Unit};

use crate::case::{Case, Files, Purpose};
use crate::clock::Clock;
use crate::components::{components_table, read_components};
use crate::diagnostic::{Checked, Diagnostic, Diagnostics, Place, Reported, borrowed};
use crate::history::read_history;
use crate::limits::MOST_UNIT_STEPS;
use crate::period::Timeline;
use crate::setting_text::{Overrides, SettingTexts};
use crate::settings::CaseSettings;
use crate::site::{Groups, note_idle_hours, read_site, read_ties};
use crate::source::Source;
use crate::text::quoted;

/// One or more units that share their settings and their site's rules, and are planned side by side.
#[derive(Clone, Debug)]
pub struct Fleet {
    cases: Vec<Case>,
    notes: Vec<Diagnostic>,
    inputs: Vec<PathBuf>,
    /// How many of the notes and of the inputs come from the case's own files.
    own: (usize, usize),
    /// The steps by which its start lies after the one on disk.
    pub(crate) moved_by: usize,
}

impl Fleet {
    /// Its units, in the order in which the components table first names them. There is at least one.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The user's numbers and dates for the steps.
    pub fn clock(&self) -> &Clock {
        self.cases[0].clock()
    }

    /// The name to show beside money.
    pub fn currency(&self) -> Option<&str> {
        self.cases[0].currency()
    }

    /// What was ignored, rounded or scaled in reading. A case has these too only if it is the only one.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The files on disk that were read. A case has these too only if it is the only one.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// One unit, with the fleet's notes and inputs.
    ///
    /// # Panics
    /// If `index` is not a position in [`cases`](Self::cases).
    pub fn select(mut self, index: usize) -> Case {
        Case {
            notes: self.notes.into(),
            inputs: self.inputs.into(),
            ..self.cases.swap_remove(index)
        }
    }

    pub(crate) fn horizon(&self) -> usize {
        self.cases[0].unit().horizon()
    }

    /// Adds the fixed and the forbidden work of each unit.
    pub(crate) fn add_commitments(&mut self, work: impl Iterator<Item = (Plan, Plan)>) {
        for (case, (fixed, forbidden)) in self.cases.iter_mut().zip(work) {
            case.unit = case.unit.clone().with_commitments(fixed, forbidden);
        }
    }

    /// Takes in the notes and the names of further files.
    pub(crate) fn add_reading<'a>(
        &mut self,
        notes: &[Diagnostic],
        inputs: impl IntoIterator<Item = &'a Path>,
    ) {
        self.notes.extend_from_slice(notes);
        self.inputs.extend(inputs.into_iter().map(Path::to_owned));
        if let [only] = &mut self.cases[..] {
            (only.notes, only.inputs) =
                (self.notes.as_slice().into(), self.inputs.as_slice().into());
        }
    }

    /// Takes over all that was added to an `earlier` reading of the same units.
    pub(crate) fn inherit(&mut self, earlier: &Self) {
        let units = earlier.cases.iter().map(Case::unit);
        self.add_commitments(units.map(|unit| (unit.fixed().clone(), unit.forbidden().clone())));
        let (notes, inputs) = earlier.own;
        self.add_reading(
            &earlier.notes[notes..],
            earlier.inputs[inputs..].iter().map(PathBuf::as_path),
        );
    }
}

/// Reads a case's folder or workbook, or a single components table with its settings in `overrides`.
/// With no `unit` column, it is a fleet of one.
///
/// # Errors
/// Every problem in the input.
pub fn read_fleet(path: &Path, overrides: &Overrides) -> Result<Fleet, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let (source, files) = Files::at(path, Purpose::Plan, &mut diagnostics);
    read(files, source, overrides, diagnostics)
}

/// Reads a fleet from memory. Each of `files` is a path within the case's folder and its content;
/// messages call that folder `name`.
///
/// # Errors
/// Every problem in the input.
pub fn read_fleet_from(
    name: &str,
    files: &[(&str, &str)],
    overrides: &Overrides,
) -> Result<Fleet, Diagnostics> {
    let (mut source, mut diagnostics) = (Source::built_in(name, files), Diagnostics::default());
    let files = Files::in_folder(&mut source, Purpose::Plan, &mut diagnostics);
    read(files, source, overrides, diagnostics)
}

/// Reads `files`. The `diagnostics` are those from opening them.
pub(crate) fn read(
    files: Checked<Files>,
    mut source: Source<'_>,
    overrides: &Overrides,
    mut diagnostics: Diagnostics,
) -> Result<Fleet, Diagnostics> {
    let cases = files.and_then(|files| assemble(files, &mut source, overrides, &mut diagnostics));
    let (cases, notes) = diagnostics.finish(cases)?;
    let own = (notes.len(), source.inputs.len());
    let mut fleet = Fleet {
        cases,
        notes: Vec::new(),
        inputs: Vec::new(),
        own,
        moved_by: 0,
    };
    fleet.add_reading(&notes, source.inputs.iter().map(PathBuf::as_path));
    Ok(fleet)
}

fn assemble(
    files: Files,
    source: &mut Source<'_>,
    overrides: &Overrides,
    diagnostics: &mut Diagnostics,
) -> Checked<Vec<Case>> {
    let texts = SettingTexts::read(
        files.settings.clone(),
        overrides,
        Purpose::Plan,
        diagnostics,
    );
    let files = files.read_as(texts.reading);
    let settings = CaseSettings::parse(&texts, diagnostics);
    let mut groups = files.groups.map_or(Ok(Groups::default()), |file| {
        Groups::read(&file?, diagnostics)
    });
    let components = borrowed(&files.components).and_then(|file| {
        let table = components_table(file, diagnostics)?;
        let mut components =
            read_components(&table, settings.step, Purpose::Plan, source, diagnostics)?;
        read_ties(
            &table,
            &mut components,
            groups.as_mut().map_err(|_| Reported),
            diagnostics,
        );
        Ok(components)
    });
    let clock = borrowed(&settings.clock);
    let records = files.history.map_or(Ok(Vec::new()), |file| {
        read_history(&file?, borrowed(&components), clock, diagnostics)
    });
    let horizon = settings.model.as_ref().map_or(0, |model| model.horizon);
    let time = clock.map(|clock| Timeline { clock, horizon });
    let site = read_site(
        files.calendar,
        files.budgets,
        settings.hours,
        time,
        diagnostics,
    );
    if diagnostics.error_count() > 0 {
        return Err(Reported);
    }

    let (components, mut site) = (components?, site?);
    let units = components
        .parts
        .into_iter()
        .map(|parts| parts.into_iter().collect());
    let mut units = units.collect::<Checked<Vec<Vec<Part>>>>()?;
    for (id, record) in records? {
        units[id.unit][id.part].history.push(record);
    }
    site.groups = groups?.finish(diagnostics);
    note_idle_hours(
        &site,
        units.iter().flatten().any(|part| part.hours > 0.0),
        &files.components?.name,
        diagnostics,
    );
    check_size(units.len(), horizon, diagnostics)?;

    let (site, model, clock) = (Arc::new(site), settings.model?, settings.clock?);
    let blank = (
        settings.currency?.map(Arc::from),
        Arc::default(),
        Arc::default(),
    );
    let case = |(parts, name): (_, &str)| {
        let name = (!name.is_empty()).then(|| Arc::from(name));
        let unit = checked_unit(parts, name.as_deref(), &model, &site, diagnostics)?;
        let (currency, notes, inputs) = blank.clone();
        Ok(Case {
            unit,
            name,
            clock: clock.clone(),
            reading: texts.reading,
            currency,
            notes,
            inputs,
        })
    };
    units
        .into_iter()
        .zip(components.roster.units())
        .map(case)
        .collect::<Vec<_>>()
        .into_iter()
        .collect()
}

fn check_size(units: usize, horizon: usize, diagnostics: &mut Diagnostics) -> Checked<()> {
    if units * horizon > MOST_UNIT_STEPS {
        let message = format!(
            "{units} units of {horizon} steps are more than {MOST_UNIT_STEPS} steps in all; lower horizon, \
             or split the fleet"
        );
        return Err(diagnostics.error(Place::default(), message));
    }
    Ok(())
}

fn checked_unit(
    parts: Vec<Part>,
    name: Option<&str>,
    settings: &Settings,
    site: &Arc<Site>,
    diagnostics: &mut Diagnostics,
) -> Checked<Unit> {
    Unit::on_site(parts, settings.clone(), Arc::clone(site)).map_err(|problems| {
        let unit = name.map_or_else(String::new, |name| format!("in unit {}, ", quoted(name)));
        for problem in problems {
            diagnostics.error(Place::default(), format!("{unit}{problem}"));
        }
        Reported
    })
}
