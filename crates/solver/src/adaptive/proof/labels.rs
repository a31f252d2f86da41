//! The labels of one step of the sweep, laid out in vector lanes.
//!
//! Label i is lane i mod [`LANES`] of block i div [`LANES`].

use multiversion::multiversion;
use opportune_model::Booking;
use rayon::prelude::*;

use crate::adaptive::part::problem::PartProblem;
use crate::adaptive::part::recursion::{Backup, LANES, Lanes, back_up};
use crate::adaptive::prices::{Prices, Pricing};

/// A thread takes at least this many nodes of blocks, or handing the work over would cost more.
pub(super) const NODES_PER_TASK: usize = 3_000;

/// A calendar from some step on.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Label {
    /// The price of its stops, in the money of its step.
    pub(super) stops_price: f64,
    /// Its first stop, in the sweep's list.
    pub(super) first_stop: Option<usize>,
}

/// A label outside any block, to be compared with whole blocks.
#[derive(Debug, Clone)]
pub(super) struct Standalone {
    pub(super) label: Label,
    /// By part and node; −∞ at a node that no wait leads to, so that no maximum is taken there.
    pub(super) values: Vec<Vec<f64>>,
}

/// One part's values in all blocks, at one set of prices.
#[derive(Debug, Clone, Default)]
pub(super) struct Table {
    prices: Prices,
    /// By block and then by node. Any further ones are left from earlier steps.
    values: Vec<Lanes>,
    /// By block, the weighted mean over the nodes.
    pub(super) levels: Vec<Lanes>,
}

/// One step of the sweep, as all its labels see it.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub(super) parts: &'a [PartProblem],
    pub(super) pricing: Pricing<'a>,
    pub(super) step: usize,
    /// By part, for each node that it can be in.
    pub(super) weights: &'a [Vec<f64>],
}

/// The same later labels under each of some alternatives at this step: bookings, or no stop.
#[derive(Debug, Clone, Default)]
pub(super) struct Labels {
    /// By alternative.
    pub(super) labels: Vec<Vec<Label>>,
    /// By part. Alternatives that price a part alike share a table.
    tables: Vec<Vec<Table>>,
    /// By part and alternative, a position among those.
    pub(super) table_of: Vec<Vec<usize>>,
}

impl Stage<'_> {
    pub(super) fn nodes(&self) -> usize {
        self.weights.iter().map(Vec::len).sum()
    }

    /// The parts that one thread should take, if each of their nodes is visited so many `times`.
    pub(super) fn parts_per_task(&self, times: usize) -> usize {
        NODES_PER_TASK * self.parts.len() / (self.nodes() * times).max(1)
    }
}

impl Table {
    /// The values of one block, at a part with this many nodes.
    #[inline(always)]
    pub(super) fn block(&self, size: usize, block: usize) -> &[Lanes] {
        &self.values[block * size..][..size]
    }

    fn back_up(&mut self, stage: Stage, position: usize, later: &Self, blocks: usize) {
        let graph = &stage.parts[position].graph;
        let size = graph.size();
        let prices = Prices::splat(&self.prices);
        let backup = Backup {
            graph,
            step: stage.step,
            prices: &prices,
            ceiling: stage.pricing.ceiling,
        };
        self.reserve(blocks, size);
        self.levels.resize(blocks, Lanes::default());
        let of_blocks = self
            .values
            .par_chunks_mut(size)
            .zip(later.values.par_chunks(size));
        of_blocks
            .zip(&mut self.levels)
            .with_min_len(NODES_PER_TASK / size)
            .for_each(|((now, later), level)| {
                back_up(backup, later, now);
                *level = weighted_sum(&stage.weights[position], now);
            });
    }

    fn reserve(&mut self, blocks: usize, size: usize) {
        if self.values.len() < blocks * size {
            self.values.resize(blocks * size, Lanes::default());
        }
    }
}

impl Labels {
    /// The one label of the horizon.
    pub(super) fn at_horizon(parts: &[PartProblem]) -> Self {
        let tables = parts.iter().map(|part| {
            let values = part
                .ends
                .by_node
                .iter()
                .copied()
                .map(Lanes::splat)
                .collect();
            vec![Table {
                values,
                ..Table::default()
            }]
        });
        Self {
            labels: vec![vec![Label::default()]],
            tables: tables.collect(),
            table_of: vec![vec![0]; parts.len()],
        }
    }

    /// The labels of each alternative.
    pub(super) fn count(&self) -> usize {
        self.labels.first().map_or(0, Vec::len)
    }

    pub(super) fn blocks(&self) -> usize {
        self.count().div_ceil(LANES)
    }

    pub(super) fn bytes(&self) -> usize {
        self.tables
            .iter()
            .flatten()
            .map(|table| size_of_val(&table.values[..]))
            .sum()
    }

    pub(super) fn table(&self, part: usize, alternative: usize) -> &Table {
        &self.tables[part][self.table_of[part][alternative]]
    }

