//! The equipment as a Markov chain in continuous time, with its costs.

use nalgebra::{DMatrix, DVector, RowDVector};
use opportune_deterioration::numerics::{MarkovChain, Transition};

use super::curve::locate;
use super::inputs::Inputs;
use super::long_run::Regime;
use super::results::{Curve, State};

/// The steps in a curve of chances.
const CURVE_STEPS: usize = 100;

// A vector of the chain starts with these tallies, goes on with the chance of each state, and ends
// with the chance that the chain has ended.
const MAINTENANCE: usize = 0;
const FAILURES: usize = 1;
const TALLIES: usize = 2;

/// A Markov reward process, whose rewards are the tallies of maintenance and of failures.
///
/// States that take no time are passed through. All the chains of a study have the same states.
pub(super) struct Chain<'a> {
    inputs: &'a Inputs,
    regime: &'a Regime,
    /// The condition after a failure. With none, the first failure ends the chain.
    restored: Option<f64>,
    /// The states that take time, stage by stage.
    states: Vec<State>,
    /// The unit of the maintenance tally.
    dearest: f64,
    markov: MarkovChain,
    /// For each tally, what each state adds to it in a year.
    tally_rates: Vec<Vec<f64>>,
    discount_rate: f64,
}

impl<'a> Chain<'a> {
    /// The chain up to the first failure, whose tally of failures is therefore a chance.
    pub(super) fn until_failure(inputs: &'a Inputs, regime: &'a Regime) -> Self {
        Self::new(inputs, regime, None, 0.0)
    }

    /// The chain in which failed equipment returns in the condition `restored`. Its vectors are
    /// discounted.
    pub(super) fn renewed(inputs: &'a Inputs, regime: &'a Regime, restored: f64) -> Self {
        Self::new(inputs, regime, Some(restored), inputs.net_discount())
    }

    fn new(inputs: &'a Inputs, regime: &'a Regime, restored: Option<f64>, discount: f64) -> Self {
        let costs = inputs.repairs.iter().map(|repair| repair.cost);
        let dearest = costs
            .fold(inputs.inspection_cost, f64::max)
            .max(f64::MIN_POSITIVE);
        let mut chain = Self {
            inputs,
            regime,
            restored,
            states: Vec::new(),
            dearest,
            markov: MarkovChain::in_series(&[]),
            tally_rates: Vec::new(),
            discount_rate: discount,
        };
        let in_stage = |stage| {
            let repairs = (0..inputs.repairs.len()).map(move |repair| State::Repair(stage, repair));
            [State::Working(stage), State::Inspection(stage)]
                .into_iter()
                .chain(repairs)
        };
        let all = (1..=inputs.stages())
            .flat_map(in_stage)
            .chain([State::Failed]);
        chain.states = all.filter(|&state| chain.stay(state) > 0.0).collect();

        let states = chain.size() - TALLIES;
        let mut transitions = Vec::new();
        let mut tally_rates = vec![vec![0.0; states]; TALLIES];
        for (from, &state) in chain.states.iter().enumerate() {
            let mut flows = RowDVector::zeros(chain.size());
            chain.leave(state, chain.stay(state).recip(), &mut flows);
            for (tally, rates) in tally_rates.iter_mut().enumerate() {
                rates[from] = flows[tally];
            }
            for (to, &rate) in flows.iter().skip(TALLIES).enumerate() {
                if rate > 0.0 {
                    transitions.push(Transition { from, to, rate });
                }
            }
        }
        Self {
            markov: MarkovChain::new(states, transitions),
            tally_rates,
            ..chain
        }
    }

    /// The length of a vector.
    fn size(&self) -> usize {
        TALLIES + self.states.len() + 1
    }

    fn stay(&self, state: State) -> f64 {
        match state {
            State::Working(stage) => {
                (self.inputs.stage_lives[stage - 1].recip() + self.regime.rates[stage - 1]).recip()
            }
            State::Inspection(_) => self.inputs.inspection_duration,
            State::Repair(_, repair) => self.inputs.repairs[repair].duration,
            State::Failed => self.inputs.failure_duration,
        }
    }

    fn index(&self, state: State) -> Option<usize> {
        self.states
            .iter()
            .position(|&own| own == state)
            .map(|index| TALLIES + index)
    }

    /// Better than the first stage is the first, and worse than the last is failed.
    fn stage(&self, stage: usize) -> State {
        if stage > self.inputs.stages() {
            State::Failed
        } else {
            State::Working(stage.max(1))
        }
    }

    /// Adds a flow into `state`, and its cost, to `row`.
    fn enter(&self, state: State, flow: f64, row: &mut RowDVector<f64>) {
        if flow == 0.0 {
            return;
        }
        match state {
            State::Working(_) => {}
            State::Inspection(_) => {
                row[MAINTENANCE] += flow * (self.inputs.inspection_cost / self.dearest)
            }
            State::Repair(_, repair) => {
                row[MAINTENANCE] += flow * (self.inputs.repairs[repair].cost / self.dearest)
            }
            State::Failed => row[FAILURES] += flow,
        }
        match self.index(state) {
            Some(index) => row[index] += flow,
            None => self.leave(state, flow, row),
        }
    }

