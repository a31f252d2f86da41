//! Proptest strategies for random units, and for the rules that bind them.

pub(crate) mod equipment;
pub(crate) mod rules;
pub(crate) mod units;
