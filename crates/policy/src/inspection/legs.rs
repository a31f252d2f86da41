//! What happens from one decision to the next. Prices, indicators and forecasts all come from here.

use super::flow::Flow;
use super::outlook::Outlook;
use super::part::{Part, in_state};

/// The time from one decision to the next, by the steps since the first.
#[derive(Default)]
pub(super) struct Leg {
    pub(super) flows: Vec<Flow>,
    pub(super) arrivals: Vec<Arrival>,
}

/// One way for a leg to end. Only the end of a replacement leads to a better state.
pub(super) struct Arrival {
    pub(super) step: usize,
    pub(super) state: usize,
    pub(super) chance: f64,
    pub(super) is_renewal: bool,
}

impl Leg {
    /// Runs for `interval` steps, and is inspected unless a failure shows first.
    pub(super) fn inspection(part: &Part, outlook: &Outlook, interval: usize) -> Self {
        let mut leg = Self::service(part, outlook, interval);
        let revealed = inspect(part, outlook, interval, |step, flow| {
            leg.add(interval + step, 1.0, flow)
        });
        let chances = outlook
            .chances(interval + part.wear_in_inspection())
            .iter()
            .copied()
            .chain([revealed]);
        chances.enumerate().for_each(|(state, chance)| {
            leg.arrive(interval + part.durations.inspect, state, chance)
        });
        leg
    }

    /// Runs for `age` steps, and is replaced unless a failure shows first. Planned work has no
    /// delay.
    pub(super) fn age(part: &Part, outlook: &Outlook, age: usize) -> Self {
        let mut leg = Self::service(part, outlook, age);
        leg.replace_unseen(part, age, outlook.chances(age));
        leg
    }

    /// Runs until a failure shows, or for `horizon` steps.
    pub(super) fn run_to_failure(part: &Part, outlook: &Outlook, horizon: usize) -> Self {
        let mut leg = Self::age(part, outlook, horizon);
        leg.add(
            horizon,
            outlook.running(horizon),
            &Flow {
                outlasting: 1.0,
                ..Flow::default()
            },
        );
        leg
    }

    /// Replaces a part that has just been found in `state`, after its delay.
    pub(super) fn replacement(part: &Part, state: usize) -> Self {
        let mut leg = Self::default();
        let delay = in_state(&part.durations.delay, state);
        if state >= part.found() {
            leg.add(0, 1.0, &failure(part));
            (0..delay).for_each(|step| leg.add(step, 1.0, &down(part)));
            leg.replace(part, delay, state, 1.0);
        } else if part.durations.wear_during_delay && delay > 0 {
            // The replacement keeps its date, even if the part fails while it waits.
            let outlook = Outlook::new(part, state, delay);
            let mut revealed = 0.0;
            for step in 0..delay {
                leg.add(step, 1.0, &outlook.service(part, step));
                leg.add(step, revealed, &down(part));
                leg.add(step + 1, outlook.revealing[step + 1], &failure(part));
                revealed += outlook.revealing[step + 1];
            }
            leg.replace_unseen(part, delay, outlook.chances(delay));
            leg.replace(part, delay, part.revealed(), revealed);
        } else {
            (0..delay).for_each(|step| leg.add(step, 1.0, &standstill()));
            leg.replace(part, delay, state, 1.0);
        }
        leg
    }

    /// Starts to replace a part in `state` now, without having looked at it.
    pub(super) fn planned_replacement(part: &Part, state: usize) -> Self {
        let mut chances = vec![0.0; state + 1];
        chances[state] = 1.0;
        let mut leg = Self::default();
        leg.replace_unseen(part, 0, &chances);
        leg
    }

    /// The sum of the flows, each discounted to the start of the leg.
    pub(super) fn total(&self, discount: f64) -> Flow {
        let (mut total, mut weight) = (Flow::default(), 1.0);
        for flow in &self.flows {
            total.add(weight, flow);
            weight *= discount;
        }
        total
    }

    fn service(part: &Part, outlook: &Outlook, steps: usize) -> Self {
        let mut leg = Self {
            flows: (0..steps).map(|step| outlook.service(part, step)).collect(),
            ..Self::default()
        };
        (1..=steps).for_each(|step| leg.arrive(step, part.revealed(), outlook.revealing[step]));
        leg
    }

    fn replace_unseen(&mut self, part: &Part, step: usize, chances: &[f64]) {
        if let Some(&hidden) = chances.get(part.found()) {
            self.add(step, hidden, &failure(part));
        }
        chances
            .iter()
            .enumerate()
            .for_each(|(state, &chance)| self.replace(part, step, state, chance));
    }

    fn replace(&mut self, part: &Part, start: usize, state: usize, chance: f64) {
        if chance > 0.0 {
            let replace = in_state(&part.costs.replace, state);
            self.add(
                start,
                chance,
                &Flow {
                    replacements: 1.0,
                    replace,
                    ..Flow::default()
                },
            );
            let end = start + in_state(&part.durations.replace, state);
            (start..end).for_each(|step| {
                self.add(
                    step,
                    chance,
                    &Flow {
                        time: 1.0,
                        ..Flow::default()
                    },
                )
            });
            self.arrivals.push(Arrival {
                step: end,
                state: 0,
                chance,
                is_renewal: true,
            });
        }
    }

    fn arrive(&mut self, step: usize, state: usize, chance: f64) {
        if chance > 0.0 {
            self.arrivals.push(Arrival {
                step,
                state,
                chance,
                is_renewal: false,
            });
        }
    }

    fn add(&mut self, step: usize, chance: f64, flow: &Flow) {
        if self.flows.len() <= step {
            self.flows.resize(step + 1, Flow::default());
        }
        self.flows[step].add(chance, flow);
    }
}

/// Visits the flows of an inspection after `interval` steps, by the steps since its start, and
/// gives the chance that a failure shows while it lasts.
pub(super) fn inspect(
    part: &Part,
    outlook: &Outlook,
    interval: usize,
    mut visit: impl FnMut(usize, &Flow),
) -> f64 {
    let inspections = outlook.running(interval);
    visit(
        0,
        &Flow {
            inspections,
            inspect: inspections * part.costs.inspect,
            ..Flow::default()
        },
    );
    let mut revealed = 0.0;
    for step in 0..part.durations.inspect {
        let mut flow = Flow::default();
        if part.durations.wear_during_inspection {
            flow = outlook.service(part, interval + step);
            flow.add(revealed, &down(part));
            revealed += outlook.revealing[interval + step + 1];
        } else {
            flow.add(outlook.working[interval], &standstill());
            flow.add(outlook.hidden(interval), &down(part));
        }
        visit(step, &flow);
    }
    revealed
}

fn failure(part: &Part) -> Flow {
    Flow {
        failures: 1.0,
        damage: part.costs.damage,
        ..Flow::default()
    }
}

fn down(part: &Part) -> Flow {
    Flow {
        time: 1.0,
        downtime: part.costs.downtime,
        ..Flow::default()
    }
}

fn standstill() -> Flow {
    Flow {
        time: 1.0,
        standstill: 1.0,
        ..Flow::default()
    }
}
