//! Documents, words and fields: what every result is made of.

pub(crate) mod copies;
pub(crate) mod document;
pub(crate) mod fields;
pub(crate) mod flags;
pub(crate) mod words;
