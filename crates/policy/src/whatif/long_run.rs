//! Mean times and long-run frequencies.
//!
//! The equipment moves one stage at a time, so these follow from balancing the crossings between
//! stages. That takes no subtraction, and stays exact however rare failures are.

use super::inputs::Inputs;
use super::results::{State, StateResult};

/// P^sr, by stage and then by repair.
pub(super) type Choices = Vec<Vec<f64>>;

/// What a policy sets.
#[derive(Debug, Clone)]
pub(super) struct Regime {
    pub(super) rates: Vec<f64>,
    pub(super) choices: Choices,
}

impl Regime {
    pub(super) fn current(inputs: &Inputs) -> Self {
        let row = |stage: usize| {
            inputs
                .repairs
                .iter()
                .map(|repair| repair.choice[stage])
                .collect()
        };
        Self {
            rates: inputs.inspection_rates.clone(),
            choices: (0..inputs.stages()).map(row).collect(),
        }
    }

    /// No more inspections, and so no more repairs. The choices stay for an inspection already
    /// under way.
    pub(super) fn idle(inputs: &Inputs) -> Self {
        Self {
            rates: vec![0.0; inputs.stages()],
            ..Self::current(inputs)
        }
    }
}

/// What happens in a stage for each year of work in it.
struct Pace {
    worse: f64,
    better: f64,
    /// That year, with its inspections and repairs.
    elapsed: f64,
}

/// The mean course of one life, from new to failure.
pub(super) struct Life<'a> {
    inputs: &'a Inputs,
    regime: &'a Regime,
    paces: Vec<Pace>,
    /// The time at work in each stage.
    working: Vec<f64>,
}

impl<'a> Life<'a> {
    pub(super) fn new(inputs: &'a Inputs, regime: &'a Regime) -> Self {
        let pace = |stage: usize| {
            let rate = regime.rates[stage];
            let mut pace = Pace {
                worse: inputs.stage_lives[stage].recip(),
                better: 0.0,
                elapsed: 1.0 + rate * inputs.inspection_duration,
            };
            for (repair, chance) in inputs.repairs.iter().zip(&regime.choices[stage]) {
                pace.better += rate * chance * repair.outcome[0];
                pace.worse += rate * chance * repair.outcome[2];
                pace.elapsed += rate * chance * repair.duration;
            }
            pace
        };
        let paces: Vec<_> = (0..inputs.stages()).map(pace).collect();
        Self {
            inputs,
            regime,
            working: working_times(&paces, 0),
            paces,
        }
    }

    /// The time in each stage, with its inspections and repairs.
    pub(super) fn stage_times(&self) -> Vec<f64> {
        self.working
            .iter()
            .zip(&self.paces)
            .map(|(time, pace)| time * pace.elapsed)
            .collect()
    }

    pub(super) fn length(&self) -> f64 {
        self.elapsed(&self.working)
    }

    /// The mean time to failure from each stage.
    pub(super) fn remaining(&self) -> Vec<f64> {
        (0..self.paces.len())
            .map(|start| self.elapsed(&working_times(&self.paces, start)))
            .collect()
    }

    fn elapsed(&self, working: &[f64]) -> f64 {
        working
            .iter()
            .zip(&self.paces)
            .map(|(time, pace)| time * pace.elapsed)
            .sum()
    }

    pub(super) fn failure_frequency(&self) -> f64 {
        (self.length() + self.inputs.failure_duration).recip()
    }

    pub(super) fn availability(&self) -> f64 {
        (self.working.iter().sum::<f64>() * self.failure_frequency()).min(1.0)
    }

    /// Inspections a year in each stage.
    fn inspections(&self) -> Vec<f64> {
        let lives = self.failure_frequency();
        self.working
            .iter()
            .zip(&self.regime.rates)
            .map(|(time, rate)| time * lives * rate)
            .collect()
    }

    pub(super) fn inspection_frequency(&self) -> f64 {
        self.inspections().iter().sum()
    }

    pub(super) fn repair_frequencies(&self) -> Vec<f64> {
        let inspections = self.inspections();
        let frequency = |repair: usize| {
            inspections
                .iter()
                .zip(&self.regime.choices)
                .map(|(count, row)| count * row[repair])
                .sum()
        };
        (0..self.inputs.repairs.len()).map(frequency).collect()
    }

    pub(super) fn states(&self) -> Vec<StateResult> {
        let result = |state, frequency: f64, duration: f64| StateResult {
            state,
            probability: frequency * duration,
            frequency,
            duration,
        };
        let lives = self.failure_frequency();
        let mut states = Vec::new();
        for (stage, inspections) in self.inspections().into_iter().enumerate() {
            let leaving = self.inputs.stage_lives[stage].recip() + self.regime.rates[stage];
            states.push(result(
                State::Working(stage + 1),
                self.working[stage] * lives * leaving,
                leaving.recip(),
            ));
            states.push(result(
                State::Inspection(stage + 1),
                inspections,
                self.inputs.inspection_duration,
            ));
            for (index, (repair, chance)) in self
                .inputs
                .repairs
                .iter()
                .zip(&self.regime.choices[stage])
                .enumerate()
            {
                states.push(result(
                    State::Repair(stage + 1, index),
                    inspections * chance,
                    repair.duration,
                ));
            }
        }
        states.push(result(State::Failed, lives, self.inputs.failure_duration));
        states
    }
}

/// The mean time at work in each stage before failure. From `start` on, a stage is left for the
/// next once more often than it is entered from it; before `start`, equally often.
fn working_times(paces: &[Pace], start: usize) -> Vec<f64> {
    let mut times = vec![0.0; paces.len()];
    let mut returns = 0.0;
    for (stage, pace) in paces.iter().enumerate().rev() {
        times[stage] = (returns + f64::from(stage >= start)) / pace.worse;
        returns = times[stage] * pace.better;
    }
    times
}
