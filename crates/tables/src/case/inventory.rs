//! The parts of a case, each on its own: no horizon, history, site rules or limit on their number.

use std::path::{Path, PathBuf};

use opportune_model::Part;
use opportune_policy::standalone::Site;

use crate::base::diagnostic::{Checked, Diagnostic, Diagnostics};
use crate::case::files::case_files::CaseFiles;
use crate::case::files::open::open_case;
use crate::case::parts::components::{components_table, read_components};
use crate::case::purpose::Purpose;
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
    let texts = SettingTexts::read(files.settings, overrides, Purpose::StandAlone, diagnostics);
    let settings = CaseSettings::parse(&texts, diagnostics);
    let table = components_table(&files.components?.read_as(texts.reading), diagnostics)?;
    let components = read_components(
        &table,
        settings.step,
        Purpose::StandAlone,
        &mut source,
        diagnostics,
    )?;
    let names = components.name_index.units();
    let units = components
        .rows
        .iter()
        .map(|id| names[id.unit].to_owned())
        .collect();
    // A unit's parts are in the order of their rows.
    let mut of_unit: Vec<_> = components.parts.into_iter().map(Vec::into_iter).collect();
    let parts = components
        .rows
        .iter()
        .filter_map(|id| of_unit[id.unit].next())
        .collect::<Checked<_>>()?;
    let model = settings.model?;
    Ok(Inventory {
        parts,
        units,
        site: Site::new(model.occasion_cost, model.discount_rate),
        clock: settings.clock?,
        currency: settings.currency?,
        notes: Vec::new(),
        inputs: source.inputs,
    })
}
