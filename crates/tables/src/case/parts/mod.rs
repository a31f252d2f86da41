//! The parts of each unit: their rows, wear laws and history, and finding them by name.

mod accuracy;
mod ages;
pub(crate) mod components;
pub(crate) mod history;
mod impossible;
mod law;
mod law_intervals;
mod matrix;
mod matrix_blocks;
mod measured;
pub(crate) mod name_index;
mod part_row;
pub(crate) mod repairs;
pub(crate) mod roster;
pub(crate) mod scoped_rows;
pub(crate) mod states;
mod unit_layout;
