//! Drops the labels that another dominates, and merges those that it nearly does.
//!
//! Parts are independent, so whatever comes before, label A costs more than label B by at most
//!
//! ```text
//! E(A, B) = price(A) − price(B) + Σ_parts max_nodes [ A(n) − B(n) ]
//! ```
//!
//! If E ≤ 0, B is dropped. If 0 < E ≤ ε, A becomes min(A, B + s) for each part, with shifts s that
//! sum to price(B) − price(A). That lies under both, so the sweep still gives a lower bound.

use multiversion::multiversion;
use rayon::prelude::*;

use super::labels::{ACCUMULATORS, Labels, NODES_PER_TASK, Stage, Standalone};
use crate::adaptive::part::recursion::{LANES, Lanes};

/// One label among [`Labels`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub(super) alternative: usize,
    pub(super) index: usize,
}

/// The labels of one step, and which of them are still in the running.
pub(super) struct Candidates<'a> {
    stage: Stage<'a>,
    labels: &'a Labels,
    /// Small parts come first, since they may settle a comparison cheaply.
    order: &'a [usize],
    /// By alternative and block, the price of the stops plus the level of each part.
    levels: Vec<Vec<Lanes>>,
    /// By alternative and label.
    is_gone: Vec<Vec<bool>>,
}

/// A label that others are compared with.
pub(super) struct Challenger {
    pub(super) standalone: Standalone,
    /// By part, the weighted mean of its values.
    levels: Vec<f64>,
}

/// The labels of one block and alternative that a challenger takes in.
pub(super) struct Absorbed {
    alternative: usize,
    block: usize,
    lanes: [bool; LANES],
    /// By part; infinite in the lanes that are not merged. Empty if all are merely dropped.
    shifts: Vec<Lanes>,
}

/// A comparison with one block and alternative, part by part.
struct Contest {
    alternative: usize,
    /// The challenger's level less the others'.
    level_gap: Lanes,
    /// E, with the parts that are yet to come at their difference in level; ∞ for labels that are gone.
    excess: Lanes,
}

/// The lists of a comparison, kept for the next. On small units, allocating them took half the time.
#[derive(Default)]
pub(super) struct Workspace {
    contests: Vec<Contest>,
    /// By alternative and then by part in the order of comparison: the greatest difference at a
    /// node, less the difference in level.
    spreads: Vec<Lanes>,
    /// The spreads of the present part.
    by_table: Vec<Option<Lanes>>,
}

impl<'a> Candidates<'a> {
    pub(super) fn new(stage: Stage<'a>, labels: &'a Labels, order: &'a [usize]) -> Self {
        let mut levels = Vec::with_capacity(labels.labels.len());
        for (alternative, own) in labels.labels.iter().enumerate() {
            let mut sums = vec![Lanes::default(); labels.blocks()];
            for (index, label) in own.iter().enumerate() {
                sums[index / LANES].0[index % LANES] = label.stops_price;
            }
            for part in 0..stage.parts.len() {
                for (sum, &level) in sums.iter_mut().zip(&labels.table(part, alternative).levels) {
                    *sum = *sum + level;
                }
            }
            levels.push(sums);
        }
        let is_gone = vec![vec![false; labels.count()]; labels.labels.len()];
        Self {
            stage,
            labels,
            order,
            levels,
            is_gone,
        }
    }

    /// What the label would cost from the weighted nodes.
    pub(super) fn level(&self, Place { alternative, index }: Place) -> f64 {
        self.levels[alternative][index / LANES].0[index % LANES]
    }

    pub(super) fn is_gone(&self, place: Place) -> bool {
        self.is_gone[place.alternative][place.index]
    }

    /// For the first alternative, whether each label is gone.
    pub(super) fn into_gone(self) -> Vec<bool> {
        self.is_gone.into_iter().next().unwrap_or_default()
    }

    /// Those in the running, by level.
    pub(super) fn lowest_first(&self) -> Vec<Place> {
        let mut places = Vec::new();
        for alternative in 0..self.is_gone.len() {
            places.extend((0..self.labels.count()).map(|index| Place { alternative, index }));
        }
        places.retain(|&place| !self.is_gone(place));
        places.sort_by(|&a, &b| self.level(a).total_cmp(&self.level(b)));
        places
    }

