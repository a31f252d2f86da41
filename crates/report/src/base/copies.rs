//! Like lines of the copies of a part, put together as one: "bearing 1–8".

use std::collections::HashMap;

use opportune_tables::{Case, Copies};

use crate::base::document::Table;
use crate::base::words::part_name;

pub(crate) fn copies_of(case: &Case, part: usize) -> Option<&Copies> {
    case.copies().iter().find(|set| set.parts.contains(&part))
}

/// The name of the neighbouring copies from `first` to `last`, which may be one part.
fn name_of_run(case: &Case, first: usize, last: usize) -> String {
    match copies_of(case, first) {
        Some(set) if last > first => {
            let last_number = last - set.parts.start + 1;
            format!("{}–{last_number}", part_name(case, first))
        }
        _ => part_name(case, first).to_owned(),
    }
}

/// The first of each run of `items` that are `alike` and whose `part`s are neighbouring copies,
/// with the name of those parts.
pub(crate) fn runs<T>(
    case: &Case,
    items: impl IntoIterator<Item = T>,
    part: impl Fn(&T) -> usize,
    alike: impl Fn(&T, &T) -> bool,
) -> Vec<(String, T)> {
    let mut runs: Vec<(T, usize)> = Vec::new();
    for item in items {
        let own = part(&item);
        let follows_copy = copies_of(case, own).is_some_and(|set| own > set.parts.start);
        match runs.last_mut() {
            Some((first, last)) if follows_copy && *last + 1 == own && alike(first, &item) => {
                *last = own;
            }
            _ => runs.push((item, own)),
        }
    }
    let named = runs.into_iter();
    named
        .map(|(first, last)| (name_of_run(case, part(&first), last), first))
        .collect()
}

/// Joins the rows of a `table` that differ only in which copy this `column` names.
pub(crate) fn joined(case: &Case, mut table: Table, column: usize) -> Table {
    if case.copies().is_empty() {
        return table;
    }
    let names = case.unit().parts().iter().map(|part| part.name.as_str());
    let positions: HashMap<_, _> = names.zip(0..).collect();
    let rows = std::mem::take(&mut table.rows).into_iter();
    let rows = rows.map(|mut row| (positions[std::mem::take(&mut row[column]).as_str()], row));
    for (name, (_, mut row)) in runs(case, rows, |(part, _)| *part, |a, b| a.1 == b.1) {
        row[column] = name;
        table.rows.push(row);
    }
    table
}