    /// Becomes the `later` labels, which have one alternative, a step sooner.
    pub(super) fn extend(&mut self, later: &Self, stage: Stage, alternatives: &[Option<&Booking>]) {
        let Stage {
            parts,
            pricing,
            step,
            ..
        } = stage;
        let discount = pricing.unit.discount().factor();
        self.labels.clear();
        for &booking in alternatives {
            let stop_price = pricing.stop_price(step, booking);
            let extended = later.labels[0].iter().map(|label| Label {
                stops_price: stop_price + discount * label.stops_price,
                ..*label
            });
            self.labels.push(extended.collect());
        }
        self.tables.resize(parts.len(), Vec::new());
        self.table_of.resize(parts.len(), Vec::new());
        let blocks = later.blocks();
        let of_parts = self
            .tables
            .par_iter_mut()
            .zip(&mut self.table_of)
            .enumerate();
        of_parts
            .with_min_len(stage.parts_per_task(blocks))
            .for_each(|(position, (tables, table_of))| {
                let used = assign_tables(stage, position, alternatives, tables, table_of);
                for table in &mut tables[..used] {
                    table.back_up(stage, position, later.table(position, 0), blocks);
                }
            });
    }

    /// Keeps the labels that are not `dropped`, and adds the `new` ones, with no gaps between. There
    /// must be at most one alternative.
    pub(super) fn replace(&mut self, stage: Stage, dropped: &[bool], new: &[Standalone]) {
        let count = dropped.iter().filter(|&&dropped| !dropped).count() + new.len();
        let mut holes = (0..count).filter(|&slot| dropped.get(slot) != Some(&false));
        let new_slots: Vec<_> = holes.by_ref().take(new.len()).collect();
        let beyond = (count..dropped.len()).filter(|&slot| !dropped[slot]);
        let moves: Vec<_> = beyond
            .zip(holes)
            .map(|(from, to)| Move { from, to })
            .collect();

        self.labels.resize(1, Vec::new());
        let labels = &mut self.labels[0];
        labels.resize(count.max(labels.len()), Label::default());
        for &Move { from, to } in &moves {
            labels[to] = labels[from];
        }
        for (&slot, new) in new_slots.iter().zip(new) {
            labels[slot] = new.label;
        }
        labels.truncate(count);

        self.table_of.fill(vec![0]);
        let of_parts = self.tables.par_iter_mut().enumerate();
        let parts_per_task = stage.parts_per_task(moves.len() + new.len());
        of_parts
            .with_min_len(parts_per_task)
            .for_each(|(position, tables)| {
                let size = stage.parts[position].graph.size();
                tables.resize(1, Table::default());
                tables[0].reserve(count.div_ceil(LANES), size);
                let values = &mut tables[0].values;
                for &Move { from, to } in &moves {
                    for node in 0..stage.weights[position].len() {
                        let value = values[from / LANES * size + node].0[from % LANES];
                        values[to / LANES * size + node].0[to % LANES] = value;
                    }
                }
                for (&slot, new) in new_slots.iter().zip(new) {
                    let block = &mut values[slot / LANES * size..][..size];
                    for (lanes, &value) in block.iter_mut().zip(&new.values[position]) {
                        lanes.0[slot % LANES] = if value == f64::NEG_INFINITY {
                            0.0
                        } else {
                            value
                        };
                    }
                }
            });
    }
}

#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
}

/// Gives each alternative a table with the part's prices under it, and tells how many that takes.
fn assign_tables(
    stage: Stage,
    position: usize,
    alternatives: &[Option<&Booking>],
    tables: &mut Vec<Table>,
    table_of: &mut Vec<usize>,
) -> usize {
    let part = &stage.parts[position];
    let mut prices = Prices::default();
    let mut used = 0;
    table_of.clear();
    for &booking in alternatives {
        stage
            .pricing
            .fill(part.index, &part.graph, stage.step, booking, &mut prices);
        let known = tables[..used]
            .iter()
            .position(|table| table.prices == prices);
        table_of.push(known.unwrap_or(used));
        if known.is_none() {
            tables.resize(tables.len().max(used + 1), Table::default());
            std::mem::swap(&mut tables[used].prices, &mut prices);
            used += 1;
        }
    }
    used
}

/// A sum or a maximum takes several cycles, so this many are kept under way at once.
pub(super) const ACCUMULATORS: usize = 4;

#[multiversion(targets = "simd")]
fn weighted_sum(weights: &[f64], values: &[Lanes]) -> Lanes {
    let mut sums = [Lanes::default(); ACCUMULATORS];
    let (weight_chunks, last_weights) = weights.as_chunks::<ACCUMULATORS>();
    let (value_chunks, last_values) = values[..weights.len()].as_chunks::<ACCUMULATORS>();
    for (weights, values) in weight_chunks.iter().zip(value_chunks) {
        for at in 0..ACCUMULATORS {
            sums[at] = sums[at] + values[at] * weights[at];
        }
    }
    for (&weight, &values) in last_weights.iter().zip(last_values) {
        sums[0] = sums[0] + values * weight;
    }
    sums.into_iter()
        .fold(Lanes::default(), |all, sum| all + sum)
}
