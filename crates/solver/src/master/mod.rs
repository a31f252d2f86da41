//! Dantzig–Wolfe decomposition, for blocks that share a few limits: the units of a fleet, or the
//! parts of a unit.
//!
//! A *column* is one block's plan. A *switch* y_t is paid for once if any block joins it: a fleet's
//! campaign, or a unit's stop. With x the weight of each column, the master is
//!
//! ```text
//! min  Σ cost·x + Σ_t C_t·y_t
//!      Σ x over a block's columns = 1                      convexity
//!      Σ load·x + Σ_t load_t·y_t ≤ limit                   a row, with the dual λ
//!      Σ x over a block's columns that join t ≤ y_t        a link, with the dual μ
//! ```
//!
//! Each module builds on those before it:
//!
//! 1. `problem`, `pool`, `branch` and `duals` state it.
//! 2. `linear` is its relaxation on HiGHS, over the columns that are known.
//! 3. `generation` has the blocks answer its duals with new columns, which gives the bound.
//!    Where they are quick, an `ascent` first brings the duals near.
//! 4. `mending` and `dive` turn a relaxation into one column for each block.
//! 5. `openings` and `tree` search the switches and the branches.
//! 6. `search` gives each its turn, and `prices` settles the duals at the end.

mod branch;
mod duals;
mod pool;
mod problem;

mod ascent;
mod generation;
mod linear;

mod dive;
mod mending;
mod negotiation;
mod openings;
mod prices;
mod state;
mod tree;

mod search;

pub(crate) use branch::{StopRule, Terms};
pub(crate) use pool::Pool;
pub(crate) use problem::{Column, Load, Offer, Problem, Request, Row, Subproblems, Switch};
pub(crate) use search::{Outcome, Start, search};
pub(crate) use state::Goal;
