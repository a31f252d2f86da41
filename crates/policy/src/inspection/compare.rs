//! The maintenance concepts side by side.

use super::age::cost_by_age;
use super::flow::Flow;
use super::outlook::{NEGLIGIBLE, steps_until};
use super::part::Part;
use super::pricing::{Chain, Indicators, Pricer};
use super::search::{Action, Rule, Search, repair_limit, widening_search};
use super::study::{Concept, Practice, Study};
use crate::problem::Invalid;

/// What a policy prescribes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Strategy {
    /// An action for each working state, best first.
    ByState(Vec<Action>),
    /// Replacement at this age or, with none, only after a failure shows.
    ByAge(Option<usize>),
}

impl Strategy {
    /// The first state that is replaced, counted from 1 (π₀). The failed state, if no other is.
    pub fn repair_limit(&self) -> Option<usize> {
        match self {
            Self::ByState(actions) => Some(repair_limit(actions)),
            Self::ByAge(_) => None,
        }
    }
}

/// A policy, with its cost and its performance.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// The concept's keyword, or the name of a practice.
    pub name: String,
    /// Its kind.
    pub concept: Concept,
    /// What it prescribes.
    pub strategy: Strategy,
    /// The discounted cost from new (v_1), or with no discounting the long-run average per step.
    pub cost: f64,
    /// The level payment at the start of every step that comes to the same.
    pub cost_per_step: f64,
    /// The value of each working state, a failure found, and a failure that showed (v_i). With no
    /// discounting, the extra cost over starting new. Only for a strategy by state.
    pub values: Option<Vec<f64>>,
    /// None if a part may never be replaced.
    pub indicators: Option<Indicators>,
    /// Whether an interval or the age is the longest that was tried.
    pub at_longest: bool,
    /// Whether its search ended with nothing left to improve.
    pub converged: bool,
}

/// The results of a study.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The best control-limit rule, the other concepts that apply, and then the practices.
    pub policies: Vec<Policy>,
    /// The longest interval that was tried in the end (M).
    pub longest_interval: usize,
    /// How many steps a new part that runs to failure is followed for.
    pub horizon: usize,
    /// The mean life of a new part left alone, up to the `horizon`.
    pub natural_life: f64,
    /// The cost of replacing at each age from 1.
    pub cost_by_age: Vec<f64>,
    /// The cost of the best intervals for each repair limit from 2.
    pub cost_by_repair_limit: Vec<f64>,
    /// For a new part left alone, at each age from 0: its mean state, and its chance of having
    /// failed.
    pub wear: Vec<(f64, f64)>,
    /// The forecast's flows at each step from 0, not discounted.
    pub forecast: Vec<Flow>,
}

impl Study {
    /// Finds the best policy of each concept, prices the practices, and makes the forecast.
    ///
    /// # Errors
    /// Every value that the study cannot take.
    pub fn run(&self) -> Result<Comparison, Vec<Invalid>> {
        self.check()?;
        let part = &self.part;
        let (search, best) = widening_search(part, self.longest_interval, self.widen);
        let by_limit = search.by_repair_limit(best.rule.cost_per_step);
        let mut list = List {
            study: self,
            pricer: Pricer::new(part, search.outlooks),
            policies: vec![],
            flows: vec![],
        };

        list.add_rule(Concept::Condition, part, &best.rule)
            .at_longest = best.at_longest;
        if let Some(rule) = &best.unrestricted {
            list.add_rule(Concept::Unrestricted, part, rule).at_longest = best.at_longest;
        }
        let mut monitored = part.clone();
        (monitored.costs.inspect, monitored.durations.inspect) = (0.0, 0);
        list.add_rule(
            Concept::Monitored,
            &monitored,
            &Search::new(&monitored, 1).best().rule,
        );
        let mut cost_by_age = list.add_age_and_failure();
        for (name, practice) in &self.practices {
            list.add(name, Concept::Practice, part, strategy(part, practice));
        }
        if list.flows.is_empty() {
            // The forecast is of the unrestricted optimum, and that is the control-limit rule.
            list.flows = forecast(self, &list.pricer.rule(part, &best.rule.actions));
        }

        let horizon = list.pricer.horizon;
        let best_age =
            list.policies
                .iter()
                .find_map(|policy| match (policy.concept, &policy.strategy) {
                    (Concept::Age, Strategy::ByAge(age)) => *age,
                    _ => None,
                });
        let shown = steps_until(part, 0.01, horizon)
            .max(2 * best_age.unwrap_or(0))
            .min(horizon);
        cost_by_age.truncate(shown);
        let outlook = list.pricer.outlook(0, horizon);
        let wear = (0..=shown).map(|age| {
            let (chances, failed) = (
                &outlook.chances(age)[..part.found()],
                (1.0 - outlook.working[age]).max(0.0),
            );
            let states = chances
                .iter()
                .chain([&failed])
                .zip(1..)
                .map(|(chance, state)| chance * f64::from(state));
            (states.sum(), failed)
        });
        Ok(Comparison {
            wear: wear.collect(),
            natural_life: outlook.working[..horizon].iter().sum(),
            policies: list.policies,
            longest_interval: best.longest_interval,
            horizon,
            cost_by_age,
            cost_by_repair_limit: by_limit.iter().map(|rule| rule.cost).collect(),
            forecast: list.flows,
        })
    }
}

