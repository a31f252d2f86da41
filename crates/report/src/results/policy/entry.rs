//! One part's advice, in words.

use opportune_deterioration::{FailureMode, State};
use opportune_model::Part;
use opportune_policy::inspection::Action;
use opportune_policy::standalone::{Advice, Caveat, Kind, Obstacle, Policy};
use opportune_tables::Clock;

use crate::base::words;

pub(super) const KINDS: [Kind; 3] = [Kind::RunToFailure, Kind::Age, Kind::Condition];

/// A part with its unit, which may be empty, and its advice.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) part: &'a Part,
    pub(super) unit: &'a str,
    pub(super) advice: &'a Advice,
}

impl Entry<'_> {
    pub(super) fn name(&self) -> String {
        if self.unit.is_empty() {
            self.part.name.clone()
        } else {
            format!("{} / {}", self.unit, self.part.name)
        }
    }

    pub(super) fn describe(&self, policy: &Policy, clock: &Clock) -> String {
        match (policy.kind, policy.age) {
            (Kind::Condition, _) => "inspect".into(),
            (_, Some(age)) => {
                format!(
                    "replace at {} {}{}",
                    words::time(age),
                    clock.step_name(),
                    if age == 1.0 { "" } else { "s" }
                )
            }
            _ if self.part.failure == FailureMode::Hidden => "never replace".into(),
            _ => "run to failure".into(),
        }
    }

    /// Runs of states with the same action, and then the life limits.
    pub(super) fn rule(&self, policy: &Policy, duration: impl Fn(usize) -> String) -> String {
        let label = |index| self.part.state_label(State::from_index(index));
        let mut first = 0;
        let mut clauses = Vec::new();
        for run in policy.actions.chunk_by(|a, b| a == b) {
            let states = if run.len() == 1 {
                label(first)
            } else {
                format!("{} to {}", label(first), label(first + run.len() - 1))
            };
            first += run.len();
            clauses.push(match run[0] {
                Action::Inspect(steps) => format!("{states} → inspect in {}", duration(steps)),
                Action::Replace => format!("{states} → replace"),
                _ => format!("{states} → run to failure"),
            });
        }
        if self.part.min_life > 0 {
            clauses.push(format!(
                "keep a working part until it is {} old",
                duration(self.part.min_life)
            ));
        }
        clauses.extend(
            self.part
                .life_limit()
                .map(|limit| format!("replace at {} old at the latest", duration(limit))),
        );
        clauses.join("; ")
    }

    pub(super) fn policy(&self, kind: Kind) -> Option<&Policy> {
        std::iter::once(&self.advice.best)
            .chain(&self.advice.runners_up)
            .find(|policy| policy.kind == kind)
    }
}

pub(super) fn obstacle_words(kind: Kind, obstacle: Obstacle) -> &'static str {
    match (kind, obstacle) {
        (Kind::Age, _) => "no age pays",
        (Kind::RunToFailure, _) => "its life limit rules out running on",
        (_, Obstacle::LifeLimit) => "its life limit comes before an inspection is due",
        (_, Obstacle::DoesNotPay) => "no inspection pays",
        (_, Obstacle::TooLong) => {
            "it lasts too many steps to price inspections within its life limits"
        }
        _ => "its costs or the discount rate are too extreme to price inspections",
    }
}

pub(super) fn caveat_words(caveat: Caveat) -> &'static str {
    match caveat {
        Caveat::LeftFailed => {
            "it is cheapest to let it fail unseen and leave it so. If it must work, raise its \
             downtime_cost or give it a max_life"
        }
        Caveat::NothingToInspect => {
            "its law has no condition to observe, so its inspect_cost is not used"
        }
        Caveat::CutOff => {
            "under its law some parts never fail, so the cost of running to failure rests on a \
             cut-off at 100 median lives"
        }
        Caveat::WideBands => {
            "the cost of inspecting it is too low: its bands of wear are so wide that each \
             inspection seems to undo some wear. Give it more states"
        }
        Caveat::LongestInterval => {
            "an inspection interval is the longest that was tried, so a longer one may be cheaper"
        }
        _ => "the search for its inspection rule did not converge, so a cheaper rule may exist",
    }
}
