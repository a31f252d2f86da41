//! The single-precision copy of a problem, on which multipliers are sought.

use rayon::prelude::*;

use crate::decomposition::paths::ShortestPaths;
use crate::decomposition::paths::block::Block;

pub(crate) struct Relaxation<'a> {
    /// The problem in double precision.
    pub(in crate::decomposition) paths: &'a ShortestPaths<'a>,
    pub(super) blocks: Vec<Block<f32>>,
    /// The amount of money that counts as 1 here: about the cost of one part's path.
    pub(super) money_unit: f64,
    /// d_t, by step.
    pub(super) stop_costs: Vec<f32>,
}

impl<'a> Relaxation<'a> {
    /// `magnitude` is about the cost of a good plan.
    pub(crate) fn new(paths: &'a ShortestPaths<'a>, magnitude: f64) -> Self {
        let money_unit = magnitude / paths.network.parts.len() as f64;
        let blocks = paths.blocks.iter().map(|block| block.to_single(money_unit));
        let stop_costs = paths.network.stop_costs.iter();
        Self {
            paths,
            blocks: blocks.collect(),
            money_unit,
            stop_costs: stop_costs.map(|cost| (cost / money_unit) as f32).collect(),
        }
    }

    /// Gives `work` the number of each block with its own item. The results are summed in order, so
    /// that threads don't change the rounding.
    pub(super) fn sum_over_blocks<T: Send>(
        &self,
        items: Vec<T>,
        work: impl Fn(usize, T) -> f64 + Sync,
    ) -> f64 {
        if self.paths.is_large() {
            let items = items.into_par_iter().enumerate();
            let results: Vec<_> = items.map(|(block, item)| work(block, item)).collect();
            results.into_iter().sum()
        } else {
            let items = items.into_iter().enumerate();
            items.map(|(block, item)| work(block, item)).sum()
        }
    }
}
