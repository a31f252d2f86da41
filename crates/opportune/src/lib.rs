//! Plans when to stop a machine, what to replace and what to inspect.
//!
//! [`read`] a case, and give it to a workflow with a request. Every request has good defaults, and
//! every result is plain data. A case holds one unit or a fleet, and both take the same calls.
//!
//! ```
//! use opportune::{PlanRequest, ReadRequest};
//!
//! # let folder = tempfile::tempdir()?;
//! # let case = folder.path();
//! let settings = "horizon = 12\noccasion_cost = 20\nend = 'stop'";
//! let parts = "component,model,life,replace_cost\nseal,fixed,6,5\nbelt,fixed,8,3";
//! std::fs::write(case.join("case.toml"), settings)?;
//! std::fs::write(case.join("components.csv"), parts)?;
//!
//! let fleet = opportune::read(case, &ReadRequest::default())?;
//! let mut request = PlanRequest::default();
//! request.solve.gap = Some(0.0);
//! let plans = opportune::plan(&fleet, &request)?;
//!
//! let plan = plans.units[0].result.clone()?;
//! assert_eq!(plan.stops, [opportune::Step(6)]);
//! assert_eq!(plan.cost.total(), 28.0); // Both parts in one stop.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | call |
//! |---|---|
//! | Read a case, and see its warnings | [`read`], [`check`] |
//! | Find the best plan | [`plan`] |
//! | Plan again after results | [`replan`] |
//! | Price other plans beside the best one | [`compare`] |
//! | See how the cost varies | [`simulate`], [`simulate_long_run`] |
//! | Vary one input, or what a fleet shares | [`sweep`], [`sweep_limits`] |
//! | Make a case from a log of past work | [`fit_log`] |
//! | Fit a wear law to records | [`fit_lifetimes`], [`fit_wear`], [`fit_states`] |
//! | Treat each part on its own | [`policy()`], [`study`] |
//! | See the numbers and the MIP behind a plan | [`coefficients`], [`export`] |
//!
//! A unit with no plan is a result, [`NoPlan`], so it never costs the other units theirs. Nothing
//! here prints, or changes a case's files unasked. Work runs on the current `rayon` pool.
//!
//! The commonest types of the underlying libraries are at the root. All others are in [`model`],
//! [`deterioration`], [`solver`], [`simulation`], [`mod@policy`] and [`tables`].

// The layers, each of which imports only from those before it:
//
//     base → planning → joint → workflows → adapters
#[doc(hidden)]
pub mod adapters;
mod base;
mod joint;
mod planning;
mod workflows;

pub use base::error::Error;
pub use base::options::{PlanKind, SampleOptions, SolveOptions};
pub use base::outcome::{NoPlan, Shortage, UnitOutcome, Warning};
pub use base::progress::{Counted, Observer, Progress};
pub use joint::deferrals::{Deferral, DeferredWork};
pub use joint::sharing::Sharing;
pub use planning::appraisal::{Appraisal, NoSaving, PartRisk, RiskPoint};
pub use planning::unit_plan::{Listing, Proof, UnitPlan, Work};
pub use workflows::check::{Check, CheckRequest, check};
pub use workflows::coefficients::{
    Coefficients, CoefficientsRequest, InspectionCoefficients, PartCoefficients, TimedValue,
    coefficients,
};
pub use workflows::compare::{CompareRequest, Comparison, UnitComparison, compare};
pub use workflows::export::{Export, ExportRequest, export};
pub use workflows::fit::lifetimes::{WeibullFit, fit_lifetimes};
pub use workflows::fit::log::outcome::{Blank, FittedCase, FoundCost, GroupFit, KindFit, LogFit};
pub use workflows::fit::log::request::{LogRequest, PartShape};
pub use workflows::fit::log::run::fit_log;
pub use workflows::fit::outcome::{Fit, NoFit};
pub use workflows::fit::request::{FitRequest, FittedPart, PartName};
pub use workflows::fit::states::{MarkovFit, fit_states};
pub use workflows::fit::wear::{GammaFit, fit_wear};
pub use workflows::plan::{PlanRequest, Plans, plan};
pub use workflows::policy::{Policies, PolicyRequest, policy};
pub use workflows::read::{ReadRequest, read};
pub use workflows::replan::outcome::{PreviousCost, UnitReplan};
pub use workflows::replan::request::ReplanRequest;
pub use workflows::replan::run::{Replans, replan};
pub use workflows::simulate::follow::FollowedPlan;
pub use workflows::simulate::request::{Reaction, SimulateRequest};
pub use workflows::simulate::run::{Simulated, simulate, simulate_long_run};
pub use workflows::study::{Findings, Studied, study};
pub use workflows::sweep::limits::{LimitSweep, sweep_limits};
pub use workflows::sweep::range::SweepRange;
pub use workflows::sweep::run::{Sweep, SweepPoint, SweepRequest, SweptPlan, sweep};
pub use workflows::sweep::variants::SweptInput;
pub use workflows::uncertainty::{EndOutcome, Regret, Uncertainty};

#[doc(no_inline)]
pub use opportune_model::{Action, ActionKind, Activity, Cost, Operation, Plan, Step};
#[doc(no_inline)]
pub use opportune_solver::Status;
#[doc(no_inline)]
pub use opportune_tables::{Case, Diagnostic, Diagnostics, Fleet, Message, Overrides, Wording};

pub use opportune_deterioration as deterioration;
pub use opportune_model as model;
pub use opportune_policy as policy;
pub use opportune_simulation as simulation;
pub use opportune_solver as solver;
pub use opportune_tables as tables;
