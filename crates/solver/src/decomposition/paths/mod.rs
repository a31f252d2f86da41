//! Given the calendar, each part's best plan is a shortest path over its stops:
//!
//! ```text
//! cost(calendar) = Σ over its stops t of d_t  +  Σ over parts i of (shortest path of i)
//! ```

pub(super) mod block;
pub(super) mod lanes;

use multiversion::multiversion;
use opportune_model::Plan;
use rayon::prelude::*;

use crate::network::Network;
use block::{Block, traced_path};
use lanes::{LANES, Lanes};

/// Below this many blocks × steps², a pass is too short to pay for spreading it over threads.
const LARGE_PASS: usize = 500_000;

/// Paths whose costs differ by less than this share are tied, whatever the rounding says.
const TIE: f64 = 1e-13;

/// The arcs of all parts, in blocks that are swept together.
pub(crate) struct ShortestPaths<'a> {
    pub(super) network: &'a Network,
    pub(super) blocks: Vec<Block>,
}

#[derive(Debug, Clone)]
pub(super) struct PricedCalendar {
    pub(super) calendar: Vec<usize>,
    /// The objective of the best plan with those stops; infinite if there is none.
    pub(super) cost: f64,
}

impl<'a> ShortestPaths<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        // A block is as slow as its slowest part, so like parts go together.
        let mut parts: Vec<_> = (0..network.parts.len()).collect();
        parts.sort_by_key(|&part| (network.is_stationary(part), network.parts[part].reach));
        let blocks = parts
            .par_chunks(LANES)
            .map(|parts| Block::new(network, parts));
        Self {
            network,
            blocks: blocks.collect(),
        }
    }

    /// Whether one pass over all blocks is worth spreading over threads.
    pub(super) fn is_large(&self) -> bool {
        self.blocks.len() > 1 && self.blocks.len() * self.network.horizon().pow(2) > LARGE_PASS
    }

    pub(super) fn stop_costs(&self, calendar: &[usize]) -> f64 {
        calendar
            .iter()
            .map(|&step| self.network.stop_costs[step])
            .sum()
    }

    pub(super) fn price(&self, calendar: Vec<usize>) -> PricedCalendar {
        let cost = self.stop_costs(&calendar) + path_costs(&self.blocks, &calendar, &[]);
        PricedCalendar { calendar, cost }
    }

    /// Prices many calendars, with each block read from memory once. Gives none if time runs out.
    pub(super) fn price_all(
        &self,
        calendars: Vec<Vec<usize>>,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Vec<PricedCalendar> {
        let by_block: Option<Vec<_>> = self
            .blocks
            .par_iter()
            .map(|block| (!must_stop()).then(|| path_costs_of_each(block, &calendars)))
            .collect();
        let Some(by_block) = by_block else {
            return Vec::new();
        };
        let mut priced = Vec::with_capacity(calendars.len());
        for (index, calendar) in calendars.into_iter().enumerate() {
            let paths: f64 = by_block.iter().map(|costs| costs[index]).sum();
            let cost = self.stop_costs(&calendar) + paths;
            priced.push(PricedCalendar { calendar, cost });
        }
        priced
    }

    /// The Lagrangian bound for λ_it = d_t / n: each part pays an equal share of the stops it uses.
    pub(crate) fn even_split_bound(&self) -> f64 {
        let every_step: Vec<_> = (0..self.network.horizon()).collect();
        let parts = self.network.parts.len() as f64;
        let stop_costs = self.network.stop_costs.iter();
        let multipliers: Vec<_> = stop_costs.map(|cost| Lanes::splat(cost / parts)).collect();
        path_costs(&self.blocks, &every_step, &multipliers)
    }

    /// The steps at which some part would be replaced if stops were free. If any calendar has a
    /// plan, this one does.
    pub(super) fn calendar_if_stops_were_free(&self) -> Vec<usize> {
        let open = self.network.open_steps();
        let mut calendar: Vec<_> = self
            .blocks
            .par_iter()
            .flat_map_iter(|block| steps_on_shortest_paths(block, &open))
            .collect();
        calendar.sort_unstable();
        calendar.dedup();
        calendar
    }

    /// The best plan that stops only at the steps of `calendar`.
    pub(crate) fn plan(&self, calendar: &[usize]) -> Plan {
        let by_block: Vec<_> = self
            .blocks
            .par_iter()
            .map(|block| latest_shortest_paths(block, calendar))
            .collect();
        let mut replacements = vec![Vec::new(); self.network.parts.len()];
        for (block, paths) in self.blocks.iter().zip(by_block) {
            for (&part, path) in block.parts.iter().zip(paths) {
                replacements[part] = path;
            }
        }
        self.network.plan(&replacements)
    }
}

/// The sum of the shortest paths of all parts in `blocks`.
#[multiversion(targets = "simd")]
fn path_costs(blocks: &[Block], calendar: &[usize], multipliers: &[Lanes]) -> f64 {
    let mut labels = Vec::with_capacity(calendar.len());
    let mut total = 0.0;
    for block in blocks {
        total += block.forward_pass(calendar, multipliers, &mut labels).sum();
    }
    total
}

fn path_costs_of_each(block: &Block, calendars: &[Vec<usize>]) -> Vec<f64> {
    let blocks = std::slice::from_ref(block);
    calendars
        .iter()
        .map(|calendar| path_costs(blocks, calendar, &[]))
        .collect()
}

/// The steps of each lane's replacements. Of equally cheap paths, it takes the one that puts them
/// off the longest.
#[multiversion(targets = "simd")]
fn latest_shortest_paths(block: &Block, calendar: &[usize]) -> Vec<Vec<usize>> {
    let mut backward = Vec::new();
    block.backward_pass(calendar, &[], &mut backward);
    let mut paths = vec![Vec::new(); block.parts.len()];
    for (lane, path) in paths.iter_mut().enumerate() {
        let mut node = None;
        while let Some(position) = successor(block, calendar, &backward, lane, node) {
            path.push(calendar[position]);
            node = Some(position);
        }
    }
    paths
}

/// The last position q that minimises c(from, q) + B(q) in one lane; `None` for the end.
#[inline(always)]
fn successor(
    block: &Block,
    calendar: &[usize],
    backward: &[Lanes],
    lane: usize,
    from: Option<usize>,
) -> Option<usize> {
    let to_the_end = from.map_or(block.whole, |from| block.last[calendar[from]]);
    let mut least = to_the_end.0[lane];
    let mut best = None;
    for to in (from.map_or(0, |from| from + 1)..calendar.len()).rev() {
        let arc = match from {
            None => block.first[calendar[to]],
            Some(from) if block.reaches(calendar[from], calendar[to]) => {
                block.arc(calendar[from], calendar[to])
            }
            Some(_) => continue,
        };
        let cost = arc.0[lane] + backward[to].0[lane];
        if cost + TIE * cost.abs() < least {
            least = cost;
            best = Some(to);
        }
    }
    best
}

/// The steps that the block's shortest paths over `calendar` use, in any order and with repeats.
#[multiversion(targets = "simd")]
fn steps_on_shortest_paths(block: &Block, calendar: &[usize]) -> Vec<usize> {
    let nodes = calendar.len() + 1;
    let multipliers = vec![Lanes::splat(0.0); nodes];
    let mut labels = vec![Lanes::splat(0.0); nodes];
    let mut predecessors = vec![[0; LANES]; nodes];
    block.tracing_pass(calendar, &multipliers, &mut labels, &mut predecessors);
    (0..block.parts.len())
        .flat_map(|lane| traced_path(&predecessors, lane))
        .map(|position| calendar[position])
        .collect()
}
