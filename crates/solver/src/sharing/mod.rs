//! A fleet whose units share budgets, a crew, a workshop or campaigns. `docs/fleet-solver.md` has
//! the method.
//!
//! The units are the blocks of a `master` problem, and the campaigns are its switches. `rows` turns
//! their plans into columns and the duals into tolls, and each of the `planners` answers those for
//! one unit, or for all that are alike.

mod program;
mod rows;
mod unit;

mod blocks;
mod first_plans;
mod planners;

mod on_highs;
mod relief;
mod solver;

pub use program::{ProgramUnit, export_fleet};
pub use relief::Relief;
pub use solver::{FleetSolution, FleetSolver};
pub use unit::{FleetUnit, Given, UnitSolution};