    pub(super) fn challenger(&self, Place { alternative, index }: Place) -> Challenger {
        let lane = index % LANES;
        let mut values = Vec::with_capacity(self.stage.parts.len());
        let mut levels = Vec::with_capacity(self.stage.parts.len());
        for (part, weights) in self.stage.weights.iter().enumerate() {
            let block = self
                .block(part, alternative, index / LANES)
                .iter()
                .zip(weights);
            let own = block.map(|(lanes, &weight)| {
                if weight > 0.0 {
                    lanes.0[lane]
                } else {
                    f64::NEG_INFINITY
                }
            });
            values.push(own.collect());
            levels.push(self.labels.table(part, alternative).levels[index / LANES].0[lane]);
        }
        let label = self.labels.labels[alternative][index];
        Challenger {
            standalone: Standalone { label, values },
            levels,
        }
    }

    /// Takes a label out of the running, as one that stays.
    pub(super) fn take(&mut self, place: Place) -> Challenger {
        self.is_gone[place.alternative][place.index] = true;
        self.challenger(place)
    }

    /// Has the `challenger` take in every label within `tolerance`, and tells whether it had to give
    /// way to any.
    pub(super) fn absorb_into(&mut self, challenger: &mut Challenger, tolerance: f64) -> bool {
        let blocks = (0..self.labels.blocks()).into_par_iter();
        let mut absorbed: Vec<_> = blocks
            .with_min_len(4 * NODES_PER_TASK / self.stage.nodes())
            .map_init(Workspace::default, |workspace, block| {
                self.compare(challenger, block, tolerance, |_| true, workspace)
            })
            .flatten_iter()
            .collect();
        self.remove(&absorbed);
        absorbed.retain(|absorbed| !absorbed.shifts.is_empty());
        if !absorbed.is_empty() {
            self.merge(challenger, &absorbed);
        }
        !absorbed.is_empty()
    }

    pub(super) fn remove(&mut self, absorbed: &[Absorbed]) {
        for Absorbed {
            alternative,
            block,
            lanes,
            ..
        } in absorbed
        {
            let of_block = self.is_gone[*alternative][block * LANES..].iter_mut();
            for (is_gone, &is_absorbed) in of_block.zip(lanes) {
                *is_gone |= is_absorbed;
            }
        }
    }

    /// The labels of a `block` that are within `tolerance`, of those whose index `is_compared`.
    ///
    /// A maximum is at least the weighted mean. So E only grows from part to part, and most blocks
    /// are given up after a few.
    pub(super) fn compare(
        &self,
        challenger: &Challenger,
        block: usize,
        tolerance: f64,
        is_compared: impl Fn(usize) -> bool,
        workspace: &mut Workspace,
    ) -> Vec<Absorbed> {
        let level = challenger.standalone.label.stops_price + challenger.levels.iter().sum::<f64>();
        let Workspace {
            contests,
            spreads,
            by_table,
        } = workspace;
        let is_open =
            |contest: &Contest| contest.excess.0.iter().any(|&excess| excess <= tolerance);
        let parts = self.order.len();
        contests.clear();
        for (alternative, is_gone) in self.is_gone.iter().enumerate() {
            let level_gap = Lanes::splat(level) - self.levels[alternative][block];
            let mut excess = level_gap;
            for (excess, index) in excess.0.iter_mut().zip(block * LANES..) {
                if is_gone.get(index) != Some(&false) || !is_compared(index) {
                    *excess = f64::INFINITY;
                }
            }
            contests.extend(
                Some(Contest {
                    alternative,
                    level_gap,
                    excess,
                })
                .filter(is_open),
            );
        }
        for (rank, &part) in self.order.iter().enumerate() {
            if contests.is_empty() {
                break;
            }
            spreads.resize(self.is_gone.len() * parts, Lanes::default());
            by_table.clear();
            by_table.resize(self.is_gone.len(), None);
            for contest in contests.iter_mut() {
                let known = &mut by_table[self.labels.table_of[part][contest.alternative]];
                let spread = *known.get_or_insert_with(|| {
                    self.spread(challenger, part, contest.alternative, block)
                });
                contest.excess = contest.excess + spread;
                spreads[contest.alternative * parts + rank] = spread;
            }
            contests.retain(is_open);
        }
        let verdicts = contests.iter().map(|contest| {
            let spreads = &spreads[contest.alternative * parts..][..parts];
            self.verdict(challenger, contest, spreads, block, tolerance)
        });
        verdicts.collect()
    }

