//! The best action for each state, by policy iteration.
//!
//! Discounted or not, a rule has a level cost per step g, which is the discounted cost of one
//! repair cycle over its discounted length, and v_1 = g/(1 − α). Wear never improves, so for a
//! given g one sweep from the worst state to the best finds the actions that minimise
//! cost − g·time.

use super::flow::Flow;
use super::legs::{Leg, inspect};
use super::outlook::{NEGLIGIBLE, Outlook, steps_until};
use super::part::Part;
use crate::problem::{Checks, Invalid};

/// The iteration is Newton's method on a concave function, and takes under ten sweeps in practice.
const MOST_SWEEPS: usize = 200;

/// Relative differences below this are rounding.
const TOLERANCE: f64 = 1e-11;

/// Stands in for the chance of leaving a state that is never left, so that its cost per step
/// counts.
pub(super) const LEAST_CHANCE: f64 = 1e-100;

/// What to do with a part that has just been seen in a working state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Inspect it after this many steps (π_i).
    Inspect(usize),
    /// Leave it until a failure shows.
    RunToFailure,
    /// Replace it now.
    Replace,
}

/// An action for each working state, with its cost.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Rule {
    /// Best state first.
    pub(crate) actions: Vec<Action>,
    /// g: the long-run average cost per step, or the payment at the start of every step that has
    /// the same discounted value as the rule.
    pub(crate) cost_per_step: f64,
    /// The discounted value from new (v_1), or with no discounting the long-run average cost.
    pub(crate) cost: f64,
    pub(crate) converged: bool,
}

impl Rule {
    /// The first state that is replaced, counted from 1 (π₀). The failed state, if no other is.
    pub(crate) fn repair_limit(&self) -> usize {
        repair_limit(&self.actions)
    }

    fn is_control_limit(&self) -> bool {
        self.actions[self.repair_limit() - 1..]
            .iter()
            .all(|&action| action == Action::Replace)
    }
}

pub(super) fn repair_limit(actions: &[Action]) -> usize {
    1 + actions
        .iter()
        .take_while(|&&action| action != Action::Replace)
        .count()
}

/// The best condition-based rule.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct BestRule {
    /// The best control-limit rule.
    pub(crate) rule: Rule,
    /// The best of all rules, where that is not a control-limit rule.
    pub(crate) unrestricted: Option<Rule>,
    /// The longest interval that was tried (M).
    pub(crate) longest_interval: usize,
    /// Whether an interval is as long as was tried, so that a longer one may be better.
    pub(crate) at_longest: bool,
}

/// The best condition-based rule for a part, and nothing else.
pub(crate) fn best_rule(part: &Part) -> Result<BestRule, Vec<Invalid>> {
    let mut checks = Checks::default();
    part.check(&mut checks);
    checks.finish()?;
    Ok(widening_search(part, None, true).1)
}

/// Searches intervals up to `longest`, and doubles that while a longer one looks better.
pub(super) fn widening_search(
    part: &Part,
    longest: Option<usize>,
    widen: bool,
) -> (Search<'_>, BestRule) {
    let cap = part.interval_cap();
    let mut longest = longest.unwrap_or_else(|| cap.min(steps_until(part, 0.01, cap) + 1));
    loop {
        let search = Search::new(part, longest);
        let mut best = search.best();
        let wants_longer = |rule: &Rule| search.wants_longer(rule);
        if !widen
            || longest >= cap
            || !(wants_longer(&best.rule) || best.unrestricted.iter().any(wants_longer))
        {
            for rule in [&mut best.rule].into_iter().chain(&mut best.unrestricted) {
                best.at_longest |= search.drop_idle_inspections(rule, widen);
            }
            return (search, best);
        }
        longest = cap.min(2 * longest);
    }
}

/// A discounted cost and a discounted time.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) cost: f64,
    pub(super) time: f64,
}

impl Span {
    pub(super) fn of(flow: &Flow) -> Self {
        Self {
            cost: flow.cost(),
            time: flow.time,
        }
    }

    pub(super) fn add(&mut self, weight: f64, other: Self) {
        self.cost += weight * other.cost;
        self.time += weight * other.time;
    }

    /// What it costs above `rate` for each step.
    fn excess(self, rate: f64) -> f64 {
        self.cost - rate * self.time
    }
}

