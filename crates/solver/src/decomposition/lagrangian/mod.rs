//! A lower bound on all plans of a branch.
//!
//! Each stop's cost is shared out among the parts, and each part then takes its own cheapest path,
//! paying its share wherever it is replaced. No plan costs less than the sum of those paths. The
//! best shares give the bound of the linear relaxation.

mod ascent;
mod branch;
mod certificate;
mod opening;
mod projection;

use rayon::prelude::*;

use crate::decomposition::paths::Paths;
use crate::decomposition::paths::block::Block;
use crate::decomposition::paths::lanes::Lanes;
pub(crate) use ascent::{Effort, Foothold};
pub(crate) use branch::Branch;

/// The single-precision copy of a problem, on which shares are sought.
pub(crate) struct Relaxation<'a> {
    pub(crate) paths: &'a Paths<'a>,
    blocks: Vec<Block<f32>>,
    /// The amount of money that counts as 1.
    unit: f64,
    stop_costs: Vec<f32>,
}

impl<'a> Relaxation<'a> {
    /// `magnitude` is about the cost of a good plan.
    pub(crate) fn new(paths: &'a Paths<'a>, magnitude: f64) -> Self {
        let unit = magnitude / paths.network.parts.len() as f64;
        Self {
            paths,
            blocks: paths.blocks.iter().map(|block| block.rough(unit)).collect(),
            unit,
            stop_costs: paths
                .network
                .stop_costs
                .iter()
                .map(|cost| (cost / unit) as f32)
                .collect(),
        }
    }

    /// Gives `work` the number of each block with its own item, and sums the results in order.
    fn sum_over_blocks<T: Send>(
        &self,
        items: Vec<T>,
        work: impl Fn(usize, T) -> f64 + Sync,
    ) -> f64 {
        if self.paths.is_large() {
            let results: Vec<_> = items
                .into_par_iter()
                .enumerate()
                .map(|(block, item)| work(block, item))
                .collect();
            results.into_iter().sum()
        } else {
            items
                .into_iter()
                .enumerate()
                .map(|(block, item)| work(block, item))
                .sum()
        }
    }
}

/// A number for each part at each position of a branch.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    /// By block, then by position.
    values: Vec<Lanes<f32>>,
    positions: usize,
}

impl Grid {
    fn new(blocks: usize, positions: usize, value: impl Fn(usize, usize) -> Lanes<f32>) -> Self {
        let mut values = Vec::with_capacity(blocks * positions);
        (0..blocks)
            .for_each(|block| values.extend((0..positions).map(|position| value(block, position))));
        Self { values, positions }
    }

    #[inline(always)]
    fn row(&self, block: usize) -> &[Lanes<f32>] {
        &self.values[block * self.positions..][..self.positions]
    }

    fn rows_mut(&mut self) -> impl Iterator<Item = &mut [Lanes<f32>]> {
        self.values.chunks_mut(self.positions)
    }
}
