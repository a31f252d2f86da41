//! What is said of the limits and the campaigns that a fleet's units share.

pub(crate) mod demands;
pub(crate) mod forecast;
pub(crate) mod limits;
pub(crate) mod shortage;
pub(crate) mod terms;
