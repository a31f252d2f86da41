//! Given the calendar of stops, each part's best plan is a shortest path over those stops.

pub(crate) mod block;
pub(crate) mod lanes;

use crate::network::Network;
use multiversion::multiversion;
use rayon::prelude::*;

use crate::decomposition::paths::block::{Block, traced};
use crate::decomposition::paths::lanes::{LANES, Lanes};

/// The arcs of all parts, in blocks that are swept together.
pub(crate) struct Paths<'a> {
    pub(crate) network: &'a Network,
    pub(crate) blocks: Vec<Block>,
}

impl<'a> Paths<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let mut parts: Vec<_> = (0..network.parts.len()).collect();
        parts.sort_by_key(|&part| (network.is_steady(part), network.parts[part].reach));
        Self {
            network,
            blocks: parts
                .par_chunks(LANES)
                .map(|parts| Block::new(network, parts))
                .collect(),
        }
    }

    /// Whether one sweep of all blocks is worth spreading over threads.
    pub(crate) fn is_large(&self) -> bool {
        self.blocks.len() > 1 && self.blocks.len() * self.network.horizon().pow(2) > 500_000
    }

    pub(crate) fn stop_costs(&self, calendar: &[usize]) -> f64 {
        calendar
            .iter()
            .map(|&step| self.network.stop_costs[step])
            .sum()
    }

    /// The cost of the best plan that stops at `calendar`; infinite if there is none.
    pub(crate) fn cost(&self, calendar: &[usize]) -> f64 {
        self.stop_costs(calendar) + path_costs(&self.blocks, calendar, &[])
    }

    /// The same for many calendars, with each block read from memory once. `None` if time runs out.
    pub(crate) fn costs(
        &self,
        calendars: &[Vec<usize>],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<f64>> {
        let of_block = |block| {
            let cost =
                |calendar: &Vec<usize>| path_costs(std::slice::from_ref(block), calendar, &[]);
            (!must_stop()).then(|| calendars.iter().map(cost).collect())
        };
        let by_block: Vec<Vec<f64>> = self
            .blocks
            .par_iter()
            .map(of_block)
            .collect::<Option<_>>()?;
        let total = |(index, calendar): (usize, &Vec<usize>)| {
            self.stop_costs(calendar) + by_block.iter().map(|costs| costs[index]).sum::<f64>()
        };
        Some(calendars.iter().enumerate().map(total).collect())
    }

    /// A bound on every plan: each part pays an equal share of each stop that it uses.
    pub(crate) fn even_split_bound(&self) -> f64 {
        let every_step: Vec<_> = (0..self.network.horizon()).collect();
        let share = |cost: &f64| Lanes::splat(cost / self.network.parts.len() as f64);
        path_costs(
            &self.blocks,
            &every_step,
            &Vec::from_iter(self.network.stop_costs.iter().map(share)),
        )
    }

    /// The steps at which some part would be replaced if stops were free. They keep every rule.
    pub(crate) fn wanted_stops(&self) -> Vec<usize> {
        let open: Vec<_> = (0..self.network.horizon())
            .filter(|&step| self.network.stop_costs[step].is_finite())
            .collect();
        let mut steps: Vec<_> = self
            .blocks
            .par_iter()
            .flat_map_iter(|block| wanted_by(block, &open))
            .collect();
        steps.sort_unstable();
        steps.dedup();
        steps
    }

    /// The steps at which each part is best replaced, given the calendar.
    pub(crate) fn replacements(&self, calendar: &[usize]) -> Vec<Vec<usize>> {
        let mut steps = vec![Vec::new(); self.network.parts.len()];
        let by_block: Vec<_> = self
            .blocks
            .par_iter()
            .map(|block| best_paths(block, calendar))
            .collect();
        for (&part, path) in self
            .blocks
            .iter()
            .flat_map(|block| &block.parts)
            .zip(by_block.into_iter().flatten())
        {
            steps[part] = path;
        }
        steps
    }
}

/// Of equally cheap paths, each lane takes the one that puts its replacements off the longest.
#[multiversion(targets = "simd")]
fn best_paths(block: &Block, calendar: &[usize]) -> Vec<Vec<usize>> {
    let mut departures = Vec::new();
    block.backward(calendar, &[], &mut departures);
    let next_stop = |lane: usize, from: Option<usize>| {
        let mut best = (
            from.map_or(block.never, |from| block.last[calendar[from]])
                .0[lane],
            None,
        );
        for to in (from.map_or(0, |from| from + 1)..calendar.len()).rev() {
            let arc = match from {
                None => block.first[calendar[to]],
                Some(from) if block.reaches(calendar[from], calendar[to]) => {
                    block.arc(calendar[from], calendar[to])
                }
                Some(_) => continue,
            };
            let cost = arc.0[lane] + departures[to].0[lane];
            if cost + 1e-13 * cost.abs() < best.0 {
                best = (cost, Some(to));
            }
        }
        best.1
    };
    let path = |lane| {
        std::iter::successors(next_stop(lane, None), |&from| next_stop(lane, Some(from)))
            .map(|stop| calendar[stop])
            .collect()
    };
    (0..block.parts.len()).map(path).collect()
}

#[multiversion(targets = "simd")]
fn path_costs(blocks: &[Block], calendar: &[usize], tolls: &[Lanes]) -> f64 {
    let (mut arrivals, mut total) = (Vec::with_capacity(calendar.len()), 0.0);
    for block in blocks {
        total += block.forward(calendar, tolls, &mut arrivals).sum();
    }
    total
}

#[multiversion(targets = "simd")]
fn wanted_by(block: &Block, steps: &[usize]) -> Vec<usize> {
    let free = vec![Lanes::splat(0.0); steps.len() + 1];
    let (mut arrivals, mut before) = (free.clone(), vec![[0; LANES]; free.len()]);
    block.trace(steps, &free, &mut arrivals, &mut before);
    (0..block.parts.len())
        .flat_map(|lane| traced(&before, lane))
        .map(|position| steps[position])
        .collect()
}
