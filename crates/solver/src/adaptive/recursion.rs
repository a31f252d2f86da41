//! One part's least expected cost from each place, a step at a time from the horizon back.
//!
//! Waiting until some later step is waiting at each step between, so this is the recursion on
//! V(t,k) of the manual, in a form that vectorises.

use std::ops::Range;

use multiversion::multiversion;
use opportune_model::ActionKind;

use super::Choice;
use super::space::{BARRED, Chain, NEW, Place, Space};

/// What work on a part costs at one step, stop included.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terms {
    pub(super) inspect: f64,
    pub(super) replace: f64,
    pub(super) replace_after_look: f64,
    /// Work that must be done, unless the part has just been renewed.
    pub(super) fixed: Choice,
    /// What is done if there has been no news since the start, if that is already decided.
    pub(super) opening: Option<Choice>,
}

/// The costs onward at one step.
pub(super) struct Stage<'a> {
    pub(super) space: &'a Space,
    pub(super) terms: Terms,
    /// By place, if no work is done at this step.
    pub(super) waits: &'a [f64],
}

impl Stage<'_> {
    fn fresh(&self) -> f64 {
        self.waits[self.space.index(NEW)]
    }

    /// The cost onward once `state` is found at `age`, and whether the part is then replaced.
    pub(super) fn after_finding(&self, state: usize, age: usize) -> (f64, bool) {
        let (space, replaced) = (self.space, self.terms.replace_after_look + self.fresh());
        if state == space.states {
            return (replaced, true);
        }
        let kept = self.waits[space.index((space.head(state, age), 0))];
        if age >= space.min_life && beats(replaced, kept) {
            (replaced, true)
        } else {
            (kept, false)
        }
    }

    /// The best choice at a place that was reached by waiting, and its cost onward.
    pub(super) fn choose(&self, place: Place) -> (f64, Choice) {
        let space = self.space;
        let cost = |choice: Choice| match choice {
            None => self.waits[space.index(place)],
            Some(ActionKind::Replace) => self.terms.replace + self.fresh(),
            Some(ActionKind::Inspect) => space
                .results(place)
                .fold(self.terms.inspect, |sum, (state, chance)| {
                    sum + chance * self.after_finding(state, space.age(place)).0
                }),
        };
        let inspect = space
            .may_inspect(place)
            .then_some(Some(ActionKind::Inspect));
        let replace = space
            .may_replace(place)
            .then_some(Some(ActionKind::Replace));
        let fixed = self
            .terms
            .fixed
            .filter(|&kind| kind == ActionKind::Replace || inspect.is_some());
        if let Some(choice) = fixed
            .map(Some)
            .or(self.terms.opening.filter(|_| place.0 == space.first()))
        {
            return (cost(choice), choice);
        }
        let options = replace
            .into_iter()
            .chain(inspect)
            .map(|choice| (cost(choice), choice));
        options.fold((cost(None), None), |best, option| {
            if beats(option.0, best.0) {
                option
            } else {
                best
            }
        })
    }
}

/// Rounding alone must not send anyone out to work.
fn beats(cost: f64, other: f64) -> bool {
    cost < other - 1e-12 * other.abs()
}

/// The cost from the start. `keep` is given the costs of waiting at each step, last step first.
pub(super) fn run(
    space: &Space,
    horizon: usize,
    ends: &[f64],
    terms: impl Fn(usize) -> Terms,
    mut keep: impl FnMut(&[f64]),
) -> f64 {
    let (mut values, mut waits) = (ends.to_vec(), vec![BARRED; space.size]);
    for step in (0..horizon).rev() {
        wait(space, step, &values, 0.0, &mut waits);
        decide(
            &Stage {
                space,
                terms: terms(step),
                waits: &waits,
            },
            step,
            &mut values,
        );
        keep(&waits);
    }
    space.already.1 + values[space.index((space.first(), 0))]
}

