//! What a branch or a dive has settled, and the terms that this sets for each block.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::problem::{Column, Problem};

/// What a block may do at one step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StopRule {
    Free,
    /// No planned stop.
    Barred,
    Forced,
}

/// All that a block is told.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Terms {
    /// λ, by row.
    pub(crate) prices: Arc<[f64]>,
    /// μ, by step; infinite where the switch stays off.
    pub(crate) joining: Vec<f64>,
    /// By step.
    pub(crate) stops: Vec<StopRule>,
    /// By step, whether there is no place for an extra stop.
    pub(crate) is_full: Vec<bool>,
    /// The decisions that must be taken, or must not.
    pub(crate) decisions: BTreeMap<usize, bool>,
    /// Whether to leave out work that passes a limit by itself, even where it is unlikely enough to
    /// fit on average. The answer then proves nothing.
    pub(crate) is_cautious: bool,
}

impl Terms {
    pub(crate) fn admits(&self, column: &Column, problem: &Problem) -> bool {
        let stops_at = |step: usize| column.stops.binary_search(&step).is_ok();
        let keeps_rule = |(step, rule): (usize, &StopRule)| match rule {
            StopRule::Free => true,
            StopRule::Barred => !stops_at(step),
            StopRule::Forced => stops_at(step),
        };
        let mut counted = column.loads.iter().map(|load| &problem.rows[load.row]);
        column.joins.iter().all(|&at| self.joining[at].is_finite())
            && self.stops.iter().enumerate().all(keeps_rule)
            && (self.decisions.iter())
                .all(|(number, &is_taken)| column.decisions.contains(number) == is_taken)
            && counted.all(|row| {
                row.stops_at
                    .is_none_or(|at| !self.is_full[at] || stops_at(at))
            })
    }
}

/// What is settled for one block.
#[derive(Debug, Clone, Default)]
pub(super) struct Settled {
    /// By step, whether it has a planned stop.
    pub(super) stops: BTreeMap<usize, bool>,
    pub(super) decisions: BTreeMap<usize, bool>,
    /// Its one column, by position in the pool.
    pub(super) column: Option<usize>,
}

/// A set of selections.
#[derive(Debug, Clone)]
pub(super) struct Branch {
    /// By step, the range of N_t: how many switches are on up to there. Splitting such a range
    /// moves the bound, where barring one step would only move its switch to the next.
    pub(super) counts: Vec<RangeInclusive<usize>>,
    /// By step, whether the switch is on, if that is settled.
    pub(super) switches: Vec<Option<bool>>,
    /// They are shared, since a branch is copied for each child.
    blocks: BTreeMap<usize, Arc<Settled>>,
    /// By step, the blocks that must stop.
    forced: Vec<usize>,
}

impl Branch {
    pub(super) fn root(problem: &Problem) -> Self {
        let has_none = |switch: &Option<_>| switch.is_none().then_some(false);
        Self {
            counts: vec![0..=problem.steps(); problem.steps()],
            switches: problem.switches.iter().map(has_none).collect(),
            blocks: BTreeMap::new(),
            forced: vec![0; problem.steps()],
        }
    }

    /// The root with just the switches of these `steps` on.
    pub(super) fn with_switches(problem: &Problem, steps: &[usize]) -> Self {
        let mut branch = Self::root(problem);
        for (step, _) in problem.each_switch() {
            branch.switches[step] = Some(steps.contains(&step));
        }
        branch
    }

    /// The same with N_t in this `range` at `step`; `None` if it cannot be.
    pub(super) fn with_count(&self, step: usize, range: RangeInclusive<usize>) -> Option<Self> {
        let mut branch = self.clone();
        branch.counts[step] = range;
        branch.propagated()
    }

    /// The same with the switch of `step` off; `None` if it cannot be.
    pub(super) fn without_switch(&self, step: usize) -> Option<Self> {
        let mut branch = self.clone();
        let earlier = branch.switches[step].replace(false);
        branch.propagated().filter(|_| earlier.is_none())
    }

    /// The same with or without a planned stop of `block` at `step`; `None` if it cannot be.
    pub(super) fn with_stop(
        mut self,
        problem: &Problem,
        block: usize,
        step: usize,
        stops: bool,
    ) -> Option<Self> {
        let earlier = self.settled(block).stops.insert(step, stops);
        if earlier.is_some() || !stops {
            return earlier
                .is_none_or(|earlier| earlier == stops)
                .then_some(self);
        }
        self.forced[step] += 1;
        let has_switch = problem.switches[step].is_some();
        let is_off = has_switch && self.switches[step] == Some(false);
        if is_off || self.forced[step] as f64 > places(problem)[step] {
            return None;
        }
        self.switches[step] = Some(has_switch);
        self.propagated()
    }

    /// The same with planned stops of `block` at just these `steps`; `None` if it cannot be.
    pub(super) fn with_stops(
        &self,
        problem: &Problem,
        block: usize,
        steps: &[usize],
    ) -> Option<Self> {
        let mut branch = self.clone();
        for step in 0..problem.steps() {
            branch = branch.with_stop(problem, block, step, steps.contains(&step))?;
        }
        Some(branch)
    }

    /// The same with every switch off at which no block must stop; `None` if it cannot be.
    pub(super) fn with_only_forced_switches(mut self) -> Option<Self> {
        for (switch, &forced) in self.switches.iter_mut().zip(&self.forced) {
            if forced == 0 {
                *switch = Some(false);
            }
        }
        self.counts.fill(0..=self.switches.len());
        self.propagated()
    }

    pub(super) fn settled(&mut self, block: usize) -> &mut Settled {
        Arc::make_mut(self.blocks.entry(block).or_default())
    }

