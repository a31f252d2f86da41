//! Results in the words of a planner: as text, JSON, CSV, pages, workbooks and calendars.
//!
//! [`draw`] has a function for the result of each workflow of [`opportune`], which gives its
//! [`Output`]. Drawing computes nothing, and nothing here prints or writes a file.
//!
//! ```
//! use opportune::tables::read_fleet_from;
//! use opportune::{Overrides, PlanRequest};
//!
//! let files = [
//!     ("case.toml", "horizon = 10\noccasion_cost = 20\nend = 'stop'"),
//!     ("components.csv", "component,model,life,replace_cost\nseal,fixed,5,80"),
//! ];
//! let fleet = read_fleet_from("pump", &files, &Overrides::default())?;
//! let plans = opportune::plan(&fleet, &PlanRequest::default())?;
//!
//! let output = opportune_report::draw::plans(plans).expect("the pump has a plan");
//! assert_eq!(output.csv(), "step,component,action,provisional\n5,seal,replace,\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The functions at the root take the types of the underlying libraries, for callers who solve
//! with those themselves.

// The layers, each of which imports only from those before it:
//
//     base → render → sections → results → draw, released
mod base;
pub mod draw;
mod released;
mod render;
mod results;
mod sections;

pub use base::document::Detail;
pub use base::flags::Flags;
pub use render::output::Output;
pub use results::check::problems;
pub use results::examples::examples;
pub use results::policy::output::policy;
pub use results::study::age::age_study;
pub use results::study::inspection::output::inspection_study;
pub use results::study::stages::output::stages_study;
pub use results::study::whatif::output::whatif_study;

// What release 0.1.0 promised beyond those.
pub use opportune::SweptInput;
pub use released::analyses::{
    Reaction, coefficient_count, coefficients, compare, simulate, simulate_long_run,
};
pub use released::fits::{FittedPart, lifetimes_fit, states_fit, wear_fit};
pub use released::plans::{UnitPlan, UnitReplan, plan, replan, sweep};
pub use released::units::{NoPlan, Units, broken_rules, check, no_plan};
