//! The questions of a study, and the checks on them.

use super::part::{LONGEST_RUN, Part};
use crate::problem::{Checks, Invalid};

const MOST_PRACTICES: usize = 50;
const LONGEST_FORECAST: usize = 2_000;

/// A part, the policies to compare with the best ones, and what to forecast.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Study {
    /// The part.
    pub part: Part,
    /// The longest interval to try at first (M). By default, the time by which 99% have failed.
    pub longest_interval: Option<usize>,
    /// Whether to try longer intervals when the optimum touches the longest.
    pub widen: bool,
    /// The user's own policies, by name.
    pub practices: Vec<(String, Practice)>,
    /// What to forecast.
    pub forecast: Forecast,
}

/// A policy that is given.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Practice {
    /// An interval for each state from new. Any worse state is replaced.
    Intervals(Vec<usize>),
    /// One interval in every state.
    Periodic {
        /// The steps between inspections.
        interval: usize,
        /// The first state that is replaced, counted from 1.
        repair_limit: usize,
    },
    /// Replacement at this age, with no inspections.
    Age(usize),
}

/// The policy to follow step by step, and from where.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forecast {
    /// The name of a concept or a practice.
    pub policy: String,
    /// The last step.
    pub steps: usize,
    /// The state that the part is seen in at step 0, counted from 1.
    pub from: usize,
}

impl Default for Forecast {
    fn default() -> Self {
        Self {
            policy: Concept::Condition.name().to_owned(),
            steps: 50,
            from: 1,
        }
    }
}

/// A way to maintain a part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Concept {
    /// The best control-limit rule.
    Condition,
    /// The best of all rules, where it is not a control-limit rule.
    Unrestricted,
    /// The best repair limit if the state is seen at every step, for free.
    Monitored,
    /// The best age to replace at, with no inspections.
    Age,
    /// Replacement only after a failure shows.
    Failure,
    /// One of the user's own.
    Practice,
}

impl Concept {
    const BUILT_IN: [Self; 5] = [
        Self::Condition,
        Self::Unrestricted,
        Self::Monitored,
        Self::Age,
        Self::Failure,
    ];

    /// Its keyword in a study file and in the results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Condition => "condition",
            Self::Unrestricted => "unrestricted",
            Self::Monitored => "monitored",
            Self::Age => "age",
            Self::Failure => "failure",
            Self::Practice => "practice",
        }
    }

    fn named(name: &str) -> Option<Self> {
        Self::BUILT_IN
            .into_iter()
            .find(|concept| concept.name() == name)
    }
}

impl Study {
    /// Compares the concepts, and forecasts the best rule for 50 steps from new.
    pub fn new(part: Part) -> Self {
        Self {
            part,
            longest_interval: None,
            widen: true,
            practices: Vec::new(),
            forecast: Forecast::default(),
        }
    }

    /// # Errors
    /// Every value that the study cannot take.
    pub fn check(&self) -> Result<(), Vec<Invalid>> {
        let mut checks = Checks::default();
        self.part.check(&mut checks);
        if let Some(longest) = self.longest_interval {
            self.check_intervals(&[longest], &["search", "longest_interval"], &mut checks);
        }
        let has_limit = self.widen || self.longest_interval.is_some();
        checks.require(
            has_limit,
            &["search", "widen"],
            "can be false only with a longest_interval",
        );
        let reason = format!("must hold at most {MOST_PRACTICES} practices");
        checks.require(
            self.practices.len() <= MOST_PRACTICES,
            &["practice"],
            reason,
        );
        for (index, (name, practice)) in self.practices.iter().enumerate().take(MOST_PRACTICES) {
            let is_taken = Concept::named(name).is_some()
                || self.practices[..index].iter().any(|(own, _)| own == name);
            let reason = "needs a name of its own; condition, unrestricted, monitored, age and \
                failure are taken";
            checks.require(
                !is_taken && !name.trim().is_empty(),
                &["practice", name],
                reason,
            );
            self.check_practice(name, practice, &mut checks);
        }
        self.check_forecast(&mut checks);
        checks.finish()
    }

    fn check_intervals(&self, intervals: &[usize], path: &[&str], checks: &mut Checks) {
        let cap = self.part.interval_cap();
        let all_fit = intervals
            .iter()
            .all(|interval| (1..=cap).contains(interval));
        checks.require(all_fit, path, format!("must be from 1 to {cap} steps"));
    }

    fn check_practice(&self, name: &str, practice: &Practice, checks: &mut Checks) {
        let states = self.part.wear.states();
        match practice {
            Practice::Intervals(intervals) => {
                let path = ["practice", name, "intervals"];
                let reason = format!(
                    "must list from 1 to {} intervals: one for each state that is kept",
                    states - 1
                );
                checks.require((1..states).contains(&intervals.len()), &path, reason);
                self.check_intervals(intervals, &path, checks);
            }
            Practice::Periodic {
                interval,
                repair_limit,
            } => {
                self.check_intervals(&[*interval], &["practice", name, "interval"], checks);
                let reason = format!("must be a state from 2 to {states}");
                checks.require(
                    (2..=states).contains(repair_limit),
                    &["practice", name, "repair_limit"],
                    reason,
                );
            }
            Practice::Age(age) => {
                let reason = format!("must be from 1 to {LONGEST_RUN} steps");
                checks.require(
                    (1..=LONGEST_RUN).contains(age),
                    &["practice", name, "age"],
                    reason,
                );
            }
        }
    }

    fn check_forecast(&self, checks: &mut Checks) {
        let Forecast {
            policy,
            steps,
            from,
        } = &self.forecast;
        let reason = format!("must be from 1 to {LONGEST_FORECAST} steps");
        checks.require(
            (1..=LONGEST_FORECAST).contains(steps),
            &["forecast", "steps"],
            reason,
        );
        let concept = Concept::named(policy);
        let practice = self
            .practices
            .iter()
            .find(|(name, _)| name == policy)
            .map(|(_, practice)| practice);
        let reason =
            "must be condition, unrestricted, monitored, age, failure or the name of a practice";
        checks.require(
            concept.is_some() || practice.is_some(),
            &["forecast", "policy"],
            reason,
        );
        let reason = "cannot be failure while some failures never show: see evident and reveal";
        let is_possible = concept != Some(Concept::Failure) || self.part.failure.is_certain();
        checks.require(is_possible, &["forecast", "policy"], reason);
        if matches!(concept, Some(Concept::Age | Concept::Failure))
            || matches!(practice, Some(Practice::Age(_)))
        {
            checks.require(
                *from == 1,
                &["forecast", "from"],
                "must be 1 under a policy that never sees the state",
            );
        } else {
            let reason = format!("must be a state from 1 to {}", self.part.wear.states());
            checks.require(
                (1..=self.part.wear.states()).contains(from),
                &["forecast", "from"],
                reason,
            );
        }
    }
}
