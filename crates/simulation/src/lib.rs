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
//! let policy = ExecutionPolicy::AsWritten(&run_to_failure);
//! let simulation = simulate(&model, policy, &Sampling::default())?;
//! let exact = model.evaluate(&run_to_failure).cost.total();
//! assert!((simulation.total.mean - exact).abs() < 4.0 * simulation.total.standard_error);
//! # Ok::<(), opportune_solver::SolveError>(())
//! ```

// Each folder imports only from those before it: engine, policies, analysis, replan.
mod analysis;
mod engine;
mod policies;
mod replan;

pub use analysis::as_written::{PracticeCost, price_practice};
#[doc(hidden)]
pub use analysis::compare::compare_as_time_allows;
pub use analysis::compare::{Compared, Comparison, compare};
pub use analysis::compare_adaptive::{AdaptiveComparison, compare_adaptive};
#[doc(hidden)]
pub use analysis::compare_in_fleet::{Contenders, compare_in_fleet};
pub use analysis::estimate::Estimate;
pub use analysis::fleet::RunTotals;
pub use analysis::long_run::{LongRunCost, simulate_long_run};
pub use analysis::overruns::{Overruns, overruns};
pub use analysis::plan_totals::{PlanTotals, SimulatedTotals, worst_status};
pub use analysis::price::{Price, price};
#[doc(hidden)]
pub use analysis::regret::{PlanRegret, regret};
#[doc(hidden)]
pub use analysis::replications::tally_runs;
pub use analysis::replications::{Simulation, simulate};
pub use analysis::sampling::Sampling;
pub use analysis::saving::{Saving, saving};
pub use analysis::source::{GivenPlan, Source};
pub use analysis::sweep::{Keeping, SweepPoint, sweep, sweep_adaptive};
pub use analysis::tally::{Condition, FleetRuns, LimitRuns, PeriodForecast};
#[doc(hidden)]
pub use analysis::tally::{FleetTally, InFleet};
pub use analysis::under_calendar::site_violations;
pub use engine::breach::Breach;
pub use policies::execution::ExecutionPolicy;
pub use replan::adaptive::{AdaptiveReplan, replan_adaptive};
pub use replan::changes::{Cause, Change};
pub use replan::dated::{Replan, Steadiness, replan};
#[doc(hidden)]
pub use replan::in_fleet::Previous;
pub use replan::review::{Review, Unreported};
pub use replan::revision::{Revision, revise};
pub use replan::rules::RuleCheck;

// A released name, which stays.
pub use self::ExecutionPolicy as Conduct;
