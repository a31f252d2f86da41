//! Units that differ in nothing but their parts' histories.

use std::collections::HashMap;

use crate::coefficient_cache::CoefficientSpec;
use crate::part::Part;
use crate::unit::Unit;

/// A unit is compared with only the latest sets of its fingerprint, so that a fleet in which all
/// differ a little takes linear time.
const MOST_COMPARED: usize = 32;

/// The positions of the `units`, in sets that differ only in their parts' histories. They are in
/// order of their first members.
#[doc(hidden)]
pub fn alike_units(units: &[&Unit]) -> Vec<Vec<usize>> {
    let mut sets: Vec<Vec<usize>> = Vec::new();
    let mut by_fingerprint: HashMap<_, Vec<(Vec<Part>, usize)>> = HashMap::new();
    for (position, unit) in units.iter().enumerate() {
        let parts = Vec::from_iter(unit.parts().iter().map(without_history));
        let fingerprint = (
            CoefficientSpec::new(unit, &parts[0]).fingerprint(),
            parts[0].life_limit(),
            parts.len(),
        );
        let known = by_fingerprint.entry(fingerprint).or_default();
        let same = known
            .iter()
            .find(|(others, set)| *others == parts && has_same_rules(unit, units[sets[*set][0]]));
        match same {
            Some(&(_, set)) => sets[set].push(position),
            None => {
                known.insert(0, (parts, sets.len()));
                known.truncate(MOST_COMPARED);
                sets.push(vec![position]);
            }
        }
    }
    sets
}

fn without_history(part: &Part) -> Part {
    Part {
        age: None,
        wear_age: None,
        history: Vec::new(),
        measurements: Vec::new(),
        ..part.clone()
    }
}

fn has_same_rules(unit: &Unit, other: &Unit) -> bool {
    unit.settings == other.settings
        && unit.rules == other.rules
        && unit.site == other.site
        && unit.fixed == other.fixed
        && unit.forbidden == other.forbidden
}
