//! Tables and settings to the model's types: the units of a fleet, their site, and plans for them.
//!
//! `read` opens the `files`, and reads the `settings`, the `parts` and the `site` in that order. It
//! uses `sheet` and the layers before it.

pub(crate) mod commitments;
pub(crate) mod files;
pub(crate) mod fleet;
pub(crate) mod inventory;
pub(crate) mod parts;
pub(crate) mod plan;
mod practice;
pub(crate) mod purpose;
pub(crate) mod read;
pub(crate) mod settings;
pub(crate) mod site;
pub(crate) mod time;
pub(crate) mod unit;
