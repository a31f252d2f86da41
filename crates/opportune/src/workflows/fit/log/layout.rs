//! Which unit has which parts, in as few rows of the components as that takes.

use std::collections::HashMap;

/// A kind of part, by its position among those fitted, and the group whose own law it has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fitting {
    pub(super) kind: usize,
    pub(super) group: Option<usize>,
}

/// What the units of one type have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Build {
    /// The name of their group, if each has only one.
    pub(super) group: Option<String>,
    /// In order of kind.
    pub(super) parts: Vec<Fitting>,
}

pub(super) struct Layout {
    /// By unit; `None` for one with no part that has a law.
    pub(super) type_of_unit: Vec<Option<usize>>,
    /// Empty if the units need no types.
    pub(super) type_names: Vec<String>,
    /// Each with the type that it is for, unless every unit has it.
    pub(super) rows: Vec<(Option<usize>, Fitting)>,
}

impl Layout {
    /// From the build of each unit.
    pub(super) fn new(units: Vec<Build>) -> Self {
        let mut positions = HashMap::new();
        let mut types = Vec::new();
        let mut type_of_unit = Vec::new();
        for build in units {
            type_of_unit.push((!build.parts.is_empty()).then(|| {
                *positions.entry(build).or_insert_with_key(|build| {
                    types.push(build.clone());
                    types.len() - 1
                })
            }));
        }
        Self {
            type_of_unit,
            type_names: names(&types),
            rows: rows(&types),
        }
    }
}

/// A type is called after its group, with a number if that has several.
fn names(types: &[Build]) -> Vec<String> {
    if types.len() == 1 {
        return Vec::new();
    }
    let mut totals = HashMap::new();
    for build in types {
        *totals.entry(&build.group).or_insert(0) += 1;
    }
    let mut numbers = HashMap::new();
    let mut names = Vec::new();
    for build in types {
        let number = numbers.entry(&build.group).or_insert(0);
        *number += 1;
        names.push(match &build.group {
            Some(group) if totals[&build.group] == 1 => group.clone(),
            Some(group) => format!("{group} (set {number})"),
            None => format!("set {number}"),
        });
    }
    names
}

fn rows(types: &[Build]) -> Vec<(Option<usize>, Fitting)> {
    let mut counts = HashMap::new();
    for fitting in types.iter().flat_map(|build| &build.parts) {
        *counts.entry(fitting).or_insert(0) += 1;
    }
    let mut rows = Vec::new();
    for (position, build) in types.iter().enumerate() {
        for fitting in &build.parts {
            if counts[fitting] < types.len() {
                rows.push((Some(position), *fitting));
            } else if position == 0 {
                rows.push((None, *fitting));
            }
        }
    }
    rows.sort_by_key(|(_, fitting)| fitting.kind);
    rows
}
