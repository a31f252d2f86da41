//! The optimisation model as a file for any solver.

use std::path::PathBuf;

use opportune_model::{CoefficientCache, Formulation, Model};
use opportune_solver::{AdaptiveModel, ModelFormat, Options, ProgramUnit, export_fleet};
use opportune_tables::{Diagnostic, Fleet, Message};

use crate::base::error::Error;
use crate::base::options::{PlanKind, SolveOptions};
use crate::base::outcome::UnitOutcome;
use crate::planning::effort::Effort;
use crate::planning::selection::Selection;

/// Which model to write.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ExportRequest {
    /// The name of the unit, which a fleet needs unless its units share limits or campaigns.
    pub unit: Option<String>,
    /// Whether its plans may have inspections, as they may by default.
    pub inspections: bool,
    /// Whether to write the model of adaptive plans, and not that of dated ones.
    pub adaptive: bool,
    /// How the dated model is written.
    pub formulation: Formulation,
}

impl Default for ExportRequest {
    fn default() -> Self {
        Self {
            unit: None,
            inspections: true,
            adaptive: false,
            formulation: Formulation::default(),
        }
    }
}

/// The result of [`export`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Export {
    /// The unit, or the first of a fleet that is written whole, with the contents of the file.
    pub unit: UnitOutcome<Vec<u8>>,
    /// What was ignored, rounded or scaled in reading the case.
    pub notes: Vec<Diagnostic>,
    /// The files that were read.
    pub inputs: Vec<PathBuf>,
}

/// Gives the mixed-integer program of one unit. Its optimum is the cost of the best dated plan, or
/// of the best adaptive one. Under hours or budgets, it is a bound on the latter.
///
/// Units that share limits or campaigns are written as one program, unless one is named.
///
/// # Errors
/// If there is no such unit, or a fleet of independent units is given and none is named.
pub fn export(
    fleet: &Fleet,
    format: ModelFormat,
    request: &ExportRequest,
) -> Result<Export, Error> {
    let is_shared = !fleet.shared_rules().is_empty();
    let is_whole = is_shared && request.unit.is_none();
    let selection = match is_whole {
        true => Selection::one(fleet, fleet.cases()[0].name(), "this workflow")?,
        false => Selection::one(fleet, request.unit.as_deref(), "this workflow")?,
    };
    let solve = SolveOptions {
        inspections: request.inspections,
        formulation: Some(request.formulation),
        ..SolveOptions::default()
    };
    let mut effort = Effort::new(&solve, PlanKind::Auto)?;
    // HiGHS runs only to explain why no plan fits, and the request has no say in its threads.
    effort.options.threads = 1;
    let mut units = selection.work_on(&effort, |job| {
        if is_whole {
            let units = program_units(fleet, job.options, request.adaptive);
            return export_fleet(&units, fleet.shared_rules(), format);
        }
        if is_shared {
            let note = Message::new(
                "the model has none of the limits and campaigns that the units share; leave out ",
            );
            job.note(note.option("unit").text(" for that of the whole fleet"));
        }
        if request.adaptive {
            AdaptiveModel::new(job.model)?.export(job.options, format)
        } else {
            opportune_solver::export(job.model, job.options, format)
        }
    })?;
    Ok(Export {
        unit: units.remove(0),
        notes: fleet.notes().to_vec(),
        inputs: fleet.inputs().to_vec(),
    })
}

fn program_units(fleet: &Fleet, options: &Options, is_adaptive: bool) -> Vec<ProgramUnit> {
    let cache = CoefficientCache::default();
    let units = fleet
        .cases()
        .iter()
        .enumerate()
        .map(|(position, case)| ProgramUnit {
            position,
            name: case.name().unwrap_or_default().to_owned(),
            model: Model::with_library(case.unit().clone(), &cache),
            options: options.clone(),
            is_adaptive,
        });
    units.collect()
}
