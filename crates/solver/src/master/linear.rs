//! The restricted master of one branch, as a linear program on HiGHS.
//!
//! It always has a solution: a row may be passed at a penalty, and a bundle may go without a
//! column at a far higher one. The penalties cap the duals, which steadies the first rounds.

use std::collections::{HashMap, HashSet};
use std::time::Instant;

use super::branch::Branch;
use super::duals::Duals;
use super::problem::{Column, Problem};
use crate::deadline::Deadline;
use crate::mip::highs::ffi::simplex::{Simplex, Vectors};
use crate::solution::SolveError;

/// A selection costs about this, and a limit is this, well clear of the tolerances of HiGHS.
const SCALED_COST: f64 = 1e4;
const SCALED_LIMIT: f64 = 100.0;

/// Larger numbers would leave only rounding of the others.
const GREATEST_NUMBER: f64 = 1e12;

/// A smaller weight or overrun is rounding.
pub(super) const NEGLIGIBLE: f64 = 1e-7;

/// A column for each block of a bundle, by position in the pool.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    pub(super) bundle: usize,
    pub(super) columns: Vec<usize>,
}

/// How dear it is to break the master's rules.
#[derive(Debug, Clone, Copy)]
pub(super) struct Penalties {
    /// What a unit over a limit costs, in the row's worth.
    pub(super) factor: f64,
    /// Whether the rows that are not linear count too.
    pub(super) has_all_rows: bool,
}

/// An optimum of the restricted master.
#[derive(Debug, Clone)]
pub(super) struct Fractional {
    /// With the penalties.
    pub(super) cost: f64,
    pub(super) penalties: f64,
    pub(super) duals: Duals,
    /// By bundle, the dual of its convexity row.
    pub(super) convexity: Vec<f64>,
    /// The variables that have some weight.
    pub(super) weights: Vec<(Variable, f64)>,
    /// y, by step.
    pub(super) switches: Vec<f64>,
}

/// The program's rows are the limits, the convexity rows, those of N_t, and then the links. Its
/// columns are the overruns of the limits, the bundles' stand-ins, and then all others.
pub(super) struct Master<'a> {
    problem: &'a Problem,
    branch: &'a Branch,
    simplex: Simplex,
    started: Instant,
    /// The money, and by row the amount, that count as 1 in the program.
    money_unit: f64,
    row_units: Vec<f64>,
    /// Of the overruns and the stand-ins, in the program's terms.
    penalties: Vec<f64>,
    /// By step, the column of a switch that may be on.
    switch_columns: Vec<Option<usize>>,
    /// By bundle and step, a row that is added with the first variable that needs it.
    links: HashMap<(usize, usize), usize>,
    /// They are the last columns.
    variables: Vec<Variable>,
    known: HashSet<Variable>,
}

impl<'a> Master<'a> {
    /// With no variables yet. `magnitude` is about the cost of a selection.
    pub(super) fn new(
        problem: &'a Problem,
        branch: &'a Branch,
        magnitude: f64,
    ) -> Result<Self, SolveError> {
        let typical_cost = magnitude / problem.blocks() as f64;
        let row_units = problem.rows.iter().map(|row| match row.limit.is_normal() {
            true => row.limit / SCALED_LIMIT,
            false => typical_cost / row.worth / SCALED_LIMIT,
        });
        let mut master = Self {
            problem,
            branch,
            simplex: Simplex::new()?,
            started: Instant::now(),
            money_unit: magnitude / SCALED_COST,
            row_units: row_units.collect(),
            penalties: Vec::new(),
            switch_columns: vec![None; problem.steps()],
            links: HashMap::new(),
            variables: Vec::new(),
            known: HashSet::new(),
        };
        master.add_first_rows()?;
        let mut columns = Vectors::default();
        master.add_overruns_and_reliefs(&mut columns);
        master.add_switches(&mut columns);
        master.simplex.add_columns(&columns)?;
        Ok(master)
    }

    pub(super) fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub(super) fn has(&self, variable: &Variable) -> bool {
        self.known.contains(variable)
    }

