//! What a unit's plan asks of the money, the crew and the workshop that a fleet shares.

use std::ops::{Index, IndexMut};

use crate::ledger::Outlay;
use crate::plan::{Plan, Step};
use crate::unit::Unit;

/// Something that work uses, and that can be limited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Resource {
    /// Spending on work and stops, not discounted.
    Money,
    /// Units that are stopped.
    Stops,
    /// Crew hours.
    Hours,
}

impl Resource {
    /// Every resource.
    #[doc(hidden)]
    pub const ALL: [Self; 3] = [Self::Money, Self::Stops, Self::Hours];
}

/// So much of each [`Resource`], by which it is indexed.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Amounts([f64; 3]);

impl Index<Resource> for Amounts {
    type Output = f64;

    #[inline]
    fn index(&self, resource: Resource) -> &f64 {
        &self.0[resource as usize]
    }
}

impl IndexMut<Resource> for Amounts {
    #[inline]
    fn index_mut(&mut self, resource: Resource) -> &mut f64 {
        &mut self.0[resource as usize]
    }
}

impl From<Outlay> for Amounts {
    fn from(outlay: Outlay) -> Self {
        let mut amounts = Self::default();
        amounts[Resource::Money] = outlay.spending();
        amounts[Resource::Stops] = f64::from(outlay.stops);
        amounts[Resource::Hours] = outlay.hours;
        amounts
    }
}

/// What the plan of one unit uses, with no campaign costs. A stop at a step that is not among its
/// `stops` is an extra one.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Demand {
    /// Its planned stops, in order.
    pub stops: Vec<Step>,
    /// By step, on average over all that can happen.
    pub expected: Vec<Amounts>,
    /// By step, for the planned stops and the work that no result can change.
    pub firm: Vec<Amounts>,
}

impl Demand {
    /// A demand with these fields.
    pub fn new(stops: Vec<Step>, expected: Vec<Amounts>, firm: Vec<Amounts>) -> Self {
        Self {
            stops,
            expected,
            firm,
        }
    }

    /// That of a `plan` whose every date is kept.
    pub fn of_dates(unit: &Unit, plan: &Plan) -> Self {
        let outlays = unit.outlays(plan);
        let stops = (0..outlays.len()).filter(|&step| outlays[step].stops);
        let stops = stops.map(Step).collect();
        let amounts = Vec::from_iter(outlays.into_iter().map(Amounts::from));
        Self::new(stops, amounts.clone(), amounts)
    }
}
