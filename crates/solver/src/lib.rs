//! Finds the cheapest plan of a unit, and proves it best. `docs/solver.md` has the mathematics.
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

// Each group of modules imports only from itself and the groups above it.
mod deadline;
mod options;
mod solution;
mod tolls;

// The problem as a network, and the state of a solve on it.
mod network;
mod run;

// The methods. Each of `decomposition`, `mip`, `master` and `coupled` builds on those before it.
mod coupled;
mod decomposition;
mod master;
mod mip;

// The entry points.
mod block_replacement;
mod fleet;
mod practices;
mod solve;

// Adaptive plans, which take those plans as candidates.
mod adaptive;
mod explain;

// Fleets, whose units have plans of either kind.
mod sharing;

pub use adaptive::{
    AdaptiveModel, AdaptivePlan, AdaptiveRule, EndPrices, ListedResult, ListedWork, Opportunity,
    PartRules, SetForecast, solve_adaptive, solve_alike,
};
#[doc(hidden)]
pub use adaptive::{FEWEST_TO_SHARE, LookaheadPolicy, Move};
pub use block_replacement::{BlockReplacement, best_block_replacement};
pub use explain::explain;
pub use fleet::for_each_unit;
pub use mip::export::{ModelFormat, export};
pub use opportune_model::ReferencePlan;
pub use options::{Method, Options, Progress};
pub use practices::{own_intervals, run_to_failure};
pub use sharing::Relief;
#[doc(hidden)]
pub use sharing::{
    FleetSolution, FleetSolver, FleetUnit, Given, ProgramUnit, UnitSolution, export_fleet,
};
pub use solution::{Solution, SolveError, Status};
pub use solve::{solve, solve_with_progress};

// A released name, which stays.
pub use self::ReferencePlan as Anchor;
