//! Bringing a case up to date with new results.
//!
//! The case's files are rewritten in memory and then read like any others. Recording writes those
//! same bytes, so a recorded case cannot plan differently. It uses `case` and the layers before it.

mod commit;
mod inputs;
pub(crate) mod previous;
pub(crate) mod recording;
mod results;
mod rewrite;
mod settings_edit;
mod splice;
mod start;
mod stored;
mod table_edit;
pub(crate) mod updated;
mod workbook_changes;
