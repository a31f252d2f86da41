//! Policy iteration: the best actions, and the best run from each stage among those on offer.

use std::rc::Rc;

use super::chain::{CLOSED, Evaluation, TRAPPED, evaluate, excess, excess_error};
use super::process::{Decision, Process, Step, Tally, decisions};
use super::search::TIE;
use super::solution::Action;
use super::wear::Run;

const MAX_ROUNDS: usize = 500;

/// Each stage's action and run, and what they achieve.
#[derive(Debug, Clone)]
pub(super) struct Rule {
    pub(super) actions: Vec<Action>,
    pub(super) runs: Vec<Rc<Run>>,
    pub(super) flow: Tally,
    /// Per unit of time.
    pub(super) loss: f64,
    pub(super) converged: bool,
}

impl Rule {
    pub(super) fn new(process: &Process, actions: Vec<Action>, runs: Vec<Rc<Run>>) -> Self {
        let flow = evaluate(process, &decisions(&actions, &runs)).flow;
        Self {
            actions,
            runs,
            flow,
            loss: process.loss(&flow),
            converged: true,
        }
    }
}

/// The relative value of a decision.
#[derive(Debug, Clone, Copy)]
pub(super) struct Score {
    pub(super) value: f64,
    /// Differences within this are rounding, or too small to matter.
    margin: f64,
}

impl Score {
    fn beats(self, other: Self) -> bool {
        self.value + self.margin < other.value - other.margin
    }
}

/// The best of some options. Ties go to the earliest.
pub(super) fn first_best<T>(options: impl IntoIterator<Item = (Score, T)>) -> (Score, T) {
    let better =
        |best: (Score, T), next: (Score, T)| if next.0.beats(best.0) { next } else { best };
    options
        .into_iter()
        .reduce(better)
        .expect("there is always an option")
}

/// Gives the best run from a stage, by the score that it is handed.
pub(super) type Offer<'a> = &'a dyn Fn(usize, &dyn Fn(&Run) -> Score) -> Rc<Run>;

/// Improves on the policy with these actions and runs until nothing does.
pub(super) fn optimise(
    process: &Process,
    actions: &[Action],
    runs: &[Rc<Run>],
    offer: Offer,
) -> Rule {
    let mut current = decisions(actions, runs);
    let mut round = 0;
    loop {
        round += 1;
        let evaluation = evaluate(process, &current);
        let (choices, entries) = choose(process, &evaluation, offer);
        let mut improved = false;
        for (state, (decision, (score, choice))) in current.iter_mut().zip(&choices).enumerate() {
            if score.beats(Score {
                value: evaluation.values[state],
                margin: evaluation.errors[state],
            }) {
                improved |= decision.action != choice.action
                    || decision.run.interval != choice.run.interval;
                *decision = choice.clone();
            }
        }
        if improved && round < MAX_ROUNDS {
            continue;
        }
        // The fresh choices settle ties alike from any start, but a tie may hide a worse closed set
        // of states.
        let fresh = rule(
            process,
            choices.iter().map(|(_, choice)| choice),
            entries.clone(),
        );
        let is_as_good = fresh.loss <= evaluation.gain * (1.0 + 100.0 * TIE);
        let best = if is_as_good {
            fresh
        } else {
            rule(process, current.iter(), entries)
        };
        return Rule {
            converged: !improved,
            ..best
        };
    }
}

/// The best decision in each state, and the best run from each stage that maintenance has just led
/// to.
fn choose(
    process: &Process,
    evaluation: &Evaluation,
    offer: Offer,
) -> (Vec<(Score, Decision)>, Vec<Rc<Run>>) {
    let failed = process.stages();
    // Runs rank alike whichever work comes before them, and a large cost there would drown their
    // differences.
    let entry = |stage| {
        offer(stage, &|run| {
            score(process, evaluation, &process.bare_step(run), None)
        })
    };
    let entries: Vec<_> = (0..failed).map(entry).collect();
    let choice = |state| {
        first_best(process.open_actions(state).iter().map(|&action| {
            let score = |run: &Run| {
                score(
                    process,
                    evaluation,
                    &process.step(state, action, run),
                    Some(state),
                )
            };
            let run = match action {
                Action::None => offer(state, &score),
                _ => entries[action.stage_after(state)].clone(),
            };
            (score(&run), Decision { action, run })
        }))
    };
    ((0..=failed).map(choice).collect(), entries)
}

/// A decision is repeated for as long as it leads back to the state `repeat`. A single step would
/// lose the worth of a very short interval in rounding.
fn score(process: &Process, evaluation: &Evaluation, step: &Step, repeat: Option<usize>) -> Score {
    let excess = excess(process, &step.tally, evaluation.gain);
    let (mut value, mut margin, mut exit) = (
        excess,
        TIE * excess.abs() + excess_error(process, &step.tally),
        0.0,
    );
    for (next, chance) in (step.first..)
        .zip(step.chances)
        .filter(|&(next, _)| Some(next) != repeat)
    {
        value += chance * evaluation.values[next];
        margin += chance * (TIE * evaluation.values[next].abs() + evaluation.errors[next]);
        exit += chance;
    }
    if exit > CLOSED {
        Score {
            value: value / exit,
            margin: margin / exit,
        }
    } else if excess == 0.0 {
        Score {
            value: evaluation.values[step.first],
            margin: 0.0,
        }
    } else {
        Score {
            value: 2.0 * TRAPPED.copysign(excess),
            margin: 0.0,
        }
    }
}

/// At the optimum, a stage that is left alone has the same best run however it was reached.
fn rule<'a>(
    process: &Process,
    decisions: impl Iterator<Item = &'a Decision>,
    mut runs: Vec<Rc<Run>>,
) -> Rule {
    let mut actions = Vec::new();
    for (run, decision) in runs.iter_mut().zip(decisions) {
        actions.push(decision.action);
        if decision.action == Action::None {
            *run = decision.run.clone();
        }
    }
    Rule::new(process, actions, runs)
}
