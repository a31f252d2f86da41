//! The HiGHS solver: a safe interface to it, and a thread that keeps it to its deadline.

pub(crate) mod collect;
#[allow(unsafe_code)]
pub(crate) mod ffi;
pub(crate) mod program;
pub(crate) mod scaling;
pub(crate) mod supervise;
