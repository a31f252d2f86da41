//! The units of a case, put together from its files.

use std::path::Path;
use std::sync::Arc;

use opportune_model::{Measurement, Part, Settings, Site, Unit};

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported, borrowed};
use crate::base::limits::MOST_UNIT_STEPS;
use crate::base::text::quoted;
use crate::case::files::case_files::CaseFiles;
use crate::case::files::open::{open_case, open_folder};
use crate::case::fleet::Fleet;
use crate::case::parts::components::{components_table, read_components};
use crate::case::parts::history::{PartRecord, read_history};
use crate::case::purpose::Purpose;
use crate::case::settings::overrides::Overrides;
use crate::case::settings::texts::SettingTexts;
use crate::case::settings::values::CaseSettings;
use crate::case::site::dependencies::read_dependencies;
use crate::case::site::groups::Groups;
use crate::case::site::rules::{note_idle_hours, read_site};
use crate::case::time::period::Timeline;
use crate::case::unit::Case;
use crate::storage::source::Source;

/// Reads a case's folder or workbook, or a single components table with its settings in
/// `overrides`. With no `unit` column, it is a fleet of one.
///
/// # Errors
/// Every problem in the input.
pub fn read_fleet(path: &Path, overrides: &Overrides) -> Result<Fleet, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let mut source = Source::at(path);
    let files = open_case(path, &mut source, Purpose::Plan, &mut diagnostics);
    read_files(files, source, overrides, diagnostics)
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
    let mut source = Source::built_in(name, files);
    let mut diagnostics = Diagnostics::default();
    let files = open_folder(&mut source, Purpose::Plan, &mut diagnostics);
    read_files(files, source, overrides, diagnostics)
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

/// Reads `files`. The `diagnostics` are those from opening them.
pub(crate) fn read_files(
    files: Checked<CaseFiles>,
    mut source: Source<'_>,
    overrides: &Overrides,
    mut diagnostics: Diagnostics,
) -> Result<Fleet, Diagnostics> {
    let cases = files.and_then(|files| assemble(files, &mut source, overrides, &mut diagnostics));
    let (cases, notes) = diagnostics.finish(cases)?;
    Ok(Fleet::new(cases, &notes, &source.inputs))
}

fn assemble(
    files: CaseFiles,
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
        read_dependencies(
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

    let components = components?;
    let mut site = site?;
    let units = components
        .parts
        .into_iter()
        .map(|parts| parts.into_iter().collect());
    let mut units = units.collect::<Checked<Vec<Vec<Part>>>>()?;
    for PartRecord { id, record, level } in records? {
        let part = &mut units[id.unit][id.part];
        part.history.push(record);
        part.measurements
            .extend(level.map(|level| Measurement::new(record.steps_ago, level)));
    }
    site.groups = groups?.finish(diagnostics);
    note_idle_hours(
        &site,
        units.iter().flatten().any(|part| part.hours > 0.0),
        &files.components?.name,
        diagnostics,
    );
    check_size(units.len(), horizon, diagnostics)?;

    let site = Arc::new(site);
    let model = settings.model?;
    let clock = settings.clock?;
    let currency = settings.currency?.map(Arc::from);
    let case_name = settings.name?.unwrap_or_else(|| source.case_name());
    let case_name = Arc::<str>::from(case_name);
    let wear_unit = components.wear_unit.map(Arc::from);
    // Every unit is checked, even after one has failed.
    let mut cases = Vec::new();
    for (parts, name) in units.into_iter().zip(components.name_index.units()) {
        let name = (!name.is_empty()).then(|| Arc::from(name));
        let unit = checked_unit(parts, name.as_deref(), &model, &site, diagnostics);
        cases.push(unit.map(|unit| Case {
            unit,
            name,
            case_name: Arc::clone(&case_name),
            clock: clock.clone(),
            reading: texts.reading,
            currency: currency.clone(),
            wear_unit: wear_unit.clone(),
            notes: Arc::default(),
            inputs: Arc::default(),
        }));
    }
    cases.into_iter().collect()
}

fn check_size(units: usize, horizon: usize, diagnostics: &mut Diagnostics) -> Checked<()> {
    if units * horizon > MOST_UNIT_STEPS {
        let message = format!(
            "{units} units of {horizon} steps are more than {MOST_UNIT_STEPS} steps in all; \
             lower horizon, or split the fleet"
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
