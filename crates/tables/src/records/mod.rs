//! Users' own records of lifetimes, measurements, ratings and past work, read for a fit.
//!
//! Their columns have the user's titles. The usual ones are known, and the caller names the others.
//! It uses `sheet` and the layers before it.

mod codes;
pub(crate) mod contents;
mod days;
pub(crate) mod lifetimes;
pub(crate) mod log;
mod names;
pub(crate) mod read;
mod record_file;
pub(crate) mod scale;
pub(crate) mod series;
mod survey;
pub(crate) mod units;
mod wide;
