//! The paper's value iteration (its equation 6), which bounds the least loss from both sides.

use std::rc::Rc;

use ndarray::aview1;

use super::process::{Process, Step};
use super::solution::{Action, Bounds, ValueIteration};
use super::wear::Run;

/// The paper's τ as a share of the shortest decision. Below 1, no policy is periodic.
const PACE: f64 = 0.9;

struct Choice<'a> {
    action: Action,
    step: Step<'a>,
    /// c(x, a).
    loss: f64,
    /// τ(x, a).
    time: f64,
}

/// Chooses the actions, given the run from each stage. It divides by the time of each decision, so
/// there is no result if one takes none.
pub(super) fn iterate(process: &Process, runs: &[Rc<Run>]) -> Option<ValueIteration> {
    let choice = |state, action: Action| {
        let step = process.step(state, action, &runs[action.stage_after(state)]);
        Choice {
            action,
            loss: process.loss(&step.tally),
            time: process.time(&step.tally),
            step,
        }
    };
    let open = |state| {
        process
            .open_actions(state)
            .iter()
            .map(|&action| choice(state, action))
            .collect()
    };
    let choices: Vec<Vec<_>> = (0..=process.stages()).map(open).collect();
    let pace = PACE
        * choices
            .iter()
            .flatten()
            .map(|choice| choice.time)
            .fold(f64::INFINITY, f64::min);
    if pace == 0.0 {
        return None;
    }

    let (mut values, mut changes) = (vec![0.0; choices.len()], vec![0.0; choices.len()]);
    let mut actions = vec![Action::None; choices.len()];
    let mut history: Vec<Bounds> = Vec::new();
    let limit = process.study.iterations();
    for iteration in 1..=limit {
        for (state, choices) in choices.iter().enumerate() {
            changes[state] = f64::INFINITY;
            for Choice {
                action,
                step,
                loss,
                time,
            } in choices
            {
                let next =
                    aview1(step.chances).dot(&aview1(&values[step.first..][..step.chances.len()]));
                let change = (loss + pace * (next - values[state])) / time;
                if change < changes[state] {
                    (changes[state], actions[state]) = (change, *action);
                }
            }
        }
        // Only differences between values matter, and small values keep more digits.
        values
            .iter_mut()
            .zip(&changes)
            .for_each(|(value, change)| *value += change - changes[0]);

        let lower = changes
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min)
            .max(0.0);
        let bounds = Bounds {
            iteration,
            lower,
            upper: changes.iter().copied().fold(lower, f64::max),
        };
        let converged = bounds.upper - lower <= process.study.accuracy * lower;
        if converged || iteration == limit {
            history.push(bounds);
            actions.truncate(process.stages());
            return Some(ValueIteration {
                converged,
                bounds,
                history,
                actions,
            });
        }
        if history
            .last()
            .is_none_or(|last| iteration > last.iteration + last.iteration / 50)
        {
            history.push(bounds);
        }
    }
    None
}
