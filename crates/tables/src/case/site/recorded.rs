//! What the work in the history has cost, to be taken off the budgets that have begun.

use std::collections::BTreeSet;

use opportune_model::{Event, Group, Operation, Part};

use crate::case::parts::history::PaidWork;
use crate::case::parts::roster::{Roster, Scope};
use crate::case::site::budgets::BudgetRow;

#[derive(Default)]
pub(crate) struct RecordedWork {
    /// By unit.
    visits: Vec<Vec<Visit>>,
    campaign_cost: f64,
    /// The steps by which the start has just moved, if the case is being brought up to date.
    pub(super) moved_by: Option<usize>,
}

/// One unit's work in one step.
#[derive(Default)]
struct Visit {
    steps_ago: usize,
    spent: Spent,
    /// Whether the case's prices had to stand for a stop.
    has_priced_stop: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Spent {
    pub(super) total: f64,
    pub(super) has_own_costs: bool,
    pub(super) has_case_prices: bool,
}

/// What a case says that work costs, beside each part's own prices.
pub(crate) struct Prices<'a> {
    /// By unit.
    pub(crate) parts: &'a [Vec<Part>],
    pub(crate) occasion_costs: Vec<f64>,
    pub(crate) groups: &'a [Group],
    pub(crate) campaign_cost: f64,
}

impl RecordedWork {
    pub(crate) fn new(mut work: Vec<PaidWork>, prices: &Prices, moved_by: Option<usize>) -> Self {
        let mut visits = Vec::from_iter(prices.parts.iter().map(|_| Vec::new()));
        work.sort_by_key(|own| (own.id.unit, own.record.steps_ago));
        let is_same_visit = |one: &PaidWork, other: &PaidWork| {
            one.id.unit == other.id.unit && one.record.steps_ago == other.record.steps_ago
        };
        for of_visit in work.chunk_by(is_same_visit) {
            visits[of_visit[0].id.unit].push(Visit::of(of_visit, prices));
        }
        Self {
            visits,
            campaign_cost: prices.campaign_cost,
            moved_by,
        }
    }

    /// By all the units that a `budget` is for.
    pub(super) fn against(&self, budget: &BudgetRow, roster: &Roster) -> Spent {
        let mut spent = Spent::default();
        let mut campaigns = BTreeSet::new();
        let is_member = |&unit: &usize| roster.scopes_of(unit).any(|scope| scope == budget.scope);
        let units = (0..self.visits.len()).take_while(|_| budget.counts_from.is_some());
        for visit in units
            .filter(is_member)
            .flat_map(|unit| self.counted(budget, unit))
        {
            spent.total += visit.spent.total;
            spent.has_own_costs |= visit.spent.has_own_costs;
            spent.has_case_prices |= visit.spent.has_case_prices;
            campaigns.extend(visit.has_priced_stop.then_some(visit.steps_ago));
        }
        if budget.is_shared && budget.scope == Scope::All {
            spent.total += campaigns.len() as f64 * self.campaign_cost;
        }
        spent
    }

    /// By the `unit` at this position.
    pub(super) fn of_unit(&self, budget: &BudgetRow, unit: usize) -> f64 {
        self.counted(budget, unit)
            .map(|visit| visit.spent.total)
            .sum()
    }

    fn counted(&self, budget: &BudgetRow, unit: usize) -> impl Iterator<Item = &Visit> {
        let counts_from = budget.counts_from;
        let visits = self.visits.get(unit).into_iter().flatten();
        visits.filter(move |visit| Some(visit.steps_ago) <= counts_from)
    }
}

impl Visit {
    /// A row's own cost is taken to include its share of the stop. A budget pays for no failures,
    /// nor for the renewals that their cost includes.
    fn of(work: &[PaidWork], prices: &Prices) -> Self {
        let unit = work[0].id.unit;
        let mut visit = Self {
            steps_ago: work[0].record.steps_ago,
            ..Self::default()
        };
        let mut groups = BTreeSet::new();
        for own in work {
            let part = &prices.parts[unit][own.id.part];
            let is_failure =
                |other: &PaidWork| other.id == own.id && other.record.event == Event::Failed;
            let operation = match own.record.event {
                Event::Replaced
                    if part.is_renewed_by(Event::Failed) && work.iter().any(is_failure) =>
                {
                    continue;
                }
                Event::Replaced => Operation::Replace,
                Event::Repaired { repair, .. } => Operation::Repair(repair),
                Event::Inspected(_) => Operation::Inspect,
                _ => continue,
            };
            visit.spent.total += own.cost.unwrap_or_else(|| part.cost_of(operation));
            visit.spent.has_own_costs |= own.cost.is_some();
            if own.cost.is_none() {
                visit.spent.has_case_prices = true;
                visit.has_priced_stop |= part.stops_for(operation);
                groups.extend(part.groups_for(operation));
            }
        }
        if visit.has_priced_stop {
            let setups = groups
                .into_iter()
                .map(|group| prices.groups[group].setup_cost);
            visit.spent.total += prices.occasion_costs[unit] + setups.sum::<f64>();
        }
        visit
    }
}
