//! Every column that has been met, and what a choice among them comes to.

use opportune_model::exceeds;

use super::problem::{Column, Load, Problem, Row};

/// By block, and then in the order in which they were met.
pub(crate) struct Pool<Plan> {
    pub(super) columns: Vec<Vec<Column>>,
    plans: Vec<Vec<Plan>>,
}

impl<Plan> Pool<Plan> {
    pub(crate) fn new(blocks: usize) -> Self {
        Self {
            columns: vec![Vec::new(); blocks],
            plans: (0..blocks).map(|_| Vec::new()).collect(),
        }
    }

    /// Gives the position of the `column` among the block's, which may have it already.
    pub(crate) fn add(&mut self, block: usize, column: Column, plan: Plan) -> usize {
        let known = &mut self.columns[block];
        if let Some(position) = known.iter().position(|other| *other == column) {
            return position;
        }
        known.push(column);
        self.plans[block].push(plan);
        known.len() - 1
    }

    pub(crate) fn column(&self, block: usize, position: usize) -> &Column {
        &self.columns[block][position]
    }

    /// Whether the `chosen` position of each block makes a selection.
    pub(crate) fn admits(&self, problem: &Problem, chosen: &[usize]) -> bool {
        Totals::of_choice(problem, &self.columns, chosen)
            .objective()
            .is_some()
    }

    pub(crate) fn plan(&self, block: usize, position: usize) -> &Plan {
        &self.plans[block][position]
    }

    pub(super) fn size(&self) -> usize {
        self.columns.iter().map(Vec::len).sum()
    }
}

/// A column for each block, which together keep the limits.
#[derive(Debug, Clone)]
pub(crate) struct Selection {
    /// By block, a position in the pool.
    pub(crate) chosen: Vec<usize>,
    /// With its switches and its reliefs.
    pub(crate) cost: f64,
    /// How much of each relief it needs.
    pub(crate) reliefs: Vec<f64>,
}

/// The sums over some columns, and over the switches that they join.
#[derive(Clone)]
pub(super) struct Totals<'a> {
    problem: &'a Problem,
    pub(super) cost: f64,
    /// By row.
    pub(super) loads: Vec<f64>,
    /// By step, the columns that join it and those that stop there.
    pub(super) joining: Vec<usize>,
    pub(super) stopping: Vec<usize>,
}

impl<'a> Totals<'a> {
    pub(super) fn of<'b>(problem: &'a Problem, columns: impl Iterator<Item = &'b Column>) -> Self {
        let mut totals = Self {
            problem,
            cost: 0.0,
            loads: vec![0.0; problem.rows.len()],
            joining: vec![0; problem.steps()],
            stopping: vec![0; problem.steps()],
        };
        for column in columns {
            totals.add(column);
        }
        totals
    }

    /// Those of the `chosen` position of each block.
    pub(super) fn of_choice(problem: &'a Problem, pool: &[Vec<Column>], chosen: &[usize]) -> Self {
        let of_blocks = pool.iter().zip(chosen);
        Self::of(problem, of_blocks.map(|(own, &chosen)| &own[chosen]))
    }

    pub(super) fn add(&mut self, column: &Column) {
        self.book(column.cost, &column.loads, 1.0);
        for &step in &column.stops {
            self.stopping[step] += 1;
        }
        for &step in &column.joins {
            self.joining[step] += 1;
            if self.joining[step] == 1 {
                self.book_switch(step, 1.0);
            }
        }
    }

    pub(super) fn remove(&mut self, column: &Column) {
        self.book(column.cost, &column.loads, -1.0);
        for &step in &column.stops {
            self.stopping[step] -= 1;
        }
        for &step in &column.joins {
            self.joining[step] -= 1;
            if self.joining[step] == 0 {
                self.book_switch(step, -1.0);
            }
        }
    }

    pub(super) fn is_over(&self, row: usize) -> bool {
        let Row { limit, ceiling, .. } = self.problem.rows[row];
        ceiling.is_none() && exceeds(self.loads[row], limit)
    }

    /// The rows that are over their limits and have no relief.
    pub(super) fn broken_rows(&self) -> impl Iterator<Item = usize> {
        let rows = &self.problem.rows;
        (0..rows.len()).filter(|&row| rows[row].relief.is_none() && self.is_over(row))
    }

    /// The switches that only extra stops rely on. They would not be on at all.
    pub(super) fn idle_switches(&self) -> impl Iterator<Item = usize> {
        (0..self.joining.len()).filter(|&at| self.joining[at] > 0 && self.stopping[at] == 0)
    }

    /// How much of each relief is needed.
    pub(super) fn reliefs(&self) -> Vec<f64> {
        let mut reliefs = vec![0.0_f64; self.problem.reliefs.len()];
        for (position, row) in self.problem.rows.iter().enumerate() {
            if let Some(relief) = row.relief.filter(|_| self.is_over(position)) {
                reliefs[relief] = reliefs[relief].max(self.loads[position] - row.limit);
            }
        }
        reliefs
    }

    /// The cost with the reliefs, unless the columns break a rule.
    pub(super) fn objective(&self) -> Option<f64> {
        if self
            .broken_rows()
            .chain(self.idle_switches())
            .next()
            .is_some()
        {
            return None;
        }
        let priced = self.reliefs().into_iter().zip(&self.problem.reliefs);
        Some(self.cost + priced.map(|(amount, price)| amount * price).sum::<f64>())
    }

    fn book_switch(&mut self, step: usize, sign: f64) {
        if let Some(switch) = &self.problem.switches[step] {
            self.book(switch.cost, &switch.loads, sign);
        }
    }

    fn book(&mut self, cost: f64, loads: &[Load], sign: f64) {
        self.cost += sign * cost;
        for load in loads {
            self.loads[load.row] += sign * load.amount;
        }
    }
}
