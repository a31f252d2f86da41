//! Finds the cheapest plan of a unit, and proves it best.
//!
//! ```
//! use opportune_deterioration::WearLaw;
//! use opportune_model::{End, Model, Part, Settings, Unit};
//! use opportune_solver::{Options, Status, solve};
//!
//! let mut settings = Settings::new(12, 20.0);
//! settings.end = End::Stop;
//! let parts = vec![
//!     Part::new("seal", WearLaw::fixed(6).unwrap(), 5.0),
//!     Part::new("belt", WearLaw::fixed(8).unwrap(), 3.0),
//! ];
//! let model = Model::new(Unit::new(parts, settings).unwrap());
//!
//! let solution = solve(&model, &Options::default())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.cost.total(), 28.0); // Both parts in one stop.
//! # Ok::<(), opportune_solver::SolveError>(())
//! ```

mod adaptive;
mod block_replacement;
mod coupled;
mod decomposition;
mod fleet;
mod mip;
mod network;
mod options;
mod pipeline;
mod run;
mod solution;

use crate::network::Network;
use opportune_model::Model;

pub use adaptive::{AdaptivePlan, AdaptiveRule, PartRules, solve_adaptive};
#[doc(hidden)]
pub use adaptive::{Move, Steering};
pub use block_replacement::{BlockReplacement, best_block_replacement};
pub use coupled::explain;
pub use fleet::for_each_unit;
pub use mip::export::{ModelFormat, export};
pub use opportune_model::ReferencePlan;
pub use options::{Method, Options, Progress};
pub use solution::{Solution, SolveError, Status};

// A released name, which stays.
pub use self::ReferencePlan as Anchor;

use run::Run;

/// The cheapest plan of `model`, or the best found when time runs out or the run is interrupted.
///
/// HiGHS does not always stop when asked. It is then left to end on its own thread.
pub fn solve(model: &Model, options: &Options) -> Result<Solution, SolveError> {
    solve_with_progress(model, options, &|_| {})
}

/// [`solve`], calling `report` about ten times a second.
pub fn solve_with_progress(
    model: &Model,
    options: &Options,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Solution, SolveError> {
    let started = std::time::Instant::now();
    let network = network(model, options)?;
    let mut run = Run::new(&network, options, started, report);
    pipeline::improve(&mut run)?;
    run.finish()
}

fn network(model: &Model, options: &Options) -> Result<Network, SolveError> {
    const MAX_BYTES: usize = 8 << 30;
    if Network::bytes(model, options.inspections, options.anchor.as_ref()) > MAX_BYTES {
        let reason = "with closed steps, fixed work or change costs, so many parts and steps would need over 8 GB; lower the horizon";
        return Err(SolveError::Unsuitable(reason.into()));
    }
    Ok(Network::new(
        model,
        options.inspections,
        options.anchor.as_ref(),
    ))
}
