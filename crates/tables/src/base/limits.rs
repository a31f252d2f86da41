//! The sizes past which a file is refused. The model has its own for a unit.

pub(crate) const MOST_ROWS: usize = 1_000_000;
/// As many as a spreadsheet has.
pub(crate) const MOST_COLUMNS: usize = 16_384;
pub(crate) const MOST_MEGABYTES: u64 = 256;
/// Bounds step numbers and durations, so that sums of them cannot overflow.
pub(crate) const LARGEST_WHOLE: f64 = 1e9;
/// The model's limit for a cost, which is checked here too so that the error has its row.
pub(crate) const LARGEST_AMOUNT: f64 = 1e15;
/// Units times the horizon. Every unit holds the rules of each step.
pub(crate) const MOST_UNIT_STEPS: usize = 50_000_000;
/// The pieces of work that the ranges of one table may rule out.
pub(crate) const MOST_FORBIDDEN: usize = 10_000_000;
