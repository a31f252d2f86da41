//! The shortest-path recursions, for sixteen parts at once.
//!
//! Over the stops of a calendar, where a replacement at t also pays a multiplier λ(t):
//!
//! ```text
//! forward label     F(t) = λ(t) + min( c(start, t),  min over p < t of F(p) + c(p, t) )
//! backward label    B(t) = λ(t) + min( c(t, end),    min over q > t of c(t, q) + B(q) )
//! shortest path     min( c(start, end),  min over t of F(t) + c(t, end) )
//! ```
//!
//! The recursions are `#[inline(always)]`, so that each `multiversion` caller compiles them for its
//! own vector instructions.

use opportune_model::Span;

use super::lanes::{LANES, Lanes, Real};
use crate::network::Network;

/// Keeps a discount weight from becoming 0 in single precision, where a forbidden arc would then
/// cost 0·∞.
const LEAST_SINGLE_WEIGHT: f32 = 1e-20;

/// For each lane, the node before some node on its shortest path: a position plus 1, or 0 for the
/// start.
pub(crate) type Predecessors = [u32; LANES];

/// The arcs of up to sixteen parts. A spare lane runs from start to end for nothing.
pub(crate) struct Block<T = f64> {
    /// The part in each lane.
    pub(crate) parts: Vec<usize>,
    /// c(start, t), by step.
    pub(crate) first: Vec<Lanes<T>>,
    /// c(t, end), by step.
    pub(crate) last: Vec<Lanes<T>>,
    /// c(start, end).
    pub(crate) whole: Lanes<T>,
    /// A row of `reach` lengths for each step, or one row for all.
    between: Vec<Lanes<T>>,
    /// Every arc between two replacements is shorter than this.
    reach: usize,
    /// 0 if there is one row for all steps.
    row_stride: usize,
    /// By step: the discount that its row of `between` still needs.
    weights: Vec<T>,
}

impl Block {
    pub(super) fn new(network: &Network, parts: &[usize]) -> Self {
        let horizon = network.horizon();
        let reaches = parts.iter().map(|&part| network.parts[part].reach);
        let reach = reaches.max().unwrap_or(0);
        let is_stationary = parts.iter().all(|&part| network.is_stationary(part));
        let rows = if is_stationary { 1 } else { horizon };
        let between = (0..rows * reach).map(|index| {
            let from = index / reach;
            let length = index % reach;
            Span::between(from, from + length)
        });
        Self {
            parts: parts.to_vec(),
            first: gather_arcs(network, parts, (0..horizon).map(Span::first)),
            last: gather_arcs(network, parts, (0..horizon).map(Span::last)),
            whole: Lanes::gather(parts, 0.0, |part| network.cost(part, Span::WHOLE)),
            between: gather_arcs(network, parts, between),
            reach,
            row_stride: if is_stationary { 0 } else { reach },
            weights: if is_stationary {
                network.weights.clone()
            } else {
                vec![1.0; horizon]
            },
        }
    }

    /// The same in single precision, with costs as multiples of `money_unit`.
    pub(crate) fn to_single(&self, money_unit: f64) -> Block<f32> {
        let weights = self.weights.iter().map(|&weight| weight as f32);
        Block {
            parts: self.parts.clone(),
            first: all_to_single(&self.first, money_unit),
            last: all_to_single(&self.last, money_unit),
            whole: to_single(self.whole, money_unit),
            between: all_to_single(&self.between, money_unit),
            reach: self.reach,
            row_stride: self.row_stride,
            weights: weights
                .map(|weight| weight.max(LEAST_SINGLE_WEIGHT))
                .collect(),
        }
    }
}

fn gather_arcs(
    network: &Network,
    parts: &[usize],
    spans: impl Iterator<Item = Span>,
) -> Vec<Lanes> {
    spans
        .map(|span| Lanes::gather(parts, f64::INFINITY, |part| network.cost(part, span)))
        .collect()
}

fn to_single(costs: Lanes, money_unit: f64) -> Lanes<f32> {
    costs.map(|cost| (cost / money_unit) as f32)
}

fn all_to_single(arcs: &[Lanes], money_unit: f64) -> Vec<Lanes<f32>> {
    arcs.iter()
        .map(|&costs| to_single(costs, money_unit))
        .collect()
}

impl<T: Real> Block<T> {
    /// Whether any lane can have an arc between replacements at these steps.
    #[inline(always)]
    pub(crate) fn reaches(&self, from: usize, to: usize) -> bool {
        to - from < self.reach
    }

    /// c(from, to), which the block must reach.
    #[inline(always)]
    pub(crate) fn arc(&self, from: usize, to: usize) -> Lanes<T> {
        self.between[from * self.row_stride + to - from] * self.weights[from]
    }

