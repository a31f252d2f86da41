//! A case's settings, from the caller's overrides or else from `case.toml`.

pub(crate) mod overrides;
pub(crate) mod texts;
pub(crate) mod values;
