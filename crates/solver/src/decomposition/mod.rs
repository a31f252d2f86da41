//! The solver for parts that share nothing but their stops.
//!
//! A *calendar* is the ascending list of steps at which the unit stops. Once it is fixed, each part
//! takes a shortest path over its stops, so the search is over calendars alone. A *position* is an
//! index into a calendar, or into the steps that a branch still allows.
//!
//! Each module builds on those before it:
//!
//! 1. `paths` prices a calendar by dynamic programming.
//! 2. `local_search` finds good calendars.
//! 3. `lagrangian` bounds the cost of a set of calendars.
//! 4. `branch_and_bound` closes the gap between the two.

pub(crate) mod branch_and_bound;
pub(crate) mod lagrangian;
pub(crate) mod local_search;
pub(crate) mod paths;
