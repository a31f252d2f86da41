//! Carries each part's chances forward under its best rules, for the rules that can come to apply
//! and for the cost in its parts.

use std::collections::BTreeMap;

use opportune_deterioration::State;
use opportune_model::{Action, ActionKind, Cost, Step};
use rayon::prelude::*;

use super::recursion::{self, Stage};
use super::space::{NEW, Place, Space};
use super::{AdaptivePlan, AdaptiveRule, PartRules, Problem};
use crate::Status;

/// A part whose life grows by more than this when it is seen at every step has bands too wide.
const IMPLAUSIBLE_LIFE: f64 = 1.1;

pub(super) fn plan(problem: &Problem, calendar: &[usize]) -> AdaptivePlan {
    let forecasts: Vec<_> = (0..problem.spaces.len())
        .into_par_iter()
        .map(|part| Forecast::of(problem, calendar, part))
        .collect();
    let mut plan = AdaptivePlan {
        calendar: calendar.iter().copied().map(Step).collect(),
        cost: Cost::default(),
        unplanned_stops: 0.0,
        status: Status::Searched,
        bound: f64::NEG_INFINITY,
        parts: Vec::new(),
        work_by_step: vec![0.0; problem.horizon()],
        losses_by_step: vec![0.0; problem.horizon()],
        warnings: Vec::new(),
        problem: problem.clone(),
    };
    for (part, forecast) in forecasts.into_iter().enumerate() {
        plan.cost += forecast.cost;
        for (sums, own) in [
            (&mut plan.work_by_step, &forecast.work),
            (&mut plan.losses_by_step, &forecast.losses),
        ] {
            sums.iter_mut()
                .zip(own)
                .for_each(|(sum, amount)| *sum += amount);
        }
        if forecast.rules.inspected.iter().sum::<f64>() > 0.5 && seems_to_heal(problem, part) {
            let warning = "its bands of wear are so wide that each inspection seems to undo some wear, so these rules \
                           can look cheaper than they are. Give it more states";
            plan.warnings.push((part, warning.to_owned()));
        }
        plan.parts.push(forecast.rules);
    }
    plan.unplanned_stops = plan.cost.occasion;
    plan.cost.occasion += problem.calendar_cost(calendar);
    calendar
        .iter()
        .for_each(|&step| plan.work_by_step[step] += problem.stop_cost(step));
    plan
}

/// Whether a `gamma` or `normal` part outlives its own law when it is inspected at every step.
fn seems_to_heal(problem: &Problem, part: usize) -> bool {
    let coefficients = problem.model.coefficients(part);
    let (law, steps) = (&coefficients.risk().law, coefficients.long_run().lookahead);
    let life: f64 = law
        .survival(opportune_deterioration::LastObservation::NEW, steps)
        .iter()
        .sum();
    let one_step: Vec<_> = (0..law.states())
        .map(|state| law.transitions(State::from_index(state), 1).row(1).to_vec())
        .collect();
    let watched = opportune_deterioration::WearLaw::markov(&one_step)
        .map(|law| law.survival(opportune_deterioration::LastObservation::NEW, steps));
    watched.is_ok_and(|survival| survival.iter().sum::<f64>() > IMPLAUSIBLE_LIFE * life)
}

struct Forecast {
    rules: PartRules,
    cost: Cost,
    work: Vec<f64>,
    losses: Vec<f64>,
}

/// One part's best choices at every step.
struct Policy<'a> {
    space: &'a Space,
    part: usize,
    stages: Vec<Stage<'a>>,
}

impl Policy<'_> {
    /// The first work from `place` at `step` on, if no news comes first.
    fn next(&self, (chain, steps): Place, step: usize) -> Option<Action> {
        let places = (steps..self.space.chains[chain].length).map(|steps| (chain, steps));
        let work = |(step, place): (usize, Place)| {
            Some(Action {
                step: Step(step),
                part: self.part,
                kind: self.stages[step].choose(place).1?,
            })
        };
        (step..self.stages.len()).zip(places).find_map(work)
    }

    /// The rule for finding `state` at this `step` and `age`, or for being new there.
    fn rule(&self, step: usize, state: Option<usize>, age: usize, chance: f64) -> AdaptiveRule {
        let next = match state {
            Some(state) if self.stages[step].after_finding(state, age).1 => {
                Some(Action::replace(Step(step), self.part))
            }
            _ => self.next((self.space.head(state.unwrap_or(0), age), 1), step + 1),
        };
        let age = (self.space.ages > 1 && state.is_some()).then_some(age.min(self.space.ages - 1));
        AdaptiveRule {
            step: Step(step),
            found: state.map(State::from_index),
            age,
            chance,
            next,
        }
    }
}

