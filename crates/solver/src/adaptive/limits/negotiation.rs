//! Fits the parts' policies to the limits under one calendar.
//!
//! The price of each broken limit rises until its users give way, so the part that loses least by
//! moving moves first. Each part then takes its best policy in the room that the others leave, and
//! HiGHS chooses among all the policies that were met.

use std::sync::Arc;

use opportune_model::exceeds;

use super::rows::{Limits, Load};
use super::selection::{Column, cheapest_columns};
use crate::adaptive::outcome::assembly::Draft;
use crate::adaptive::part::plan::PartPlan;
use crate::deadline::Deadline;
use crate::solution::SolveError;

/// A broken limit's first multiplier, as a share of what the resource is worth.
const FIRST_PRICE: f64 = 0.02;

/// Multipliers grow by this factor in each round. After the last, they are a million times the first.
const GROWTH: f64 = 1.6;
const MOST_ROUNDS: usize = 60;

/// HiGHS seldom gains more than this share over the parts' own choices.
const MOST_GAIN_BY_SELECTION: f64 = 0.03;

/// A plan that keeps the limits, with the multipliers that made the parts give way.
pub(crate) struct Fitted<'a> {
    pub(crate) draft: Draft<'a>,
    pub(super) multipliers: Vec<f64>,
}

/// The cheapest policies found that keep the `limits` under the calendar of the `unlimited` draft.
/// A result that cannot cost less than `to_beat` is not polished.
pub(crate) fn fit<'a>(
    unlimited: Draft<'a>,
    limits: &Limits,
    to_beat: f64,
    deadline: Deadline,
) -> Result<Option<Fitted<'a>>, SolveError> {
    let mut multipliers = vec![0.0; limits.rows.len()];
    if limits.are_kept_by(&unlimited) {
        return Ok(Some(Fitted {
            draft: unlimited,
            multipliers,
        }));
    }
    let mut negotiation = Negotiation::new(unlimited, limits, deadline);
    if !negotiation.broken_rows(&negotiation.of_calendar).is_empty() {
        return Ok(None);
    }
    let mut best = None;
    if negotiation.make_room(&mut multipliers) {
        negotiation.take_up_slack();
        best = negotiation.checked_draft();
    }
    let cost = best.as_ref().map_or(f64::INFINITY, Draft::objective);
    let is_promising = best.is_none() || cost - MOST_GAIN_BY_SELECTION * cost.abs() < to_beat;
    if is_promising && negotiation.select()? {
        negotiation.take_up_slack();
        best = negotiation
            .checked_draft()
            .filter(|draft| draft.objective() < cost)
            .or(best);
    }
    Ok(best.map(|draft| Fitted { draft, multipliers }))
}

struct Negotiation<'a, 'b> {
    /// Its plans are those that the parts started from.
    draft: Draft<'a>,
    limits: &'b Limits,
    deadline: Deadline<'b>,
    of_calendar: Vec<Load>,
    /// By part, every policy that has been met. The first is its best with no limits.
    plans: Vec<Vec<PartPlan>>,
    columns: Vec<Vec<Column>>,
    /// By part, a position among those.
    chosen: Vec<usize>,
}

impl<'a, 'b> Negotiation<'a, 'b> {
    fn new(mut draft: Draft<'a>, limits: &'b Limits, deadline: Deadline<'b>) -> Self {
        let first_plans = std::mem::take(&mut draft.plans);
        let parts = first_plans.len();
        let mut negotiation = Self {
            of_calendar: limits.of_calendar(draft.pricing, &draft.calendar),
            draft,
            limits,
            deadline,
            plans: vec![Vec::new(); parts],
            columns: vec![Vec::new(); parts],
            chosen: vec![0; parts],
        };
        for (part, plan) in first_plans.into_iter().enumerate() {
            negotiation.add(part, plan);
        }
        negotiation
    }

    /// Raises the `multipliers` until every limit holds, and tells whether it came to that.
    fn make_room(&mut self, multipliers: &mut [f64]) -> bool {
        for _ in 0..MOST_ROUNDS {
            let broken = self.broken_rows(&self.loads());
            if broken.is_empty() {
                return true;
            }
            self.raise(multipliers, &broken);
            for part in 0..self.chosen.len() {
                if self.deadline.has_passed() {
                    return false;
                }
                let own = &self.columns[part][self.chosen[part]].loads;
                let broken = self.broken_rows(&self.loads());
                if broken.iter().any(|&row| own[row].greater() > 0.0) {
                    self.chosen[part] =
                        self.respond(part, multipliers).unwrap_or(self.chosen[part]);
                }
            }
        }
        self.broken_rows(&self.loads()).is_empty()
    }

