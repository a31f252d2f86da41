//! Users' own records of lifetimes, measurements and ratings, read for a fit.
//!
//! Their columns have the user's titles, and the caller says which is which. It uses `sheet` and
//! the layers before it.

pub(crate) mod contents;
pub(crate) mod lifetimes;
pub(crate) mod read;
mod record_file;
pub(crate) mod scale;
pub(crate) mod series;
pub(crate) mod units;
mod wide;
