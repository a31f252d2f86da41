//! The single-component studies, one module each.

pub(crate) mod age;
pub(crate) mod inspection;
pub(crate) mod stages;
pub(crate) mod whatif;
