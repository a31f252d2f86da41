//! Keeps the best calendar and the best bound, and sweeps ever more finely until they meet.

use std::collections::HashSet;

use opportune_model::Calendar;
use rayon::prelude::*;

use super::bookings::Bookings;
use super::neighbours;
use super::relaxation::Relaxation;
use super::sweep::{Sweep, Tolerance};
use super::weights::Occupancy;
use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::recursion::{LANES, Lanes, part_costs};
use crate::adaptive::prices::{BARRED, Pricing, is_barred};
use crate::deadline::Deadline;
use crate::solution::relative_gap;

/// ε of the first sweep, as a share of the mean cost between two stops, for each share of gap that
/// is wanted. On the cases measured, that sweep nearly always closes the gap.
const TOLERANCE_PER_GAP: f64 = 4.0;

/// It is no less than this, since a coarser sweep often closes even a gap of 0.
const LEAST_FIRST_TOLERANCE: f64 = 0.002;

/// The slope of ε for each share of it. Past the greatest, merged labels begin to look best.
const SLOPE_PER_TOLERANCE: f64 = 500.0;
const GREATEST_SLOPE: f64 = 3.0;

/// The first sweep may hold so many labels that it does about this work, in nodes × blocks × steps,
/// which takes a second or two. So a time limit finds a bound.
const FIRST_WORK: usize = 120_000_000;

/// If that was too few, the next may hold this many times more.
pub(super) const LABEL_GROWTH: usize = 3;

/// The gap falls about in step with ε, so ε is cut by the factor that is missing, within these.
const LEAST_REDUCTION: f64 = 0.7;
const MOST_REDUCTION: f64 = 0.25;

/// The next sweep aims at this share of the gap that is wanted, so that it seldom just misses.
const AIM: f64 = 0.6;

/// The share of the wanted gap that may be lost to cut chains.
const LOST_TO_CUTS: f64 = 0.15;

/// Rounding leaves gaps, and merges, of this relative size.
pub(super) const ROUNDING: f64 = 1e-10;

/// In the sweep, breaking a rule costs this many times the best plan. That keeps sums finite.
const PENALTY: f64 = 1e6;

/// A calendar with its exact price.
#[derive(Debug, Clone)]
pub(crate) struct Priced {
    pub(crate) calendar: Calendar,
    pub(crate) cost: f64,
}

/// What every search on one unit works with.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// The problems that the bound holds for.
    pub(crate) whole: &'a [PartProblem],
    /// Those that plans are priced on: the same, or restricted ones.
    pub(crate) parts: &'a [PartProblem],
    pub(crate) bookings: &'a Bookings,
    pub(crate) deadline: Deadline<'a>,
}

impl Context<'_> {
    /// The price of each calendar with its best policies, for as many as there is time for.
    pub(crate) fn price(&self, pricing: Pricing, calendars: &[Calendar]) -> Vec<f64> {
        let batches = calendars
            .chunks(LANES)
            .take_while(|_| !self.deadline.has_passed());
        let priced =
            batches.map(|batch| totals(pricing, batch, &costs_by_part(self.parts, pricing, batch)));
        priced.flatten().collect()
    }
}

pub(crate) struct CalendarSearch<'a> {
    pub(super) context: Context<'a>,
    pub(super) pricing: Pricing<'a>,
    /// Hears of the best cost and the bound.
    report: &'a (dyn Fn(f64, f64) + Sync),
    tried: HashSet<Calendar>,
    /// That of the next sweep, once there has been one.
    fineness: Option<Fineness>,
    /// Whether a sweep has run out of time or memory.
    is_exhausted: bool,
    was_crowded: bool,
    pub(crate) best: Priced,
    pub(crate) bound: f64,
    /// A bound this high ends the search, since no calendar is then of any use.
    pub(crate) cutoff: f64,
    /// The calendars of the last sweep, best first.
    pub(crate) swept: Vec<Calendar>,
}

impl<'a> CalendarSearch<'a> {
    /// Starts from the best of the `seeds`, of which the first few are priced whatever the time.
    pub(crate) fn new(
        context: Context<'a>,
        pricing: Pricing<'a>,
        seeds: Vec<Calendar>,
        report: &'a (dyn Fn(f64, f64) + Sync),
    ) -> Self {
        let mut search = Self {
            context,
            pricing,
            report,
            tried: HashSet::new(),
            fineness: None,
            is_exhausted: false,
            was_crowded: false,
            best: Priced {
                calendar: Calendar::default(),
                cost: BARRED,
            },
            bound: f64::NEG_INFINITY,
            cutoff: f64::INFINITY,
            swept: Vec::new(),
        };
        search.offer(seeds);
        search
    }

    /// Prices `calendars`, and tells whether one of them is the best so far.
    pub(crate) fn offer(&mut self, mut calendars: Vec<Calendar>) -> bool {
        calendars.retain(|calendar| self.tried.insert(calendar.clone()));
        let mut has_improved = false;
        for batch in calendars.chunks(LANES) {
            let by_part = costs_by_part(self.context.parts, self.pricing, batch);
            has_improved |= self.keep_best(batch, &by_part);
            if self.context.deadline.has_passed() {
                break;
            }
        }
        has_improved
    }