fn strategy(part: &Part, practice: &Practice) -> Strategy {
    let mut actions = match practice {
        Practice::Age(age) => return Strategy::ByAge(Some(*age)),
        Practice::Intervals(intervals) => intervals.iter().copied().map(Action::Inspect).collect(),
        Practice::Periodic {
            interval,
            repair_limit,
        } => vec![Action::Inspect(*interval); repair_limit - 1],
    };
    actions.resize(part.found(), Action::Replace);
    Strategy::ByState(actions)
}

fn forecast(study: &Study, chain: &Chain) -> Vec<Flow> {
    chain.forecast(study.forecast.from - 1, study.forecast.steps)
}

/// The policies that have been priced, and the forecast once its policy is among them.
struct List<'a> {
    study: &'a Study,
    pricer: Pricer<'a>,
    policies: Vec<Policy>,
    flows: Vec<Flow>,
}

impl List<'_> {
    fn add(
        &mut self,
        name: &str,
        concept: Concept,
        part: &Part,
        strategy: Strategy,
    ) -> &mut Policy {
        let chain = match &strategy {
            Strategy::ByState(actions) => self.pricer.rule(part, actions),
            Strategy::ByAge(age) => self.pricer.age(*age),
        };
        if name == self.study.forecast.policy {
            self.flows = forecast(self.study, &chain);
        }
        let (cost_per_step, values) = chain.values();
        self.policies.push(Policy {
            name: name.to_owned(),
            concept,
            cost: part.cost_at(cost_per_step),
            cost_per_step,
            values: values.filter(|_| matches!(strategy, Strategy::ByState(_))),
            indicators: chain.indicators(),
            strategy,
            at_longest: false,
            converged: true,
        });
        self.policies.last_mut().expect("one was just added")
    }

    fn add_rule(&mut self, concept: Concept, part: &Part, rule: &Rule) -> &mut Policy {
        let policy = self.add(
            concept.name(),
            concept,
            part,
            Strategy::ByState(rule.actions.clone()),
        );
        policy.converged = rule.converged;
        policy
    }

    /// Gives the cost of each age.
    fn add_age_and_failure(&mut self) -> Vec<f64> {
        let (part, horizon) = (&self.study.part, self.pricer.horizon);
        let costs = cost_by_age(part, self.pricer.outlook(0, horizon), horizon);
        let (age, &least) = (1..)
            .zip(&costs)
            .min_by(|a, b| a.1.total_cmp(b.1))
            .expect("there is an age");
        let pays = least < costs[horizon - 1] * (1.0 - NEGLIGIBLE);
        let can_run_to_failure = part.failure.is_certain();
        let age = if pays {
            Some(age)
        } else {
            (!can_run_to_failure).then_some(horizon)
        };
        self.add(
            Concept::Age.name(),
            Concept::Age,
            part,
            Strategy::ByAge(age),
        )
        .at_longest = age == Some(horizon);
        if can_run_to_failure {
            self.add(
                Concept::Failure.name(),
                Concept::Failure,
                part,
                Strategy::ByAge(None),
            );
        }
        costs
    }
}
