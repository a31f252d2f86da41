//! The sections and values of a study file, each knowing its line.

use std::cell::RefCell;
use std::ops::Range;

use opportune_policy::Invalid;
use toml::de::{DeTable, DeValue};

use crate::base::diagnostic::{Checked, Diagnostics, Place, Reported};
use crate::base::message::Message;
use crate::base::spelling::{did_you_mean, suggest};
use crate::base::text::alternatives;
use crate::value::cell;
use crate::value::parsed::Parsed;

/// A study file's text, and what has been found wrong with it.
pub(super) struct Document<'a> {
    file: &'a str,
    source: &'a str,
    line_ends: Vec<usize>,
    pub(super) diagnostics: RefCell<&'a mut Diagnostics>,
}

impl<'a> Document<'a> {
    pub(super) fn new(file: &'a str, source: &'a str, diagnostics: &'a mut Diagnostics) -> Self {
        let line_ends = source.match_indices('\n').map(|(at, _)| at).collect();
        Self {
            file,
            source,
            line_ends,
            diagnostics: RefCell::new(diagnostics),
        }
    }

    pub(super) fn place(&self, span: &Range<usize>) -> Place<'a> {
        Place::file(self.file).row(self.line_ends.partition_point(|&end| end < span.start) + 1)
    }
}

/// A value, or a section, with its full name.
#[derive(Clone)]
pub(super) struct Entry<'a, 'b> {
    document: &'b Document<'a>,
    name: String,
    span: Range<usize>,
    value: &'b DeValue<'a>,
}

impl<'a, 'b> Entry<'a, 'b> {
    pub(super) fn root(document: &'b Document<'a>, value: &'b DeValue<'a>) -> Self {
        Self {
            document,
            name: String::new(),
            span: 0..0,
            value,
        }
    }

