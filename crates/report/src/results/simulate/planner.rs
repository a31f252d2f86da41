//! The simulated planner, and what to know about the plans that were followed.

use opportune::{FollowedPlan, Reaction};

use crate::sections::rules;
use crate::sections::units::Units;

/// How the simulated planner acted, and on what kind of plan.
#[derive(Clone, Copy)]
pub(crate) struct Planner {
    pub(crate) reaction: Reaction,
    pub(crate) is_adaptive: bool,
}

impl Planner {
    pub(super) fn keyword(self) -> &'static str {
        match self.reaction {
            Reaction::None => "none",
            Reaction::Replan => "replan",
            _ => "rules",
        }
    }

    pub(super) fn meaning(self) -> &'static str {
        match self.reaction {
            Reaction::None => "Following the plan as written",
            Reaction::Replan if self.is_adaptive => {
                "Planning again after each result, failure and stop"
            }
            Reaction::Replan => "Planning again after each inspection and failure",
            _ if self.is_adaptive => "Following the plan's rules",
            _ => "Following the plan and acting on any inspection results",
        }
    }
}

/// The warnings about `units`, and about the plans that were made along the way.
pub(super) fn warnings(units: &Units, unproven_plans: usize) -> Vec<String> {
    let mut warnings = units.warnings();
    if unproven_plans > 0 {
        warnings.push(
            "some of the plans made along the way were not proven best in time, so another run may \
             differ".into(),
        );
    }
    warnings
}

/// The warnings about the plan that each of `units` began with.
pub(crate) fn plan_warnings(units: &Units, followed: Vec<FollowedPlan>) -> Vec<String> {
    let mut warnings = Vec::new();
    if followed.iter().any(|plan| plan.is_unproven) {
        warnings.push("the plan is the best that was found, and is not proven best".to_owned());
    }
    let violations: Vec<_> = followed.into_iter().map(|plan| plan.violations).collect();
    warnings.extend(rules::broken_rules(units, &violations));
    warnings
}
