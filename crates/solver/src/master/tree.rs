//! Best-first branch and price. It splits the count of switches up to some step, then a block's
//! stop, and last one of its other decisions.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;

use super::branch::Branch;
use super::dive::Pace;
use super::generation::{Effort, Relaxation};
use super::linear::Fractional;
use super::mending::Reach;
use super::pool::Totals;
use super::problem::{Column, Subproblems};
use super::state::Search;
use crate::solution::SolveError;

/// A node is split once its master has come this near to its bound, on the way to the cutoff.
const CLOSENESS: f64 = 0.1;
const MOST_ROUNDS: usize = 200;

/// Where an ascent has given the bound, the master need only show what to split.
const CLOSENESS_AFTER_ASCENT: f64 = 0.3;
const ROUNDS_AFTER_ASCENT: usize = 30;

/// A value this near to a whole number is one.
const WHOLE: f64 = 1e-5;

/// A count is judged together with those of so many steps on either side.
const NEARBY_STEPS: usize = 3;

/// Each node mends its rounding a little.
const QUICK_MENDING: Reach = Reach {
    passes: 30,
    columns: 30,
};

/// Dives may ask the blocks for this share of what the nodes do.
const SHARE_FOR_DIVES: f64 = 0.3;

/// Without patience, the search ends once doubling the nodes, from at least so many, has closed
/// less than this share of the gap.
const FIRST_REVIEW: usize = 200;
const LEAST_PROGRESS: f64 = 0.15;

/// Each holds its parent's duals.
const MOST_OPEN_NODES: usize = 50_000;

struct Node {
    /// Its parent's.
    bound: f64,
    /// How many were made before it.
    number: usize,
    branch: Branch,
    parent: Rc<Relaxation>,
}

/// The lowest bound is the greatest, and among equal bounds the newest node.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = other.bound.total_cmp(&self.bound);
        by_bound.then(self.number.cmp(&other.number))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Node {}

struct Tree {
    open: BinaryHeap<Node>,
    made: usize,
    /// The least bound of the nodes that were not split.
    closed_bound: f64,
    /// How often dives have asked a block.
    asked_by_dives: usize,
}

