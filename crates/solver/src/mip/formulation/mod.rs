//! The mixed-integer program, in two formulations.

mod bohlin;
mod builder;
mod column;
mod feasibility;
mod interval;
mod site;
mod windows;

use good_lp::variable::UnsolvedProblem;
use good_lp::{Constraint, Expression};

use crate::network::{Network, Pruning};
use builder::Builder;
use column::Column;
pub(crate) use column::Columns;
pub(crate) use feasibility::{Easing, feasibility};
use opportune_model::{ActionKind, Formulation, Step};

/// The most variables that a program may have; each takes about a kilobyte to solve.
const MAX_COLUMNS: usize = 4_000_000;

/// Why a program is not built.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    /// It would not fit in memory.
    #[error(
        "the model would have over {MAX_COLUMNS} variables; lower the horizon or the number of parts"
    )]
    TooLarge,
    /// The formulation has no place for some rule.
    #[error(
        "the bohlin formulation takes no site rules, fixed work or change costs; use --formulation interval"
    )]
    BeyondBohlin,
}

/// A program that is ready for a solver.
pub(crate) struct Mip {
    /// The variables and the objective.
    pub(crate) problem: UnsolvedProblem,
    /// The constraints.
    pub(crate) rows: Vec<Constraint>,
    /// What each variable stands for.
    pub(crate) columns: Columns,
}

/// How to build a program.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    /// The problem.
    pub(crate) network: &'a Network,
    /// How it is written.
    pub(crate) formulation: Formulation,
    /// What to leave out of the `interval` formulation.
    pub(crate) pruning: Option<&'a Pruning>,
    /// Costs are multiplied by this.
    pub(crate) scale: f64,
    /// Whether rows get names, which take more memory than the rows do.
    pub(crate) named: bool,
}

impl<'a> Recipe<'a> {
    /// The whole program, unscaled and unnamed.
    pub(crate) fn new(network: &'a Network, formulation: Formulation) -> Self {
        Self {
            network,
            formulation,
            pruning: None,
            scale: 1.0,
            named: false,
        }
    }

    /// Builds the program.
    pub(crate) fn build(self) -> Result<Mip, Refusal> {
        self.check()?;
        let unit = self.network.model().unit();
        let mut builder = Builder::new(self, |step| !unit.is_closed(Step(step)));
        for part in 0..self.network.parts.len() {
            match self.formulation {
                Formulation::Bohlin => bohlin::add_part(&mut builder, part),
                _ if windows::suit(self.network, part) => windows::add_part(&mut builder, part),
                _ => interval::add_part(&mut builder, part),
            }
        }
        if builder.is_coupled {
            for action in unit
                .fixed()
                .actions()
                .iter()
                .filter(|action| action.kind == ActionKind::Inspect)
            {
                let done = builder.work(
                    Column::Inspect {
                        part: action.part,
                        step: action.step.0,
                    },
                    0.0,
                );
                builder.row(
                    "fixed_look",
                    action.part,
                    &[action.step.0],
                    Expression::from(done).eq(1),
                );
            }
            site::add_rules(
                &mut builder,
                unit,
                &site::Scope {
                    holds: &|_| true,
                    slack: None,
                },
            );
        }
        Ok(builder.finish())
    }

    /// Whether the program can be built, without building it.
    pub(crate) fn check(self) -> Result<(), Refusal> {
        let network = self.network;
        let is_plain = (0..network.parts.len()).all(|part| network.is_steady(part))
            && network.stop_costs.iter().all(|cost| cost.is_finite())
            && !network.model().unit().is_coupled();
        if self.formulation == Formulation::Bohlin && !is_plain {
            return Err(Refusal::BeyondBohlin);
        }
        if self.fits_in(MAX_COLUMNS) {
            Ok(())
        } else {
            Err(Refusal::TooLarge)
        }
    }

    /// Whether the program has no more than about this many variables.
    fn fits_in(self, columns: usize) -> bool {
        let size = |part| match self.formulation {
            Formulation::Bohlin => bohlin::size(self.network, part),
            _ if windows::suit(self.network, part) => windows::size(self.network, part),
            _ => interval::size(self, part),
        };
        (0..self.network.parts.len())
            .try_fold(columns, |room, part| room.checked_sub(size(part)))
            .is_some()
    }
}