    pub(super) fn place(&self) -> Place<'_> {
        let place = self.document.place(&self.span);
        match self.value {
            DeValue::Table(_) if self.name.is_empty() => place,
            DeValue::Table(_) => place.column(&self.name),
            DeValue::String(text) => place.column(&self.name).value(text),
            _ => place.column(&self.name).value(self.written()),
        }
    }

    pub(super) fn error(&self, message: impl Into<Message>) -> Reported {
        self.document
            .diagnostics
            .borrow_mut()
            .error(self.place(), message)
    }

    pub(super) fn note(&self, message: impl Into<Message>) {
        self.document
            .diagnostics
            .borrow_mut()
            .note(self.place(), message);
    }

    fn written(&self) -> &'a str {
        self.document
            .source
            .get(self.span.clone())
            .unwrap_or_default()
    }

    /// A single value as text, whether or not it is in quotes.
    pub(super) fn text(&self) -> Checked<String> {
        match self.value {
            DeValue::String(text) => Ok(text.trim().to_owned()),
            DeValue::Array(_) | DeValue::Table(_) => Err(self.error("write one value here")),
            _ => Ok(self.written().replace('_', "")),
        }
    }

    /// A single value, read as a cell of a table would be.
    pub(super) fn parse<T>(&self, parse: impl FnOnce(&str) -> Parsed<T>) -> Checked<T> {
        parse(&self.text()?).map_err(|error| {
            error.report(self.place(), &mut self.document.diagnostics.borrow_mut())
        })
    }

    pub(super) fn number(&self) -> Checked<f64> {
        self.parse(cell::number)
    }

    /// A whole number, 0 or more.
    pub(super) fn count(&self) -> Checked<usize> {
        usize::try_from(self.parse(cell::whole)?)
            .map_err(|_| self.error("this must not be negative"))
    }

    pub(super) fn boolean(&self) -> Checked<bool> {
        self.keyword(&[("true", true), ("false", false)])
    }

    pub(super) fn keyword<T: Copy>(&self, choices: &[(&str, T)]) -> Checked<T> {
        self.parse(|text| cell::keyword(text, choices))
    }

    pub(super) fn is_section(&self) -> bool {
        matches!(self.value, DeValue::Table(_))
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.value, DeValue::Array(_))
    }

    /// Reads every item of a list, so that all of its problems are found.
    pub(super) fn list<T>(&self, read: impl FnMut(&Self) -> Checked<T>) -> Checked<Vec<T>> {
        let DeValue::Array(items) = self.value else {
            return Err(self.error("write a list here, such as [1, 2, 3]"));
        };
        let items: Vec<_> = items
            .iter()
            .map(|item| Self {
                span: item.span(),
                value: item.get_ref(),
                ..self.clone()
            })
            .collect();
        items
            .iter()
            .map(read)
            .collect::<Vec<_>>()
            .into_iter()
            .collect()
    }

    pub(super) fn numbers(&self) -> Checked<Vec<f64>> {
        self.list(Self::number)
    }

    /// The entries of a section whose keys are the user's own names, in the file's order.
    pub(super) fn named(&self) -> Checked<Vec<(String, Self)>> {
        let mut entries: Vec<_> = self
            .table()?
            .keys()
            .map(|key| key.get_ref().to_string())
            .filter_map(|key| Some((key.clone(), self.child(&key)?)))
            .collect();
        entries.sort_by_key(|(_, entry)| entry.span.start);
        Ok(entries)
    }

    /// Reads a section whose keys are known. Keys that `read` doesn't ask for are errors, so it
    /// asks for all of them before it gives up on any.
    pub(super) fn section<T>(
        &self,
        read: impl FnOnce(&Section<'a, 'b>) -> Checked<T>,
    ) -> Checked<T> {
        let entries = self.named()?;
        let section = Section {
            entry: self.clone(),
            asked: RefCell::default(),
            missing: RefCell::default(),
        };
        let mut value = read(&section);
        let asked = section.asked.into_inner();
        let mut missing = section.missing.into_inner();
        for (key, entry) in entries
            .iter()
            .filter(|(key, _)| !asked.contains(&key.as_str()))
        {
            let meant = suggest(key, asked.iter().copied());
            missing.retain(|(name, _)| Some(*name) != meant);
            let remedy = meant.map_or_else(
                || format!("use {}", alternatives(asked.iter().copied())),
                did_you_mean,
            );
            value = Err(entry.error(format!("unknown key; {remedy}")));
        }
        for (key, need) in missing {
            value = Err(self.error(format!("{key} is missing; {need}")));
        }
        value
    }

    /// Reports a study's own objections, each at the line of its value.
    pub(super) fn refuse(&self, problems: Vec<Invalid>) -> Reported {
        for problem in problems {
            let nearest = problem
                .path
                .iter()
                .try_fold(self.clone(), |entry, key| entry.child(key).ok_or(entry));
            match nearest {
                Ok(entry) => entry.error(format!("this {}", problem.reason)),
                Err(section) => section.error(problem.to_string()),
            };
        }
        Reported
    }

    pub(super) fn child(&self, key: &str) -> Option<Self> {
        let DeValue::Table(table) = self.value else {
            return None;
        };
        let value = table.get(key)?;
        let name = if self.name.is_empty() {
            key.to_owned()
        } else {
            format!("{}.{key}", self.name)
        };
        Some(Self {
            document: self.document,
            name,
            span: value.span(),
            value: value.get_ref(),
        })
    }

    fn table(&self) -> Checked<&'b DeTable<'a>> {
        match self.value {
            DeValue::Table(table) => Ok(table),
            _ => Err(self.error(format!(
                "this must be a section: write [{}] above its keys",
                self.name
            ))),
        }
    }
}

/// A section that is being read.
pub(super) struct Section<'a, 'b> {
    pub(super) entry: Entry<'a, 'b>,
    asked: RefCell<Vec<&'static str>>,
    missing: RefCell<Vec<(&'static str, &'static str)>>,
}

impl<'a, 'b> Section<'a, 'b> {
    pub(super) fn get(&self, key: &'static str) -> Option<Entry<'a, 'b>> {
        if !self.asked.borrow().contains(&key) {
            self.asked.borrow_mut().push(key);
        }
        self.entry.child(key)
    }

    /// `need` says what to give, as in "give the cost of a replacement".
    pub(super) fn require(&self, key: &'static str, need: &'static str) -> Checked<Entry<'a, 'b>> {
        self.get(key).ok_or_else(|| {
            self.missing.borrow_mut().push((key, need));
            Reported
        })
    }

    pub(super) fn optional<T>(
        &self,
        key: &'static str,
        read: impl FnOnce(&Entry<'a, 'b>) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    pub(super) fn number(&self, key: &'static str, need: &'static str) -> Checked<f64> {
        self.require(key, need)?.number()
    }

    pub(super) fn number_or(&self, key: &'static str, default: f64) -> Checked<f64> {
        Ok(self.optional(key, Entry::number)?.unwrap_or(default))
    }
}
