//! The sizes past which a file is refused. The model has its own for a unit.

pub(crate) const MOST_ROWS: usize = 1_000_000;
/// As many as a spreadsheet has.
pub(crate) const MOST_COLUMNS: usize = 16_384;
pub(crate) const MOST_MEGABYTES: u64 = 256;
/// Bounds step numbers and durations, so that sums of them cannot overflow.
pub(crate) const LARGEST_WHOLE: f64 = 1e9;
