//! The rules that tie parts together by more than their stops, and the unit without them.

use std::sync::Arc;

use crate::part::Part;
use crate::plan::Step;
use crate::site::Site;
use crate::unit::Unit;

/// A kind of rule that ties the parts of a unit together by more than the stops for replacements.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coupling {
    /// Some open step has too few crew hours to replace every part.
    Hours,
    /// A budget covers some step of the horizon.
    Budgets,
    /// Some part is in a group whose set-up has a cost.
    Groups,
    /// Some part requires another.
    Requires,
    /// Some part can only be inspected in a stop.
    InspectionStops,
}

impl Coupling {
    /// What a planner calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hours => "crew hours",
            Self::Budgets => "budgets",
            Self::Groups => "groups",
            Self::Requires => "requires",
            Self::InspectionStops => "inspections that need a stop",
        }
    }
}

impl Part {
    /// The same part with no crew hours, groups or required parts, and inspected without a stop.
    #[doc(hidden)]
    pub fn on_its_own(&self) -> Self {
        let mut part = Self {
            hours: 0.0,
            group: None,
            more_groups: Vec::new(),
            requires: Vec::new(),
            inspection_needs_stop: false,
            inspection_groups: Vec::new(),
            ..self.clone()
        };
        for repair in &mut part.repairs {
            repair.hours = 0.0;
        }
        part
    }
}

impl Unit {
    /// What ties its parts together. With none, they are independent once the stops are fixed.
    pub fn couplings(&self) -> Vec<Coupling> {
        let parts = self.parts();
        let groups = &self.site().groups;
        let mut couplings = Vec::new();
        if self.can_run_out_of_hours() {
            couplings.push(Coupling::Hours);
        }
        if self.budgets().next().is_some() {
            couplings.push(Coupling::Budgets);
        }
        let for_inspections = parts.iter().flat_map(|part| part.inspection_groups.clone());
        let mut used_groups = parts.iter().flat_map(Part::groups).chain(for_inspections);
        if used_groups.any(|group| groups[group].setup_cost > 0.0) {
            couplings.push(Coupling::Groups);
        }
        if parts.iter().any(|part| !part.requires.is_empty()) {
            couplings.push(Coupling::Requires);
        }
        let mut inspectable = parts.iter().filter(|part| part.is_inspectable());
        if inspectable.any(|part| part.inspection_needs_stop) {
            couplings.push(Coupling::InspectionStops);
        }
        couplings
    }

    /// Whether it has any [`couplings`](Self::couplings).
    pub fn is_coupled(&self) -> bool {
        !self.couplings().is_empty()
    }

    /// The same unit with no couplings. None of its plans costs more than it did.
    pub(crate) fn without_couplings(&self) -> Self {
        let parts = self.parts().iter().map(Part::on_its_own);
        let site = Site {
            budgets: Vec::new(),
            ..self.site().clone()
        };
        Self {
            parts: parts.collect(),
            site: Arc::new(site),
            ..self.clone()
        }
    }

    fn can_run_out_of_hours(&self) -> bool {
        let all_hours: f64 = self.parts().iter().map(Part::most_hours).sum();
        let mut steps = (0..self.horizon()).map(Step);
        steps.any(|step| self.hours(step) < all_hours && !self.is_closed(step))
    }
}