    /// Raises the bound to that of a relaxation in which each part stops the unit for an equal
    /// share of the cost. It is loose, but takes only one pass.
    pub(crate) fn bound_by_equal_shares(&mut self, relaxation: &Relaxation) {
        let shares = std::slice::from_ref(&self.context.bookings.equal_shares);
        let pricing = Pricing {
            shares,
            ..self.pricing
        };
        let by_part = costs_by_part(&relaxation.parts, pricing, &[Calendar::default()]);
        self.bound = self.bound.max(by_part.iter().map(|costs| costs.0[0]).sum());
    }

    pub(super) fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(bound);
        (self.report)(self.best.cost, self.bound);
    }

    pub(crate) fn set_deadline(&mut self, deadline: Deadline<'a>) {
        self.context.deadline = deadline;
    }

    /// Sweeps until the best calendar is within `gap` of the bound, or nothing more can be done.
    pub(crate) fn prove(&mut self, relaxation: &mut Relaxation, gap: f64) {
        while self.refine(relaxation, gap) {}
        if self.is_open(gap) {
            self.descend();
        }
    }

    /// Makes the first sweep, unless that has been made.
    pub(super) fn sweep_once(&mut self, relaxation: &mut Relaxation, gap: f64) {
        if self.fineness.is_none() {
            self.refine(relaxation, gap);
        }
    }

    /// Makes the next sweep if the `gap` calls for one, and tells whether a finer one could help.
    pub(crate) fn refine(&mut self, relaxation: &mut Relaxation, gap: f64) -> bool {
        if !self.is_open(gap) || self.is_exhausted {
            return false;
        }
        let gap = gap.max(ROUNDING);
        let mut fineness = self
            .fineness
            .unwrap_or_else(|| self.first_fineness(&relaxation.parts, gap));
        let Some(round) = self.sweep(relaxation, fineness, gap) else {
            self.is_exhausted = true;
            return false;
        };
        self.was_crowded = round.was_crowded;
        let is_too_coarse = round.lost_to_merging > AIM * gap;
        if is_too_coarse && round.was_crowded {
            fineness.most_labels *= LABEL_GROWTH;
            // The next sweep is slow, and a better calendar gives it better weights.
            self.descend();
        } else if is_too_coarse {
            let missing = AIM * gap / round.lost_to_merging;
            fineness.tolerance *= missing.clamp(MOST_REDUCTION, LEAST_REDUCTION);
        }
        self.fineness = Some(fineness);
        is_too_coarse || round.has_lengthened
    }

    pub(super) fn first_fineness(&self, parts: &[PartProblem], gap: f64) -> Fineness {
        let nodes: usize = parts.iter().map(|part| part.graph.size()).sum();
        let tables = 1 + self.context.bookings.branches.len();
        let work_of_block = nodes * tables * self.pricing.unit.horizon();
        Fineness {
            tolerance: (TOLERANCE_PER_GAP * gap).max(LEAST_FIRST_TOLERANCE),
            most_labels: LANES * (FIRST_WORK / work_of_block).max(1),
        }
    }

    /// Whether the last sweep had more labels than it could hold apart.
    pub(crate) fn was_crowded(&self) -> bool {
        self.was_crowded
    }

    pub(super) fn is_open(&self, gap: f64) -> bool {
        self.gap() > gap.max(ROUNDING) && self.bound < self.cutoff
    }

    /// A local search from the best calendar, until no small change improves it.
    pub(crate) fn descend(&mut self) {
        let elements = &self.context.bookings.elements;
        let mut has_improved = true;
        while has_improved {
            has_improved = false;
            // The changes are in order of time, so each batch goes on from where the last one was.
            for batch in 0.. {
                let changes =
                    neighbours::neighbours(self.pricing.unit, &self.best.calendar, elements);
                match changes.chunks(LANES).nth(batch) {
                    _ if self.context.deadline.has_passed() => return,
                    Some(changes) => has_improved |= self.offer(changes.to_vec()),
                    None => break,
                }
            }
        }
    }

    fn gap(&self) -> f64 {
        if is_barred(self.best.cost) {
            1.0
        } else {
            relative_gap(self.best.cost, self.bound)
        }
    }

    fn sweep(
        &mut self,
        relaxation: &mut Relaxation,
        fineness: Fineness,
        gap: f64,
    ) -> Option<Round> {
        let swept = self.with_sweep(&relaxation.parts, fineness, |sweep| {
            sweep.run(self.context.deadline, &|| {
                (self.report)(self.best.cost, self.bound)
            })
        })?;
        let scale = self.scale();
        let relaxed = self.relaxed_pricing();
        self.bound = self.bound.max(swept.bound);
        self.tried.extend(swept.calendars.iter().cloned());
        let exact = costs_by_part(self.context.parts, self.pricing, &swept.calendars);
        self.keep_best(&swept.calendars, &exact);
        if self.gap() <= gap {
            self.swept = swept.calendars;
            return Some(Round::default());
        }

        let when_cut = costs_by_part(&relaxation.parts, relaxed, &swept.calendars);
        let (lane, least) = self.least(&swept.calendars, &when_cut);
        let when_whole = if relaxed.shares.is_empty() {
            exact
        } else {
            costs_by_part(self.context.parts, relaxed, &swept.calendars)
        };
        let errors = when_whole
            .iter()
            .zip(&when_cut)
            .map(|(whole, cut)| whole.0[lane] - cut.0[lane]);
        let errors: Vec<_> = errors.collect();
        let allowed = LOST_TO_CUTS * gap * scale;
        let too_short: Vec<_> = errors
            .iter()
            .map(|&error| error > allowed / errors.len() as f64)
            .collect();
        let has_lengthened = errors.iter().sum::<f64>() > allowed
            && relaxation.lengthen(self.context.whole, &too_short);
        let lost = (least.min(self.best.cost) - swept.bound) / scale;
        self.swept = swept.calendars;
        Some(Round {
            lost_to_merging: if swept.has_merged { lost } else { 0.0 },
            has_lengthened,
            was_crowded: swept.was_crowded,
        })
    }

    /// Has `run` make a sweep on these `parts`, with weights from the best calendar.
    pub(super) fn with_sweep<T>(
        &self,
        parts: &[PartProblem],
        fineness: Fineness,
        run: impl FnOnce(Sweep) -> Option<T>,
    ) -> Option<T> {
        // The occupancies alone take over a second on a large unit.
        if self.context.deadline.has_passed() {
            return None;
        }
        let scale = self.scale();
        let relaxed = self.relaxed_pricing();
        let horizon = relaxed.unit.horizon();
        let cost_per_step = scale / relaxed.unit.discount().annuities(horizon)[horizon];
        let steps_per_stop = horizon as f64 / (self.best.calendar.stops().count() + 1) as f64;
        let calendar = &self.best.calendar;
        let occupancy = parts
            .par_iter()
            .map(|part| Occupancy::new(part, relaxed, calendar));
        let occupancy: Vec<_> = occupancy.collect();
        let sweep = Sweep {
            occupancy: &occupancy,
            parts,
            pricing: relaxed,
            bookings: &self.context.bookings.branches,
            tolerance: Tolerance {
                at_best: fineness.tolerance * cost_per_step * steps_per_stop,
                slope: (SLOPE_PER_TOLERANCE * fineness.tolerance).min(GREATEST_SLOPE),
                most_labels: fineness.most_labels,
            },
        };
        run(sweep)
    }

    fn relaxed_pricing(&self) -> Pricing<'a> {
        Pricing {
            shares: self.context.bookings.shares.as_slice(),
            ceiling: PENALTY * self.scale(),
            ..self.pricing
        }
    }

    /// The size of the costs, even if no calendar keeps the rules yet or the best costs nothing.
    fn scale(&self) -> f64 {
        let unit = self.pricing.unit;
        let work: f64 = unit
            .parts()
            .iter()
            .map(|part| part.renewal_cost() + part.failure_cost)
            .sum();
        let once = work + unit.settings().occasion_cost;
        match self.best.cost {
            cost if is_barred(cost) => once.max(1.0),
            cost => cost
                .abs()
                .max(ROUNDING * once)
                .max(f64::MIN_POSITIVE.sqrt()),
        }
    }

    /// The lane of the cheapest of `calendars`, and its cost.
    fn least(&self, calendars: &[Calendar], by_part: &[Lanes]) -> (usize, f64) {
        let totals = totals(self.pricing, calendars, by_part).into_iter();
        totals
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .expect("a batch is not empty")
    }

    fn keep_best(&mut self, calendars: &[Calendar], by_part: &[Lanes]) -> bool {
        let (lane, cost) = self.least(calendars, by_part);
        let is_better = !is_barred(cost) && cost < self.best.cost - ROUNDING * cost.abs();
        if is_better {
            self.best = Priced {
                calendar: calendars[lane].clone(),
                cost,
            };
        }
        (self.report)(self.best.cost, self.bound);
        is_better
    }
}

/// Where the gap of one sweep came from.
#[derive(Debug, Clone, Copy, Default)]
struct Round {
    /// As a share of the cost.
    lost_to_merging: f64,
    has_lengthened: bool,
    was_crowded: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Fineness {
    /// ε, as a share of the mean cost between two stops.
    pub(super) tolerance: f64,
    pub(super) most_labels: usize,
}

fn totals(pricing: Pricing, calendars: &[Calendar], by_part: &[Lanes]) -> Vec<f64> {
    let parts = by_part
        .iter()
        .fold(Lanes::default(), |sum, &costs| sum + costs);
    let lanes = calendars.iter().zip(parts.0);
    lanes
        .map(|(calendar, parts)| pricing.calendar_price(calendar) + parts)
        .collect()
}

fn costs_by_part(parts: &[PartProblem], pricing: Pricing, calendars: &[Calendar]) -> Vec<Lanes> {
    parts
        .par_iter()
        .map(|part| part_costs(part, pricing, calendars))
        .collect()
}
