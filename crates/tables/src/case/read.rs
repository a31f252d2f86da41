//! The units of a case, put together from its files.

use std::path::Path;
use std::sync::Arc;

use opportune_model::{Measurement, Part, Record, Settings, Site, Unit};

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported, borrowed};
use crate::base::limits::MOST_UNIT_STEPS;
use crate::base::text::quoted;
use crate::case::files::case_files::CaseFiles;
use crate::case::files::open::{open_case, open_folder};
use crate::case::fleet::Fleet;
use crate::case::parts::components::{
    Components, PartTables, PlacedRow, components_table, read_components,
};
use crate::case::parts::history::{History, PartRecord, read_history};
use crate::case::parts::repairs::repairs_table;
use crate::case::parts::roster::Roster;
use crate::case::practice::read_own_practice;
use crate::case::purpose::Purpose;
use crate::case::settings::overrides::Overrides;
use crate::case::settings::texts::SettingTexts;
use crate::case::settings::values::CaseSettings;
use crate::case::site::dependencies::read_dependencies;
use crate::case::site::groups::Groups;
use crate::case::site::recorded::{Prices, RecordedWork};
use crate::case::site::redundancy::read_sets;
use crate::case::site::rules::{SiteRules, note_idle_hours};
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
    read_files(files, source, overrides, None, diagnostics)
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
    read_files(files, source, overrides, None, diagnostics)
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

/// Reads `files`, whose start has just `moved_by` so many steps if they are being brought up to
/// date. The `diagnostics` are those from opening them.
pub(crate) fn read_files(
    files: Checked<CaseFiles>,
    mut source: Source<'_>,
    overrides: &Overrides,
    moved_by: Option<usize>,
    mut diagnostics: Diagnostics,
) -> Result<Fleet, Diagnostics> {
    let cases =
        files.and_then(|files| assemble(files, &mut source, overrides, moved_by, &mut diagnostics));
    let (cases, notes) = diagnostics.finish(cases)?;
    Ok(Fleet::new(cases, &notes, &source.inputs))
}

fn assemble(
    files: CaseFiles,
    source: &mut Source<'_>,
    overrides: &Overrides,
    moved_by: Option<usize>,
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
    let mut groups = files.groups.clone().map_or(Ok(Groups::default()), |file| {
        Groups::read(&file?, diagnostics)
    });
    let mut roster = Roster::read(files.fleet.clone(), &settings, diagnostics)?;
    let components = read_parts(
        &files,
        &mut roster,
        &settings,
        source,
        diagnostics,
        |rows, components, diagnostics| {
            let groups = groups.as_mut().map_err(|_| Reported);
            read_dependencies(rows, components, groups, diagnostics);
        },
    );
    let sets = files.redundancy.clone().map_or(Ok(Vec::new()), |file| {
        let names = &borrowed(&components)?.name_index;
        read_sets(&file?, &roster, names, &settings, diagnostics)
    });
    let clock = borrowed(&settings.clock);
    let history = files
        .history
        .clone()
        .map_or(Ok(History::default()), |file| {
            let has_budgets = files.budgets.is_some();
            read_history(
                &file?,
                borrowed(&components),
                clock,
                has_budgets,
                diagnostics,
            )
        });
    let (records, paid) = history.map_or((Err(Reported), Vec::new()), |own| {
        (Ok(own.records), own.paid)
    });
    let mut components = components;
    let units = components.as_mut().map_err(|_| Reported);
    let units =
        units.and_then(|components| parts_with_history(components, records?, settings.as_of));
    let groups = groups.and_then(|groups| match diagnostics.error_count() {
        0 => Ok(groups.finish(diagnostics)),
        _ => Err(Reported),
    });
    let recorded = match (&units, &groups, &settings.model, settings.fleet) {
        (Ok(parts), Ok(groups), Ok(model), Ok(fleet)) => {
            let own_costs = roster.members.iter().map(|member| member.occasion_cost);
            let prices = Prices {
                parts,
                occasion_costs: own_costs
                    .map(|own| own.unwrap_or(model.occasion_cost))
                    .collect(),
                groups,
                campaign_cost: fleet.campaign_cost.unwrap_or(0.0),
            };
            RecordedWork::new(paid, &prices, moved_by)
        }
        _ => RecordedWork::default(),
    };
    let horizon = settings.model.as_ref().map_or(0, |model| model.horizon);
    let time = clock.map(|clock| Timeline { clock, horizon });
    let site = SiteRules::read(&files, &settings, &recorded, &roster, time, diagnostics);
    if diagnostics.error_count() > 0 {
        return Err(Reported);
    }

    let mut components = components?;
    let site = site?;
    let units = units?;
    let mut sites = site.sites(&roster, &groups?, &recorded);
    for (site, sets) in sites.iter_mut().zip(sets?).filter(|own| !own.1.is_empty()) {
        Arc::make_mut(site).sets = sets;
    }
    let shared_rules = Arc::new(site.shared(&roster, &recorded));
    let take_hours = units.iter().flatten().any(|part| part.most_hours() > 0.0);
    note_idle_hours(&site, take_hours, &files.components?.name, diagnostics);
    check_size(units.len(), horizon, diagnostics)?;

    let model = settings.model?;
    let clock = settings.clock?;
    let currency = settings.currency?.map(Arc::from);
    let case_name = Arc::<str>::from(settings.name?.unwrap_or_else(|| source.case_name()));
    let wear_unit = components.wear_unit.map(Arc::from);
    let names = roster.units.in_order();
    let types = Vec::from_iter(roster.types.in_order().into_iter().map(Arc::<str>::from));
    // Every unit is checked, even after one has failed.
    let mut cases = Vec::new();
    for (position, (parts, member)) in units.into_iter().zip(&roster.members).enumerate() {
        let name = Some(names[position]).filter(|name| !name.is_empty());
        let mut model = model.clone();
        model.occasion_cost = member.occasion_cost.unwrap_or(model.occasion_cost);
        let usage = member.usage.clone()?;
        let unit = checked_unit(parts, name, model, &sites[position], diagnostics);
        cases.push(unit.map(|unit| {
            Case {
                unit,
                name: name.map(Arc::from),
                case_name: Arc::clone(&case_name),
                clock: clock.clone(),
                reading: texts.reading,
                currency: currency.clone(),
                wear_unit: wear_unit.clone(),
                notes: Arc::default(),
                inputs: Arc::default(),
                type_name: member
                    .type_position
                    .map(|of_type| Arc::clone(&types[of_type])),
                usage,
                as_of: settings.as_of.unwrap_or(0),
                copies: std::mem::take(&mut components.copies[position]).into(),
                conversions: std::mem::take(&mut components.conversions[position]).into(),
                practice: None,
                shared_rules: Arc::clone(&shared_rules),
            }
        }));
    }
    let mut cases = cases.into_iter().collect::<Checked<Vec<_>>>()?;
    if let Some(file) = files.practice {
        read_own_practice(&file?, &mut cases, diagnostics)?;
    }
    Ok(cases)
}

