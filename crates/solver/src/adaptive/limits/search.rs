//! The search for a calendar under limits: a Lagrangian dual for the bound, and a local search.
//!
//! With multipliers λ ≥ 0 on the expected use u of each limit b, no plan that keeps them costs less
//! than
//!
//! ```text
//! L(λ) = min_plans [ cost + λ·u ] − λ·b
//! ```
//!
//! The sweep bounds that minimum. Its calendars are those that a plan under the limits starts from.

use std::collections::HashSet;

use opportune_model::Calendar;
use rayon::prelude::*;

use super::negotiation::{Fitted, fit};
use super::rows::Limits;
use crate::adaptive::outcome::assembly::Draft;
use crate::adaptive::prices::{Pricing, is_barred};
use crate::adaptive::proof::neighbours::neighbours;
use crate::adaptive::proof::relaxation::Relaxation;
use crate::adaptive::proof::search::{CalendarSearch, Context};
use crate::solution::{SolveError, relative_gap};

/// Each takes a sweep. The duality gap of one unit is seldom closed by more.
const DUAL_ITERATIONS: usize = 8;

/// Those sweeps are proven to no finer a gap than this.
const DUAL_GAP: f64 = 0.005;

/// The first step of the subgradient method aims at this share of the gap, and later ones at less.
const FIRST_STEP_SIZE: f64 = 0.5;
const STEP_SIZE_DECAY: f64 = 0.6;

/// Calendars are fitted in batches of a fixed size, so that threads don't change the result.
const BATCH: usize = 4;

/// The local search ends after so many batches that bring no gain.
const PATIENCE: usize = 5;

pub(crate) struct LimitedSearch<'a> {
    context: Context<'a>,
    pricing: Pricing<'a>,
    limits: &'a Limits,
    report: &'a (dyn Fn(f64, f64) + Sync),
    tried: HashSet<Calendar>,
    /// Those that made the best plan fit. They rank its neighbours.
    multipliers: Vec<f64>,
    pub(crate) best: Draft<'a>,
    pub(crate) bound: f64,
}

impl<'a> LimitedSearch<'a> {
    /// From a `first` plan that keeps the limits, and a `bound` that ignores them.
    pub(crate) fn new(
        context: Context<'a>,
        pricing: Pricing<'a>,
        limits: &'a Limits,
        first: Draft<'a>,
        bound: f64,
        report: &'a (dyn Fn(f64, f64) + Sync),
    ) -> Self {
        let multipliers = vec![0.0; limits.rows.len()];
        Self {
            context,
            pricing,
            limits,
            report,
            tried: HashSet::new(),
            multipliers,
            best: first,
            bound,
        }
    }

    pub(crate) fn run(
        &mut self,
        seeds: Vec<Calendar>,
        relaxation: &mut Relaxation,
        gap: f64,
    ) -> Result<(), SolveError> {
        self.try_calendars(seeds)?;
        self.ascend(relaxation, gap)?;
        let mut failures = 0;
        while failures < PATIENCE && !self.is_done(gap) {
            let batch = self.most_promising_neighbours();
            if batch.is_empty() {
                break;
            }
            failures = if self.try_calendars(batch)? {
                0
            } else {
                failures + 1
            };
        }
        Ok(())
    }

    fn is_done(&self, gap: f64) -> bool {
        self.context.deadline.has_passed() || relative_gap(self.best.objective(), self.bound) <= gap
    }

