//! The parts of each unit: their rows, wear laws and history, and finding them by name.

pub(crate) mod components;
pub(crate) mod history;
mod law;
mod matrix;
mod measured;
pub(crate) mod name_index;
mod unit_layout;
