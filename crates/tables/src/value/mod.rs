//! One piece of text to a value: numbers, money, dates and durations as people write them, and the
//! clock that turns dates into steps.
//!
//! Nothing here knows of files or rows. It uses `base`.

pub(crate) mod alphabets;
pub(crate) mod cell;
pub(crate) mod cell_format;
pub(crate) mod charset;
pub(crate) mod clock;
pub(crate) mod column_kind;
pub(crate) mod column_unit;
pub(crate) mod currency;
pub(crate) mod dates;
pub(crate) mod day_numbers;
pub(crate) mod duration;
pub(crate) mod numbers;
pub(crate) mod parsed;
pub(crate) mod reading;
pub(crate) mod time_unit;
pub(crate) mod timebase;
pub(crate) mod usage;