    pub(super) fn set_penalties(&mut self, penalties: Penalties) -> Result<(), SolveError> {
        let mut costs = Vec::new();
        for (row, unit) in self.problem.rows.iter().zip(&self.row_units) {
            let counts = row.is_linear || penalties.has_all_rows;
            let price = match row.relief {
                Some(relief) => 2.0 * self.problem.reliefs[relief],
                None => row.ceiling.unwrap_or(penalties.factor * row.worth),
            };
            costs.push(f64::from(counts) * price * unit / self.money_unit);
        }
        // A stand-in must not be the cheap way to keep the limits.
        let all_rows: f64 = costs.iter().map(|cost| cost * SCALED_LIMIT).sum();
        let stand_in = SCALED_COST * (1.0 + penalties.factor) + all_rows;
        costs.extend(self.problem.bundles.iter().map(|_| stand_in));
        for (column, cost) in costs.iter_mut().enumerate() {
            *cost = cost.min(GREATEST_NUMBER);
            self.simplex.set_cost(column, *cost)?;
        }
        self.penalties = costs;
        Ok(())
    }

    /// Adds those of the `variables` that it lacks.
    pub(super) fn add(
        &mut self,
        variables: Vec<Variable>,
        pool: &[Vec<Column>],
    ) -> Result<(), SolveError> {
        let problem = self.problem;
        let mut links = Vectors::default();
        let mut columns = Vectors::default();
        for variable in variables {
            if !self.known.insert(variable.clone()) {
                continue;
            }
            let blocks = &problem.bundles[variable.bundle];
            let mut cost = 0.0;
            let mut loads = vec![0.0; problem.rows.len()];
            let mut joins = vec![0.0; problem.steps()];
            for (&block, &position) in blocks.iter().zip(&variable.columns) {
                let column = &pool[block][position];
                cost += column.cost;
                for load in &column.loads {
                    loads[load.row] += load.amount;
                }
                for &step in &column.joins {
                    joins[step] += 1.0 / blocks.len() as f64;
                }
            }
            columns.begin_column(self.scaled_cost(cost), 0.0, f64::INFINITY);
            self.add_loads(&mut columns, &loads);
            columns.add_entry(problem.rows.len() + variable.bundle, 1.0);
            for (step, share) in joins.into_iter().enumerate() {
                if share > 0.0 && self.branch.switches[step].is_none() {
                    columns.add_entry(self.link(variable.bundle, step, &mut links), share);
                }
            }
            self.variables.push(variable);
        }
        self.simplex.add_rows(&links)?;
        self.simplex.add_columns(&columns)
    }

    /// `None` if HiGHS has no answer in time.
    pub(super) fn solve(&mut self, deadline: Deadline) -> Result<Option<Fractional>, SolveError> {
        let seconds = self.started.elapsed().saturating_add(deadline.left());
        let Some(vertex) = self.simplex.solve(seconds.as_secs_f64())? else {
            return Ok(None);
        };
        let problem = self.problem;
        let price_of = |row: usize| (-vertex.duals[row]).max(0.0) * self.money_unit;
        let prices = self.row_units.iter().enumerate();
        let prices = prices.map(|(row, unit)| match self.penalties[row] {
            0.0 => 0.0,
            _ => (price_of(row) / unit).min(problem.rows[row].ceiling.unwrap_or(f64::INFINITY)),
        });

        // A switch that is off has cost to spare. Sharing that out leaves the duals optimal, and
        // keeps the blocks from trying every step that no link prices yet.
        let mut spare = vec![0.0; problem.steps()];
        let mut switches = vec![0.0; problem.steps()];
        for (step, column) in self.switch_columns.iter().enumerate() {
            if let Some(column) = *column {
                switches[step] = vertex.values[column];
                let left = vertex.reduced_costs[column].max(0.0) * self.money_unit;
                if self.branch.switches[step].is_none() {
                    spare[step] = left / problem.blocks() as f64;
                }
            }
        }
        let mut joining = vec![spare; problem.bundles.len()];
        for (&(bundle, step), &row) in &self.links {
            joining[bundle][step] += price_of(row) / problem.bundles[bundle].len() as f64;
        }

        let overruns = self.penalties.iter().zip(&vertex.values);
        let is_cut = |at: usize| {
            problem
                .rows
                .get(at)
                .is_some_and(|row| row.ceiling.is_some())
        };
        let overruns = overruns
            .enumerate()
            .filter(|&(at, (_, &amount))| amount > NEGLIGIBLE && !is_cut(at));
        let convexity = &vertex.duals[problem.rows.len()..][..problem.bundles.len()];
        let weights = &vertex.values[vertex.values.len() - self.variables.len()..];
        let weighted = self.variables.iter().zip(weights);
        let weighted = weighted.filter(|&(_, &weight)| weight > NEGLIGIBLE);
        Ok(Some(Fractional {
            cost: vertex.objective * self.money_unit,
            penalties: overruns
                .map(|(_, (cost, amount))| cost * amount * self.money_unit)
                .sum(),
            duals: Duals {
                prices: prices.collect(),
                joining,
            },
            convexity: convexity
                .iter()
                .map(|dual| dual * self.money_unit)
                .collect(),
            weights: weighted
                .map(|(variable, &weight)| (variable.clone(), weight))
                .collect(),
            switches,
        }))
    }