    /// Gives each part in turn the cheapest policy that fits beside the others'. It starts again
    /// from no prices, and raises only those of the limits that it would break.
    fn take_up_slack(&mut self) {
        for part in 0..self.chosen.len() {
            let mut best = self.chosen[part];
            let mut multipliers = vec![0.0; self.limits.rows.len()];
            let mut tried = Some(0);
            for _ in 0..MOST_ROUNDS {
                let Some(column) = tried.filter(|_| !self.deadline.has_passed()) else {
                    break;
                };
                if self.columns[part][column].cost >= self.columns[part][best].cost {
                    break;
                }
                self.chosen[part] = column;
                let broken = self.broken_rows(&self.loads());
                if broken.is_empty() {
                    best = column;
                    break;
                }
                self.raise(&mut multipliers, &broken);
                tried = self.respond(part, &multipliers);
            }
            self.chosen[part] = best;
        }
    }

    /// Has HiGHS choose a policy for each part, and tells whether some choice fits.
    fn select(&mut self) -> Result<bool, SolveError> {
        let room = self.limits.rows.iter().zip(&self.of_calendar);
        let room: Vec<_> = room.map(|(row, load)| row.limit - load.expected).collect();
        let chosen = cheapest_columns(&self.columns, &room, self.deadline)?;
        let is_found = chosen.is_some();
        self.chosen = chosen.unwrap_or(std::mem::take(&mut self.chosen));
        Ok(is_found)
    }

    fn raise(&self, multipliers: &mut [f64], rows: &[usize]) {
        for &row in rows {
            let first = FIRST_PRICE * self.limits.rows[row].worth;
            multipliers[row] = first.max(GROWTH * multipliers[row]);
        }
    }

    /// The column of the part's best policy at these `multipliers`.
    fn respond(&mut self, part: usize, multipliers: &[f64]) -> Option<usize> {
        let Draft {
            pricing,
            calendar,
            parts,
            ..
        } = &self.draft;
        let surcharges = Arc::new(self.limits.surcharges(multipliers));
        let plan = PartPlan::best(&parts[part], *pricing, Some(surcharges), calendar)?;
        Some(self.add(part, plan))
    }

    fn add(&mut self, part: usize, plan: PartPlan) -> usize {
        let Draft {
            pricing,
            calendar,
            parts,
            ..
        } = &self.draft;
        let problem = &parts[part];
        let weights = pricing.unit.discount().weights(pricing.unit.horizon());
        let column = Column {
            cost: plan.forecast.priced_cost() + plan.change_charge(problem, *pricing, &weights),
            loads: self.limits.of_part(problem, &plan, *pricing, calendar),
        };
        if let Some(known) = self.columns[part].iter().position(|other| *other == column) {
            return known;
        }
        self.columns[part].push(column);
        self.plans[part].push(plan);
        self.plans[part].len() - 1
    }

    fn loads(&self) -> Vec<Load> {
        let mut loads = self.of_calendar.clone();
        for (columns, &chosen) in self.columns.iter().zip(&self.chosen) {
            for (sum, &load) in loads.iter_mut().zip(&columns[chosen].loads) {
                *sum = *sum + load;
            }
        }
        loads
    }

    fn broken_rows(&self, loads: &[Load]) -> Vec<usize> {
        let rows = &self.limits.rows;
        (0..rows.len())
            .filter(|&row| exceeds(loads[row].greater(), rows[row].limit))
            .collect()
    }

    /// One part's listed work can renew another and move its dates, which no column shows.
    fn checked_draft(&self) -> Option<Draft<'a>> {
        let plans = self
            .plans
            .iter()
            .zip(&self.chosen)
            .map(|(plans, &chosen)| plans[chosen].clone());
        let draft = Draft {
            plans: plans.collect(),
            ..self.draft.clone()
        };
        self.limits.are_kept_by(&draft).then_some(draft)
    }
}
