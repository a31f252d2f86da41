//! Prices every calendar with one stop added, dropped or moved, from one pass each way.
//!
//! A path either uses the changed stop or not. With the forward and backward labels F and B of the
//! present calendar, a part's shortest path costs:
//!
//! ```text
//! with k dropped        W(k) = min over arcs p < k < q of F(p) + c(p, q) + B(q)
//! with t added          min( as before,  F(t) + B(t) )
//! with k moved to t     min( W(k),  F(t) + B(t) where neither may use k )
//! ```
//!
//! A stop moves only between its neighbours, so that no other label changes.

use multiversion::multiversion;

use crate::decomposition::paths::block::Block;
use crate::decomposition::paths::lanes::Lanes;
use crate::decomposition::paths::{PricedCalendar, ShortestPaths};

/// The cost of the shortest paths after each change, summed over blocks.
struct PathCosts {
    /// By the position of the stop that is dropped.
    dropped: Vec<Lanes>,
    /// By the step of the new stop.
    added: Vec<WithNewStop>,
}

#[derive(Clone, Copy)]
struct WithNewStop {
    as_extra: Lanes,
    in_place_of_previous: Lanes,
    in_place_of_next: Lanes,
}

/// The best change so far.
struct Change {
    /// The paths after it, and the difference that it makes to the cost of the stops.
    cost: f64,
    dropped: Option<usize>,
    added: Option<usize>,
}

impl Change {
    fn consider(
        &mut self,
        stop_costs: &[f64],
        path_costs: &Lanes,
        dropped: Option<usize>,
        added: Option<usize>,
    ) {
        let paid = added.map_or(0.0, |step| stop_costs[step]);
        let saved = dropped.map_or(0.0, |step| stop_costs[step]);
        let cost = path_costs.sum() + paid - saved;
        if cost < self.cost {
            *self = Self {
                cost,
                dropped,
                added,
            };
        }
    }
}

/// The best calendar with one stop added, dropped, or moved between its neighbours.
pub(super) fn best_single_change(paths: &ShortestPaths, calendar: &[usize]) -> PricedCalendar {
    let stop_costs = &paths.network.stop_costs;
    let costs = PathCosts::new(paths, calendar);
    let mut best = Change {
        cost: f64::INFINITY,
        dropped: None,
        added: None,
    };
    for (&step, path_costs) in calendar.iter().zip(&costs.dropped) {
        best.consider(stop_costs, path_costs, Some(step), None);
    }
    for (step, new_stop) in costs.added.iter().enumerate() {
        let Err(next) = calendar.binary_search(&step) else {
            continue;
        };
        let added = Some(step);
        best.consider(stop_costs, &new_stop.as_extra, None, added);
        if next > 0 {
            let dropped = Some(calendar[next - 1]);
            best.consider(stop_costs, &new_stop.in_place_of_previous, dropped, added);
        }
        if next < calendar.len() {
            let dropped = Some(calendar[next]);
            best.consider(stop_costs, &new_stop.in_place_of_next, dropped, added);
        }
    }
    let kept = calendar
        .iter()
        .copied()
        .filter(|&step| Some(step) != best.dropped);
    let mut changed: Vec<_> = kept.chain(best.added).collect();
    changed.sort_unstable();
    PricedCalendar {
        calendar: changed,
        cost: best.cost + paths.stop_costs(calendar),
    }
}

impl PathCosts {
    fn new(paths: &ShortestPaths, calendar: &[usize]) -> Self {
        let zero = Lanes::splat(0.0);
        let new_stop = WithNewStop {
            as_extra: zero,
            in_place_of_previous: zero,
            in_place_of_next: zero,
        };
        let mut costs = Self {
            dropped: vec![zero; calendar.len()],
            added: vec![new_stop; paths.network.horizon()],
        };
        for block in &paths.blocks {
            add_block(&mut costs, block, calendar);
        }
        costs
    }
}

#[multiversion(targets = "simd")]
fn add_block(costs: &mut PathCosts, block: &Block, calendar: &[usize]) {
    let stops = calendar.len();
    let mut forward = Vec::with_capacity(stops);
    let shortest = block.forward_pass(calendar, &[], &mut forward);
    let mut backward = Vec::new();
    block.backward_pass(calendar, &[], &mut backward);

    let without = costs_without_each_stop(block, calendar, &forward, &backward);
    for (sum, &cost) in costs.dropped.iter_mut().zip(&without) {
        *sum = *sum + cost;
    }

    for (step, sums) in costs.added.iter_mut().enumerate() {
        let Err(next) = calendar.binary_search(&step) else {
            continue;
        };
        // The stop on each side of `step` is near, and all others are far.
        let previous = next.saturating_sub(1);
        let beyond = stops.min(next + 1);
        let from_far = block.forward_label(&calendar[..previous], &forward[..previous], step);
        let to_far = block.backward_label(&calendar[beyond..], &backward[beyond..], step);
        let from_near =
            block.forward_label(&calendar[previous..next], &forward[previous..next], step);
        let from_any = from_far.min(from_near);
        let to_near = block.backward_label(&calendar[next..beyond], &backward[next..beyond], step);
        let to_any = to_far.min(to_near);

        sums.as_extra = sums.as_extra + shortest.min(from_any + to_any);
        if next > 0 {
            let cost = without[previous].min(from_far + to_any);
            sums.in_place_of_previous = sums.in_place_of_previous + cost;
        }
        if next < stops {
            let cost = without[next].min(from_any + to_far);
            sums.in_place_of_next = sums.in_place_of_next + cost;
        }
    }
}

/// W(k) for each position k. For each tail p, `passing` holds the least c(p, q) + B(q) over q > k.
#[inline(always)]
fn costs_without_each_stop(
    block: &Block,
    calendar: &[usize],
    forward: &[Lanes],
    backward: &[Lanes],
) -> Vec<Lanes> {
    let stops = calendar.len();
    let mut without = vec![Lanes::splat(f64::INFINITY); stops];
    let mut passing = block.whole;
    for position in (0..stops).rev() {
        without[position] = passing;
        passing = passing.min(block.first[calendar[position]] + backward[position]);
    }
    for (tail, &from) in calendar.iter().enumerate() {
        let mut passing = block.last[from];
        for position in (tail + 1..stops).rev() {
            without[position] = without[position].min(forward[tail] + passing);
            if block.reaches(from, calendar[position]) {
                passing = passing.min(block.arc(from, calendar[position]) + backward[position]);
            }
        }
    }
    without
}