    fn add_first_rows(&mut self) -> Result<(), SolveError> {
        let mut rows = Vectors::default();
        for (row, unit) in self.problem.rows.iter().zip(&self.row_units) {
            let limit = if row.gate.is_some() { 0.0 } else { row.limit };
            rows.begin_row(f64::NEG_INFINITY, limit / unit);
        }
        for _ in &self.problem.bundles {
            rows.begin_row(1.0, 1.0);
        }
        for _ in self.free_steps() {
            rows.begin_row(0.0, 0.0);
        }
        self.simplex.add_rows(&rows)
    }

    fn add_overruns_and_reliefs(&self, columns: &mut Vectors) {
        let Problem { rows, bundles, .. } = self.problem;
        for row in 0..rows.len() + bundles.len() {
            columns.begin_column(0.0, 0.0, f64::INFINITY);
            columns.add_entry(row, if row < rows.len() { -1.0 } else { 1.0 });
        }
        for (relief, price) in self.problem.reliefs.iter().enumerate() {
            let eased =
                Vec::from_iter((0..rows.len()).filter(|&at| rows[at].relief == Some(relief)));
            let unit = eased.first().map_or(1.0, |&row| self.row_units[row]);
            columns.begin_column(self.scaled_cost(price * unit), 0.0, f64::INFINITY);
            for row in eased {
                columns.add_entry(row, -unit / self.row_units[row]);
            }
        }
    }

    /// Each free switch has a row N_t − N_{t−1} − y_t = 0, in which N counts only the free ones.
    fn add_switches(&mut self, columns: &mut Vectors) {
        let Self {
            problem, branch, ..
        } = *self;
        let free = Vec::from_iter(self.free_steps());
        let first_count = problem.rows.len() + problem.bundles.len();
        let mut settled_on = 0;
        for (step, switch) in problem.each_switch() {
            if branch.switches[step] == Some(false) {
                continue;
            }
            let mut loads = vec![0.0; problem.rows.len()];
            for load in &switch.loads {
                loads[load.row] += load.amount;
            }
            for (load, row) in loads.iter_mut().zip(&problem.rows) {
                if row.gate == Some(step) {
                    *load -= row.limit;
                }
            }
            let is_on = branch.switches[step] == Some(true);
            self.switch_columns[step] = Some(columns.len());
            columns.begin_column(self.scaled_cost(switch.cost), f64::from(is_on), 1.0);
            self.add_loads(columns, &loads);
            settled_on += usize::from(is_on);

            if let Ok(rank) = free.binary_search(&step) {
                columns.add_entry(first_count + rank, -1.0);
                let count = |all: &usize| *all as f64 - settled_on as f64;
                let range = &branch.counts[step];
                columns.begin_column(0.0, count(range.start()), count(range.end()));
                columns.add_entry(first_count + rank, 1.0);
                if rank + 1 < free.len() {
                    columns.add_entry(first_count + rank + 1, -1.0);
                }
            }
        }
    }

    fn free_steps(&self) -> impl Iterator<Item = usize> {
        (0..self.problem.steps()).filter(|&step| self.branch.switches[step].is_none())
    }

    /// The row of the link, which is added to the `new` ones if there is none.
    fn link(&mut self, bundle: usize, step: usize, new: &mut Vectors) -> usize {
        *self.links.entry((bundle, step)).or_insert_with(|| {
            new.begin_row(f64::NEG_INFINITY, 0.0);
            new.add_entry(self.switch_columns[step].expect("the switch is free"), -1.0);
            self.simplex.rows() + new.len() - 1
        })
    }

    fn add_loads(&self, columns: &mut Vectors, loads: &[f64]) {
        for (row, (load, unit)) in loads.iter().zip(&self.row_units).enumerate() {
            if *load != 0.0 && self.problem.rows[row].limit.is_finite() {
                columns.add_entry(row, (load / unit).min(GREATEST_NUMBER));
            }
        }
    }

    fn scaled_cost(&self, cost: f64) -> f64 {
        (cost / self.money_unit).min(GREATEST_NUMBER)
    }
}
