//! What-if studies of equipment that is inspected and repaired as it deteriorates, after Sugier and
//! Anders.
//!
//! Times are in years, and rates and frequencies are per year.
//!
//! ```
//! use opportune_policy::whatif::{Goal, Inputs, Policy, Repair};
//!
//! let mut inputs = Inputs::new(vec![4.0, 3.5, 2.5], 10.0);
//! inputs.inspection_rates = vec![0.5; 3];
//! inputs.repairs.push(Repair::new("overhaul", vec![0.0, 0.5, 0.9], [0.8, 0.2, 0.0]));
//! let mut halved = Policy::new("halved");
//! halved.goals.push(("overhaul".into(), Goal::Factor(0.5)));
//! inputs.policies.push(halved);
//!
//! let analysis = inputs.check().unwrap().solve();
//! let [current, do_nothing, halved] = &analysis.policies[..] else { unreachable!() };
//! assert_eq!(do_nothing.life, 10.0);
//! assert!(do_nothing.life < halved.life && halved.life < current.life);
//! ```

mod chain;
mod check;
mod curve;
mod inputs;
mod long_run;
mod nearest;
mod results;
mod roots;
mod scenario;
mod tuning;

pub use inputs::{
    Action, CURRENT, DO_NOTHING, Goal, Inputs, Method, Policy, Repair, Scenario, Tuning,
};
pub use results::{
    Analysis, Curve, Outlook, PolicyResult, PresentValue, ScenarioResult, State, StateResult,
    TuningResult,
};

use crate::problem::Invalid;
use chain::Chain;
use long_run::{Life, Regime};

/// A what-if study whose inputs have been checked.
#[derive(Debug, Clone)]
pub struct Study(Inputs);

impl Inputs {
    /// Makes a study of these inputs.
    ///
    /// # Errors
    /// Every impossible value, and sizes that would take too long.
    pub fn check(self) -> Result<Study, Vec<Invalid>> {
        check::check(&self).map(|()| Study(self))
    }
}

impl Study {
    /// What the study was made of.
    pub fn inputs(&self) -> &Inputs {
        &self.0
    }

    /// Tunes and evaluates every policy, and then every scenario.
    pub fn solve(&self) -> Analysis {
        let inputs = &self.0;
        let current = Regime::current(inputs);
        let today = Life::new(inputs, &current).repair_frequencies();
        let mut regimes = vec![
            (CURRENT, current, None),
            (DO_NOTHING, Regime::idle(inputs), None),
        ];
        for policy in &inputs.policies {
            let (regime, tuning) = tuning::regime(inputs, policy, &today);
            regimes.push((&policy.name, regime, tuning));
        }
        let policies: Vec<_> = regimes
            .into_iter()
            .map(|(name, regime, tuning)| evaluate(inputs, name, regime, tuning))
            .collect();
        let scenarios = inputs
            .scenarios
            .iter()
            .map(|scenario| scenario::evaluate(inputs, scenario, &policies))
            .collect();
        let (stage, progress) = curve::locate(&inputs.conditions, inputs.condition);
        let age = curve::age_at(&policies[0].life_curve, inputs.condition);
        let (continued_curve, _) = curve::continued(inputs, &policies[0].life_curve);
        Analysis {
            stage: stage + 1,
            progress,
            age,
            continued_curve,
            policies,
            scenarios,
        }
    }
}

fn evaluate(
    inputs: &Inputs,
    name: &str,
    regime: Regime,
    tuning: Option<TuningResult>,
) -> PolicyResult {
    let life = Life::new(inputs, &regime);
    let first_life = Chain::until_failure(inputs, &regime);
    let failure_curve = first_life.failure_curve(inputs.condition, inputs.horizon);
    // Equipment that all but never fails would take the exponential too many squarings.
    let span = (3.0 * life.length()).min(check::MAX_STIFFNESS * check::shortest_stay(inputs));
    PolicyResult {
        name: name.to_owned(),
        life: life.length(),
        remaining_lives: life.remaining(),
        availability: life.availability(),
        failure_frequency: life.failure_frequency(),
        inspection_frequency: life.inspection_frequency(),
        frequencies: life.repair_frequencies(),
        states: life.states(),
        life_curve: curve::life_curve(&inputs.conditions, &life.stage_times()),
        failure_probability: failure_curve.last().map_or(0.0, |&(_, chance)| chance),
        failure_curve,
        first_passage: first_life.first_passage(span),
        present_value: scenario::unchanged_cost(inputs, &regime),
        tuning,
        inspection_rates: regime.rates,
        choices: regime.choices,
    }
}