    /// F(step) without its multiplier, given the forward `labels` of the `earlier` stops.
    #[inline(always)]
    pub(crate) fn forward_label(
        &self,
        earlier: &[usize],
        labels: &[Lanes<T>],
        step: usize,
    ) -> Lanes<T> {
        let mut least = self.first[step];
        for (&from, &label) in earlier.iter().zip(labels).rev() {
            if !self.reaches(from, step) {
                break;
            }
            least = least.min(label + self.arc(from, step));
        }
        least
    }

    /// B(step) without its multiplier, given the backward `labels` of the `later` stops.
    #[inline(always)]
    pub(crate) fn backward_label(
        &self,
        later: &[usize],
        labels: &[Lanes<T>],
        step: usize,
    ) -> Lanes<T> {
        let mut least = self.last[step];
        for (&to, &label) in later.iter().zip(labels) {
            if !self.reaches(step, to) {
                break;
            }
            least = least.min(self.arc(step, to) + label);
        }
        least
    }

    /// Fills `labels` with F at each position, and gives the cost of the shortest paths.
    /// `multipliers` go by position, and may be empty.
    #[inline(always)]
    pub(crate) fn forward_pass(
        &self,
        calendar: &[usize],
        multipliers: &[Lanes<T>],
        labels: &mut Vec<Lanes<T>>,
    ) -> Lanes<T> {
        labels.clear();
        let mut shortest = self.whole;
        for (position, &step) in calendar.iter().enumerate() {
            let label = self.forward_label(&calendar[..position], labels, step);
            let label = multipliers
                .get(position)
                .map_or(label, |&multiplier| label + multiplier);
            shortest = shortest.min(label + self.last[step]);
            labels.push(label);
        }
        shortest
    }

    /// Fills `labels` with B at each position.
    #[inline(always)]
    pub(crate) fn backward_pass(
        &self,
        calendar: &[usize],
        multipliers: &[Lanes<T>],
        labels: &mut Vec<Lanes<T>>,
    ) {
        labels.resize(calendar.len(), self.whole);
        for (position, &step) in calendar.iter().enumerate().rev() {
            let next = position + 1;
            let label = self.backward_label(&calendar[next..], &labels[next..], step);
            labels[position] = multipliers
                .get(position)
                .map_or(label, |&multiplier| label + multiplier);
        }
    }

    /// A forward pass that also notes `predecessors`. Both tables have an entry for each position,
    /// and one more for the end.
    #[inline(always)]
    pub(crate) fn tracing_pass(
        &self,
        calendar: &[usize],
        multipliers: &[Lanes<T>],
        labels: &mut [Lanes<T>],
        predecessors: &mut [Predecessors],
    ) {
        let mut oldest = 0;
        for (position, &step) in calendar.iter().enumerate() {
            while !self.reaches(calendar[oldest], step) {
                oldest += 1;
            }
            let mut least = self.first[step];
            let mut chosen = [0; LANES];
            let in_reach = calendar[oldest..position]
                .iter()
                .zip(&labels[oldest..position]);
            for (earlier, (&from, &label)) in (oldest..).zip(in_reach) {
                let cost = label + self.arc(from, step);
                relax(&mut least, &mut chosen, cost, earlier);
            }
            labels[position] = least + multipliers[position];
            predecessors[position] = chosen;
        }
        let mut least = self.whole;
        let mut chosen = [0; LANES];
        for (position, (&step, &label)) in calendar.iter().zip(&*labels).enumerate() {
            relax(&mut least, &mut chosen, label + self.last[step], position);
        }
        labels[calendar.len()] = least;
        predecessors[calendar.len()] = chosen;
    }
}

/// In each lane where the `cost` by way of `position` is the least so far, takes that way.
#[inline(always)]
fn relax<T: Real>(
    least: &mut Lanes<T>,
    chosen: &mut Predecessors,
    cost: Lanes<T>,
    position: usize,
) {
    // Every lane is written, so that this is one blend and no branch.
    for (lane, chosen) in chosen.iter_mut().enumerate() {
        *chosen = if cost.0[lane] < least.0[lane] {
            position as u32 + 1
        } else {
            *chosen
        };
    }
    *least = cost.min(*least);
}

/// The positions on a lane's shortest path, last first, after [`Block::tracing_pass`].
#[inline(always)]
pub(crate) fn traced_path(
    predecessors: &[Predecessors],
    lane: usize,
) -> impl Iterator<Item = usize> {
    let end = predecessors.len() - 1;
    std::iter::successors(predecessor(predecessors, end, lane), move |&position| {
        predecessor(predecessors, position, lane)
    })
}

#[inline(always)]
fn predecessor(predecessors: &[Predecessors], position: usize, lane: usize) -> Option<usize> {
    (predecessors[position][lane] as usize).checked_sub(1)
}
