//! Reading and writing files, as a user of the crate sees it.

mod arbitrary;
mod components;
mod damaged_workbooks;
mod dialects;
mod fleets;
mod folders;
mod history;
mod matrices;
mod output;
mod plans;
mod settings;
mod site;
mod spellings;
mod support;
mod updates;
mod wording;
mod workbooks;
