//! Finding the part that a row of the history or of a plan is about.

use std::collections::HashMap;

use crate::case::Case;
use crate::cell::{Parsed, wrong};
use crate::diagnostic::{Checked, Diagnostics};
use crate::spelling::{did_you_mean, suggest};
use crate::table::Row;

/// The parts' names, by their position in the components table.
pub(crate) struct PartNames<'a> {
    in_order: Vec<&'a str>,
    positions: HashMap<&'a str, usize>,
}

impl<'a> PartNames<'a> {
    pub(crate) fn new(names: impl IntoIterator<Item = &'a str>) -> Self {
        let in_order: Vec<&str> = names.into_iter().collect();
        let positions = in_order.iter().copied().zip(0..).collect();
        Self { in_order, positions }
    }

    pub(crate) fn of_case(case: &'a Case) -> Self {
        Self::new(case.unit().parts().iter().map(|part| part.name.as_str()))
    }

    pub(crate) fn of_row(&self, row: Row<'_>, diagnostics: &mut Diagnostics) -> Checked<usize> {
        let with_suggestion = diagnostics.has_room();
        let find = |name| self.find(name, with_suggestion);
        row.required("component", "name the part", find, diagnostics)
    }

    fn find(&self, name: &str, with_suggestion: bool) -> Parsed<usize> {
        if let Some(&position) = self.positions.get(name) {
            return Ok(position);
        }
        let meant = with_suggestion.then(|| suggest(name, self.in_order.iter().copied()));
        let remedy = meant.flatten().map_or_else(|| "add it there, or remove this row".to_owned(), did_you_mean);
        wrong(format!("the components table has no such part; {remedy}"))
    }
}
