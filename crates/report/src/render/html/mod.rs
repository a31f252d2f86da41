//! A document as one HTML file that works offline and prints on A4.

mod axis;
mod bars;
mod chart;
mod escape;
pub(crate) mod page;
mod svg;
mod timeline;
