//! The solver for parts that share nothing but their stops.

pub(crate) mod lagrangian;
pub(crate) mod paths;
pub(crate) mod search;
pub(crate) mod tree;