/// One interval from one state, up to the end of the inspection.
struct Wait {
    /// With the replacement after a failure that shows.
    span: Span,
    /// α to the power of the time at which the inspection ends.
    weight: f64,
    /// The discounted chance that the inspection takes place.
    inspections: f64,
    /// 1 minus the discounted chance of finding the same state again.
    leaving: f64,
}

/// The price of every action in every state.
pub(super) struct Search<'a> {
    part: &'a Part,
    longest: usize,
    pub(super) outlooks: Vec<Outlook>,
    /// By state, for intervals from 1 until the inspection is too remote to matter.
    waits: Vec<Vec<Wait>>,
    /// By state, up to a failure that is found.
    replacements: Vec<Span>,
}

impl<'a> Search<'a> {
    pub(super) fn new(part: &'a Part, longest: usize) -> Self {
        let replacement = |state| Span::of(&Leg::replacement(part, state).total(part.discount()));
        let steps = longest + part.wear_in_inspection();
        let outlooks: Vec<_> = (0..part.found())
            .map(|state| Outlook::new(part, state, steps))
            .collect();
        let failure = replacement(part.revealed());
        let waits = outlooks
            .iter()
            .enumerate()
            .map(|(state, outlook)| waits(part, state, outlook, longest, failure));
        let (waits, replacements) = (
            waits.collect(),
            (0..=part.found()).map(replacement).collect(),
        );
        Self {
            part,
            longest,
            outlooks,
            waits,
            replacements,
        }
    }

    pub(super) fn best(&self) -> BestRule {
        let free = self.optimise(None, 0.0);
        let (rule, unrestricted) = if free.is_control_limit() {
            (free, None)
        } else {
            let rules = self.by_repair_limit(free.cost_per_step);
            let converged = rules.iter().all(|rule| rule.converged);
            let best = rules
                .into_iter()
                .min_by(|a, b| a.cost.total_cmp(&b.cost))
                .expect("there is a working state");
            (Rule { converged, ..best }, Some(free))
        };
        BestRule {
            rule,
            unrestricted,
            longest_interval: self.longest,
            at_longest: false,
        }
    }

    /// The best rule for each repair limit from 2 up, starting from a `guess` at its cost per step.
    pub(super) fn by_repair_limit(&self, guess: f64) -> Vec<Rule> {
        (1..=self.part.found())
            .map(|limit| self.optimise(Some(limit), guess))
            .collect()
    }

    /// The best rule that replaces from the state with index `limit` on, or wherever it pays.
    fn optimise(&self, limit: Option<usize>, guess: f64) -> Rule {
        let (mut actions, mut rate) = self.sweep(limit, guess);
        let mut converged = false;
        for _ in 0..MOST_SWEEPS {
            // Aiming just below the rate keeps rounding from hiding a better rule.
            let (next, next_rate) = self.sweep(limit, rate * (1.0 - TOLERANCE));
            converged = next_rate >= rate * (1.0 - TOLERANCE);
            if next_rate <= rate * (1.0 + TOLERANCE) {
                (actions, rate) = (next, next_rate);
            }
            if converged {
                break;
            }
        }
        Rule {
            actions,
            cost_per_step: rate,
            cost: self.part.cost_at(rate),
            converged,
        }
    }

    /// The actions that minimise cost − `rate`·time until the next renewal, and their own rate.
    fn sweep(&self, limit: Option<usize>, rate: f64) -> (Vec<Action>, f64) {
        let mut actions = vec![Action::Replace; self.part.found()];
        let mut spans = self.replacements.clone();
        let mut values: Vec<_> = spans.iter().map(|span| span.excess(rate)).collect();
        for state in (0..limit.unwrap_or(actions.len())).rev() {
            let options = (1..=self.waits[state].len())
                .map(|steps| (steps, self.value(state, steps, rate, &values)));
            let (interval, value) = options
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .expect("there is an interval");
            if state == 0
                || limit.is_some()
                || value <= values[state] + TOLERANCE * spans[state].cost
            {
                actions[state] = Action::Inspect(interval);
                spans[state] = self.span(state, interval, &spans);
                values[state] = value;
            }
        }
        (actions, spans[0].cost / spans[0].time)
    }