/// The places of each chain that a part can be in at `step`.
#[inline(always)]
fn reachable(space: &Space, step: usize) -> impl Iterator<Item = (usize, Chain, Range<usize>)> {
    space.chains.iter().enumerate().map(move |(index, &chain)| {
        let steps = if index == space.first() {
            step..step + 1
        } else {
            0..step + 1
        };
        (
            index,
            chain,
            steps.start.min(chain.length)..steps.end.min(chain.length),
        )
    })
}

/// Sets the cost of waiting at `step`, from the `values` of the next. A failure earns a `rebate`.
#[multiversion(targets = "simd")]
pub(super) fn wait(space: &Space, step: usize, values: &[f64], rebate: f64, waits: &mut [f64]) {
    let broken = space.failure_cost - rebate + values[space.index(NEW)];
    for (_, chain, steps) in reachable(space, step).filter(|(.., steps)| !steps.is_empty()) {
        let course = &space.courses[chain.course];
        let cost = |running: f64, unseen: f64, breaks: f64, next: f64| {
            running
                + space.discount
                    * (unseen * space.failure_cost + breaks * broken + (1.0 - breaks) * next)
        };
        let inner = steps.start..steps.end.min(chain.length - 1);
        let (running, unseen, breaks) = (
            &course.running[inner.clone()],
            &course.fails_unseen[inner.clone()],
            &course.breaks[inner.clone()],
        );
        let next = &values[chain.start + 1..][inner.clone()];
        for (at, wait) in waits[chain.start..][inner].iter_mut().enumerate() {
            *wait = cost(running[at], unseen[at], breaks[at], next[at]);
        }
        let last = chain.length - 1;
        waits[chain.start + last] = cost(
            course.running[last],
            course.fails_unseen[last],
            course.breaks[last],
            BARRED,
        );
    }
}

/// Sets the least cost onward from each place at `step`: [`Stage::choose`] for whole chains.
#[multiversion(targets = "simd")]
pub(super) fn decide(stage: &Stage, step: usize, values: &mut [f64]) {
    let Stage {
        space,
        terms,
        waits,
    } = *stage;
    let inspects = terms.inspect < BARRED && terms.fixed != Some(ActionKind::Replace);
    // By state found and then by age, with the last age repeated for as far as a chain reaches.
    let ages = if space.ages == 1 {
        1
    } else {
        space.ages + step + 1
    };
    let findings = (0..=space.states).flat_map(|state| {
        (0..ages).map(move |age| stage.after_finding(state, age.min(space.ages - 1)).0)
    });
    let findings: Vec<_> = findings
        .take(if inspects { usize::MAX } else { 0 })
        .collect();
    let replaced = terms.replace + stage.fresh();
    for (index, chain, steps) in reachable(space, step).filter(|(.., steps)| !steps.is_empty()) {
        if index == space.first() {
            values[chain.start + step] = stage.choose((index, step)).0;
            continue;
        }
        let (own, waits) = (
            &mut values[chain.start..][steps.clone()],
            &waits[chain.start..][steps],
        );
        own.fill(if inspects { terms.inspect } else { BARRED });
        for (state, chances) in space.courses[chain.course]
            .found
            .iter()
            .enumerate()
            .skip(chain.state)
            .filter(|_| inspects)
        {
            if ages == 1 {
                own.iter_mut()
                    .zip(chances)
                    .for_each(|(sum, chance)| *sum += chance * findings[state]);
            } else {
                let by_age = chances.iter().zip(&findings[state * ages + chain.age..]);
                own.iter_mut()
                    .zip(by_age)
                    .for_each(|(sum, (chance, onward))| *sum += chance * onward);
            }
        }
        let young = space.min_life.saturating_sub(chain.age);
        match terms.fixed {
            Some(ActionKind::Replace) => own.fill(replaced),
            Some(ActionKind::Inspect) if space.inspect_cost.is_some() => {}
            _ => {
                for (at, (value, &wait)) in own.iter_mut().zip(waits).enumerate() {
                    let least = if wait < *value { wait } else { *value };
                    *value = if at >= young && replaced < least {
                        replaced
                    } else {
                        least
                    };
                }
            }
        }
        own[0] = waits[0];
    }
}