    /// The subgradient method, with Polyak's step towards the cost of the best plan. Each row is
    /// measured in what its limit is worth, so that money and hours move alike.
    fn ascend(&mut self, relaxation: &mut Relaxation, gap: f64) -> Result<(), SolveError> {
        let rows = &self.limits.rows;
        let mut multipliers = self.multipliers.clone();
        let mut step_size = FIRST_STEP_SIZE;
        let mut last_bound = f64::NEG_INFINITY;
        for _ in 0..DUAL_ITERATIONS {
            if self.is_done(gap) {
                break;
            }
            let surcharges = self.limits.surcharges(&multipliers);
            let pricing = Pricing {
                surcharges: Some(&surcharges),
                ..self.pricing
            };
            let seeds = vec![self.best.calendar.clone()];
            let mut search = CalendarSearch::new(self.context, pricing, seeds, &|_, _| {});
            search.follow_life_limits(relaxation, gap.max(DUAL_GAP));
            search.prove(relaxation, gap.max(DUAL_GAP));
            let priced_limits: f64 = rows
                .iter()
                .zip(&multipliers)
                .map(|(row, price)| price * row.limit)
                .sum();
            let bound = search.bound - priced_limits;
            self.bound = self.bound.max(bound);
            let Some(relaxed) =
                Draft::best(self.context.parts, pricing, search.best.calendar.clone())
            else {
                break;
            };
            let used = self.limits.expected(&relaxed);
            let mut calendars = vec![search.best.calendar];
            calendars.extend(search.swept);
            calendars.retain(|calendar| !self.tried.contains(calendar));
            calendars.dedup();
            calendars.truncate(BATCH / 2);
            self.try_calendars(calendars)?;

            if bound <= last_bound {
                step_size *= STEP_SIZE_DECAY;
            }
            last_bound = bound;
            let missing = step_size * (self.best.objective() - bound);
            if !bound.is_finite() || !step_up(self.limits, &mut multipliers, &used, missing) {
                break;
            }
        }
        Ok(())
    }

    /// The untried neighbours of the best calendar that cost least at its multipliers.
    fn most_promising_neighbours(&self) -> Vec<Calendar> {
        let elements = &self.context.bookings.elements;
        let mut calendars = neighbours(self.pricing.unit, &self.best.calendar, elements);
        calendars.sort();
        calendars.dedup();
        calendars.retain(|calendar| !self.tried.contains(calendar));
        let surcharges = self.limits.surcharges(&self.multipliers);
        let with_limits = Pricing {
            surcharges: Some(&surcharges),
            ..self.pricing
        };
        let to_beat = self.best.objective();
        let unlimited = self.context.price(self.pricing, &calendars);
        let mut unlimited = unlimited.into_iter();
        calendars.retain(|_| {
            unlimited
                .next()
                .is_some_and(|cost| !is_barred(cost) && cost < to_beat)
        });
        let costs = self.context.price(with_limits, &calendars);
        let mut ranked: Vec<_> = costs.into_iter().zip(calendars).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
            .into_iter()
            .take(BATCH)
            .map(|(_, calendar)| calendar)
            .collect()
    }

    /// Fits a plan to each calendar, and tells whether one is the best so far.
    fn try_calendars(&mut self, mut calendars: Vec<Calendar>) -> Result<bool, SolveError> {
        calendars.retain(|calendar| {
            !is_barred(self.pricing.calendar_price(calendar)) && self.tried.insert(calendar.clone())
        });
        let Self {
            context,
            pricing,
            limits,
            ..
        } = *self;
        let to_beat = self.best.objective();
        let fitted = calendars.into_par_iter().with_max_len(1).map(|calendar| {
            if context.deadline.has_passed() {
                return Ok(None);
            }
            match Draft::best(context.parts, pricing, calendar) {
                Some(unlimited) if unlimited.objective() < to_beat => {
                    fit(unlimited, limits, to_beat, context.deadline)
                }
                _ => Ok(None),
            }
        });
        let mut has_improved = false;
        for Fitted { draft, multipliers } in
            fitted.collect::<Result<Vec<_>, _>>()?.into_iter().flatten()
        {
            if draft.objective() < self.best.objective() {
                self.best = draft;
                self.multipliers = multipliers;
                has_improved = true;
            }
        }
        (self.report)(self.best.objective(), self.bound);
        Ok(has_improved)
    }
}

/// One projected step along the subgradient u − b that would gain `missing` if L were linear. It
/// tells whether there was any direction to go in.
fn step_up(limits: &Limits, multipliers: &mut [f64], used: &[f64], missing: f64) -> bool {
    let mut slopes = Vec::with_capacity(used.len());
    for ((row, &used), &multiplier) in limits.rows.iter().zip(used).zip(&*multipliers) {
        let slope = (used - row.limit) * row.worth;
        slopes.push(if multiplier == 0.0 {
            slope.max(0.0)
        } else {
            slope
        });
    }
    let squared_length: f64 = slopes.iter().map(|slope| slope * slope).sum();
    if squared_length == 0.0 {
        return false;
    }
    for ((multiplier, row), slope) in multipliers.iter_mut().zip(&limits.rows).zip(slopes) {
        *multiplier = (*multiplier + missing / squared_length * slope * row.worth).max(0.0);
    }
    true
}
