//! What only an adaptive plan can honour.

use crate::part::Part;
use crate::unit::Unit;

/// Something in a unit that the dated model has no place for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BeyondDates {
    /// The position of the part that has it.
    pub part: usize,
    /// What it is, in the words of the case's files.
    pub name: &'static str,
}

impl Part {
    /// Whether a dated plan can do to it all that an adaptive one can, if not as well.
    pub fn suits_dates(&self) -> bool {
        self.beyond_dates().is_none() && !self.has_proof_test()
    }

    /// What it has that no dated plan can honour, even one without inspections.
    #[doc(hidden)]
    pub fn beyond_dates(&self) -> Option<&'static str> {
        if self.accuracy.is_some() {
            Some("accuracy")
        } else if self.needs_beliefs() {
            Some("a matrix by age, or with a row for new parts")
        } else if !self.repairs.is_empty() {
            Some("repairs")
        } else if self.inspect_every.is_some() {
            Some("inspect_every")
        } else {
            self.max_failure_chance.map(|_| "max_failure_chance")
        }
    }
}

impl Unit {
    /// The first thing in it that a dated plan cannot honour, if that may have `inspections` or not.
    pub fn beyond_dates(&self, inspections: bool) -> Option<BeyondDates> {
        let member = self.site().sets.iter().flat_map(|set| set.parts()).next();
        let of_set = member.map(|part| BeyondDates {
            part,
            name: "redundancy",
        });
        let of_part = self.parts().iter().enumerate().find_map(|(index, part)| {
            let needs_setup = part.is_inspectable() && !part.inspection_groups.is_empty();
            let for_inspections = (inspections && needs_setup).then_some("a group as inspect_at");
            let name = part.beyond_dates().or(for_inspections)?;
            Some(BeyondDates { part: index, name })
        });
        of_part.or(of_set)
    }
}
