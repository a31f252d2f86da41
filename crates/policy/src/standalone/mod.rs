//! The best way to run each part of a components table on its own, for ever.
//!
//! Every policy of a part is priced as a plan prices it. A planned replacement costs
//! `replace_cost` and a whole stop. An evident failure costs `failure_cost` and renews the part; a
//! hidden one costs `failure_cost` when it happens, and `downtime_cost` until the next replacement.
//! A `weibull` part lives in continuous time, and the others in whole steps.
//!
//! ```
//! use opportune_deterioration::WearLaw;
//! use opportune_model::Part;
//! use opportune_policy::standalone::{Kind, Site};
//!
//! let mut pump = Part::new("pump", WearLaw::weibull(2.5, 1000.0)?, 1.0);
//! pump.failure_cost = 5.0;
//! let advice = Site::new(0.0, 0.0).advise(&pump).expect("the part is sound");
//! assert_eq!((advice.best.kind, advice.best.age.map(f64::round)), (Kind::Age, Some(493.0)));
//! assert_eq!(advice.runners_up[0].kind, Kind::RunToFailure);
//! # Ok::<(), opportune_deterioration::LawError>(())
//! ```

mod advice;
mod condition;
mod follow;

use opportune_deterioration::{FailureMode, Lifetime, WearLaw};
use opportune_model::Part;
use rayon::prelude::*;

use crate::age::{Life, Scan, Terms};
use crate::problem::{Checks, Invalid};
pub use advice::{Advice, Caveat, Kind, Obstacle, Policy, Site};

/// Inspections must save this share of the cost to be worth their trouble.
const LEAST_SAVING: f64 = 1e-7;

impl Site {
    /// With the discount rate per step.
    pub fn new(occasion_cost: f64, discount_rate: f64) -> Self {
        Self {
            occasion_cost,
            discount_rate,
        }
    }

    /// The advice for each of `parts`, worked out side by side.
    ///
    /// # Errors
    /// Those of [`Site::advise`] for one of the parts.
    pub fn advise_all(&self, parts: &[Part]) -> Result<Vec<Advice>, Vec<Invalid>> {
        parts.par_iter().map(|part| self.advise(part)).collect()
    }

    /// The best policy for `part`, whatever its present age and condition.
    ///
    /// # Errors
    /// Every cost or limit that is impossible.
    pub fn advise(&self, part: &Part) -> Result<Advice, Vec<Invalid>> {
        self.check(part)?;
        let lifetime = Lifetime::new(&part.law);
        let terms = self.terms(part);
        let unit = (!matches!(part.law, WearLaw::Weibull { .. })).then_some(1.0);
        let scan = Scan::new(Life::new(&lifetime, unit, self.discount_rate), &terms);
        let (mut policies, mut ruled_out, mut caveats) = (Vec::new(), Vec::new(), Vec::new());
        let plain = |kind, cost: f64, age| Policy {
            kind,
            cost_per_step: cost.max(0.0),
            age,
            actions: Vec::new(),
        };

        match scan.best_age() {
            Some(best) => policies.push(plain(Kind::Age, best.cost, best.age)),
            None => ruled_out.push((Kind::Age, Obstacle::DoesNotPay)),
        }
        if terms.max_age.is_some() {
            ruled_out.push((Kind::RunToFailure, Obstacle::LifeLimit));
        } else {
            policies.push(plain(Kind::RunToFailure, scan.run_to_failure().cost, None));
            caveats.extend(
                scan.cut_off()
                    .filter(|_| terms.downtime.is_none())
                    .map(|_| Caveat::CutOff),
            );
        }
        match part.inspect_cost {
            Some(cost) if part.has_condition_to_inspect() => {
                match condition::best(self, part, cost, &lifetime, &mut caveats) {
                    Ok(policy) => {
                        let holds_out = |other: &&Policy| {
                            other.cost_per_step * (1.0 - LEAST_SAVING) <= policy.cost_per_step
                        };
                        policies.insert(policies.iter().take_while(holds_out).count(), policy);
                    }
                    Err(obstacle) => ruled_out.push((Kind::Condition, obstacle)),
                }
            }
            Some(_) => caveats.push(Caveat::NothingToInspect),
            None => {}
        }
        // There is an age if there is a life limit, and running to failure if there is none.
        let best = policies.remove(0);
        if best.kind == Kind::RunToFailure && part.failure == FailureMode::Hidden {
            caveats.push(Caveat::LeftFailed);
        }
        Ok(Advice {
            best,
            runners_up: policies,
            ruled_out,
            caveats,
        })
    }

    fn terms(&self, part: &Part) -> Terms {
        let replace = part.replace_cost + self.occasion_cost;
        // Free replacements would be made without end.
        let min_life = if replace == 0.0 {
            part.min_life.max(1)
        } else {
            part.min_life
        };
        Terms {
            replace,
            failure: part.failure_cost,
            operating: part.operating_cost,
            downtime: (part.failure == FailureMode::Hidden).then_some(part.downtime_cost),
            extension: None,
            min_age: min_life as f64,
            max_age: part.life_limit().map(|limit| limit as f64),
        }
    }

    fn check(&self, part: &Part) -> Result<(), Vec<Invalid>> {
        let mut checks = Checks::default();
        for (cost, name) in [
            (self.occasion_cost, "occasion_cost"),
            (self.discount_rate, "discount_rate"),
            (part.replace_cost, "replace_cost"),
            (part.failure_cost, "failure_cost"),
            (part.inspect_cost.unwrap_or(0.0), "inspect_cost"),
            (part.downtime_cost, "downtime_cost"),
            (part.operating_cost, "operating_cost"),
        ] {
            checks.amount(cost, &[name]);
        }
        let limits_fit = part
            .life_limit()
            .is_none_or(|limit| limit >= part.min_life.max(1));
        checks.require(
            limits_fit,
            &["max_life"],
            "must be at least 1 step, and at least min_life",
        );
        checks.finish()
    }
}
