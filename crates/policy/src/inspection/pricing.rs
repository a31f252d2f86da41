//! The cost, the performance and the forecast of a given policy.

use super::flow::Flow;
use super::legs::Leg;
use super::outlook::{NEGLIGIBLE, Outlook, steps_until};
use super::part::{LONGEST_RUN, Part};
use super::search::{Action, LEAST_CHANCE};

/// A longer repair cycle comes from a state that is never left, and has no length to report.
const LONGEST_CYCLE: f64 = 1e12;

/// Expectations over one repair cycle, from the end of one replacement to the end of the next.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Indicators {
    /// Its length in steps.
    pub cycle: f64,
    /// The share of it that the part is working and in service.
    pub availability: f64,
    /// The steps that the part is working and in service.
    pub uptime: f64,
    /// The steps until the part fails or its replacement starts.
    pub life: f64,
    /// The number of inspections.
    pub inspections: f64,
    /// The chance that the part fails.
    pub failure_chance: f64,
    /// The share of parts that are left to run to failure but outlast the steps that are followed.
    /// They count as replaced then.
    pub outlasting: f64,
}

/// Builds the legs of policies for one part, sharing the chances between them.
pub(super) struct Pricer<'a> {
    part: &'a Part,
    outlooks: Vec<Outlook>,
    replacements: Vec<Leg>,
    /// How far a part that runs to failure is followed.
    pub(super) horizon: usize,
}

impl<'a> Pricer<'a> {
    pub(super) fn new(part: &'a Part, outlooks: Vec<Outlook>) -> Self {
        // Under a normal law a few parts in a million can last for ever, so the tail needs an end.
        let far = LONGEST_RUN.min(8 * steps_until(part, 1e-3, LONGEST_RUN));
        let replacements = (0..=part.revealed())
            .map(|state| Leg::replacement(part, state))
            .collect();
        // Where failures can stay hidden for good, the best age can lie beyond the last of them.
        let horizon = if part.failure.is_certain() {
            steps_until(part, NEGLIGIBLE, far)
        } else {
            far
        };
        Self {
            part,
            outlooks,
            replacements,
            horizon,
        }
    }

    /// The outlook from `state`, for at least `steps`.
    pub(super) fn outlook(&mut self, state: usize, steps: usize) -> &Outlook {
        let known = self.outlooks[state].steps();
        if known < steps {
            let room = self.part.interval_cap().min(2 * known);
            self.outlooks[state] = Outlook::new(self.part, state, steps.max(room));
        }
        &self.outlooks[state]
    }

    /// A policy of `actions`, with the inspections of `inspected`, which is otherwise the same
    /// part.
    pub(super) fn rule(&mut self, inspected: &Part, actions: &[Action]) -> Chain<'_> {
        let leg = |(state, &action): (usize, &Action)| match action {
            Action::Replace => None,
            Action::Inspect(interval) => {
                let outlook = self.outlook(state, interval + inspected.wear_in_inspection());
                Some(Leg::inspection(inspected, outlook, interval))
            }
            Action::RunToFailure => {
                let steps = if state == 0 {
                    self.horizon
                } else {
                    self.horizon.min(inspected.interval_cap())
                };
                Some(Leg::run_to_failure(
                    inspected,
                    self.outlook(state, steps),
                    steps,
                ))
            }
        };
        let runs = actions.iter().enumerate().map(leg).collect();
        Chain {
            part: self.part,
            runs,
            replacements: &self.replacements,
        }
    }

    /// Replacement at `age`, or only after failure.
    pub(super) fn age(&mut self, age: Option<usize>) -> Chain<'_> {
        let part = self.part;
        let Some(age) = age else {
            return self.rule(part, &[Action::RunToFailure]);
        };
        let runs = vec![Some(Leg::age(part, self.outlook(0, age), age))];
        Chain {
            part,
            runs,
            replacements: &self.replacements,
        }
    }
}

/// A policy as the leg that follows each state.
pub(super) struct Chain<'a> {
    part: &'a Part,
    /// For the states in which the part is left to run.
    runs: Vec<Option<Leg>>,
    replacements: &'a [Leg],
}

impl Chain<'_> {
    fn leg(&self, state: usize) -> &Leg {
        self.runs
            .get(state)
            .and_then(Option::as_ref)
            .unwrap_or(&self.replacements[state])
    }

    /// The discounted flows from each state to the next renewal.
    fn until_renewal(&self, discount: f64, interest: f64) -> Vec<Flow> {
        let mut totals = vec![Flow::default(); self.replacements.len()];
        for state in (0..totals.len()).rev() {
            let leg = self.leg(state);
            let mut total = leg.total(discount);
            let mut leaving = interest * total.time;
            for arrival in leg
                .arrivals
                .iter()
                .filter(|arrival| arrival.is_renewal || arrival.state != state)
            {
                let weight = arrival.chance * discount.powi(arrival.step as i32);
                leaving += weight;
                if !arrival.is_renewal {
                    total.add(weight, &totals[arrival.state]);
                }
            }
            totals[state].add(1.0 / leaving.max(LEAST_CHANCE), &total);
        }
        totals
    }

    /// The level cost per step, and the value of each state (v_i). With no discounting, a value is
    /// the extra cost over starting new, and exists only if every state leads to a renewal.
    pub(super) fn values(&self) -> (f64, Option<Vec<f64>>) {
        let totals = self.until_renewal(self.part.discount(), self.part.interest());
        let rate = totals[0].cost() / totals[0].time;
        let new = if self.part.discount_rate > 0.0 {
            self.part.cost_at(rate)
        } else {
            0.0
        };
        let worn = totals[1..]
            .iter()
            .map(|total| new + total.cost() - rate * total.time);
        let exist =
            self.part.discount_rate > 0.0 || totals.iter().all(|total| total.time < LONGEST_CYCLE);
        (rate, exist.then(|| [new].into_iter().chain(worn).collect()))
    }

    pub(super) fn indicators(&self) -> Option<Indicators> {
        let cycle = self.until_renewal(1.0, 0.0)[0];
        (cycle.time < LONGEST_CYCLE).then(|| Indicators {
            cycle: cycle.time,
            availability: (cycle.uptime / cycle.time).min(1.0),
            uptime: cycle.uptime,
            life: cycle.uptime + cycle.standstill,
            inspections: cycle.inspections,
            failure_chance: cycle.failures.min(1.0),
            outlasting: cycle.outlasting,
        })
    }

    /// The flows at times `0..=steps`, for a part that is seen in state `from` at time 0.
    pub(super) fn forecast(&self, from: usize, steps: usize) -> Vec<Flow> {
        let mut flows = vec![Flow::default(); steps + 1];
        let mut decisions = vec![vec![0.0; self.replacements.len()]; steps + 1];
        decisions[0][from] = 1.0;
        for now in 0..=steps {
            // The new state comes last, since a replacement can lead to it in no time.
            for state in (0..self.replacements.len()).rev() {
                let (chance, leg) = (decisions[now][state], self.leg(state));
                if chance > 0.0 {
                    flows[now..]
                        .iter_mut()
                        .zip(&leg.flows)
                        .for_each(|(sum, flow)| sum.add(chance, flow));
                    for arrival in leg
                        .arrivals
                        .iter()
                        .filter(|arrival| now + arrival.step <= steps)
                    {
                        decisions[now + arrival.step][arrival.state] += chance * arrival.chance;
                    }
                }
            }
        }
        flows
    }
}
