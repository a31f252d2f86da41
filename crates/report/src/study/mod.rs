//! The single-component studies, one module each.

mod age;
pub use age::age_study;
mod inspection;
pub use inspection::inspection_study;
mod stages;
pub use stages::stages_study;

mod whatif;
pub use whatif::whatif_study;