    fn spread(
        &self,
        challenger: &Challenger,
        part: usize,
        alternative: usize,
        block: usize,
    ) -> Lanes {
        let others = self.block(part, alternative, block);
        let greatest = greatest_difference(&challenger.standalone.values[part], others);
        (greatest - self.level_gap(challenger, part, alternative, block)).max(Lanes::default())
    }

    /// Each part gives way by a share of E, in proportion to its spread.
    fn verdict(
        &self,
        challenger: &Challenger,
        contest: &Contest,
        spreads: &[Lanes],
        block: usize,
        tolerance: f64,
    ) -> Absorbed {
        let Contest {
            alternative,
            level_gap,
            excess,
        } = *contest;
        let lanes = excess.0.map(|excess| excess <= tolerance);
        let is_merged = excess.0.map(|excess| 0.0 < excess && excess <= tolerance);
        let mut shifts = Vec::new();
        if is_merged.contains(&true) {
            shifts.resize(self.order.len(), Lanes::splat(f64::INFINITY));
            for (&part, spread) in self.order.iter().zip(spreads) {
                let greatest = self.level_gap(challenger, part, alternative, block) + *spread;
                for lane in (0..LANES).filter(|&lane| is_merged[lane]) {
                    let all_spreads: f64 = excess.0[lane] - level_gap.0[lane];
                    let share = if all_spreads > 0.0 {
                        spread.0[lane] / all_spreads
                    } else {
                        1.0 / self.order.len() as f64
                    };
                    shifts[part].0[lane] = greatest.0[lane] - share * excess.0[lane];
                }
            }
        }
        Absorbed {
            alternative,
            block,
            lanes,
            shifts,
        }
    }

    fn merge(&self, challenger: &mut Challenger, absorbed: &[Absorbed]) {
        let of_parts = challenger
            .standalone
            .values
            .par_iter_mut()
            .zip(&mut challenger.levels)
            .enumerate();
        of_parts
            .with_min_len(self.stage.parts_per_task(absorbed.len()))
            .for_each(|(part, (own, level))| {
                let shifted = absorbed.iter().map(|absorbed| Shifted {
                    values: &self.block(part, absorbed.alternative, absorbed.block)[..own.len()],
                    shift: absorbed.shifts[part],
                });
                let shifted: Vec<_> = shifted.collect();
                *level = lower_to(own, &shifted, &self.stage.weights[part]);
            });
    }

    fn level_gap(
        &self,
        challenger: &Challenger,
        part: usize,
        alternative: usize,
        block: usize,
    ) -> Lanes {
        Lanes::splat(challenger.levels[part]) - self.labels.table(part, alternative).levels[block]
    }

    fn block(&self, part: usize, alternative: usize, block: usize) -> &'a [Lanes] {
        self.labels
            .table(part, alternative)
            .block(self.stage.parts[part].graph.size(), block)
    }
}

/// max_n [ own(n) − others(n) ] in each lane.
#[multiversion(targets = "simd")]
fn greatest_difference(own: &[f64], others: &[Lanes]) -> Lanes {
    let mut greatest = [Lanes::splat(f64::NEG_INFINITY); ACCUMULATORS];
    let (own_chunks, last_own) = own.as_chunks::<ACCUMULATORS>();
    let (other_chunks, last_others) = others[..own.len()].as_chunks::<ACCUMULATORS>();
    for (own, others) in own_chunks.iter().zip(other_chunks) {
        for at in 0..ACCUMULATORS {
            greatest[at] = greatest[at].max(Lanes::splat(own[at]) - others[at]);
        }
    }
    for (&own, &others) in last_own.iter().zip(last_others) {
        greatest[0] = greatest[0].max(Lanes::splat(own) - others);
    }
    greatest.into_iter().fold(greatest[0], Lanes::max)
}

struct Shifted<'a> {
    values: &'a [Lanes],
    shift: Lanes,
}

/// Lowers each of `own` to the least of the shifted values at its node, and gives the new level.
#[multiversion(targets = "simd")]
fn lower_to(own: &mut [f64], others: &[Shifted], weights: &[f64]) -> f64 {
    let mut level = 0.0;
    for (node, (own, &weight)) in own.iter_mut().zip(weights).enumerate() {
        if weight > 0.0 {
            let mut least = Lanes::splat(*own);
            for other in others {
                least = least.min(other.values[node] + other.shift);
            }
            *own = least.least();
            level += weight * *own;
        }
    }
    level
}
