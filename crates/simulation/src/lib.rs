//! What happens when a plan is followed: Monte Carlo simulation, comparison and re-planning.
//!
//! ```
//! use opportune_deterioration::WearLaw;
//! use opportune_model::{Model, Part, Plan, Settings, Unit};
//! use opportune_simulation::{ExecutionPolicy, Sampling, simulate};
//!
//! let mut bearing = Part::new("bearing", WearLaw::weibull(2.5, 20.0).unwrap(), 40.0);
//! bearing.failure_cost = 400.0;
//! let model = Model::new(Unit::new(vec![bearing], Settings::new(30, 20.0)).unwrap());
//!
//! let run_to_failure = Plan::default();
//! let simulation = simulate(&model, ExecutionPolicy::AsWritten(&run_to_failure), &Sampling::default())?;
//! let exact = model.evaluate(&run_to_failure).cost.total();
//! assert!((simulation.total.mean - exact).abs() < 4.0 * simulation.total.standard_error);
//! # Ok::<(), opportune_solver::SolveError>(())
//! ```

mod breach;
mod cache;
mod compare;
mod conduct;
mod estimate;
mod fleet;
mod long_run;
mod practices;
mod price;
mod replan;
mod runs;
mod saving;
mod sweep;
mod tally;
mod wear;
mod world;

pub use breach::Breach;
pub use compare::{Compared, Comparison, Source, compare};
pub use conduct::ExecutionPolicy;
pub use estimate::Estimate;
pub use fleet::{PlanTotals, RunTotals, SimulatedTotals, worst_status};
pub use long_run::{LongRunCost, simulate_long_run};
pub use price::{Price, price};
pub use replan::{
    AdaptiveReplan, Cause, Change, Replan, Review, Steadiness, Unreported, replan, replan_adaptive,
};
pub use runs::{Sampling, Simulation, simulate};
pub use saving::{Saving, saving};
pub use sweep::{Keeping, SweepPoint, sweep};

// A released name, which stays.
pub use self::ExecutionPolicy as Conduct;
