//! Changing values in a user's `case.toml`.

use std::collections::BTreeMap;
use std::ops::Range;

use toml::de::DeTable;

use crate::base::diagnostic::Checked;
use crate::base::spelling::folded;
use crate::case::settings::texts::with_plain_spaces;
use crate::storage::file::File;
use crate::update::splice::{decoded, spliced};

/// Changes to settings that have been read without errors.
pub(super) struct SettingsEdit<'a> {
    file: &'a File,
    text: String,
    /// Where the value of each setting lies, by its folded name.
    values: BTreeMap<String, Range<usize>>,
    changes: Vec<(Range<usize>, String)>,
    added_lines: Vec<String>,
}

impl<'a> SettingsEdit<'a> {
    pub(super) fn new(file: &'a File) -> Checked<Self> {
        let text = with_plain_spaces(decoded(file)?);
        let (table, _) = DeTable::parse_recoverable(&text);
        let values = table
            .get_ref()
            .iter()
            .map(|(key, value)| (folded(key.get_ref()), value.span()))
            .collect();
        Ok(Self {
            file,
            text,
            values,
            changes: Vec::new(),
            added_lines: Vec::new(),
        })
    }

    /// The value of a setting as it is written, with any quotes.
    pub(super) fn written(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(|span| &self.text[span.clone()])
    }

    /// Sets a number, a date or a duration. It stays in quotes if the value before it had them.
    pub(super) fn set(&mut self, name: &str, value: &str) {
        let Some(span) = self.values.get(name) else {
            return self.added_lines.push(format!("{name} = {value}"));
        };
        let quote = self.text[span.clone()]
            .matches(['"', '\''])
            .next()
            .unwrap_or_default();
        self.changes
            .push((span.clone(), format!("{quote}{value}{quote}")));
    }

    pub(super) fn finish(self) -> File {
        spliced(self.file, self.changes, &self.added_lines)
    }
}
