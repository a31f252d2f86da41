//! The planning problem as a mixed-integer program (MIP).
//!
//! `formulation` writes it and `highs` solves it. `planning` joins them to a run, and `export`
//! writes the program to a file.

pub(crate) mod export;
pub(crate) mod formulation;
pub(crate) mod highs;
pub(crate) mod planning;
pub(crate) mod unit_program;