    /// Shares a flow out of `state` between the states that can follow it.
    fn leave(&self, state: State, flow: f64, row: &mut RowDVector<f64>) {
        match state {
            State::Working(stage) => {
                let time = flow * self.stay(state);
                self.enter(
                    self.stage(stage + 1),
                    time / self.inputs.stage_lives[stage - 1],
                    row,
                );
                self.enter(
                    State::Inspection(stage),
                    time * self.regime.rates[stage - 1],
                    row,
                );
            }
            State::Inspection(stage) => {
                let choices = &self.regime.choices[stage - 1];
                // Chances may add up to a shade over 1, and the excess must not create equipment.
                let (sum, whole) = (
                    choices.iter().sum::<f64>(),
                    choices.iter().sum::<f64>().max(1.0),
                );
                for (repair, chance) in choices.iter().enumerate() {
                    self.enter(State::Repair(stage, repair), flow * chance / whole, row);
                }
                self.enter(State::Working(stage), flow * (1.0 - sum / whole), row);
            }
            State::Repair(stage, repair) => {
                let outcome = self.inputs.repairs[repair].outcome;
                for (next, chance) in (stage - 1..).zip(outcome) {
                    self.enter(
                        self.stage(next),
                        flow * chance / outcome.iter().sum::<f64>(),
                        row,
                    );
                }
            }
            State::Failed => match self.restored {
                Some(condition) => self.place(condition, flow, row),
                None => row[self.size() - 1] += flow,
            },
        }
    }

    /// Equation 1: a condition part of the way through a stage is a mix of that stage and the next.
    fn place(&self, condition: f64, weight: f64, row: &mut RowDVector<f64>) {
        let (stage, progress) = locate(&self.inputs.conditions, condition);
        self.enter(self.stage(stage + 1), weight * (1.0 - progress), row);
        self.enter(self.stage(stage + 2), weight * progress, row);
    }

    /// The vector of equipment in this condition.
    pub(super) fn start(&self, condition: f64) -> RowDVector<f64> {
        let mut row = RowDVector::zeros(self.size());
        self.place(condition, 1.0, &mut row);
        row
    }

    /// Keeps the tallies of `row`, and puts equipment of this `weight` in a new condition.
    pub(super) fn reset(&self, row: &mut RowDVector<f64>, condition: f64, weight: f64) {
        row.columns_mut(TALLIES, self.states.len()).fill(0.0);
        self.place(condition, weight, row);
    }

    /// The matrix that moves a vector on by `time`. It keeps the tallies, adds the rewards R(t) to
    /// them, and multiplies the chances by e^(−δt)·P(t).
    pub(super) fn over(&self, time: f64) -> DMatrix<f64> {
        let transient = self
            .markov
            .with_rewards(time, &self.tally_rates, self.discount_rate);
        let discount = (-self.discount_rate * time).exp();
        let mut matrix = DMatrix::identity(self.size(), self.size());
        for (tally, rewards) in transient.rewards.iter().enumerate() {
            for (from, &reward) in rewards.iter().enumerate() {
                matrix[(TALLIES + from, tally)] = reward;
            }
        }
        for ((from, to), chance) in transient.chances.indexed_iter() {
            matrix[(TALLIES + from, TALLIES + to)] = discount * chance;
        }
        matrix
    }

    /// The matrix that picks the tallies out of a vector.
    pub(super) fn tallies(&self) -> DMatrix<f64> {
        DMatrix::identity(self.size(), TALLIES)
    }

    /// The cost of maintenance and the cost of failures in a vector, or in its tallies.
    pub(super) fn costs(&self, row: &RowDVector<f64>) -> (f64, f64) {
        (
            row[MAINTENANCE].max(0.0) * self.dearest,
            row[FAILURES].max(0.0) * self.inputs.failure_cost,
        )
    }

    /// The chance of having failed by each time up to `span`.
    pub(super) fn failure_curve(&self, condition: f64, span: f64) -> Curve {
        let step = self.over(span / CURVE_STEPS as f64);
        let rows = std::iter::successors(Some(self.start(condition)), |row| Some(row * &step));
        times(span)
            .zip(rows)
            .map(|(time, row)| (time, failed(&row)))
            .collect()
    }

    /// The same from the start of each stage.
    pub(super) fn first_passage(&self, span: f64) -> Vec<Curve> {
        let step = self.over(span / CURVE_STEPS as f64);
        let first: DVector<f64> = self.tallies().column(FAILURES).into();
        let columns: Vec<_> = std::iter::successors(Some(first), |column| Some(&step * column))
            .take(CURVE_STEPS + 1)
            .collect();
        let curve = |index: usize| {
            times(span)
                .zip(&columns)
                .map(|(time, column)| (time, column[index].clamp(0.0, 1.0)))
                .collect()
        };
        (1..=self.inputs.stages())
            .filter_map(|stage| self.index(State::Working(stage)))
            .map(curve)
            .collect()
    }
}

/// The chance of having failed in a vector of [`Chain::until_failure`], or in its tallies.
pub(super) fn failed(row: &RowDVector<f64>) -> f64 {
    row[FAILURES].clamp(0.0, 1.0)
}

fn times(span: f64) -> impl Iterator<Item = f64> {
    (0..=CURVE_STEPS).map(move |step| span * step as f64 / CURVE_STEPS as f64)
}
