//! Input that is valid, but that a planner should know the effect of.

use opportune_deterioration::{FailureMode, LongRun, MAX_LOOKAHEAD};
use rayon::prelude::*;

use crate::coefficient_cache::{CoefficientCache, CoefficientSpec};
use crate::model::Model;
use crate::part::Part;
use crate::plan::{Plan, Span};
use crate::unit::Unit;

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
        let parts = 0..self.unit().parts().len();
        let long_runs = parts.map(|part| Some(self.coefficients(part).long_run()));
        self.unit().warnings_with(long_runs)
    }

    /// The warnings about `plan` itself.
    pub fn plan_warnings(&self, plan: &Plan) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (part, intervals) in self.planned_intervals(plan).iter().enumerate() {
            if let Some(last) = intervals.last()
                && self.is_left_failed(part, last.span)
            {
                let message = "the plan leaves it to fail and stay failed, since that costs \
                               nothing more than the one failure. Give it a downtime_cost, or a \
                               max_life";
                let message = message.into();
                warnings.push(Warning { part, message });
            }
        }
        warnings
    }

    /// Whether a part that can stand failed for nothing is likely to, by the end of `span`.
    fn is_left_failed(&self, index: usize, span: Span) -> bool {
        let part = &self.unit().parts()[index];
        if part.failure != FailureMode::Hidden || part.downtime_cost != 0.0 {
            return false;
        }
        let interval = self.interval(index, span);
        let origin = interval.outlook().origin();
        let length = interval.length();
        let survival = self.coefficients(index).risk().survival(origin, length);
        1.0 - survival[length] >= LEFT_FAILED
    }
}

impl Unit {
    /// [`Model::warnings`], for a fraction of the work of building the model.
    pub fn warnings(&self, cache: &CoefficientCache) -> Vec<Warning> {
        let specs = self
            .parts()
            .par_iter()
            .map(|part| CoefficientSpec::new(self, part));
        let long_runs: Vec<_> = specs.map(|spec| cache.notable_long_run(spec)).collect();
        self.warnings_with(long_runs)
    }

    /// A part needs its long-run rule only if there may be something to say of it.
    fn warnings_with(&self, long_runs: impl IntoIterator<Item = Option<LongRun>>) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (part, long_run) in long_runs.into_iter().enumerate() {
            let mut messages = self.history_warnings(part);
            messages.extend(self.cost_warnings(part, long_run));
            warnings.extend(
                messages
                    .into_iter()
                    .map(|message| Warning { part, message }),
            );
        }
        warnings
    }

    fn history_warnings(&self, index: usize) -> Vec<String> {
        let part = &self.parts()[index];
        let origin = part.origin();
        let mended = if part.repairs.is_empty() {
            "replaced"
        } else {
            "replaced or repaired"
        };
        let mut messages = Vec::new();
        if origin.state == part.law.failed() {
            messages.push(format!(
                "it is known to have failed, so it is {mended} at the first chance"
            ));
        } else if self.due_step(index, origin).is_some() {
            let age = origin.age;
            messages.push(format!(
                "at {age} steps old it cannot keep its longest life, so it is {mended} at the \
                 first chance"
            ));
        } else if (part.inspect_every).is_some_and(|longest| origin.steps_ago > longest) {
            messages.push(
                "its required inspection is overdue, so it is done at the first chance. If there \
                 has been one, add it to the history"
                    .into(),
            );
        }
        let age_matters =
            part.life_limit().is_some() || part.min_life > 0 || !part.law.has_condition();
        if age_matters && part.known_age().is_none() && !part.history.is_empty() {
            messages.push(format!(
                "its age is not known, and is taken as {} steps, from its first record. Give its \
                 age or its last replacement",
                origin.age
            ));
        }
        messages.extend(part.accuracy.is_none().then(|| improvement(part)).flatten());
        if part.risk(self.discount()).has_outlived_its_law(origin) {
            messages.push(
                "its wear law gives it no chance of having lasted until now, so it is taken to be \
                 in its worst working state. Check the law and its age"
                    .into(),
            );
        }
        messages
    }

    fn cost_warnings(&self, index: usize, long_run: Option<LongRun>) -> Vec<String> {
        let part = &self.parts()[index];
        let mut messages = Vec::new();
        if part.inspect_cost.is_some() && !part.is_inspectable() {
            let law = part.law.name();
            messages.push(format!(
                "a {law} part has no condition to observe, so its inspect_cost is not used"
            ));
        }
        // The long-run rule of a dated plan knows nothing of repairs, tests, sets or required work.
        let Some(long_run) = long_run.filter(|_| part.suits_dates() && !self.is_in_set(index))
        else {
            return messages;
        };
        if long_run.age == long_run.lookahead && part.life_limit() != Some(long_run.lookahead) {
            messages.push(if long_run.lookahead == MAX_LOOKAHEAD {
                format!(
                    "it is not worth replacing within {MAX_LOOKAHEAD} steps, the furthest that \
                     plans look ahead, so its wear is priced roughly."
                )
            } else {
                "replacing it before it fails doesn't pay, unless the unit stops anyway".into()
            });
        }
        let derived = long_run.cost_per_step;
        if let Some(given) = part.delay_gain
            && part.has_condition_to_inspect()
            && given > derived * DELAY_GAIN_TOLERANCE
        {
            messages.push(format!(
                "its delay_gain of {given} is above its long-run cost of {} a step, so pointless \
                 inspections can look like savings. Empty the cell to have it worked out",
                four_digits(derived)
            ));
        }
        messages
    }
}

/// The latest result that is better than the one before it, with no replacement between.
fn improvement(part: &Part) -> Option<String> {
    let findings = part.findings();
    let mut pairs = findings.windows(2);
    let pair = pairs.rfind(|pair| pair[1].state < pair[0].state && pair[1].repair.is_none())?;
    Some(format!(
        "it was found in state {} after state {}, with no replacement between. The latest result \
         is used",
        part.state_label(pair[1].state),
        part.state_label(pair[0].state)
    ))
}

fn four_digits(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}
