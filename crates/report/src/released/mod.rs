//! The interface of release 0.1.0, whose callers bring models and solutions of their own.
//!
//! Each item is an adapter: it has `opportune` do any computing, and then calls the code that
//! [`draw`](crate::draw) calls. Nothing else in the crate, nor the program, uses them.

#![allow(
    clippy::disallowed_types,
    reason = "the released signatures take models"
)]

pub(crate) mod analyses;
pub(crate) mod fits;
pub(crate) mod plans;
pub(crate) mod units;
