//! Input that is valid, but that a planner should know the effect of.

use opportune_deterioration::{FailureMode, MAX_LOOKAHEAD};

use crate::{Model, Part, Plan};

/// A given δ is often the derived one, rounded.
const DELAY_GAIN_TOLERANCE: f64 = 1.005;

/// A hidden part counts as left to fail when it ends an interval failed with this chance.
const LEFT_FAILED: f64 = 0.5;

/// Something about a part that a planner should know.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The position of the part in its unit.
    pub part: usize,
    /// The warning, worded to follow the part's name and a colon.
    pub message: String,
}

impl Model {
    /// The warnings that hold for any plan.
    pub fn warnings(&self) -> Vec<Warning> {
        let of_part = |part| {
            let messages = self
                .history_warnings(part)
                .into_iter()
                .chain(self.cost_warnings(part));
            messages.map(move |message| Warning { part, message })
        };
        (0..self.unit().parts().len()).flat_map(of_part).collect()
    }

    /// The warnings about `plan` itself.
    pub fn plan_warnings(&self, plan: &Plan) -> Vec<Warning> {
        let parts = self.unit().parts();
        let intervals = plan.intervals(parts.len(), self.unit().horizon());
        let is_left_failed = |&index: &usize| {
            let fails_for_free =
                parts[index].failure == FailureMode::Hidden && parts[index].downtime_cost == 0.0;
            intervals[index]
                .last()
                .filter(|_| fails_for_free)
                .is_some_and(|last| {
                    let length = self.finish(last.span) - last.span.start();
                    let origin = self.outlook(index, last.span).origin();
                    1.0 - self.coefficients(index).risk().survival(origin, length)[length]
                        >= LEFT_FAILED
                })
        };
        let message = "the plan leaves it to fail and stay failed, since that costs nothing more than the one failure. \
                       Give it a downtime_cost, or a max_life";
        (0..parts.len())
            .filter(is_left_failed)
            .map(|part| Warning {
                part,
                message: message.into(),
            })
            .collect()
    }

    fn history_warnings(&self, index: usize) -> Vec<String> {
        let part = &self.unit().parts()[index];
        let origin = self.first_outlook(index).origin();
        let mut messages = Vec::new();
        if origin.state == part.law.failed() {
            messages
                .push("it is known to have failed, so it is replaced at the first chance".into());
        } else if self.due(index).is_some() {
            let age = origin.age;
            messages.push(format!(
                "at {age} steps old it cannot keep its longest life, so it is replaced at the first chance"
            ));
        }
        let age_matters =
            part.life_limit().is_some() || part.min_life > 0 || !part.law.has_condition();
        if age_matters && part.known_age().is_none() && !part.history.is_empty() {
            messages.push(format!(
                "its age is not known, and is taken as {} steps, from its first record. Give its age or its last replacement",
                origin.age
            ));
        }
        messages.extend(improvement(part));
        if self.coefficients(index).risk().has_outlived_its_law(origin) {
            messages.push(
                "its wear law gives it no chance of having lasted until now, so it is taken to be in its worst working state. \
                 Check the law and its age"
                    .into(),
            );
        }
        messages
    }

    fn cost_warnings(&self, index: usize) -> Vec<String> {
        let part = &self.unit().parts()[index];
        let long_run = self.coefficients(index).long_run();
        let mut messages = Vec::new();
        if part.inspect_cost.is_some() && !part.is_inspectable() {
            let law = part.law.name();
            messages.push(format!(
                "a {law} part has no condition to observe, so its inspect_cost is not used"
            ));
        }
        if long_run.age == long_run.lookahead && part.life_limit() != Some(long_run.lookahead) {
            messages.push(if long_run.lookahead == MAX_LOOKAHEAD {
                format!(
                    "it is not worth replacing within {MAX_LOOKAHEAD} steps, the furthest that plans look ahead, \
                     so its wear is priced roughly. Longer steps would mend that"
                )
            } else {
                "replacing it before it fails doesn't pay, unless the unit stops anyway".into()
            });
        }
        let derived = long_run.cost_per_step;
        if let Some(given) = part
            .delay_gain
            .filter(|&given| part.is_inspectable() && given > derived * DELAY_GAIN_TOLERANCE)
        {
            messages.push(format!(
                "its delay_gain of {given} is above its long-run cost of {} a step, so pointless inspections can look like savings. \
                 Empty the cell to have it worked out",
                four_digits(derived)
            ));
        }
        messages
    }
}

/// The latest result that is better than the one before it, with no replacement between.
fn improvement(part: &Part) -> Option<String> {
    let findings = part.findings();
    let pair = findings.windows(2).rfind(|pair| pair[1].1 < pair[0].1)?;
    Some(format!(
        "it was found in state {} after state {}, with no replacement between. The latest result is used",
        part.state_label(pair[1].1),
        part.state_label(pair[0].1)
    ))
}

fn four_digits(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
