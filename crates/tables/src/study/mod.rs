//! Study files: one component in depth, in TOML.
//!
//! Each kind of study has a module that reads its keys through a `Section`. It uses `storage` and
//! the layers before it.

mod age;
mod inspection;
pub(crate) mod read;
mod section;
mod stages;
mod wear;
mod whatif;
