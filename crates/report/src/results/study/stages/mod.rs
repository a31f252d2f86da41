//! The `stages` study: maintenance by stage of wear, and the time between inspections.

mod charts;
mod data;
pub(crate) mod output;
mod policies;
mod text;
