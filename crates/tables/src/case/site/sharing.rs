//! What the units of a fleet share, from the settings, the calendar and the budgets.

use std::sync::Arc;

use opportune_model::{Members, Resource, SharedLimit, SharedRules};

use crate::base::diagnostic::{Checked, Diagnostics};
use crate::case::parts::roster::{Roster, Scope};
use crate::case::site::budgets::BudgetRow;
use crate::case::site::calendar::CalendarRow;
use crate::case::site::recorded::RecordedWork;
use crate::value::cell::{self, Cell};
use crate::value::parsed::{Parsed, wrong};

pub(crate) const FLEET_STOPS: &str = "fleet_stops";
pub(crate) const FLEET_HOURS: &str = "fleet_hours";
pub(crate) const CAMPAIGN_COST: &str = "campaign_cost";

/// What the settings, or a row of the calendar, give for each step.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct FleetValues {
    pub(super) stops: Option<f64>,
    pub(super) hours: Option<f64>,
    pub(crate) campaign_cost: Option<f64>,
}

impl FleetValues {
    /// From the `cell` that has each name.
    pub(crate) fn read<'a>(
        cell: impl Fn(&'static str) -> Checked<Option<Cell<'a>>>,
        diagnostics: &mut Diagnostics,
    ) -> Checked<Self> {
        let mut value = |name, parse: fn(&str) -> Parsed<f64>| {
            cell(name)?
                .map(|cell| cell.parse(parse, diagnostics))
                .transpose()
        };
        let stops = value(FLEET_STOPS, places);
        let hours = value(FLEET_HOURS, cell::amount);
        let campaign_cost = value(CAMPAIGN_COST, cell::amount);
        Ok(Self {
            stops: stops?,
            hours: hours?,
            campaign_cost: campaign_cost?,
        })
    }

    /// The name of the first value that is given.
    pub(super) fn first_given(&self) -> Option<&'static str> {
        let values = [self.stops, self.hours, self.campaign_cost];
        let mut named = [FLEET_STOPS, FLEET_HOURS, CAMPAIGN_COST]
            .into_iter()
            .zip(values);
        named.find_map(|(name, value)| value.map(|_| name))
    }

    fn or(self, usual: Self) -> Self {
        Self {
            stops: self.stops.or(usual.stops),
            hours: self.hours.or(usual.hours),
            campaign_cost: self.campaign_cost.or(usual.campaign_cost),
        }
    }
}

fn places(text: &str) -> Parsed<f64> {
    match cell::amount(text)? {
        places if places.fract() == 0.0 => Ok(places),
        _ => wrong("write how many units can be stopped at once, as a whole number"),
    }
}

/// By step of the `horizon`, the `usual` values under those of the `calendar`.
pub(super) fn by_step(
    usual: FleetValues,
    calendar: &[CalendarRow],
    horizon: usize,
) -> Vec<FleetValues> {
    let mut by_step = vec![usual; horizon];
    for row in calendar {
        let steps = &row.rules.steps;
        for values in by_step.iter_mut().take(steps.end).skip(steps.start) {
            *values = row.fleet.or(*values);
        }
    }
    by_step
}

/// The budgets come first, then the limits on stops, and then those on hours.
pub(super) fn shared_rules(
    by_step: &[FleetValues],
    budgets: &[BudgetRow],
    roster: &Roster,
    recorded: &RecordedWork,
) -> SharedRules {
    let mut rules = SharedRules::default();
    let of_types = Vec::from_iter((0..roster.types.in_order().len()).map(|at| members(roster, at)));
    for budget in budgets
        .iter()
        .filter(|budget| budget.steps.start < by_step.len())
    {
        let spent = recorded.against(budget, roster).total;
        let left = (budget.limit - spent).max(0.0);
        let mut limit = SharedLimit::new(Resource::Money, budget.steps.clone(), left);
        limit.recorded = spent;
        if let Scope::Type(position) = budget.scope {
            limit.members = Some(Arc::clone(&of_types[position]));
        }
        rules.limits.push(limit);
    }
    for resource in [Resource::Stops, Resource::Hours] {
        for (step, values) in by_step.iter().enumerate() {
            let limit = if resource == Resource::Stops {
                values.stops
            } else {
                values.hours
            };
            rules
                .limits
                .extend(limit.map(|limit| SharedLimit::new(resource, step..step + 1, limit)));
        }
    }
    if by_step
        .iter()
        .any(|values| values.campaign_cost > Some(0.0))
    {
        let costs = by_step
            .iter()
            .map(|values| values.campaign_cost.unwrap_or(0.0));
        rules.campaign_costs = costs.collect();
    }
    rules
}

/// The units of the type at this `position`.
fn members(roster: &Roster, position: usize) -> Arc<Members> {
    let units = 0..roster.members.len();
    let units = units.filter(|&unit| roster.members[unit].type_position == Some(position));
    Arc::new(Members::new(roster.types.name(position), units))
}
