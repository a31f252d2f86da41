//! Plans as tables: dated ones, and adaptive ones with their calendars.

mod booked;
pub(crate) mod listed;
pub(crate) mod read;
pub(crate) mod row;
pub(crate) mod unit_rows;
pub(crate) mod write;
