//! A multi-start local search over calendars, by steepest descent.
//!
//! It adds, drops or moves one stop. When none of that helps, it shifts all stops from some point
//! on, which is dearer to price.

mod neighbourhood;

use rayon::prelude::*;

use super::paths::{PricedCalendar, ShortestPaths};
use crate::run::{LEAST_IMPROVEMENT, Run};
use crate::solution::SolveError;
use neighbourhood::best_single_change;

/// How many calendars the search descends from.
const STARTS: usize = 6;

/// A descent is dear on a large unit, and branch and bound makes more of them as it goes.
const STARTS_IF_LARGE: usize = 2;

/// Each period is tried with its first stop at once, half a period on, and a whole period on.
const PHASES: usize = 3;

/// How far a run of stops is shifted in one move. A longer shift takes several moves.
const SHIFTS: [isize; 4] = [1, -1, 2, -2];

/// Gives a run of independent parts its first incumbent and its first bound.
pub(crate) fn find_first_plan(run: &mut Run, paths: &ShortestPaths) -> Result<(), SolveError> {
    let bound = paths.even_split_bound();
    if bound.is_infinite() {
        return Err(SolveError::Infeasible);
    }
    run.raise_bound(bound);
    let calendar = best_calendar(paths, &|| run.must_stop());
    run.offer(paths.plan(&calendar))?;
    Ok(())
}

fn best_calendar(paths: &ShortestPaths, must_stop: &(dyn Fn() -> bool + Sync)) -> Vec<usize> {
    let local_optima: Vec<_> = starts(paths, must_stop)
        .into_par_iter()
        .map(|start| descend(paths, start, must_stop))
        .collect();
    cheapest(local_optima)
        .map(|best| best.calendar)
        .unwrap_or_default()
}

/// The cheapest few of the periodic calendars, one for each period, and of one that surely has a
/// plan.
fn starts(paths: &ShortestPaths, must_stop: &(dyn Fn() -> bool + Sync)) -> Vec<PricedCalendar> {
    let mut periodic = Vec::new();
    for period in 2..=paths.network.horizon() {
        let firsts: [usize; PHASES] = [0, period / 2, period];
        periodic.extend(firsts.map(|first| paths.network.periodic_calendar(first, period)));
    }
    let mut starts: Vec<_> = paths
        .price_all(periodic, must_stop)
        .chunks(PHASES)
        .filter_map(|of_period| cheapest(of_period.to_vec()))
        .collect();
    starts.push(paths.price(paths.calendar_if_stops_were_free()));
    starts.retain(|start| start.cost.is_finite());
    starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    starts.dedup_by(|a, b| a.calendar == b.calendar);
    starts.truncate(if paths.is_large() {
        STARTS_IF_LARGE
    } else {
        STARTS
    });
    starts
}

/// Takes the best move until none improves the calendar.
pub(super) fn descend(
    paths: &ShortestPaths,
    mut current: PricedCalendar,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> PricedCalendar {
    while !must_stop() {
        let changed = best_single_change(paths, &current.calendar);
        if improves(&changed, &current) {
            current = changed;
            continue;
        }
        let shifted = shifted_calendars(&current.calendar, paths.network.horizon());
        match cheapest(paths.price_all(shifted, must_stop)) {
            Some(shifted) if improves(&shifted, &current) => current = shifted,
            _ => break,
        }
    }
    current
}

fn improves(new: &PricedCalendar, old: &PricedCalendar) -> bool {
    new.cost + LEAST_IMPROVEMENT * new.cost.abs() < old.cost
}

fn cheapest(calendars: Vec<PricedCalendar>) -> Option<PricedCalendar> {
    calendars
        .into_iter()
        .min_by(|a, b| a.cost.total_cmp(&b.cost))
}

/// The calendars with all stops from some position on shifted together.
fn shifted_calendars(calendar: &[usize], horizon: usize) -> Vec<Vec<usize>> {
    let mut calendars = Vec::new();
    for position in 0..calendar.len() {
        let (kept, moved) = calendar.split_at(position);
        for shift in SHIFTS {
            let Some(first) = moved[0].checked_add_signed(shift) else {
                continue;
            };
            if kept.last().is_some_and(|&last| last >= first) {
                continue;
            }
            let shifted = moved.iter().map(|step| step - moved[0] + first);
            let in_horizon = shifted.filter(|&step| step < horizon);
            calendars.push(kept.iter().copied().chain(in_horizon).collect());
        }
    }
    calendars
}