impl Forecast {
    fn of(problem: &Problem, calendar: &[usize], part: usize) -> Self {
        let (space, horizon) = (&problem.spaces[part], problem.horizon());
        let terms = |step| problem.terms(part, step, problem.extra_stop_cost(calendar, step));
        let mut waits = Vec::new();
        recursion::run(space, horizon, &problem.ends[part], terms, |at_step| {
            waits.push(at_step.to_vec())
        });
        let stages = waits
            .iter()
            .rev()
            .enumerate()
            .map(|(step, waits)| Stage {
                space,
                terms: terms(step),
                waits,
            })
            .collect();
        let policy = Policy {
            space,
            part,
            stages,
        };

        let zeros = vec![0.0; horizon];
        let first = policy.next((space.first(), 0), 0);
        let rules = PartRules {
            first,
            replaced: zeros.clone(),
            inspected: zeros.clone(),
            failures: space.already.0,
            ..PartRules::default()
        };
        let mut forecast = Self {
            rules,
            cost: Cost::default(),
            work: zeros.clone(),
            losses: zeros,
        };
        if let Some(Action {
            step: Step(step),
            kind: ActionKind::Inspect,
            ..
        }) = first
        {
            let place = (space.first(), step);
            forecast.rules.first_results = space
                .results(place)
                .map(|(state, chance)| policy.rule(step, Some(state), space.age(place), chance))
                .collect();
        }
        (forecast.cost.risk, forecast.losses[0]) = (space.already.1, space.already.1);
        let mut chances = vec![((space.first(), 0), 1.0)];
        for step in 0..horizon {
            let weight = problem.model.weight(Step(step));
            let waiting = forecast.work_at(&policy, step, weight, chances);
            chances = forecast.wait_at(space, step, weight, waiting);
        }
        let left = chances
            .into_iter()
            .map(|(place, chance)| chance * problem.ends[part][space.index(place)]);
        forecast.cost.end =
            problem.model.weight(Step(horizon)) * left.fold(0.0, |sum, cost| sum + cost);
        forecast
    }

    /// Does the work of `step`, and gives the chance of each place after it.
    fn work_at(
        &mut self,
        policy: &Policy,
        step: usize,
        weight: f64,
        chances: Vec<(Place, f64)>,
    ) -> Vec<(Place, f64)> {
        let (space, stage) = (policy.space, &policy.stages[step]);
        let (mut waiting, mut findings) = (BTreeMap::new(), BTreeMap::new());
        let (mut inspected, mut replaced, mut replaced_after_look) = (0.0, 0.0, 0.0);
        for (place, chance) in chances {
            match if place == NEW {
                None
            } else {
                stage.choose(place).1
            } {
                None => *waiting.entry(place).or_insert(0.0) += chance,
                Some(ActionKind::Replace) => replaced += chance,
                Some(ActionKind::Inspect) => {
                    inspected += chance;
                    let age = space.age(place).min(space.ages - 1);
                    space.results(place).for_each(|(state, share)| {
                        *findings.entry((state, age)).or_insert(0.0) += chance * share
                    });
                }
            }
        }
        let renewed = waiting.get(&NEW).copied().unwrap_or(0.0);
        for (&(state, age), &chance) in &findings {
            if stage.after_finding(state, age).1 {
                replaced_after_look += chance;
            } else {
                *waiting.entry((space.head(state, age), 0)).or_insert(0.0) += chance;
            }
        }
        let all_replaced = replaced + replaced_after_look;
        *waiting.entry(NEW).or_insert(0.0) += all_replaced;
        self.rules.rules.extend(
            (renewed + all_replaced > 0.0)
                .then(|| policy.rule(step, None, 0, renewed + all_replaced)),
        );
        self.rules.rules.extend(
            findings
                .into_iter()
                .map(|((state, age), chance)| policy.rule(step, Some(state), age, chance)),
        );

        let terms = stage.terms;
        let (replacing, inspecting) = (
            all_replaced * space.replace_cost,
            inspected * space.inspect_cost.unwrap_or(0.0),
        );
        let stopping = inspected * (terms.inspect - space.inspect_cost.unwrap_or(0.0))
            + replaced * (terms.replace - space.replace_cost)
            + replaced_after_look * (terms.replace_after_look - space.replace_cost);
        self.cost.replacement += weight * replacing;
        self.cost.inspection += weight * inspecting;
        self.cost.occasion += weight * stopping;
        (
            self.rules.replaced[step],
            self.rules.inspected[step],
            self.work[step],
        ) = (all_replaced, inspected, replacing + inspecting + stopping);
        waiting
            .into_iter()
            .filter(|&(_, chance)| chance > 0.0)
            .collect()
    }

    /// Runs on to the next step, and gives the chance of each place there.
    fn wait_at(
        &mut self,
        space: &Space,
        step: usize,
        weight: f64,
        waiting: Vec<(Place, f64)>,
    ) -> Vec<(Place, f64)> {
        let (mut next, mut running, mut broken, mut unseen) = (Vec::new(), 0.0, 0.0, 0.0);
        for ((chain, steps), chance) in waiting {
            let course = &space.courses[space.chains[chain].course];
            running += chance * course.running[steps];
            broken += chance * course.breaks[steps];
            unseen += chance * course.fails_unseen[steps];
            next.extend(
                (steps + 1 < space.chains[chain].length)
                    .then_some(((chain, steps + 1), chance * (1.0 - course.breaks[steps]))),
            );
        }
        next.push((NEW, broken));
        self.rules.failures += broken + unseen;
        self.losses[step] += running + (broken + unseen) * space.failure_cost;
        self.cost.risk +=
            weight * (running + space.discount * (broken + unseen) * space.failure_cost);
        next
    }
}
