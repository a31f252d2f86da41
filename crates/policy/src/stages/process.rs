//! The semi-Markov decision process. Its states are the stage that an inspection finds, and
//! failure.

use std::rc::Rc;

use nalgebra::SVector;

use super::solution::{Action, Interval, Performance};
use super::study::{Objective, Study};
use super::wear::{Run, Wear};

/// How often each of the study's works is done, then the running time and the spells of continuous
/// inspection.
pub(super) type Tally = SVector<f64, 7>;

const INSPECT: usize = 0;
const MINIMAL: usize = 1;
const MAJOR: usize = 2;
const REPAIR: usize = 3;
const POISSON: usize = 4;
const RUNNING: usize = 5;
const WATCHED: usize = 6;

/// What is done in a state. The failed state's action is `Major`, which there stands for the
/// repair.
#[derive(Debug, Clone)]
pub(super) struct Decision {
    pub(super) action: Action,
    pub(super) run: Rc<Run>,
}

/// The decisions in every state, from each stage's action and each stage's run.
pub(super) fn decisions(actions: &[Action], runs: &[Rc<Run>]) -> Vec<Decision> {
    let actions = actions.iter().copied().chain([Action::Major]).enumerate();
    actions
        .map(|(state, action)| Decision {
            action,
            run: runs[action.stage_after(state)].clone(),
        })
        .collect()
}

/// What happens from one decision to the next.
pub(super) struct Step<'a> {
    pub(super) tally: Tally,
    /// The state that `chances` starts with.
    pub(super) first: usize,
    pub(super) chances: &'a [f64],
}

pub(super) struct Process<'a> {
    pub(super) study: &'a Study,
    pub(super) wear: Wear<'a>,
    durations: Tally,
    costs: Tally,
}

impl<'a> Process<'a> {
    pub(super) fn new(study: &'a Study) -> Self {
        let (mut durations, mut costs) = (Tally::zeros(), Tally::zeros());
        for (index, work) in study.works().iter().enumerate() {
            (durations[index], costs[index]) = (work.duration, work.full_cost());
        }
        Self {
            study,
            wear: Wear::new(study),
            durations,
            costs,
        }
    }

    /// The number of working stages, which is also the index of the failed state.
    pub(super) fn stages(&self) -> usize {
        self.study.rates.len()
    }

    pub(super) fn open_actions(&self, state: usize) -> &'static [Action] {
        if state == self.stages() {
            &[Action::Major]
        } else {
            Action::open_in(state)
        }
    }

    fn prices(&self) -> &Tally {
        match self.study.objective {
            Objective::Availability => &self.durations,
            Objective::Cost => &self.costs,
        }
    }

    /// What is minimised (c): downtime or cost.
    pub(super) fn loss(&self, tally: &Tally) -> f64 {
        tally.dot(self.prices())
    }

    /// τ.
    pub(super) fn time(&self, tally: &Tally) -> f64 {
        tally[RUNNING] + tally.dot(&self.durations)
    }

    /// False if inspections cost something and take no time, so that endless ones cost without
    /// limit.
    pub(super) fn can_inspect_continuously(&self) -> bool {
        self.durations[INSPECT] > 0.0 || self.prices()[INSPECT] == 0.0
    }

    fn running(&self, time: f64) -> Tally {
        let mut tally = Tally::zeros();
        (tally[RUNNING], tally[POISSON]) = (time, self.study.poisson_rate * time);
        tally
    }

    /// A run without the work that comes before it.
    pub(super) fn bare_step<'r>(&self, run: &'r Run) -> Step<'r> {
        Step {
            tally: self.running(run.time),
            first: run.stage,
            chances: &run.chances,
        }
    }

    pub(super) fn step<'r>(&self, state: usize, action: Action, run: &'r Run) -> Step<'r> {
        let mut step = self.bare_step(run);
        step.tally[if state == self.stages() {
            REPAIR
        } else {
            INSPECT
        }] = 1.0;
        match action {
            _ if state == self.stages() => {}
            Action::Minimal => step.tally[MINIMAL] = 1.0,
            Action::Major => step.tally[MAJOR] = 1.0,
            Action::None if run.interval == Interval::Continuous => {
                step.tally[WATCHED] = 1.0;
                // The limit of ever more free and instant inspections: the next stage is seen as it
                // begins.
                if run.time == 0.0
                    && self.durations[INSPECT] == 0.0
                    && self.can_inspect_continuously()
                {
                    (step.first, step.chances) = (state + 1, &[1.0]);
                    step.tally += self.running(self.study.rates[state].recip());
                }
            }
            Action::None => {}
        }
        step
    }

    /// `flow` is a tally per unit of time.
    pub(super) fn performance(&self, flow: &Tally) -> Performance {
        let is_watched = flow[WATCHED] > 0.0 && flow[RUNNING] > 0.0;
        let is_unlimited =
            is_watched && self.study.objective != Objective::Cost && self.costs[INSPECT] > 0.0;
        Performance {
            availability: flow[RUNNING].min(1.0),
            unavailability: flow.dot(&self.durations).min(1.0),
            cost: (!is_unlimited).then(|| flow.dot(&self.costs)),
            inspections: (!is_watched).then_some(flow[INSPECT]),
            minimal: flow[MINIMAL],
            major: flow[MAJOR],
            failures: flow[REPAIR],
            poisson_failures: flow[POISSON],
        }
    }
}
