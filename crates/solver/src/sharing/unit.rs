//! One unit of a fleet, as its solver takes it and gives it back.

use opportune_model::{Calendar, Cost, Demand, Plan, Unit};

use crate::adaptive::AdaptivePlan;
use crate::options::Options;
use crate::solution::{Solution, Status};

/// A unit, and how to plan it.
#[derive(Debug, Clone)]
pub struct FleetUnit {
    /// The unit.
    pub unit: Unit,
    /// Whether its plan is to be adaptive.
    pub is_adaptive: bool,
    /// Whether it gets a dated plan without inspections if it is too large for that.
    pub may_fall_back: bool,
    /// As if it were planned alone.
    pub options: Options,
    /// What it keeps to. Either every unit of a fleet has that, or none.
    pub given: Option<Given>,
}

impl FleetUnit {
    pub(super) fn calendar(&self) -> Option<&Calendar> {
        match &self.given {
            Some(Given::Calendar(calendar)) => Some(calendar),
            _ => None,
        }
    }
}

/// A plan that is not to be sought.
#[derive(Debug, Clone)]
pub enum Given {
    /// These stops, with the best rules.
    Calendar(Calendar),
    /// These dates, even if they break rules.
    Dates(Plan),
}

/// The plan of one unit. Its cost has no campaigns, and its bound is that of the unit alone.
#[derive(Debug, Clone)]
pub enum UnitSolution {
    /// A dated plan.
    Dated(Solution),
    /// An adaptive plan.
    Adaptive(Box<AdaptivePlan>),
}

impl UnitSolution {
    /// Its work that has a date.
    pub fn listed(&self) -> Plan {
        match self {
            Self::Dated(solution) => solution.plan.clone(),
            Self::Adaptive(plan) => plan.listed_course(),
        }
    }

    /// How the fleet's search ended.
    pub fn status(&self) -> Status {
        match self {
            Self::Dated(solution) => solution.status,
            Self::Adaptive(plan) => plan.status,
        }
    }

    /// What it costs.
    pub fn cost(&self) -> Cost {
        match self {
            Self::Dated(solution) => solution.cost,
            Self::Adaptive(plan) => plan.cost,
        }
    }

    /// What it uses, as a plan of this `unit`.
    pub fn demand(&self, unit: &Unit) -> Demand {
        match self {
            Self::Dated(solution) => Demand::of_dates(unit, &solution.plan),
            Self::Adaptive(plan) => plan.demand(unit),
        }
    }
}
