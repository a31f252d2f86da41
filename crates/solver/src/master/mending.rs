//! A guided local search among the columns that are known.
//!
//! Each block in turn takes its cheapest column, with a fine for the overrun that it causes. The
//! fines of broken rows rise until their users give way, so the block that loses least by moving
//! moves first. Once all rows hold the fines fall, and the swing back may end in a better choice.

use opportune_model::exceeds;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::branch::Branch;
use super::generation::{Relaxation, cheapest_first};
use super::linear::Fractional;
use super::pool::Totals;
use super::problem::{Column, Problem, Row, Subproblems};
use super::state::Search;

/// The least fine, as a share of the row's worth.
const LEAST_FINE: f64 = 0.02;

/// The factor on a broken row's fine after each pass, and on all fines after one that breaks none.
const FINE_GROWTH: f64 = 1.3;
const FINE_DECAY: f64 = 0.5;

/// Any overrun is fined as if it were larger by this share of a usual load, so that a very small
/// one is mended too.
const FLAT_SHARE: f64 = 0.1;

/// A switch that no block stops at is fined so many times its cost.
const IDLE_SWITCH_FINE: f64 = 10.0;

/// How much to try.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reach {
    pub(super) passes: usize,
    /// The columns of each block to choose from.
    pub(super) columns: usize,
}

struct Walk<'a> {
    problem: &'a Problem,
    pool: &'a [Vec<Column>],
    /// By block, positions in the pool, cheapest first.
    candidates: Vec<Vec<usize>>,
    chosen: Vec<usize>,
    totals: Totals<'a>,
    /// By row, the fine for a unit over, and what is added to any overrun.
    fines: Vec<f64>,
    flat: Vec<f64>,
}

impl<S: Subproblems> Search<'_, S> {
    /// Searches from the `start`, among the columns that are cheapest in this `relaxation` of a
    /// `branch`. It gives the choice that came nearest to keeping the limits.
    pub(super) fn mend(
        &mut self,
        start: Vec<usize>,
        branch: &Branch,
        relaxation: &Relaxation,
        reach: Reach,
    ) -> Vec<usize> {
        let problem = self.problem;
        let pool = &self.pool.columns;
        let mut candidates = vec![Vec::new(); pool.len()];
        let terms = relaxation.duals.terms(problem, branch);
        for (blocks, terms) in problem.bundles.iter().zip(terms) {
            for &block in blocks {
                let own = &mut candidates[block];
                own.extend(cheapest_first(&pool[block], &terms).take(reach.columns));
                own.sort_by(|&a, &b| pool[block][a].cost.total_cmp(&pool[block][b].cost));
            }
        }
        let mut walk = Walk::new(problem, pool, candidates, start);
        let first_fines = walk.first_fines(&relaxation.duals.prices);
        walk.fines.clone_from(&first_fines);

        let mut order = Vec::from_iter(0..pool.len());
        let mut random = ChaCha8Rng::seed_from_u64(self.asked as u64);
        let mut nearest = (walk.shortfall(), walk.chosen.clone());
        for pass in 0..reach.passes {
            // Even with no time left, the first passes may give a plan where there is none.
            let has_plan = self.best.is_some() || nearest.0.overrun == 0.0;
            if self.goal.deadline.has_passed() && (has_plan || pass >= reach.passes / 2) {
                break;
            }
            order.shuffle(&mut random);
            for &block in &order {
                walk.move_block(block);
            }
            // Sums drift as columns come and go.
            walk.totals = Totals::of_choice(problem, pool, &walk.chosen);
            let shortfall = walk.shortfall();
            if shortfall < nearest.0 {
                nearest = (shortfall, walk.chosen.clone());
            }
            walk.update_fines(&first_fines);
        }
        self.consider(&nearest.1);
        nearest.1
    }
}

/// How bad a choice is: first by what it breaks, and then by what it costs.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Shortfall {
    overrun: f64,
    cost: f64,
}

impl<'a> Walk<'a> {
    fn new(
        problem: &'a Problem,
        pool: &'a [Vec<Column>],
        candidates: Vec<Vec<usize>>,
        chosen: Vec<usize>,
    ) -> Self {
        let mut flat = vec![0.0; problem.rows.len()];
        let mut users = vec![0.0; problem.rows.len()];
        for (own, &position) in pool.iter().zip(&chosen) {
            for load in &own[position].loads {
                users[load.row] += 1.0;
                flat[load.row] += (FLAT_SHARE * load.amount - flat[load.row]) / users[load.row];
            }
        }
        Self {
            problem,
            pool,
            candidates,
            totals: Totals::of_choice(problem, pool, &chosen),
            chosen,
            fines: Vec::new(),
            flat,
        }
    }

