//! The columns that place a row in time: `step`, `date`, `from` and `to`.

pub(crate) mod period;
pub(crate) mod row_time;
pub(crate) mod table_clock;
