//! A set of calendars: some steps are ruled out, and some windows must have a stop.

use std::iter::once;
use std::ops::Range;

use crate::network::Network;

/// The calendars with stops only at `steps`, and Σ z_t ≥ 1 over each of `windows`.
#[derive(Debug, Clone)]
pub(crate) struct Branch {
    /// The steps at which the unit may stop.
    pub(crate) steps: Vec<usize>,
    /// Runs of positions in `steps`, in order and apart.
    pub(crate) windows: Vec<Range<usize>>,
}

impl Branch {
    /// All calendars, except that a stop which costs nothing is always made.
    pub(crate) fn root(network: &Network) -> Self {
        let steps = network.open_steps();
        let free = (0..steps.len()).filter(|&position| network.stop_costs[steps[position]] == 0.0);
        Self {
            windows: free.map(|position| position..position + 1).collect(),
            steps,
        }
    }

    /// Whether every step is a window of its own, so that `steps` is its only calendar.
    pub(crate) fn is_leaf(&self) -> bool {
        self.windows.len() == self.steps.len()
    }

    /// The calendars with no stop at the positions that are ruled out; `None` if there are none.
    pub(crate) fn without(&self, is_ruled_out: impl Fn(usize) -> bool) -> Option<Self> {
        let mut steps = Vec::new();
        // By old position: how many steps are kept before it, which is its new position.
        let mut kept_before = vec![0];
        for (position, &step) in self.steps.iter().enumerate() {
            if !is_ruled_out(position) {
                steps.push(step);
            }
            kept_before.push(steps.len());
        }
        let windows: Vec<_> = self
            .windows
            .iter()
            .map(|window| kept_before[window.start]..kept_before[window.end])
            .collect();
        if windows.iter().any(Range::is_empty) {
            return None;
        }
        Some(Self { steps, windows })
    }

    /// The calendars with a stop in `window`, which lies inside one window or outside them all.
    pub(crate) fn with_stop_in(&self, window: Range<usize>) -> Self {
        let mut narrowed = self.clone();
        let windows = &mut narrowed.windows;
        windows.retain(|wider| !wider.contains(&window.start));
        let index = windows.partition_point(|other| other.start < window.start);
        windows.insert(index, window);
        narrowed
    }

    /// The runs of positions that are in no window.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = once(0).chain(self.windows.iter().map(|window| window.end));
        let ends = self.windows.iter().map(|window| window.start);
        starts
            .zip(ends.chain(once(self.steps.len())))
            .map(|(start, end)| start..end)
            .filter(|gap| !gap.is_empty())
    }

    /// The stops' term of L(λ), given the reduced cost r at each position. Every stop with r < 0 is
    /// made, and the cheapest of each window:
    ///
    /// ```text
    /// min over z of Σ_t r_t·z_t  =  Σ_t min(0, r_t)  +  Σ over windows of max(0, least r_t in it)
    /// ```
    pub(super) fn least_cost_of_stops(&self, reduced_cost: impl Fn(usize) -> f64) -> f64 {
        let positions = 0..self.steps.len();
        let gains: f64 = positions
            .map(|position| reduced_cost(position).min(0.0))
            .sum();
        let windows = self.windows.iter();
        let forced: f64 = windows
            .map(|window| cost_of_window(window, &reduced_cost))
            .sum();
        gains + forced
    }
}

/// What it adds to L(λ) that `window` must have a stop.
pub(super) fn cost_of_window(window: &Range<usize>, reduced_cost: impl Fn(usize) -> f64) -> f64 {
    let least = window
        .clone()
        .map(reduced_cost)
        .fold(f64::INFINITY, f64::min);
    least.max(0.0)
}