/// Reads the components and their repairs, and has `finish` read what else it needs of their rows.
pub(super) fn read_parts(
    files: &CaseFiles,
    roster: &mut Roster,
    settings: &CaseSettings<'_>,
    source: &mut Source<'_>,
    diagnostics: &mut Diagnostics,
    finish: impl FnOnce(&[PlacedRow<'_>], &mut Components, &mut Diagnostics),
) -> Checked<Components> {
    let repairs = repairs_table(files.repairs.clone(), diagnostics);
    let has_repairs = !matches!(repairs, Ok(None));
    let table = components_table(
        borrowed(&files.components)?,
        roster,
        has_repairs,
        diagnostics,
    )?;
    let repairs = repairs?;
    let tables = PartTables {
        components: &table,
        repairs: repairs.as_ref(),
    };
    let (mut components, rows) = read_components(tables, roster, settings, source, diagnostics)?;
    finish(&rows, &mut components, diagnostics);
    Ok(components)
}

/// Each unit's parts. One with no age and no earlier record was new `as_of` so many steps ago.
fn parts_with_history(
    components: &mut Components,
    records: Vec<PartRecord>,
    as_of: Option<usize>,
) -> Checked<Vec<Vec<Part>>> {
    let units = std::mem::take(&mut components.parts).into_iter();
    let units = units.map(|parts| parts.into_iter().collect());
    let mut units = units.collect::<Checked<Vec<Vec<Part>>>>()?;
    for PartRecord { id, record, level } in records {
        let part = &mut units[id.unit][id.part];
        part.history.push(record);
        part.measurements
            .extend(level.map(|level| Measurement::new(record.steps_ago, level)));
    }
    if let Some(steps @ 1..) = as_of {
        for part in units.iter_mut().flatten().filter(|part| part.age.is_none()) {
            let is_later = |record: &Record| record.steps_ago < steps;
            part.age = part.history.iter().all(is_later).then_some(steps);
        }
    }
    Ok(units)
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
    settings: Settings,
    site: &Arc<Site>,
    diagnostics: &mut Diagnostics,
) -> Checked<Unit> {
    Unit::on_site(parts, settings, Arc::clone(site)).map_err(|problems| {
        let unit = name.map_or_else(String::new, |name| format!("in unit {}, ", quoted(name)));
        for problem in problems {
            diagnostics.error(Place::default(), format!("{unit}{problem}"));
        }
        Reported
    })
}