impl<S: Subproblems> Search<'_, S> {
    /// Splits the `root` until the search is done, or gets no further.
    pub(super) fn explore(&mut self, root: &Relaxation) -> Result<(), SolveError> {
        let mut tree = Tree {
            open: BinaryHeap::new(),
            made: 0,
            closed_bound: f64::INFINITY,
            asked_by_dives: 0,
        };
        tree.push(
            Branch::root(self.problem),
            self.bound,
            &Rc::new(root.clone()),
        );
        let asked_before = self.asked;
        let mut next_review = FIRST_REVIEW;
        let mut gap_at_review = f64::INFINITY;
        for expanded in 1.. {
            if self.is_done() || tree.open.len() > MOST_OPEN_NODES {
                break;
            }
            let Some(node) = tree.open.pop() else {
                break;
            };
            let share_of_dives = tree.asked_by_dives as f64 / (self.asked - asked_before) as f64;
            self.expand(&mut tree, node, share_of_dives < SHARE_FOR_DIVES)?;
            let least_open = tree.open.peek().map_or(f64::INFINITY, |node| node.bound);
            self.raise_bound(least_open.min(tree.closed_bound).min(self.best_cost()));

            if expanded == next_review && !self.goal.is_patient {
                let gap = self.best_cost() - self.bound;
                if gap.is_finite() && gap > (1.0 - LEAST_PROGRESS) * gap_at_review {
                    break;
                }
                gap_at_review = gap;
                next_review *= 2;
            }
        }
        Ok(())
    }

    fn expand(&mut self, tree: &mut Tree, node: Node, may_dive: bool) -> Result<(), SolveError> {
        let Node {
            branch,
            mut bound,
            parent,
            ..
        } = node;
        let mut relaxation = Rc::unwrap_or_clone(parent);
        let first_try = match self.problem.has_quick_blocks {
            true => (ROUNDS_AFTER_ASCENT, CLOSENESS_AFTER_ASCENT),
            false => (MOST_ROUNDS, CLOSENESS),
        };
        // A master with nothing to split is solved again, to the end.
        for (rounds, closeness) in [first_try, (MOST_ROUNDS, 0.0)] {
            if bound >= self.cutoff() {
                break;
            }
            let effort = Effort {
                rounds,
                closeness,
                cutoff: self.cutoff(),
                is_root: false,
                may_resume: false,
                ascends: true,
                is_rough: false,
            };
            relaxation = self.relax(&branch, &relaxation, effort)?;
            bound = bound.max(relaxation.bound);
            let Some(fractional) = relaxation
                .fractional
                .as_ref()
                .filter(|_| bound < self.cutoff())
            else {
                break;
            };
            let rounded = fractional.rounded(self.problem);
            self.consider(&rounded);
            self.mend(rounded, &branch, &relaxation, QUICK_MENDING);
            let children = self.split(&branch, fractional);
            if may_dive && (children.is_some() || closeness == 0.0) {
                let asked = self.asked;
                self.dive(&branch, &relaxation, Pace::CAREFUL)?;
                tree.asked_by_dives += self.asked - asked;
            }
            if let Some(children) = children {
                relaxation.fractional = None;
                let parent = Rc::new(relaxation);
                for child in children.into_iter().flatten() {
                    tree.push(child, bound, &parent);
                }
                return Ok(());
            }
        }
        tree.closed_bound = tree.closed_bound.min(bound);
        Ok(())
    }

    /// Two branches, either of which may be empty, that both rule out this `fractional` optimum.
    fn split(&self, branch: &Branch, fractional: &Fractional) -> Option<[Option<Branch>; 2]> {
        if let Some((step, count)) = most_fractional_count(&fractional.switches) {
            let range = &branch.counts[step];
            let halves = [
                *range.start()..=count as usize,
                count as usize + 1..=*range.end(),
            ];
            return Some(halves.map(|half| branch.with_count(step, half)));
        }
        let unsettled =
            self.most_fractional(fractional, |column| &column.stops, &self.problem.free_stops);
        let mut idle = self.idle_switches(fractional);
        if let Some((block, step)) = unsettled.or_else(|| {
            idle.find_map(|step| Some((branch.first_unsettled(self.problem, step)?, step)))
        }) {
            let child = |stops| branch.clone().with_stop(self.problem, block, step, stops);
            return Some([false, true].map(child));
        }
        // Every block is barred from that step, so no selection has its switch on.
        if let Some(step) = self.idle_switches(fractional).next() {
            return Some([branch.without_switch(step), None]);
        }
        let (block, decision) =
            self.most_fractional(fractional, |column| &column.decisions, &[])?;
        Some([false, true].map(|is_taken| {
            let mut child = branch.clone();
            child.settled(block).decisions.insert(decision, is_taken);
            Some(child)
        }))
    }

    /// The switches that are on although no column with any weight stops there.
    fn idle_switches(&self, fractional: &Fractional) -> impl Iterator<Item = usize> {
        let weighted = fractional
            .weights
            .iter()
            .filter(|(_, weight)| *weight > WHOLE);
        let columns = weighted.map(|(own, _)| &self.pool.columns[own.bundle][own.columns[0]]);
        let totals = Totals::of(self.problem, columns);
        Vec::from_iter(totals.idle_switches()).into_iter()
    }

    /// The block, and the one of its columns' `items` but those `ignored`, that is least settled. Each counts by what
    /// the block uses of the rows at their duals, since a large block is hardest to round.
    fn most_fractional(
        &self,
        fractional: &Fractional,
        items: impl Fn(&Column) -> &Vec<usize>,
        ignored: &[usize],
    ) -> Option<(usize, usize)> {
        let free = vec![0.0; self.problem.steps()];
        let mut sums: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        let mut sizes = vec![f64::MIN_POSITIVE.sqrt(); self.problem.bundles.len()];
        // A block's stand-in may have the rest of its weight.
        let mut wholes = vec![0.0; self.problem.bundles.len()];
        for (variable, weight) in &fractional.weights {
            wholes[variable.bundle] += weight;
        }
        for (variable, weight) in &fractional.weights {
            let weight = weight / wholes[variable.bundle];
            let column = &self.pool.columns[variable.bundle][variable.columns[0]];
            let used = column.priced(&fractional.duals.prices, &free) - column.cost;
            sizes[variable.bundle] += weight * used.max(0.0) / column.stops.len().max(1) as f64;
            for &item in items(column).iter().filter(|item| !ignored.contains(item)) {
                *sums.entry((variable.bundle, item)).or_default() += weight;
            }
        }
        let unsettled = sums.into_iter().filter(|&(_, sum)| fraction(sum) > WHOLE);
        let scores = unsettled.map(|(key, sum)| (key, fraction(sum) * sizes[key.0]));
        Some(scores.rev().max_by(|a, b| a.1.total_cmp(&b.1))?.0)
    }
}

impl Tree {
    fn push(&mut self, branch: Branch, bound: f64, parent: &Rc<Relaxation>) {
        self.open.push(Node {
            bound,
            number: self.made,
            branch,
            parent: Rc::clone(parent),
        });
        self.made += 1;
    }
}

/// The distance to the nearest whole number.
fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// A step in the middle of a stretch whose counts are far from whole, and its count.
fn most_fractional_count(switches: &[f64]) -> Option<(usize, f64)> {
    let mut counts = switches.to_vec();
    for step in 1..counts.len() {
        counts[step] += counts[step - 1];
    }
    let fractions = Vec::from_iter(counts.iter().copied().map(fraction));
    let greatest = fractions.iter().copied().fold(0.0, f64::max);
    let score = |step: usize| -> f64 {
        let nearby =
            step.saturating_sub(NEARBY_STEPS)..fractions.len().min(step + NEARBY_STEPS + 1);
        fractions[nearby].iter().sum()
    };
    let steps = (0..counts.len()).filter(|&step| fractions[step] > WHOLE.max(greatest / 2.0));
    let step = steps.max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
    Some((step, counts[step]))
}
