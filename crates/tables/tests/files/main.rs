//! Reading and writing files, as a user of the crate sees it.

mod arbitrary;
mod calendars;
mod components;
mod damaged_workbooks;
mod dialects;
mod fleets;
mod folders;
mod history;
mod matrices;
mod measurements;
mod output;
mod plans;
mod settings;
mod site;
mod spellings;
mod support;
mod updates;
mod wording;
mod workbooks;
