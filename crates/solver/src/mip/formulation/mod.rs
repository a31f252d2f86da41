//! Writes the mixed-integer program.
//!
//! Every formulation has a binary z_t for a stop at step t, which costs d_t, and some x_it for a
//! replacement of part i there. They differ in how a part's cost follows from its x. Each file has
//! the formulas of its own rows, under the names that an exported model gives them.
//!
//! | file | rows |
//! |---|---|
//! | `builder` | those that tie a replacement to a stop |
//! | `interval`, `fixed_life` | a part in the `interval` formulation |
//! | `bohlin` | a part in the `bohlin` formulation |
//! | `site` | the rules that couple parts |
//! | `feasibility` | a program with rules and no costs |

mod bohlin;
pub(crate) mod builder;
mod column;
pub(crate) mod columns;
pub(crate) mod feasibility;
mod fixed_life;
mod interval;
pub(crate) mod names;
mod site;
pub(crate) mod spec;

use good_lp::{Expression, ProblemVariables};
use opportune_model::Formulation;

use crate::mip::unit_program::UnitProgram;
use crate::network::Network;
use crate::solution::SolveError;
use builder::{Builder, Mip};
use columns::Columns;
use site::Scope;
use spec::MipSpec;

/// The most variables that a program may have; each takes about a kilobyte to solve.
pub(crate) const MAX_COLUMNS: usize = 4_000_000;

/// How one part is written.
enum PartForm {
    Interval,
    FixedLife,
    Bohlin,
}

impl PartForm {
    fn of(spec: MipSpec, part: usize) -> Self {
        if spec.formulation == Formulation::Bohlin {
            Self::Bohlin
        } else if fixed_life::suits(spec.network, part) {
            Self::FixedLife
        } else {
            Self::Interval
        }
    }
}

/// Builds the program that `spec` describes.
pub(crate) fn build(spec: MipSpec) -> Result<Mip, SolveError> {
    add_unit(spec, ProblemVariables::new())?.alone(spec.cost_scale)
}

/// The same after some `variables`, with its costs unscaled.
pub(crate) fn add_unit(
    spec: MipSpec,
    variables: ProblemVariables,
) -> Result<UnitProgram<Columns>, SolveError> {
    check(spec)?;
    let network = spec.network;
    let mut builder = Builder::new(spec, variables, |step| network.is_open(step));
    for part in 0..network.parts.len() {
        match PartForm::of(spec, part) {
            PartForm::Interval => interval::add_part(&mut builder, part),
            PartForm::FixedLife => fixed_life::add_part(&mut builder, part),
            PartForm::Bohlin => bohlin::add_part(&mut builder, part),
        }
    }
    let mut usage = Vec::new();
    if builder.is_coupled {
        // The arcs pay for fixed inspections, but the site's rows need a variable: y_it = 1.
        for action in network.fixed_inspections() {
            let inspected = Expression::from(builder.add_work(action, 0.0));
            builder.row("fixed_look", action.part, &[action.step.0], inspected.eq(1));
        }
        usage = site::add_rules(&mut builder, &Scope::ALL);
    }
    Ok(builder.finish(usage))
}

/// Whether the program can be built, without building it.
pub(crate) fn check(spec: MipSpec) -> Result<(), SolveError> {
    if spec.formulation == Formulation::Bohlin && (spec.is_in_fleet || !suits_bohlin(spec.network))
    {
        let reason = format!(
            "{}; use the interval formulation",
            SolveError::BEYOND_BOHLIN
        );
        return Err(SolveError::Unsuitable(reason));
    }
    let mut columns = 0;
    for part in 0..spec.network.parts.len() {
        columns += match PartForm::of(spec, part) {
            PartForm::Interval => interval::size(spec, part),
            PartForm::FixedLife => fixed_life::size(spec.network, part),
            PartForm::Bohlin => bohlin::size(spec.network, part),
        };
        if columns > MAX_COLUMNS {
            return Err(SolveError::Unsuitable(format!(
                "the model would have over {MAX_COLUMNS} variables; lower the horizon or the \
                 number of parts"
            )));
        }
    }
    Ok(())
}

fn suits_bohlin(network: &Network) -> bool {
    (0..network.parts.len()).all(|part| network.is_stationary(part))
        && (0..network.horizon()).all(|step| network.is_open(step))
        && !network.model().unit().is_coupled()
}
