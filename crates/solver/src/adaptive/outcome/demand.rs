//! What an adaptive plan asks of a fleet.

use opportune_model::{Activity, Amounts, Calendar, Demand, Plan, Resource, Unit};

use super::plan::AdaptivePlan;

/// Expected amounts, by step.
pub(super) struct Expected<'a> {
    pub(super) spending: &'a [f64],
    pub(super) hours: &'a [f64],
    pub(super) extra_stops: &'a [f64],
}

impl Expected<'_> {
    /// With the stops of the `calendar`, and the `firm` work.
    pub(super) fn demand(
        &self,
        unit: &Unit,
        calendar: &Calendar,
        firm: impl Iterator<Item = Activity>,
    ) -> Demand {
        let stops = calendar.steps();
        let mut expected = vec![Amounts::default(); unit.horizon()];
        for (step, amounts) in expected.iter_mut().enumerate() {
            amounts[Resource::Money] = self.spending[step];
            amounts[Resource::Hours] = self.hours[step];
            amounts[Resource::Stops] = self.extra_stops[step];
        }
        for step in &stops {
            expected[step.0][Resource::Stops] = 1.0;
        }
        let firm = unit.outlays_under(calendar, &Plan::of(firm));
        Demand::new(
            stops,
            expected,
            firm.into_iter().map(Amounts::from).collect(),
        )
    }
}

impl AdaptivePlan {
    /// What it uses of the things that a fleet can share, as a plan of this `unit`.
    ///
    /// # Panics
    /// If the unit has a longer horizon than the plan.
    pub fn demand(&self, unit: &Unit) -> Demand {
        let expected = Expected {
            spending: &self.work_by_step,
            hours: &self.hours_by_step,
            extra_stops: &self.extra_stops_by_step,
        };
        let firm = self.listed.iter().filter(|work| !work.is_provisional);
        expected.demand(unit, &self.stops, firm.map(|work| work.activity()))
    }
}