    fn first_fines(&self, prices: &[f64]) -> Vec<f64> {
        let rows = self.problem.rows.iter().zip(prices);
        let fines = rows.map(|(row, &price)| match row.relief {
            Some(relief) => self.problem.reliefs[relief],
            None => price.max(LEAST_FINE * row.worth),
        });
        fines.collect()
    }

    fn update_fines(&mut self, first_fines: &[f64]) {
        let mut is_kept = true;
        for row in self.totals.broken_rows() {
            self.fines[row] *= FINE_GROWTH;
            is_kept = false;
        }
        if is_kept {
            let rows = self.problem.rows.iter().zip(first_fines);
            for (fine, (row, first)) in self.fines.iter_mut().zip(rows) {
                if row.relief.is_none() {
                    *fine = FINE_DECAY * fine.max(*first);
                }
            }
        }
    }

    fn shortfall(&self) -> Shortfall {
        if let Some(cost) = self.totals.objective() {
            return Shortfall { overrun: 0.0, cost };
        }
        let overruns = self.totals.broken_rows().map(|position| {
            let row = &self.problem.rows[position];
            row.worth * (self.totals.loads[position] - row.limit)
        });
        Shortfall {
            overrun: overruns.sum::<f64>().max(f64::MIN_POSITIVE),
            cost: self.totals.cost,
        }
    }

    fn move_block(&mut self, block: usize) {
        let columns = &self.pool[block];
        let mut best = self.chosen[block];
        self.totals.remove(&columns[best]);
        let idle = Vec::from_iter(self.totals.idle_switches());
        let mut least = self.added_cost(&columns[best], &idle);
        for &position in &self.candidates[block] {
            if columns[position].cost >= least {
                break;
            }
            let cost = self.added_cost(&columns[position], &idle);
            if cost < least {
                least = cost;
                best = position;
            }
        }
        self.chosen[block] = best;
        self.totals.add(&columns[best]);
    }

    /// With its fines, and the switches that only it would join. No other block stops at the `idle`
    /// ones.
    fn added_cost(&self, column: &Column, idle: &[usize]) -> f64 {
        let switch_at = |step: usize| self.problem.switches[step].iter();
        let mut cost = column.cost;
        let mut of_switches = Vec::new();
        for &step in &column.joins {
            if self.totals.joining[step] == 0 {
                for switch in switch_at(step) {
                    cost += switch.cost;
                    of_switches.extend_from_slice(&switch.loads);
                }
            }
        }
        let unattended = column
            .joins
            .iter()
            .filter(|&&at| self.totals.joining[at] == 0);
        for &step in unattended
            .chain(idle)
            .filter(|at| !column.stops.contains(at))
        {
            cost += switch_at(step)
                .map(|own| IDLE_SWITCH_FINE * own.cost)
                .sum::<f64>();
        }

        for load in &column.loads {
            let mut amount = load.amount;
            for more in of_switches.iter_mut().filter(|more| more.row == load.row) {
                amount += std::mem::take(&mut more.amount);
            }
            cost += self.added_fine(load.row, amount);
        }
        for load in of_switches {
            cost += self.added_fine(load.row, load.amount);
        }
        cost
    }

    fn added_fine(&self, row: usize, amount: f64) -> f64 {
        let Row { limit, ceiling, .. } = self.problem.rows[row];
        let before = self.totals.loads[row];
        if ceiling.is_some() || !exceeds(before + amount, limit) {
            0.0
        } else if exceeds(before, limit) {
            self.fines[row] * amount
        } else {
            self.fines[row] * (before + amount - limit + self.flat[row])
        }
    }
}

impl Fractional {
    /// A column for each block. The blocks of a bundle are dealt out to its variables in proportion
    /// to their weights. One that has none takes its first.
    pub(super) fn rounded(&self, problem: &Problem) -> Vec<usize> {
        let mut by_bundle = vec![Vec::new(); problem.bundles.len()];
        for (variable, weight) in &self.weights {
            by_bundle[variable.bundle].push((variable, *weight));
        }
        let mut chosen = vec![0; problem.blocks()];
        for (blocks, variables) in problem.bundles.iter().zip(by_bundle) {
            let mut owed = vec![0.0; variables.len()];
            for (member, &block) in blocks.iter().enumerate() {
                for (owed, (_, weight)) in owed.iter_mut().zip(&variables) {
                    *owed += weight;
                }
                if let Some(next) = (0..owed.len()).max_by(|&a, &b| owed[a].total_cmp(&owed[b])) {
                    owed[next] -= 1.0;
                    chosen[block] = variables[next].0.columns[member];
                }
            }
        }
        chosen
    }
}