    /// The chance of finding each worse state.
    fn onward(&self, state: usize, interval: usize) -> &[f64] {
        &self.outlooks[state].chances(interval + self.part.wear_in_inspection())[state + 1..]
    }

    /// W_i(m) − v_1, if the interval is kept for as long as the state is.
    fn value(&self, state: usize, interval: usize, rate: f64, values: &[f64]) -> f64 {
        let wait = &self.waits[state][interval - 1];
        let onward: f64 = self
            .onward(state, interval)
            .iter()
            .zip(&values[state + 1..])
            .map(|(r, v)| r * v)
            .sum();
        (wait.span.excess(rate) + wait.weight * onward) / wait.leaving
    }

    /// From `state` to the next renewal, given the `spans` of the worse states.
    fn span(&self, state: usize, interval: usize, spans: &[Span]) -> Span {
        let wait = &self.waits[state][interval - 1];
        let mut span = wait.span;
        for (chance, &onward) in self.onward(state, interval).iter().zip(&spans[state + 1..]) {
            span.add(wait.weight * chance, onward);
        }
        Span {
            cost: span.cost / wait.leaving,
            time: span.time / wait.leaving,
        }
    }

    /// Whether a state's longest interval is the best, or would be without its inspection, or a
    /// failed part is best left undiscovered. The last two see past a local minimum.
    fn wants_longer(&self, rule: &Rule) -> bool {
        let rate = rule.cost_per_step;
        let mut values: Vec<_> = self
            .replacements
            .iter()
            .map(|span| span.excess(rate))
            .collect();
        let hiding_pays =
            self.part.costs.downtime - rate < self.part.interest() * values[self.part.found()];
        rule.actions
            .iter()
            .enumerate()
            .rev()
            .any(|(state, &action)| {
                if let Action::Inspect(interval) = action {
                    values[state] = self.value(state, interval, rate, &values);
                }
                let last = self.waits[state].last().expect("there is an interval");
                if last.inspections <= NEGLIGIBLE {
                    return false;
                }
                let saving = last.inspections * self.part.costs.inspect / last.leaving;
                action == Action::Inspect(self.longest)
                    || self.value(state, self.longest, rate, &values) - saving < values[state]
                    || (hiding_pays && self.outlooks[state].hidden(self.longest) > NEGLIGIBLE)
            })
    }

    /// Drops the inspections that are too remote to matter, if allowed, and tells whether any
    /// interval is still the longest that was tried.
    fn drop_idle_inspections(&self, rule: &mut Rule, allowed: bool) -> bool {
        let mut at_longest = false;
        for (action, waits) in rule.actions.iter_mut().zip(&self.waits) {
            if *action == Action::Inspect(waits.len()) {
                if allowed
                    && self.part.failure.is_certain()
                    && waits[waits.len() - 1].inspections <= NEGLIGIBLE
                {
                    *action = Action::RunToFailure;
                } else {
                    at_longest = true;
                }
            }
        }
        at_longest
    }
}

/// Prices the intervals from `state`, given the span of the replacement after a `failure` that
/// shows.
fn waits(part: &Part, state: usize, outlook: &Outlook, longest: usize, failure: Span) -> Vec<Wait> {
    let discount = part.discount();
    let over_inspection = discount.powi(part.durations.inspect as i32);
    let (mut service, mut failing, mut weight) = (Span::default(), 0.0, 1.0);
    let mut waits = Vec::new();
    for interval in 1..=longest {
        service.add(weight, Span::of(&outlook.service(part, interval - 1)));
        weight *= discount;
        failing += weight * outlook.revealing[interval];
        let mut span = service;
        let revealed = inspect(part, outlook, interval, |step, flow| {
            span.add(weight * discount.powi(step as i32), Span::of(flow));
        });
        let end = weight * over_inspection;
        let failed = failing + end * revealed;
        let worse: f64 = outlook.chances(interval + part.wear_in_inspection())[state + 1..]
            .iter()
            .sum();
        let leaving = (part.interest() * span.time + failed + end * worse).max(LEAST_CHANCE);
        span.add(failed, failure);
        let inspections = weight * outlook.running(interval);
        waits.push(Wait {
            span,
            weight: end,
            inspections,
            leaving,
        });
        if inspections <= NEGLIGIBLE {
            break;
        }
    }
    waits
}