    /// A block of which it is not settled whether it stops at `step`.
    pub(super) fn first_unsettled(&self, problem: &Problem, step: usize) -> Option<usize> {
        let is_settled = |block: &usize| {
            self.blocks
                .get(block)
                .is_some_and(|own| own.stops.contains_key(&step))
        };
        (0..problem.blocks()).find(|block| !is_settled(block))
    }

    pub(super) fn column_of(&self, block: usize) -> Option<usize> {
        self.blocks.get(&block)?.column
    }

    /// The terms of each bundle, with these `prices` and what it pays for `joining`.
    pub(super) fn terms(
        &self,
        problem: &Problem,
        prices: &Arc<[f64]>,
        joining: &[Vec<f64>],
    ) -> Vec<Terms> {
        let room = places(problem).into_iter().zip(&self.forced);
        let room = Vec::from_iter(room.map(|(places, &forced)| places - forced as f64));
        let is_off = |at: usize| problem.switches[at].is_some() && self.switches[at] == Some(false);
        let usual = (0..problem.steps()).map(|step| match is_off(step) || room[step] < 1.0 {
            true => StopRule::Barred,
            false => StopRule::Free,
        });
        let usual = Terms {
            prices: Arc::clone(prices),
            joining: Vec::new(),
            stops: usual.collect(),
            is_full: room.iter().map(|&room| room <= 0.0).collect(),
            decisions: BTreeMap::new(),
            is_cautious: false,
        };

        let of_bundles = problem
            .bundles
            .iter()
            .zip(joining)
            .map(|(blocks, joining)| {
                let mut terms = usual.clone();
                terms
                    .joining
                    .extend(joining.iter().enumerate().map(|(step, &price)| {
                        match self.switches[step] {
                            None => price,
                            Some(_) if is_off(step) => f64::INFINITY,
                            Some(_) => 0.0,
                        }
                    }));
                if let Some(settled) = self.blocks.get(&blocks[0]) {
                    for (&step, &stops) in &settled.stops {
                        terms.stops[step] = if stops {
                            StopRule::Forced
                        } else {
                            StopRule::Barred
                        };
                    }
                    terms.decisions.clone_from(&settled.decisions);
                }
                terms
            });
        of_bundles.collect()
    }

    /// The least of Σ_t cost_t·y_t over the branch's switches, and that y. With F_t(n) the least up to step t
    /// that has n of them on,
    ///
    /// ```text
    /// F_t(n) = min( F_{t−1}(n),  F_{t−1}(n − 1) + cost_t )      for n in the range of N_t
    /// ```
    pub(super) fn cheapest_switches(&self, costs: &[f64]) -> (f64, Vec<bool>) {
        let mut least = vec![0.0];
        // By step and n, whether F_t(n) has that step's switch on.
        let mut choices = Vec::with_capacity(costs.len());
        for ((switch, range), cost) in self.switches.iter().zip(&self.counts).zip(costs) {
            let mut next = vec![f64::INFINITY; least.len() + usize::from(*switch != Some(false))];
            let mut is_on = vec![false; next.len()];
            for (count, &before) in least.iter().enumerate() {
                if *switch != Some(true) && range.contains(&count) && before <= next[count] {
                    next[count] = before;
                    is_on[count] = false;
                }
                if *switch != Some(false) && range.contains(&(count + 1)) {
                    next[count + 1] = before + cost;
                    is_on[count + 1] = true;
                }
            }
            least = next;
            choices.push(is_on);
        }
        let counts = 0..least.len();
        let mut count = counts
            .min_by(|&a, &b| least[a].total_cmp(&least[b]))
            .unwrap_or(0);
        let cost = least[count];
        let mut switched_on = vec![false; costs.len()];
        for (is_on, choices) in switched_on.iter_mut().zip(choices).rev() {
            *is_on = choices[count];
            count -= usize::from(*is_on);
        }
        (cost, switched_on)
    }

    /// Narrows each range to what its neighbours allow, and settles the switches that this decides.
    fn propagated(mut self) -> Option<Self> {
        let rises = |switch: Option<bool>| {
            usize::from(switch == Some(true))..=usize::from(switch != Some(false))
        };
        let mut before = 0..=0;
        for (range, &switch) in self.counts.iter_mut().zip(&self.switches) {
            let rise = rises(switch);
            narrow(
                range,
                before.start() + rise.start(),
                before.end() + rise.end(),
            )?;
            before = range.clone();
        }
        for step in (1..self.counts.len()).rev() {
            let rise = rises(self.switches[step]);
            let (least, most) = self.counts[step].clone().into_inner();
            let earlier = &mut self.counts[step - 1];
            narrow(
                earlier,
                least.saturating_sub(*rise.end()),
                most - rise.start(),
            )?;
        }
        let mut before = &(0..=0);
        for (range, switch) in self.counts.iter().zip(&mut self.switches) {
            if range.end() == before.start() {
                *switch = Some(false);
            } else if range.start() > before.end() {
                *switch = Some(true);
            }
            before = range;
        }
        Some(self)
    }
}

/// `None` if nothing is left of the `range`.
fn narrow(range: &mut RangeInclusive<usize>, least: usize, most: usize) -> Option<()> {
    *range = least.max(*range.start())..=most.min(*range.end());
    (range.start() <= range.end()).then_some(())
}

/// By step, the most blocks that can stop.
fn places(problem: &Problem) -> Vec<f64> {
    let mut places = vec![f64::INFINITY; problem.steps()];
    for row in problem.rows.iter().filter(|row| row.relief.is_none()) {
        if let Some(step) = row.stops_at {
            places[step] = places[step].min(row.limit);
        }
    }
    places
}
