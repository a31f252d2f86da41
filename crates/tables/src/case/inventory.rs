//! The parts of a case, each on its own: no horizon, history, site rules or limit on their number.

use std::path::{Path, PathBuf};

use opportune_model::Part;
use opportune_policy::standalone::Site;

use crate::base::diagnostic::{Checked, Diagnostic, Diagnostics, Place};
use crate::base::text::quoted;
use crate::case::files::case_files::CaseFiles;
use crate::case::files::open::open_case;
use crate::case::parts::roster::Roster;
use crate::case::purpose::Purpose;
use crate::case::read::read_parts;
use crate::case::settings::overrides::Overrides;
use crate::case::settings::texts::SettingTexts;
use crate::case::settings::values::CaseSettings;
use crate::storage::source::Source;
use crate::value::clock::Clock;

/// Checked parts, with what is needed to speak of them in the user's terms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inventory {
    /// In the order of the table.
    pub parts: Vec<Part>,
    /// The `unit` of each part; empty where it has none.
    pub units: Vec<String>,
    /// The settings that they share.
    pub site: Site,
    /// The length of a step.
    pub clock: Clock,
    /// The name to show beside money.
    pub currency: Option<String>,
    /// What was ignored, rounded or assumed in reading.
    pub notes: Vec<Diagnostic>,
    /// The files on disk that were opened.
    pub inputs: Vec<PathBuf>,
}

/// Reads the parts of a case's folder, or of a single components table.
///
/// # Errors
/// Every problem in the parts, and in the settings that price them.
pub fn read_inventory(path: &Path, overrides: &Overrides) -> Result<Inventory, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let mut source = Source::at(path);
    let files = open_case(path, &mut source, Purpose::StandAlone, &mut diagnostics);
    let inventory = files.and_then(|files| assemble(files, source, overrides, &mut diagnostics));
    let (inventory, notes) = diagnostics.finish(inventory)?;
    Ok(Inventory { notes, ..inventory })
}

fn assemble(
    files: CaseFiles,
    mut source: Source<'_>,
    overrides: &Overrides,
    diagnostics: &mut Diagnostics,
) -> Checked<Inventory> {
    let texts = SettingTexts::read(
        files.settings.clone(),
        overrides,
        Purpose::StandAlone,
        diagnostics,
    );
    let files = files.read_as(texts.reading);
    let settings = CaseSettings::parse(&texts, diagnostics);
    let mut roster = Roster::read(files.fleet.clone(), &settings, diagnostics)?;
    let mut placed = Vec::new();
    let components = read_parts(
        &files,
        &mut roster,
        &settings,
        &mut source,
        diagnostics,
        |rows, _, _| {
            placed.extend(rows.iter().map(|row| (row.unit, row.parts.len())));
        },
    )?;
    let names = roster.units.in_order();
    let order = placed
        .into_iter()
        .flat_map(|(unit, parts)| std::iter::repeat_n(unit, parts));
    // A unit's parts are in the order of their rows.
    let mut of_unit: Vec<_> = components.parts.into_iter().map(Vec::into_iter).collect();
    let parts = order.filter_map(|unit| Some((unit, of_unit[unit].next()?)));
    let mut units = Vec::new();
    let mut kept = Vec::new();
    for (unit, part) in parts {
        let part = part?;
        note_what_needs_a_plan(&part, diagnostics);
        if part.is_replaceable && !part.needs_beliefs() {
            units.push(names[unit].to_owned());
            kept.push(part);
        }
    }
    if let Some(Ok(file)) = &files.redundancy {
        let message =
            "a policy is for one part on its own, and takes no account of this; a plan does";
        diagnostics.note(Place::file(&file.name), message);
    }
    if kept.is_empty() {
        let message = "no part has a replace_cost and a state that an inspection settles, so there \
                       is no policy to find; make a plan instead";
        return Err(diagnostics.error(Place::default(), message));
    }
    let model = settings.model?;
    Ok(Inventory {
        parts: kept,
        units,
        site: Site::new(model.occasion_cost, model.discount_rate),
        clock: settings.clock?,
        currency: settings.currency?,
        notes: Vec::new(),
        inputs: source.inputs,
    })
}

fn note_what_needs_a_plan(part: &Part, diagnostics: &mut Diagnostics) {
    let name = quoted(&part.name);
    let message = if !part.is_replaceable {
        format!("{name} is never replaced, and was left out; a plan weighs its repairs")
    } else if part.needs_beliefs() {
        format!(
            "{name} was left out, since only a plan allows for its accuracy or its matrix by age"
        )
    } else if !part.suits_dates() {
        format!(
            "the policy for {name} takes no account of its repairs, proof tests, inspect_every or \
             max_failure_chance; a plan does"
        )
    } else {
        return;
    };
    diagnostics.note(Place::default(), message);
}
