//! An `inspection` study: the best rule, the concepts side by side, and the forecast.

mod charts;
pub(crate) mod output;
mod records;
mod text;
