//! A local search over the calendars of adaptive plans.

use std::collections::HashMap;

use opportune_model::Step;
use rayon::prelude::*;

use super::Problem;

/// The periodic calendars that the search descends from, beside those that it is given.
const PERIODIC_STARTS: usize = 3;

/// Calendars are priced in fixed batches, so that threads don't change the path of the search.
const BATCH: usize = 8;

type Priced = (Vec<usize>, f64);

struct Search<'a> {
    problem: &'a Problem,
    open: Vec<bool>,
    costs: HashMap<Vec<usize>, f64>,
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

/// The best calendar that the search finds, with its cost. It is never dearer than the first seed.
pub(super) fn best_calendar(
    problem: &Problem,
    seeds: Vec<Vec<usize>>,
    must_stop: &(dyn Fn() -> bool + Sync),
    report: &dyn Fn(f64),
) -> Priced {
    let horizon = problem.horizon();
    let open = (0..horizon)
        .map(|step| !problem.model.unit().is_closed(Step(step)))
        .collect();
    let mut best = (seeds[0].clone(), problem.cost(&seeds[0]));
    let mut search = Search {
        problem,
        open,
        costs: HashMap::from([best.clone()]),
        must_stop,
    };

    // Longer periods are tried more sparsely, since the descent adjusts them anyway.
    let periods = std::iter::successors(Some(1), |period| Some(period + 1 + period / 12))
        .take_while(|&period| period <= horizon);
    let mut periodic = Vec::new();
    for period in periods {
        let calendars =
            [0, period / 2, period].map(|first| search.opened((first..horizon).step_by(period)));
        periodic.extend(
            search
                .price(&calendars)
                .into_iter()
                .min_by(|a, b| a.1.total_cmp(&b.1)),
        );
    }
    periodic.sort_by(|a, b| a.1.total_cmp(&b.1));
    periodic.truncate(PERIODIC_STARTS);
    periodic.extend(search.price(&[seeds, vec![Vec::new()]].concat()));
    periodic.sort_by(|a, b| a.1.total_cmp(&b.1));
    for start in periodic {
        let found = search.descend(start, &|cost| report(cost.min(best.1)));
        if is_cheaper(found.1, best.1) {
            best = found;
        }
    }
    best
}

fn is_cheaper(cost: f64, other: f64) -> bool {
    cost < other - 1e-10 * other.abs()
}

impl Search<'_> {
    /// A calendar with each of `steps` brought forward to an open one.
    fn opened(&self, steps: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut calendar: Vec<_> = steps
            .filter(|&step| step < self.open.len())
            .filter_map(|step| (0..=step).rev().find(|&step| self.open[step]))
            .collect();
        calendar.sort_unstable();
        calendar.dedup();
        calendar
    }

    /// Leaves out those for which there is no time.
    fn price(&mut self, calendars: &[Vec<usize>]) -> Vec<Priced> {
        let price = |calendar: &Vec<usize>| {
            let cost = self
                .costs
                .get(calendar)
                .copied()
                .or_else(|| (!(self.must_stop)()).then(|| self.problem.cost(calendar)))?;
            Some((calendar.clone(), cost))
        };
        let priced: Vec<_> = calendars
            .par_iter()
            .with_max_len(1)
            .filter_map(price)
            .collect();
        self.costs.extend(priced.iter().cloned());
        priced
    }

    /// Goes round the changes, taking the best of each batch that has a gain, until none has.
    fn descend(&mut self, mut current: Priced, report: &dyn Fn(f64)) -> Priced {
        let (mut turn, mut changes) = (0, self.changes(&current.0));
        let mut untried = changes.len().div_ceil(BATCH);
        while untried > 0 && !(self.must_stop)() {
            report(current.1);
            let batch = changes
                .chunks(BATCH)
                .nth(turn % changes.len().div_ceil(BATCH))
                .unwrap_or_default();
            match self
                .price(batch)
                .into_iter()
                .min_by(|a, b| a.1.total_cmp(&b.1))
            {
                Some(better) if is_cheaper(better.1, current.1) => {
                    current = better;
                    changes = self.changes(&current.0);
                    untried = changes.len().div_ceil(BATCH);
                }
                _ => (turn, untried) = (turn + 1, untried - 1),
            }
        }
        current
    }

    /// In order of time: each stop dropped, moved, or shifted with all later ones, and each added.
    fn changes(&self, calendar: &[usize]) -> Vec<Vec<usize>> {
        let mut changes = Vec::new();
        for step in (0..self.open.len()).filter(|&step| self.open[step]) {
            let Ok(position) = calendar.binary_search(&step) else {
                changes.push(self.opened(calendar.iter().copied().chain([step])));
                continue;
            };
            let (before, after) = (&calendar[..position], &calendar[position + 1..]);
            changes.push([before, after].concat());
            let earlier = (0..step).rev().filter(|&other| self.open[other]).take(2);
            for moved in earlier.chain(
                (step + 1..self.open.len())
                    .filter(|&other| self.open[other])
                    .take(2),
            ) {
                changes.push(self.opened(before.iter().chain(after).copied().chain([moved])));
                if !after.is_empty() && moved.abs_diff(step) == 1 {
                    changes.push(
                        self.opened(
                            before
                                .iter()
                                .copied()
                                .chain([moved])
                                .chain(after.iter().map(|later| later + moved - step)),
                        ),
                    );
                }
            }
        }
        changes
    }
}
