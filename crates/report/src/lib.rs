//! Results in the words of a planner, as text, JSON and CSV.
//!
//! Each function gives the [`Output`] of one command. Nothing here prints or writes a file.
//!
//! ```
//! use opportune_model::Model;
//! use opportune_report::{UnitPlan, Units};
//! use opportune_solver::{Options, solve};
//! use opportune_tables::{Overrides, read_case_from};
//!
//! let files = [
//!     ("case.toml", "horizon = 10\noccasion_cost = 20\nend = 'stop'"),
//!     ("components.csv", "component,model,life,replace_cost\nseal,fixed,5,80"),
//! ];
//! let case = read_case_from("pump", &files, &Overrides::default())?;
//! let model = Model::new(case.unit().clone());
//! let solution = solve(&model, &Options::default())?;
//!
//! let mut units = Units::new(case.notes());
//! units.add(&case, model.warnings(), None);
//! let output = opportune_report::plan(&units, vec![UnitPlan::new(&case, &model, &solution)]);
//! assert_eq!(output.csv(), "step,component,action,provisional\n5,seal,replace,\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod coefficients;
mod compare;
mod distribution;
mod document;
mod examples;
mod fit;
mod flags;
mod html;
mod inputs;
mod no_plan;
mod output;
mod periods;
mod plan;
mod policy;
mod replan;
mod rules;
mod simulate;
mod spending;
mod study;
mod sweep;
mod terminal;
mod units;
mod words;

pub use check::{check, problems};
pub use coefficients::{coefficient_count, coefficients};
pub use compare::compare;
pub use examples::examples;
pub use fit::{FittedPart, lifetimes_fit, states_fit, wear_fit};
pub use flags::Flags;
pub use no_plan::{NoPlan, no_plan};
pub use output::{Detail, Output};
pub use plan::{UnitPlan, plan};
pub use policy::policy;
pub use replan::{UnitReplan, replan};
pub use rules::broken_rules;
pub use simulate::{Reaction, simulate, simulate_long_run};
pub use study::*;
pub use sweep::{SweptInput, sweep};
pub use units::Units;
