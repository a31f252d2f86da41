//! A set of calendars: some steps are ruled out, and some windows must have a stop.

use std::ops::Range;

#[derive(Debug, Clone)]
pub(crate) struct Branch {
    /// The steps at which the unit may stop.
    pub(crate) steps: Vec<usize>,
    /// Runs of positions in `steps`, in order and apart. Each has at least one stop.
    pub(crate) windows: Vec<Range<usize>>,
}

impl Branch {
    /// All calendars, except that a stop which costs nothing is always made.
    pub(crate) fn root(stop_costs: &[f64]) -> Self {
        let steps: Vec<_> = (0..stop_costs.len())
            .filter(|&step| stop_costs[step].is_finite())
            .collect();
        let free = (0..steps.len()).filter(|&position| stop_costs[steps[position]] == 0.0);
        Self {
            windows: free.map(|position| position..position + 1).collect(),
            steps,
        }
    }

    /// The calendars with no stop at the positions that are `closed`; `None` if there are none.
    pub(crate) fn without(&self, closed: impl Fn(usize) -> bool) -> Option<Self> {
        let (mut steps, mut kept_before) = (Vec::new(), vec![0]);
        for (position, &step) in self.steps.iter().enumerate() {
            if !closed(position) {
                steps.push(step);
            }
            kept_before.push(steps.len());
        }
        let windows: Vec<_> = self
            .windows
            .iter()
            .map(|window| kept_before[window.start]..kept_before[window.end])
            .collect();
        windows
            .iter()
            .all(|window| !window.is_empty())
            .then_some(Self { steps, windows })
    }

    /// The calendars with a stop in `window`, which lies inside one window or outside them all.
    pub(crate) fn with_stop_in(&self, window: Range<usize>) -> Self {
        let mut narrowed = self.clone();
        narrowed
            .windows
            .retain(|wider| !wider.contains(&window.start));
        let place = narrowed
            .windows
            .partition_point(|other| other.start < window.start);
        narrowed.windows.insert(place, window);
        narrowed
    }

    /// The windows and the runs between them, each with whether it is a window.
    pub(crate) fn stretches(&self) -> impl Iterator<Item = (Range<usize>, bool)> {
        let ends = std::iter::once(0).chain(self.windows.iter().map(|window| window.end));
        let starts = self
            .windows
            .iter()
            .map(|window| window.start)
            .chain([self.steps.len()]);
        let between = ends
            .zip(starts)
            .map(|(from, to)| (from..to, false))
            .filter(|(run, _)| !run.is_empty());
        between.chain(self.windows.iter().map(|window| (window.clone(), true)))
    }

    /// The least that a calendar of the branch pays, given what is `unpaid` at each position.
    pub(crate) fn least_unpaid(&self, unpaid: impl Fn(usize) -> f64) -> f64 {
        let overpaid: f64 = (0..self.steps.len())
            .map(|position| unpaid(position).min(0.0))
            .sum();
        let cheapest = |window: &Range<usize>| {
            window
                .clone()
                .map(&unpaid)
                .fold(f64::INFINITY, f64::min)
                .max(0.0)
        };
        overpaid + self.windows.iter().map(cheapest).sum::<f64>()
    }
}
