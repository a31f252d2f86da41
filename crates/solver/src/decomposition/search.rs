//! A local search over calendars: add, drop or move a stop, or shift all the later ones.

use multiversion::multiversion;
use rayon::prelude::*;

use crate::SolveError;
use crate::decomposition::paths::Paths;
use crate::decomposition::paths::block::Block;
use crate::decomposition::paths::lanes::Lanes;
use crate::run::Run;

/// The periodic calendars that the search descends from.
const STARTS: usize = 6;

/// How far a run of stops is shifted in one move.
const SHIFTS: [isize; 4] = [1, -1, 2, -2];

/// The steps at which a unit stops, in order, and the cost of the best plan with them.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub(crate) calendar: Vec<usize>,
    pub(crate) cost: f64,
}

impl Candidate {
    pub(crate) fn new(paths: &Paths, calendar: Vec<usize>) -> Self {
        Self {
            cost: paths.cost(&calendar),
            calendar,
        }
    }

    /// None at all if time runs out.
    fn all(
        paths: &Paths,
        calendars: Vec<Vec<usize>>,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Vec<Self> {
        let costs = paths.costs(&calendars, must_stop).unwrap_or_default();
        calendars
            .into_iter()
            .zip(costs)
            .map(|(calendar, cost)| Self { calendar, cost })
            .collect()
    }

    fn is_beaten_by(&self, cost: f64) -> bool {
        cost + 1e-12 * cost.abs() < self.cost
    }
}

/// Gives a run of independent parts its first plan and its first bound.
pub(crate) fn begin(run: &mut Run, paths: &Paths) -> Result<(), SolveError> {
    let bound = paths.even_split_bound();
    if bound.is_infinite() {
        return Err(SolveError::Infeasible);
    }
    run.raise_bound(bound);
    let calendar = best_calendar(paths, &|| run.must_stop());
    run.offer_calendar(paths, &calendar).map(drop)
}

fn best_calendar(paths: &Paths, must_stop: &(dyn Fn() -> bool + Sync)) -> Vec<usize> {
    let ends: Vec<_> = starts(paths, must_stop)
        .into_par_iter()
        .map(|start| descend(paths, start, must_stop))
        .collect();
    cheapest(ends).map(|best| best.calendar).unwrap_or_default()
}

fn cheapest(candidates: impl IntoIterator<Item = Candidate>) -> Option<Candidate> {
    candidates
        .into_iter()
        .min_by(|a, b| a.cost.total_cmp(&b.cost))
}

/// The cheapest periodic calendars, one for each period.
fn starts(paths: &Paths, must_stop: &(dyn Fn() -> bool + Sync)) -> Vec<Candidate> {
    let horizon = paths.network.horizon();
    let periodic = |period: usize| {
        [0, period / 2, period].map(|first| paths.network.periodic_calendar(first, period))
    };
    let priced = Candidate::all(paths, (2..=horizon).flat_map(periodic).collect(), must_stop);
    let mut starts: Vec<_> = priced
        .chunks(3)
        .filter_map(|of_period| cheapest(of_period.to_vec()))
        .collect();
    starts.push(Candidate::new(paths, paths.wanted_stops()));
    starts.retain(|start| start.cost.is_finite());
    starts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    starts.dedup_by(|a, b| a.calendar == b.calendar);
    // A descent is dear on a large unit, and the tree makes more of them as it goes.
    starts.truncate(if paths.is_large() { STARTS / 3 } else { STARTS });
    starts
}

pub(crate) fn descend(
    paths: &Paths,
    mut current: Candidate,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Candidate {
    while !must_stop() {
        let mut next = Some(best_neighbour(paths, &current.calendar));
        if !next
            .as_ref()
            .is_some_and(|next| current.is_beaten_by(next.cost))
        {
            next = cheapest(Candidate::all(
                paths,
                shifted(paths, &current.calendar).collect(),
                must_stop,
            ));
        }
        match next.filter(|next| current.is_beaten_by(next.cost)) {
            Some(better) => current = better,
            None => break,
        }
    }
    current
}

/// The calendars with all stops from some position on shifted together.
fn shifted(paths: &Paths, calendar: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    let moves = (0..calendar.len()).flat_map(|position| SHIFTS.map(|shift| (position, shift)));
    moves.filter_map(move |(position, shift)| {
        let (kept, moved) = calendar.split_at(position);
        let first = moved[0].checked_add_signed(shift)?;
        if kept.last().is_some_and(|&last| last >= first) {
            return None;
        }
        let moved = moved
            .iter()
            .map(|step| step - moved[0] + first)
            .filter(|&step| step < paths.network.horizon());
        Some(kept.iter().copied().chain(moved).collect())
    })
}

/// The cost of the parts' paths after each single change to a calendar.
struct Changes {
    /// By position of the stop that is dropped.
    drop: Vec<Lanes>,
    /// By step of the new stop: alone, for the stop before it, or for the stop after it.
    add: Vec<[Lanes; 3]>,
}

/// The best calendar with one stop added, dropped, or moved between its neighbours.
fn best_neighbour(paths: &Paths, calendar: &[usize]) -> Candidate {
    let stop_costs = &paths.network.stop_costs;
    let zero = Lanes::splat(0.0);
    let mut changes = Changes {
        drop: vec![zero; calendar.len()],
        add: vec![[zero; 3]; stop_costs.len()],
    };
    paths
        .blocks
        .iter()
        .for_each(|block| add_block(&mut changes, block, calendar));

    let mut best = (f64::INFINITY, None, None);
    let mut consider = |costs: &Lanes, dropped: Option<usize>, added: Option<usize>| {
        let stop_cost = |step: Option<usize>| step.map_or(0.0, |step| stop_costs[step]);
        let cost = costs.sum() + stop_cost(added) - stop_cost(dropped);
        if cost < best.0 {
            best = (cost, dropped, added);
        }
    };
    for (&step, cost) in calendar.iter().zip(&changes.drop) {
        consider(cost, Some(step), None);
    }
    for (step, [alone, for_previous, for_next]) in changes.add.iter().enumerate() {
        let Err(next) = calendar.binary_search(&step) else {
            continue;
        };
        consider(alone, None, Some(step));
        if next > 0 {
            consider(for_previous, Some(calendar[next - 1]), Some(step));
        }
        if next < calendar.len() {
            consider(for_next, Some(calendar[next]), Some(step));
        }
    }
    let (cost, dropped, added) = best;
    let mut changed: Vec<_> = calendar
        .iter()
        .copied()
        .filter(|&step| Some(step) != dropped)
        .chain(added)
        .collect();
    changed.sort_unstable();
    Candidate {
        calendar: changed,
        cost: cost + paths.stop_costs(calendar),
    }
}

/// One sweep each way prices every change, since a path either uses the changed stop or not.
#[multiversion(targets = "simd")]
fn add_block(changes: &mut Changes, block: &Block, calendar: &[usize]) {
    let stops = calendar.len();
    let mut arrivals = Vec::with_capacity(stops);
    let best = block.forward(calendar, &[], &mut arrivals);
    let mut departures = Vec::new();
    block.backward(calendar, &[], &mut departures);

    // A path without a stop has an arc that passes over it.
    let mut without = vec![Lanes::splat(f64::INFINITY); stops];
    let mut passing = block.never;
    for position in (0..stops).rev() {
        without[position] = passing;
        passing = passing.min(block.first[calendar[position]] + departures[position]);
    }
    for (origin, &from) in calendar.iter().enumerate() {
        let mut passing = block.last[from];
        for position in (origin + 1..stops).rev() {
            without[position] = without[position].min(arrivals[origin] + passing);
            if block.reaches(from, calendar[position]) {
                passing = passing.min(block.arc(from, calendar[position]) + departures[position]);
            }
        }
    }
    for (sum, &cost) in changes.drop.iter_mut().zip(&without) {
        *sum = *sum + cost;
    }

    for (step, sums) in changes.add.iter_mut().enumerate() {
        let Err(next) = calendar.binary_search(&step) else {
            continue;
        };
        let (before, after) = (next.saturating_sub(1), stops.min(next + 1));
        let far_arrival = block.arrival(&calendar[..before], &arrivals[..before], step);
        let far_departure = block.departure(&calendar[after..], &departures[after..], step);
        let arrival =
            far_arrival.min(block.arrival(&calendar[before..next], &arrivals[before..next], step));
        let departure = far_departure.min(block.departure(
            &calendar[next..after],
            &departures[next..after],
            step,
        ));
        sums[0] = sums[0] + best.min(arrival + departure);
        if next > 0 {
            sums[1] = sums[1] + without[before].min(far_arrival + departure);
        }
        if next < stops {
            sums[2] = sums[2] + without[next].min(arrival + far_departure);
        }
    }
}
