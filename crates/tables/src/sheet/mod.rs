//! A file's text to rows and named columns: the separator, the header, units, totals, and each cell
//! in its plain form.
//!
//! There are three shapes: a `Table` with the columns of a `Schema`, a `FreeFormTable` with the
//! user's own, and a `MatrixLayout`. What the rows mean is left to later layers. It uses `storage`.

pub(crate) mod columns;
pub(crate) mod free_form;
pub(crate) mod header;
pub(crate) mod matrix_layout;
mod plain;
pub(crate) mod quotes;
pub(crate) mod reader;
pub(crate) mod schema;
mod separator;
pub(crate) mod table;
pub(crate) mod titles;
mod totals;
mod unit_checks;
pub(crate) mod unusable;
