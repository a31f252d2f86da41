//! Reading and writing files, as a user of the crate sees it.

mod arbitrary;
mod arbitrary_cells;
mod calendars;
mod cells;
mod code_pages;
mod components;
mod damaged_workbooks;
mod dialects;
mod durations;
mod equipment;
mod fleets;
mod folders;
mod history;
mod matrices;
mod measurements;
mod other_workbooks;
mod output;
mod plans;
#[cfg(unix)]
mod recorded_files;
mod settings;
mod site;
mod spellings;
mod support;
mod updates;
mod wording;
mod workbooks;
